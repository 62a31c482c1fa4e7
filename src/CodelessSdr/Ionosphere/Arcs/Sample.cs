using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// One satellite at one epoch, as the combinations of its two bands that the chain needs. NaN is unknown, and TEC is slant.
/// </summary>
internal readonly record struct Sample(GpsTime Time)
{
    /// <summary>The receiver's columns that pass through the chain unchanged.</summary>
    public static IReadOnlyList<string> IndexNames { get; } =
    [
        "s4", "sigma_phi_rad", "sigma_phi_clock_limited_rad", "phase_p", "phase_t",
        .. BandPlan.All.SelectMany(plan => new[] { plan.S4Column, plan.SigmaPhiColumn }),
    ];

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

    /// <summary>The cycle count may have changed since the previous sample.</summary>
    public bool LostLock { get; init; }

    /// <summary>The receiver marked the first carrier as possibly half a cycle off.</summary>
    public bool FirstHalfCycle { get; init; }

    /// <summary>The same for the second carrier.</summary>
    public bool SecondHalfCycle { get; init; }

    /// <summary>The first band's carrier to noise density.</summary>
    public float Cn0DbHz { get; init; } = float.NaN;

    /// <summary>The receiver's scintillation indices, in the order of <see cref="IndexNames"/>, or null where it gave none.</summary>
    public float[]? Indices { get; init; }

    /// <summary>The sample is from our own receiver, each of whose tracks is one arc, so there are no slips to look for.</summary>
    public bool SlipFree => !double.IsNaN(TecCodeSigma);

    /// <summary>There is no L1 carrier, so nothing is more precise than the codes.</summary>
    public bool CodeOnly => double.IsNaN(TecPhase) && double.IsNaN(TecDivergence);

    /// <summary>The most precise measure of how TEC changes along an arc.</summary>
    public double TecRelative => !double.IsNaN(TecPhase) ? TecPhase : !double.IsNaN(TecDivergence) ? TecDivergence : TecCode;

    /// <summary>One of our own receiver's epochs, which lasted some seconds.</summary>
    public static Sample From(GpsTime time, in TecObservation observation, double seconds) => new(time)
    {
        TecCode = observation.TecCode,
        TecCodeSigma = Leveller.CodeSigma(observation, seconds),
        TecPhase = observation.TecPhase,
        LostLock = observation.Flags.HasFlag(ObservationConditions.LostLock),
    };

    public static Sample FromBands(
        SignalPair pair, GpsTime time, (double First, double Second) codeMetres, (double First, double Second) phaseCycles,
        (double First, double Second) dopplerHz)
    {
        (double wavelength1, double wavelength2) = (pair.First.WavelengthMetres, pair.Second.WavelengthMetres);
        double narrowOverWideLane = (pair.First.Hz - pair.Second.Hz) / (pair.First.Hz + pair.Second.Hz);
        double tecuPerMetre = pair.TecuPerMetre, metresPerTecu = pair.First.MetresPerTecu;
        double phase1 = phaseCycles.First * wavelength1, rate1 = -dopplerHz.First * wavelength1;
        double code = tecuPerMetre * (codeMetres.Second - codeMetres.First), phase = pair.PhaseTecu(phaseCycles.First, phaseCycles.Second);
        double rate = tecuPerMetre * (rate1 + dopplerHz.Second * wavelength2);
        return new Sample(time)
        {
            TecCode = code,
            TecPhase = phase,
            TecDivergence = (codeMetres.First - phase1) / (2 * metresPerTecu),
            TecRate = rate,
            RangeMetres = codeMetres.First - metresPerTecu * code,
            PhaseRangeMetres = phase1 + metresPerTecu * phase,
            RangeRateMetresPerSecond = rate1 + metresPerTecu * rate,
            WideLaneCycles = phaseCycles.First - phaseCycles.Second
                - narrowOverWideLane * (codeMetres.First / wavelength1 + codeMetres.Second / wavelength2),
        };
    }

    /// <summary>The sample as it would be had the carriers not gained these cycles.</summary>
    public Sample Without(SignalPair pair, double firstCycles, double secondCycles)
    {
        Sample slip = FromBands(pair, Time, (0, 0), (firstCycles, secondCycles), (0, 0));
        return this with
        {
            TecPhase = TecPhase - slip.TecPhase,
            TecDivergence = TecDivergence - slip.TecDivergence,
            PhaseRangeMetres = PhaseRangeMetres - slip.PhaseRangeMetres,
            WideLaneCycles = WideLaneCycles - slip.WideLaneCycles,
        };
    }
}
