using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>One band of one satellite at one instant.</summary>
/// <param name="PCn0Hz">The P code's C/N0 as a ratio; zero when hidden.</param>
/// <param name="OpenCn0Hz">The same for C/A or L2C.</param>
/// <param name="BiasSeconds">
/// What the satellite's and the receiver's hardware add to the delay of the codes, and not to the carrier's.
/// </param>
internal readonly record struct BandSignal(double PCn0Hz, double OpenCn0Hz, double BiasSeconds = 0)
{
    public BandSignal Scaled(double gain) => new(PCn0Hz * gain, OpenCn0Hz * gain, BiasSeconds);
}

/// <summary>The truth of one satellite at one instant. Hidden or not, its delay and TEC run on smoothly.</summary>
/// <param name="DelaySeconds">D: range and troposphere, plus the receiver clock's lead, less the satellite clock's.</param>
/// <param name="DelayRate">dD/dt, without the receiver clock's white frequency noise, which has no rate.</param>
/// <param name="Tecu">Slant TEC.</param>
/// <param name="ElevationDegrees">The elevation; NaN for a satellite with no orbit.</param>
/// <param name="L1">Strengths and bias on L1.</param>
/// <param name="L2">Strengths and bias on L2.</param>
internal readonly record struct SatelliteState(
    double DelaySeconds, double DelayRate, double Tecu, double ElevationDegrees, BandSignal L1, BandSignal L2)
{
    /// <summary>Whether any signal arrives: the satellite is up and not blocked.</summary>
    public bool Visible => L1.PCn0Hz + L1.OpenCn0Hz + L2.PCn0Hz + L2.OpenCn0Hz > 0;

    public double DopplerL1Hz => -DelayRate * Signal.L1Hz;

    public BandSignal this[Band band] => band == Band.L1 ? L1 : L2;

    /// <summary>The receiver's time minus the satellite's time in a band's codes.</summary>
    public double GroupDelaySeconds(Band band) => DelaySeconds + (IonosphereSeconds(band) + this[band].BiasSeconds);

    /// <summary>The phase of a band's P carrier, before the tuner adds its own.</summary>
    public double CarrierCycles(Band band) => -(band == Band.L1 ? Signal.L1Hz : Signal.L2Hz) * (DelaySeconds - IonosphereSeconds(band));

    private double IonosphereSeconds(Band band) => Tecu * (band == Band.L1 ? Signal.L1SecondsPerTecu : Signal.L2SecondsPerTecu);
}
