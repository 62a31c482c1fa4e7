using System.Globalization;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats;

/// <summary>
/// Reads our CSV files by column name, also as pandas, R or a spreadsheet saves them again: with other separators, quotes, decimal
/// commas, columns added or moved, and dates and whole numbers in their own style. Cells are fetched by the index of their name.
/// </summary>
internal sealed class CsvReader : IDisposable
{
    private const string Remedy = "Give the file as codeless wrote it.";
    private const double Largest = 1e15;

    /// <summary>A date with slashes and the year last is left out, because it does not say which number is the month.</summary>
    private static readonly string[] TimeLayouts =
    [
        .. from date in new[] { "yyyy-M-d", "yyyy'/'M'/'d", "d.M.yyyy" }
           from gap in new[] { " ", "'T'" }
           from zone in new[] { "", "'Z'", "'+00:00'", "' UTC'" }
           select $"{date}{gap}H:mm:ss.FFFFFFF{zone}",
    ];

    private readonly string[] names;
    private readonly int[] columns;
    private readonly Range[] cells;
    private readonly char separator;

    /// <summary>Reads the header.</summary>
    /// <param name="path">The file.</param>
    /// <param name="required">The columns that it must have.</param>
    /// <param name="optional">Further columns, whose cells are empty if it lacks them.</param>
    public CsvReader(string path, string[] required, params string[] optional)
    {
        (Lines, names) = (new LineReader(path), [.. required, .. optional]);
        try
        {
            string first = Lines.ReadText() && (!IsSeparatorHint(Lines.Line) || Lines.ReadText()) ? Lines.Line.ToString() : "";
            separator = first.FirstOrDefault(letter => letter is ';' or '\t', ',');
            string[] header = [.. first.Split(separator).Select(name => name.Trim(' ', '"').ToLowerInvariant())];
            (columns, cells) = (Array.ConvertAll(names, name => Array.IndexOf(header, name)), new Range[header.Length]);
            if (Array.IndexOf(columns, -1, 0, required.Length) is >= 0 and var missing)
            {
                throw Lines.Fault($"there is no column {names[missing]} in the first row", Remedy);
            }
        }
        catch
        {
            Lines.Dispose();
            throw;
        }
    }

    public LineReader Lines { get; }

    /// <summary>The last line is incomplete, as when a logger is still writing it.</summary>
    public bool Torn { get; private set; }

    /// <summary>A cell without its quotes. The words by which other programs write an unknown value give an empty one.</summary>
    public ReadOnlySpan<char> this[int name] =>
        columns[name] >= 0 && Lines.Line[cells[columns[name]]].Trim(" \"") is var cell and not ("NA" or "NaN" or "nan" or "NaT" or "<NA>")
            ? cell
            : [];

    /// <summary>The line "sep=;" by which Excel is told the separator.</summary>
    public static bool IsSeparatorHint(ReadOnlySpan<char> line) => line.Trim() is ['s', 'e', 'p', '=', ..] and { Length: <= 5 };

    public bool Has(int name) => columns[name] >= 0;

    /// <summary>Moves to the next row. After a fault, the following call goes on with the next line.</summary>
    public bool Next()
    {
        while (Lines.ReadText())
        {
            if (Lines.Line.ContainsAnyExcept(separator))
            {
                bool whole = Split(Lines.Line) == cells.Length;
                Torn = !whole && (Lines.Unterminated ? true : throw Lines.Fault($"{cells.Length} cells are expected", Remedy));
                return whole;
            }
        }

        return false;
    }

    /// <summary>NaN for an empty cell.</summary>
    public double Number(int name, double least = -Largest, double most = Largest)
    {
        ReadOnlySpan<char> cell = this[name];
        return cell.IsEmpty ? double.NaN
            : !double.TryParse(WithPoint(cell), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? throw Wrong(name, "a number")
            : value >= least && value <= most ? value
            : throw Wrong(name, FormattableString.Invariant($"a number from {least:G3} to {most:G3}"));
    }

    /// <summary>A count, which pandas writes as 7.0 where a column has gaps.</summary>
    public int Whole(int name) =>
        Number(name, 0, int.MaxValue) is var value && double.IsInteger(value) ? (int)value : throw Wrong(name, "a whole number");

    /// <summary>Null for an empty cell.</summary>
    public GpsTime? Time(int name)
    {
        ReadOnlySpan<char> cell = this[name];
        if (GpsTime.TryParse(cell, out GpsTime time) || cell.IsEmpty)
        {
            return cell.IsEmpty ? null : time;
        }

        // NumPy writes nanoseconds.
        string text = WithPoint(cell).ToString();
        text = text.Length == "2024-05-10T12:00:18.500000000".Length && char.IsAsciiDigit(text[^4]) ? text[..^2] : text;
        return DateTime.TryParseExact(
            text, TimeLayouts, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out DateTime calendar)
            && calendar.Year is >= GpsTime.FirstYear and <= GpsTime.LastYear
                ? GpsTime.FromCalendar(calendar)
                : throw Wrong(name, "a time with its seconds, such as 2024-05-10T12:00:18.5");
    }

    /// <summary>Null for an empty cell.</summary>
    public SatelliteId? Satellite(int name) =>
        this[name].IsEmpty ? null : SatelliteId.Parse(this[name]) ?? throw Wrong(name, "a satellite such as G07");

    public InputException Wrong(int name, string wanted) =>
        Lines.Fault($"{names[name]} is '{Columns.Printable(this[name])}', not {wanted}", Remedy);

    public void Dispose() => Lines.Dispose();

    private static ReadOnlySpan<char> WithPoint(ReadOnlySpan<char> cell) => cell.Contains(',') ? cell.ToString().Replace(',', '.') : cell;

    /// <summary>Finds the cells, and gives their number.</summary>
    private int Split(ReadOnlySpan<char> line)
    {
        (int count, int start, bool quoted) = (0, 0, false);
        for (int i = 0; i <= line.Length; i++)
        {
            if (i == line.Length || (line[i] == separator && !quoted))
            {
                cells[Math.Min(count++, cells.Length - 1)] = start..i;
                start = i + 1;
            }
            else if (line[i] == '"')
            {
                quoted = !quoted;
            }
        }

        return count;
    }
}
