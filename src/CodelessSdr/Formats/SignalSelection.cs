using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats;

/// <summary>The systems and the codes that a user wants from the observations.</summary>
/// <param name="Systems">The systems' letters.</param>
/// <param name="Pairs">Pairs of codes such as C1-P2, or C1C for one band alone. A system that has none of them takes its best.</param>
internal sealed record SignalSelection(string Systems, params string[] Pairs)
{
    /// <summary>GPS, GLONASS, Galileo, BeiDou and QZSS.</summary>
    public const string AllSystems = "GRECJ";

    /// <summary>The user named no system, and may not know that others can be had.</summary>
    public bool ByDefault { get; private init; }

    public static SignalSelection Gps { get; } = new("G");

    /// <summary>Reads "all" or letters such as "GE", and pairs with commas between. Null gives GPS, and the best codes.</summary>
    public static SignalSelection Parse(string? systems, string? pairs)
    {
        string letters = string.Concat((systems ?? "G").ToUpperInvariant().Where(letter => letter is not (',' or ' ' or '+')));
        letters = letters switch { "ALL" => AllSystems, "GPS" => "G", _ => letters };
        if (letters.Length == 0 || letters.Any(letter => !AllSystems.Contains(letter)))
        {
            throw new InputException(
                $"{Setting.Systems} {systems}", "these are not the letters of systems",
                "Give all, or some of G (GPS), R (GLONASS), E (Galileo), C (BeiDou) and J (QZSS), as in GE.");
        }

        string[] named = pairs?.Split(',', StringSplitOptions.TrimEntries) ?? [];
        return new SignalSelection(Supported(letters), named) { ByDefault = systems is null };
    }

    /// <summary>Those of some letters that can be analysed, each once.</summary>
    public static string Supported(string letters) => string.Concat(AllSystems.Where(letters.Contains));

    public static string Names(string letters) => string.Join(", ", letters.Select(letter => Carriers.Name((GnssSystem)letter)));

    /// <summary>Says which further systems the observations hold, unless the user has chosen.</summary>
    public void TellOfOthers(string letters, Action<ReceiverEvent> warn)
    {
        if (ByDefault && Supported(letters) is { Length: > 0 } others)
        {
            warn(new SystemsPassedOver(others));
        }
    }
}

/// <summary>The observations hold more systems than GPS.</summary>
internal sealed record SystemsPassedOver(string Letters) : ReceiverEvent
{
    public override Message Message =>
        $"Only GPS is used. The observations also hold {SignalSelection.Names(Letters)}, which {Setting.Systems} all adds.";
}
