namespace CodelessSdr.Signals;

/// <summary>A ranging code and its carrier.</summary>
/// <param name="Code">The code's name in RINEX 3, such as C1W.</param>
/// <param name="Hz">The carrier frequency.</param>
internal readonly record struct GnssSignal(string Code, double Hz)
{
    public double WavelengthMetres => Signal.SpeedOfLight / Hz;

    /// <summary>The ionosphere's group delay, and phase advance, per TECU.</summary>
    public double SecondsPerTecu => Signal.IonosphereSecondsHz2PerTecu / (Hz * Hz);

    public double MetresPerTecu => SecondsPerTecu * Signal.SpeedOfLight;
}

/// <summary>Two signals that measure TEC together, the higher frequency first. A positive delay means that the second is later.</summary>
internal sealed record SignalPair(GnssSignal First, GnssSignal Second)
{
    /// <summary>GPS P(Y) on L1 and L2, which the codeless and semi-codeless techniques measure.</summary>
    public static SignalPair P1P2 { get; } = new(new("C1W", Signal.L1Hz), new("C2W", Signal.L2Hz));

    /// <summary>L1 C/A with L2C, of GPS and QZSS.</summary>
    public static SignalPair CaL2c { get; } = new(new("C1C", Signal.L1Hz), new("C2L", Signal.L2Hz));

    /// <summary>The differential group delay per TECU: 0.350465 ns for L1 and L2.</summary>
    public double DelaySecondsPerTecu => Second.SecondsPerTecu - First.SecondsPerTecu;

    /// <summary>TEC per nanosecond of differential delay: 2.853351 for L1 and L2.</summary>
    public double TecuPerNs => 1e-9 / DelaySecondsPerTecu;

    /// <summary>TEC per metre of differential delay: 9.517754 for L1 and L2.</summary>
    public double TecuPerMetre => 1 / (DelaySecondsPerTecu * Signal.SpeedOfLight);

    /// <summary>The wavelength of the two carriers' difference: 0.862 m for L1 and L2.</summary>
    public double WideLaneMetres => Signal.SpeedOfLight / (First.Hz - Second.Hz);

    /// <summary>Phase TEC, up to a constant, from carrier phases that grow with the range, as in RINEX.</summary>
    public double PhaseTecu(double firstCycles, double secondCycles) =>
        TecuPerMetre * (firstCycles * First.WavelengthMetres - secondCycles * Second.WavelengthMetres);

    public override string ToString() => $"{First.Code}-{Second.Code}";
}
