using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>One receiver's run: the input of the chain.</summary>
/// <param name="Name">What its files call it.</param>
/// <param name="Site">Where it stands, if they say.</param>
/// <param name="Series">The samples of each link, by satellite and then by alignment. A satellite has one pair of signals in a run.</param>
internal sealed record Station(string Name, Site? Site, IReadOnlyList<SampleSeries> Series)
{
    /// <summary>Stated positions are often autonomous fixes, good to 100 m.</summary>
    private const double SameAntennaMetres = 1000;

    /// <summary>The four letters under which the results list it.</summary>
    public string Id => IdOf(Name);

    /// <summary>Its DOMES number, such as 14001M004, or empty.</summary>
    public string Domes { get; init; } = "";

    /// <summary>The codes were chosen by the user, so they need not be those that an analysis centre took from this station.</summary>
    public bool PairForced { get; init; }

    /// <summary>The samples are from our own receiver, which no bias product lists.</summary>
    public bool Codeless { get; init; }

    /// <summary>The multipath at 30° that our own receiver was told of, or null if it is to be measured.</summary>
    public double? MultipathTecu { get; init; }

    /// <summary>Codes are shown by their RINEX 2 names, such as P1.</summary>
    public bool Rinex2Names { get; init; }

    /// <summary>For each system whose codes were corrected for satellite biases before we got them, the program and the source.</summary>
    public IReadOnlyDictionary<GnssSystem, string> BiasesApplied { get; init; } = new Dictionary<GnssSystem, string>();

    /// <summary>The interval to which the samples were thinned, or 0.</summary>
    public double IntervalSeconds { get; init; }

    /// <summary>What has a receiver bias: GPS first, and within a system the commonest codes first.</summary>
    public IReadOnlyList<ReceiverPath> Paths { get; } =
    [
        .. Series.Where(series => series.Link.TwoCodes).GroupBy(series => series.Link.Receiver.Codes)
            .OrderBy(codes => codes.First().Link.Satellite with { Number = 0 })
            .ThenByDescending(codes => codes.Sum(series => series.Samples.Count))
            .SelectMany(codes => codes.Select(series => series.Link.Receiver).Distinct()
                .OrderBy(path => path.Alignment).ThenBy(path => path.Pair.First.Hz)),
    ];

    /// <summary>The name of the first path's codes, or null if no satellite has two.</summary>
    public string? Pair => Paths.Count > 0 ? NameOf(Paths[0].Pair) : null;

    public bool HasAlignments { get; } = Series.Any(series => series.Link.Alignment != 0);

    public GpsTime Start => Series.Min(series => series.Samples[0].Time);

    public GpsTime End => Series.Max(series => series.Samples[^1].Time);

    /// <summary>Whether two stated positions cannot be one antenna's.</summary>
    public static bool Apart(Ecef? one, Ecef? other) => (one - other)?.Length > SameAntennaMetres;

    public static string IdOf(string name) =>
        string.Concat(name.Where(char.IsLetterOrDigit).Take(4)).ToUpperInvariant() is { Length: > 0 } id ? id.PadRight(4, '0') : "SITE";

    /// <summary>A pair's codes as the station's files name them, such as C1-P2, or the one code that it has.</summary>
    public string NameOf(SignalPair pair) => string.Join(
        '-',
        new[] { pair.First.Code, pair.Second.Code }.Where(code => code.Length > 0)
            .Select(code => Rinex2Names ? Carriers.Rinex2Name(code) : code));
}
