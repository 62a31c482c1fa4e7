using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere;

/// <summary>One receiver's run: the input of the chain.</summary>
/// <param name="Name">What its files call it.</param>
/// <param name="Site">Where it stands, if they say.</param>
/// <param name="Pair">The two codes behind code TEC, or null if only L1 has one.</param>
/// <param name="Satellites">Each PRN's samples in order of time.</param>
internal sealed record Station(string Name, Site? Site, CodePair? Pair, IReadOnlyDictionary<int, List<Sample>> Satellites)
{
    /// <summary>The four letters by which bias products know it.</summary>
    public string Id => IdOf(Name);

    /// <summary>The codes were chosen by the user, so they need not be those that an analysis centre took from this station.</summary>
    public bool PairForced { get; init; }

    /// <summary>The samples are from a codeless receiver, which no bias product lists.</summary>
    public bool Codeless { get; init; }

    /// <summary>Whether two stated positions cannot be one antenna's. They are often autonomous fixes, good to 100 m.</summary>
    public static bool Apart(Ecef? one, Ecef? other) => (one - other)?.Length > 1000;

    public static string IdOf(string name) =>
        string.Concat(name.Where(char.IsLetterOrDigit).Take(4)).ToUpperInvariant() is { Length: > 0 } id ? id.PadRight(4, '0') : "SITE";
}

/// <summary>Two codes, by their RINEX 2 or RINEX 3 names. A differential code bias is the first one's delay minus the second's.</summary>
internal sealed record CodePair(string First, string Second)
{
    /// <summary>The P(Y) codes, which IONEX, the broadcast TGD and our own receiver all refer to.</summary>
    public static CodePair Precise { get; } = new("P1", "P2");

    /// <summary>
    /// The RINEX 3 name of an observation type. RINEX 2 does not say how a signal was tracked, so the usual way is assumed.
    /// </summary>
    public static string ModernName(string type) => type switch
    {
        "P1" => "C1W",
        "P2" => "C2W",
        "C2" => "C2X",
        [_, '1'] => type + "C",
        [_, _] => type + "W",
        _ => type,
    };

    /// <summary>The RINEX 2 name of a code.</summary>
    public static string OldName(string code) => $"{(code[2] is 'W' or 'P' or 'Y' or 'D' ? 'P' : 'C')}{code[1]}";

    public override string ToString() => $"{First}-{Second}";
}
