using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>One band of one satellite at one instant.</summary>
/// <param name="PCn0Hz">The P code's C/N0 as a ratio; zero when hidden.</param>
/// <param name="OpenCn0Hz">The same for the open signal, with all its components.</param>
/// <param name="BiasSeconds">
/// What the satellite's and the receiver's hardware add to the delay of the codes, and not to the carrier's.
/// </param>
internal readonly record struct BandSignal(double PCn0Hz, double OpenCn0Hz, double BiasSeconds = 0)
{
    /// <summary>What deep fades and steps of the LO add to the carrier's phase, up to whole cycles.</summary>
    public double TurnCycles { get; init; }

    public BandSignal Scaled(double gain) => this with { PCn0Hz = PCn0Hz * gain, OpenCn0Hz = OpenCn0Hz * gain };

    public BandSignal Turned(double cycles) => this with { TurnCycles = TurnCycles + cycles };
}

/// <summary>The truth of one satellite at one instant. Hidden or not, its delay and TEC run on smoothly.</summary>
/// <param name="DelaySeconds">D: range and troposphere, plus the receiver clock's lead, less the satellite clock's.</param>
/// <param name="DelayRate">dD/dt, without the receiver clock's white frequency noise, which has no rate.</param>
/// <param name="Tecu">Slant TEC.</param>
/// <param name="ElevationDegrees">The elevation; NaN for a satellite with no orbit.</param>
/// <param name="L1">Strengths and bias on L1.</param>
/// <param name="L2">Strengths and bias on the second band.</param>
internal readonly record struct SatelliteState(
    double DelaySeconds, double DelayRate, double Tecu, double ElevationDegrees, BandSignal L1, BandSignal L2)
{
    /// <summary>The second band's carrier.</summary>
    public FrequencyBand Second
    {
        get => field ?? FrequencyBand.L2;
        init;
    }

    /// <summary>Whether any signal arrives: the satellite is up and not blocked.</summary>
    public bool Visible => L1.PCn0Hz + L1.OpenCn0Hz + L2.PCn0Hz + L2.OpenCn0Hz > 0;

    public double DopplerL1Hz => -DelayRate * Signal.L1Hz;

    public BandSignal this[Band band] => band == Band.L1 ? L1 : L2;

    /// <summary>The receiver's time minus the satellite's time in a band's codes.</summary>
    public double GroupDelaySeconds(Band band) => DelaySeconds + (IonosphereSeconds(band) + this[band].BiasSeconds);

    /// <summary>The phase of a band's P carrier, before the tuner adds its own.</summary>
    public double CarrierCycles(Band band) => -CarrierHz(band) * (DelaySeconds - IonosphereSeconds(band)) + this[band].TurnCycles;

    public double CarrierHz(Band band) => band == Band.L1 ? Signal.L1Hz : Second.Hz;

    /// <summary>The copy of the signals that comes by way of a reflection.</summary>
    public SatelliteState Along(Reflection reflection)
    {
        double gain = reflection.Amplitude * reflection.Amplitude;
        return this with { DelaySeconds = DelaySeconds + reflection.ExtraSeconds, L1 = L1.Scaled(gain), L2 = L2.Scaled(gain) };
    }

    private double IonosphereSeconds(Band band) => Tecu * (Signal.IonosphereSecondsHz2PerTecu / (CarrierHz(band) * CarrierHz(band)));
}
