using CodelessSdr.Signals;

namespace CodelessSdr.Navigation;

/// <summary>One satellite's code, carrier, Doppler and strength on each signal that is tracked.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="L1">The open signal on L1.</param>
/// <param name="L2">L1 C/A plus P(Y)'s L2 − L1, by either technique, with the strength of the product.</param>
internal sealed record RangeObservation(SatelliteId Satellite, BandObservation L1, BandObservation? L2)
{
    /// <summary>The code range of P(Y) on L1, from semi-codeless tracking.</summary>
    public double? P1Metres { get; init; }

    /// <summary>P(Y) on L2, from semi-codeless tracking.</summary>
    public BandObservation? P2 { get; init; }

    /// <summary>The satellite's open signals.</summary>
    public OpenPair Pair { get; init; } = BandPlan.L2.Pairs[0];

    /// <summary>The second of those.</summary>
    public BandObservation? Second { get; init; }

    /// <summary>The message has not yet shown the carrier's polarity, so the phases may be half a cycle of L1 off.</summary>
    public bool HalfCycleUnknown { get; init; }
}

/// <summary>One signal's observables, signed as RINEX signs them: the phase grows with the range.</summary>
/// <param name="PseudorangeMetres">The code range.</param>
/// <param name="PhaseCycles">The carrier phase.</param>
/// <param name="DopplerHz">The Doppler shift.</param>
/// <param name="Cn0DbHz">The signal strength.</param>
/// <param name="NewArc">The cycle count is not continuous with the previous observation.</param>
internal readonly record struct BandObservation(
    double PseudorangeMetres, double PhaseCycles, double DopplerHz, double Cn0DbHz, bool NewArc);
