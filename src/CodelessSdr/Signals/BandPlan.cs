namespace CodelessSdr.Signals;

/// <summary>L1 with a second band, and the open signals that are measured on the two.</summary>
/// <param name="Name">What its rows are called in messages.</param>
/// <param name="Second">The second band.</param>
/// <param name="Pairs">One pair of signals for each satellite. The first is GPS's, which gives the time.</param>
internal sealed record BandPlan(string Name, FrequencyBand Second, IReadOnlyList<OpenPair> Pairs)
{
    public static BandPlan L2 { get; } = new("L2C", FrequencyBand.L2, [L2cCode.Pair]);

    public static BandPlan L5 { get; } = new("L5", FrequencyBand.L5, [L5Code.Pair, E5aCode.Pair, B2aCode.Pair]);

    /// <summary>Every plan. The first is the default.</summary>
    public static IReadOnlyList<BandPlan> All { get; } = [L2, L5];

    /// <summary>Its name in those of files, columns, keys and metrics.</summary>
    public string Key => Name.ToLowerInvariant();

    public string S4Column => $"s4_{Key}";

    public string SigmaPhiColumn => $"sigma_phi_{Key}_rad";

    /// <summary>Whether both bands carry P(Y), so that the codeless and semi-codeless techniques work.</summary>
    public bool HasPCode => Second == FrequencyBand.L2;

    /// <summary>The pair that a satellite sends.</summary>
    public OpenPair PairOf(SatelliteId satellite) => Pairs.First(pair => pair.Satellites.Contains(satellite));
}
