using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere;

/// <summary>
/// One satellite at one epoch, as the combinations of its two bands that the chain needs. NaN is unknown, and TEC is slant.
/// </summary>
internal readonly record struct Sample(GpsTime Time)
{
    public const double L1Metres = Signal.SpeedOfLight / Signal.L1Hz, L2Metres = Signal.SpeedOfLight / Signal.L2Hz;

    /// <summary>TEC per metre of differential delay: 9.517754.</summary>
    public const double TecuPerMetre = 1 / (Signal.DelaySecondsPerTecu * Signal.SpeedOfLight);

    /// <summary>TEC per nanosecond of differential delay: 2.853351.</summary>
    public const double TecuPerNs = 1e-9 / Signal.DelaySecondsPerTecu;

    /// <summary>The group delay on L1 per TECU: 0.1624 m.</summary>
    public const double L1MetresPerTecu = Signal.L1SecondsPerTecu * Signal.SpeedOfLight;

    /// <summary>From the two codes (Tan, equation 38): absolute, but noisy and biased.</summary>
    public double TecCode { get; init; } = double.NaN;

    /// <summary>The white noise of <see cref="TecCode"/>, where the receiver states it.</summary>
    public double TecCodeSigma { get; init; } = double.NaN;

    /// <summary>From the two carriers (Morton's relative TEC): precise, with one unknown constant per arc.</summary>
    public double TecPhase { get; init; } = double.NaN;

    /// <summary>
    /// From L1 alone, as half of group delay minus phase advance (Jorgensen, equation 7-13), with one unknown constant per arc.
    /// </summary>
    public double TecDivergence { get; init; } = double.NaN;

    /// <summary>From the two Doppler shifts (Tan, equation 33), per second.</summary>
    public double TecRate { get; init; } = double.NaN;

    /// <summary>The pseudorange without the ionosphere (Tan, equation 29).</summary>
    public double RangeMetres { get; init; } = double.NaN;

    /// <summary>The same from the carriers, with one unknown constant per arc.</summary>
    public double PhaseRangeMetres { get; init; } = double.NaN;

    /// <summary>The range rate without the ionosphere, from the Doppler shifts (Tan, equation 32).</summary>
    public double RangeRateMetresPerSecond { get; init; } = double.NaN;

    /// <summary>
    /// The Melbourne-Wübbena combination, which is free of range and ionosphere and steps by the slip on L1 minus that on L2.
    /// </summary>
    public double WideLaneCycles { get; init; } = double.NaN;

    /// <summary>The direction that the receiver itself gave, for runs without orbits.</summary>
    public (float AzimuthDegrees, float ElevationDegrees) Direction { get; init; } = (float.NaN, float.NaN);

    /// <summary>The receiver doubts its cycle count since the previous sample.</summary>
    public bool LostLock { get; init; }

    /// <summary>The receiver vouches for each of its tracks as one arc, so there are no slips to look for.</summary>
    public bool SlipFree => !double.IsNaN(TecCodeSigma);

    /// <summary>There is no L1 carrier, so nothing is more precise than the codes.</summary>
    public bool CodeOnly => double.IsNaN(TecPhase) && double.IsNaN(TecDivergence);

    /// <summary>The most precise measure of how TEC changes along an arc.</summary>
    public double TecRelative => !double.IsNaN(TecPhase) ? TecPhase : !double.IsNaN(TecDivergence) ? TecDivergence : TecCode;

    public static Sample FromBands(
        GpsTime time, (double L1, double L2) codeMetres, (double L1, double L2) phaseCycles, (double L1, double L2) dopplerHz)
    {
        const double NarrowOverWideLane = (Signal.L1Hz - Signal.L2Hz) / (Signal.L1Hz + Signal.L2Hz);
        double phase1 = phaseCycles.L1 * L1Metres, rate1 = -dopplerHz.L1 * L1Metres;
        double code = TecuPerMetre * (codeMetres.L2 - codeMetres.L1), phase = TecuPerMetre * (phase1 - phaseCycles.L2 * L2Metres);
        double rate = TecuPerMetre * (rate1 + dopplerHz.L2 * L2Metres);
        return new Sample(time)
        {
            TecCode = code,
            TecPhase = phase,
            TecDivergence = (codeMetres.L1 - phase1) / (2 * L1MetresPerTecu),
            TecRate = rate,
            RangeMetres = codeMetres.L1 - L1MetresPerTecu * code,
            PhaseRangeMetres = phase1 + L1MetresPerTecu * phase,
            RangeRateMetresPerSecond = rate1 + L1MetresPerTecu * rate,
            WideLaneCycles = phaseCycles.L1 - phaseCycles.L2
                - NarrowOverWideLane * (codeMetres.L1 / L1Metres + codeMetres.L2 / L2Metres),
        };
    }

    /// <summary>The sample as it would be had the carriers not gained these cycles.</summary>
    public Sample Without(double l1Cycles, double l2Cycles)
    {
        Sample slip = FromBands(Time, (0, 0), (l1Cycles, l2Cycles), (0, 0));
        return this with
        {
            TecPhase = TecPhase - slip.TecPhase,
            TecDivergence = TecDivergence - slip.TecDivergence,
            PhaseRangeMetres = PhaseRangeMetres - slip.PhaseRangeMetres,
            WideLaneCycles = WideLaneCycles - slip.WideLaneCycles,
        };
    }
}
