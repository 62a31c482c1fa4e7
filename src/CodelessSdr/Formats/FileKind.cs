using CodelessSdr.Input;

namespace CodelessSdr.Formats;

/// <summary>What a GNSS text file holds.</summary>
internal enum FileKind
{
    Unknown,
    Empty,
    Folder,
    Observations,
    Navigation,
    Sp3,
    Ionex,
    BiasSinex,
    CodeDcb,
    ReceiverRows,
}

/// <summary>Tells files apart by their first line, whatever they are called.</summary>
internal static class FileKinds
{
    private const int NewestRinex = 4;

    public static FileKind Of(string path)
    {
        using var lines = new LineReader(path);
        return Of(lines);
    }

    /// <summary>Reads the first line and names the file's kind.</summary>
    public static FileKind Of(LineReader lines) => !lines.ReadText() ? FileKind.Empty : lines.Line switch
    {
        var line when line.HasLabel("CRINEX VERS") => FileKind.Observations,
        var line when line.HasLabel("RINEX VERSION") => char.ToUpperInvariant(line.CharAt(20)) switch
        {
            'O' => FileKind.Observations,
            'N' or 'G' or 'H' or 'E' or 'L' or 'J' or 'C' => FileKind.Navigation,
            _ => FileKind.Unknown,
        },
        var line when line.HasLabel("IONEX VERSION") => FileKind.Ionex,
        var line when line.StartsWith("%=BIA") => FileKind.BiasSinex,
        ['#', 'a' or 'b' or 'c' or 'd', 'P' or 'V' or ' ', >= '1' and <= '2', ..] => FileKind.Sp3,
        var line when line.StartsWith("#SAT:")
            || (line.Contains("DCB", StringComparison.Ordinal) && line.Contains("SOLUTION", StringComparison.Ordinal)) =>
            FileKind.CodeDcb,
        var line when CsvReader.IsSeparatorHint(line) && lines.Number == 1 => Of(lines),
        var line when line.Contains("delay_sigma_ns", StringComparison.OrdinalIgnoreCase) => FileKind.ReceiverRows,
        _ => FileKind.Unknown,
    };

    /// <summary>The fault of a file given in place of another kind.</summary>
    public static InputException Misplaced(string path, FileKind found, string wanted) => found switch
    {
        FileKind.Empty => new(path, "it is empty", LineReader.FetchAgain),
        FileKind.Observations => new(path, $"this is a RINEX observation file, not {wanted}", "Give it to `codeless tec` as its input."),
        FileKind.Navigation => new(path, $"this is a RINEX navigation file, not {wanted}", $"Give it with {Setting.Orbits}."),
        FileKind.Sp3 => new(path, $"this is an SP3 orbit file, not {wanted}", $"Only `codeless tec` takes it, with {Setting.Orbits}."),
        FileKind.Ionex =>
            new(path, $"this is an IONEX map, not {wanted}", $"Give it to `codeless tec` with {Setting.Biases} or {Setting.Ionex}."),
        FileKind.BiasSinex or FileKind.CodeDcb =>
            new(path, $"this is a bias file, not {wanted}", $"Give it to `codeless tec` with {Setting.Biases}."),
        _ => new(path, $"it does not begin as {wanted} does", "Give one with its header and columns intact."),
    };

    /// <summary>The major version on the current line, which is a RINEX file's first.</summary>
    public static int RinexVersion(LineReader lines)
    {
        double version = lines.Real(0, 20);
        return version is >= 2 and < NewestRinex + 1
            ? (int)version
            : throw lines.Fault($"RINEX version {version} is not supported", $"Convert it to a version from 2 to {NewestRinex}.");
    }
}
