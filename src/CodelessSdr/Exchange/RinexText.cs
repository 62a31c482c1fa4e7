using System.Globalization;
using System.Text;

namespace CodelessSdr.Exchange;

/// <summary>What the headers of our RINEX 3.05 files share.</summary>
internal static class RinexText
{
    /// <summary>What our observation files call the receiver.</summary>
    public const string ReceiverType = "CODELESSSDR";

    private const int ContentWidth = 60;

    /// <summary>The first two lines.</summary>
    public static string Opening(string fileType, DateTime createdUtc) =>
        Line($"{"3.05",9}{"",11}{fileType,-20}G: GPS", "RINEX VERSION / TYPE")
        + Line($"{"CodelessSdr " + RunRecord.ProgramVersion,-40}{createdUtc:yyyyMMdd HHmmss} UTC", "PGM / RUN BY / DATE");

    /// <summary>A header line. Whatever the content, it stays printable ASCII and out of the label's columns.</summary>
    public static string Line(FormattableString content, string label)
    {
        IEnumerable<char> letters = FormattableString.Invariant(content).EnumerateRunes()
            .Where(rune => Rune.GetUnicodeCategory(rune) != UnicodeCategory.NonSpacingMark)
            .Select(rune => rune.Value is >= ' ' and <= '~' ? (char)rune.Value : '?');
        return $"{string.Concat(letters.Take(ContentWidth)),-ContentWidth}{label}\n";
    }

    public static string End => Line($"", "END OF HEADER");
}
