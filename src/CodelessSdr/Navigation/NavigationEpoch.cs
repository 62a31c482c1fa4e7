using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Navigation;

/// <summary>What the navigator knows at an epoch's middle.</summary>
/// <param name="Time">The time by the receiver's clock, where known.</param>
/// <param name="TimeFromMessage">Whether that comes from the signals rather than from the source's own clock.</param>
/// <param name="Site">The antenna's place, given or solved for.</param>
/// <param name="Observations">The satellites whose C/A range is known, at <see cref="ObservationTime"/>.</param>
/// <param name="NewEphemerides">The ephemerides first decoded since the previous epoch.</param>
/// <param name="Klobuchar">The broadcast ionosphere terms, once decoded.</param>
internal sealed record NavigationEpoch(
    GpsTime? Time, bool TimeFromMessage, Site? Site, IReadOnlyList<RangeObservation> Observations,
    IReadOnlyList<Ephemeris> NewEphemerides, Klobuchar? Klobuchar)
{
    /// <summary>The round time of the observations, if there are any.</summary>
    public GpsTime? ObservationTime { get; init; }

    public ClockSetting Clock { get; init; }

    public LeapSeconds? LeapSeconds { get; init; }

    public IReadOnlyList<TransmitTime> TransmitTimes { get; init; } = [];
}

/// <summary>What one technique measured of the second band in an epoch. A lock may have one of P(Y) and one of open codes.</summary>
/// <param name="Lock">The lock on L1 that aided it.</param>
/// <param name="Technique">The technique.</param>
/// <param name="Track">Its track, whose number changes with the phase's constant.</param>
/// <param name="DelayNs">How much later the second code is.</param>
/// <param name="TecPhase">Phase TEC, up to that constant.</param>
/// <param name="Cn0DbHz">The strength of the product, or of the second signal.</param>
internal sealed record SecondBand(int Lock, Technique Technique, int Track, double DelayNs, double TecPhase, double Cn0DbHz)
{
    /// <summary>How much later the technique finds its code on L1 than the master channel does. Codeless has none.</summary>
    public double? FirstLessMasterNs { get; init; }

    /// <summary>A fade may have turned the phases.</summary>
    public bool Faded { get; init; }

    /// <summary>The strength of P(Y) on L2 alone, where the technique is semi-codeless.</summary>
    public double? L2Cn0DbHz { get; init; }

    public bool IsOpen => Technique == Technique.OpenCodes;

    /// <summary>A lock's measurement of the open codes, or that of P(Y).</summary>
    public static SecondBand? Find(List<SecondBand> bands, int lockNumber, bool open) =>
        bands.Find(band => band.Lock == lockNumber && band.IsOpen == open);
}
