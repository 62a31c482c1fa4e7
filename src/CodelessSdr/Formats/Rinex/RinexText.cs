using System.Globalization;
using System.Text;
using CodelessSdr.Input;

namespace CodelessSdr.Formats.Rinex;

/// <summary>What the headers of our RINEX 3.05 files share.</summary>
internal static class RinexText
{
    /// <summary>What our observation files call the receiver.</summary>
    public const string ReceiverType = "CODELESSSDR";

    private const string Writer = "CodelessSdr ";
    private const int ContentWidth = 60, LineBytes = 81;

    /// <summary>The first two lines.</summary>
    public static string Opening(string fileType, DateTime createdUtc) =>
        Line($"{"3.05",9}{"",11}{fileType,-20}M: MIXED", "RINEX VERSION / TYPE")
        + Line($"{Writer + ProgramVersion.Text,-40}{createdUtc:yyyyMMdd HHmmss} UTC", "PGM / RUN BY / DATE");

    /// <summary>Whether a file's <see cref="Opening"/> names us as its writer.</summary>
    public static bool IsOurs(string path)
    {
        using FileStream file = InputFile.Open(path);
        Span<byte> opening = stackalloc byte[2 * LineBytes];
        int count = file.ReadAtLeast(opening, opening.Length, throwOnEndOfStream: false);
        return Encoding.ASCII.GetString(opening[..count]).Contains($"\n{Writer}", StringComparison.Ordinal);
    }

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
