using CodelessSdr.Ionosphere;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>
/// The code and the carrier on each of two bands that a satellite uses for a whole run, since every code has a bias of its own. The names
/// are those of RINEX 3, and null where there is none.
/// </summary>
internal sealed record SignalChoice(string? Code1, string? Code2, string? Phase1, string? Phase2, string? Doppler1, string? Doppler2)
{
    /// <summary>
    /// Tracking modes, best first: P(Y), which every GPS satellite sends and bias products refer to, then the open codes, pilots first.
    /// E is the L1C/B that newer QZSS satellites send in place of C/A.
    /// </summary>
    private const string CodeOrder = "WPYDCELQXISNMBAZ";

    /// <summary>On L1 the C/A carrier is the strongest.</summary>
    private const string FirstCarrierOrder = "CEWPYLQXISNMDBAZ";

    /// <summary>A better signal is passed over when it has less than this share of the commonest one's observations.</summary>
    private const double LeastShare = 0.7;

    /// <summary>A satellite leaves its system's choice when that gives less than this share of the records that its own would.</summary>
    private const double LeastSatelliteShare = 0.5;

    /// <summary>Whether these signals say anything about the ionosphere: two codes, or a code and its carrier.</summary>
    public bool Usable => Code1 is not null && (Code2 ?? Phase1) is not null;

    /// <summary>The types that a sample is made from, in the order of <see cref="SampleMaker.Field"/>.</summary>
    public string?[] All => [Code1, Code2, Phase1, Phase2, Doppler1, Doppler2, Strength1];

    /// <summary>The types without which a record is left out.</summary>
    public IEnumerable<string> Needed => new[] { Code1, Code2, Phase1, Phase2 }.OfType<string>();

    /// <summary>The C/N0 that goes with the first carrier, or with the first code where there is none.</summary>
    private string? Strength1 => (Phase1 ?? Code1) is { } type ? 'S' + type[1..] : null;

    /// <summary>Chooses by what was observed, because headers often list types whose columns are empty.</summary>
    /// <param name="system">The system.</param>
    /// <param name="counts">Observations of each type.</param>
    /// <param name="codes">The user's one or two codes, or null.</param>
    /// <param name="ours">Our receiver wrote the file. Each of its techniques has its own L2 carrier, and D holds all that W does.</param>
    public static SignalChoice From(GnssSystem system, Dictionary<string, int> counts, string[]? codes, bool ours)
    {
        string? Best(char kind, string bands, string order)
        {
            string[] seen = [.. bands.SelectMany(band => order.Select(mode => $"{kind}{band}{mode}")).Where(counts.ContainsKey)];
            return Array.Find(seen, type => counts[type] >= LeastShare * seen.Max(other => counts[other]));
        }

        (string firstBands, string secondBands) = Bands(system);
        string secondOrder = ours && counts.GetValueOrDefault("C2W") < counts.GetValueOrDefault("C2D") ? CodeOrder[1..] : CodeOrder;
        string? code2 = codes is null ? Best('C', secondBands, secondOrder) : codes.ElementAtOrDefault(1);

        // C2D is made from the C/A code, and goes with no other.
        string? code1 = codes?[0] ?? (code2 == "C2D" && counts.ContainsKey("C1C") ? "C1C" : Best('C', firstBands, CodeOrder));
        firstBands = code1?[1..2] ?? firstBands;
        secondBands = code2?[1..2] ?? (codes is null ? secondBands : "");
        string? phase2 = ours && code2 is not null && counts.ContainsKey('L' + code2[1..]) ? 'L' + code2[1..]
            : Best('L', secondBands, CodeOrder);
        return new SignalChoice(
            code1, code2, Best('L', firstBands, FirstCarrierOrder), phase2,
            Best('D', firstBands, FirstCarrierOrder), Best('D', (code2 ?? phase2)?[1..2] ?? "", CodeOrder));
    }

    /// <summary>The RINEX 3 codes of a pair such as C1-P2, or of C1C for one band alone, if the system was observed on them.</summary>
    public static string[]? Parse(GnssSystem system, string pair, Dictionary<string, int> counts)
    {
        string[] codes =
            [.. pair.ToUpperInvariant().Split('-', StringSplitOptions.TrimEntries).Select(code => Carriers.Rinex3Name(system, code))];
        return codes.Length <= 2 && codes.All(code => code is ['C', _, _] && counts.ContainsKey(code))
            && (codes.Length == 1 ? Bands(system).First.Contains(codes[0][1])
                : Carriers.Hz(system, codes[0][1]) > Carriers.Hz(system, codes[1][1]))
                ? codes
                : null;
    }

    /// <summary>This choice of a system, or a satellite's own where the satellite mostly lacks these signals.</summary>
    public SignalChoice Or(SignalChoice own, Dictionary<string, int> satelliteCounts)
    {
        int Records(SignalChoice choice) => choice.Needed.Min(satelliteCounts.GetValueOrDefault);
        return own.Usable && own.Needed.Count() >= Needed.Count() && Records(this) < LeastSatelliteShare * Records(own) ? own : this;
    }

    public SignalPair Pair(GnssSystem system, int glonassChannel) => new(
        new GnssSignal(Code1!, Carriers.Hz(system, Code1![1], glonassChannel)),
        new GnssSignal(Code2 ?? "", Carriers.Hz(system, (Code2 ?? Phase2)?[1] ?? Bands(system).Second[0], glonassChannel)));

    /// <summary>The bands for the first and the second signal. Those that all of a system's satellites send come first.</summary>
    private static (string First, string Second) Bands(GnssSystem system) => system switch
    {
        GnssSystem.Galileo => ("1", "5786"),
        GnssSystem.BeiDou => ("21", "6758"),
        GnssSystem.Glonass => ("1", "2"),
        _ => ("1", "25"),
    };
}
