using System.Globalization;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats;

/// <summary>
/// Reads our CSV files by column name, also as pandas, R or a spreadsheet saves them again: with other separators, quotes, decimal
/// commas, a title, columns added or moved, and dates and whole numbers in their own style.
/// Cells are fetched by the index of their name.
/// </summary>
internal sealed class CsvReader : IDisposable
{
    private const string Remedy = "Give the file as codeless wrote it.";
    private const double Largest = 1e15;

    /// <summary>A title and notes may stand above the header.</summary>
    private const int MostLinesAboveHeader = 20;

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
        Lines = new LineReader(path);
        names = [.. required, .. optional];
        try
        {
            string[] header = FindHeader(required, out separator);
            columns = Array.ConvertAll(names, name => Array.IndexOf(header, name));
            cells = new Range[header.Length];
        }
        catch
        {
            Lines.Dispose();
            throw;
        }
    }

    public LineReader Lines { get; }

    /// <summary>What reads the times, and remembers their style.</summary>
    public CsvTimes Times { get; init; } = new();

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
            : !double.TryParse(Plain(cell), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? throw Wrong(name, "a number")
            : value >= least && value <= most ? value
            : throw Wrong(name, FormattableString.Invariant($"a number from {least:G3} to {most:G3}"));
    }

    /// <summary>A count, which pandas writes as 7.0 where a column has gaps.</summary>
    public int Whole(int name) =>
        Number(name, 0, int.MaxValue) is var value && double.IsInteger(value) ? (int)value : throw Wrong(name, "a whole number");

    /// <summary>Null for an empty cell.</summary>
    public GpsTime? Time(int name) =>
        this[name].IsEmpty ? null : Times.Parse(this[name], out string wanted) ?? throw Wrong(name, wanted);

    /// <summary>Null for an empty cell.</summary>
    public SatelliteId? Satellite(int name) =>
        this[name].IsEmpty ? null : SatelliteId.Parse(this[name]) ?? throw Wrong(name, "a satellite such as G07");

    public InputException Wrong(int name, string wanted) =>
        Lines.Fault($"{names[name]} is '{Columns.Printable(this[name])}', not {wanted}", Remedy);

    public void Dispose() => Lines.Dispose();

    /// <summary>A number without the decimal comma and the typographic minus of some locales.</summary>
    private static ReadOnlySpan<char> Plain(ReadOnlySpan<char> cell) =>
        cell.ContainsAny(',', '−') ? cell.ToString().Replace(',', '.').Replace('−', '-') : cell;

    private static string ColumnName(string heading) => heading.Trim().Trim('"').Trim().ToLowerInvariant().Replace(' ', '_');

    /// <summary>Moves to the first line that names the columns, and gives their names.</summary>
    private string[] FindHeader(string[] required, out char headerSeparator)
    {
        string[] likeliest = [];
        long likeliestLine = 1;
        for (int above = 0; above <= MostLinesAboveHeader && Lines.ReadText(); above++)
        {
            string line = Lines.Line.ToString();
            headerSeparator = ",;\t|".MaxBy(candidate => line.Count(letter => letter == candidate));
            string[] header = [.. line.Split(headerSeparator).Select(ColumnName)];
            if (names.Any(header.Contains) && required.All(header.Contains))
            {
                return header;
            }

            if (names.Count(header.Contains) > names.Count(likeliest.Contains))
            {
                likeliest = header;
                likeliestLine = Lines.Number;
            }
        }

        headerSeparator = ',';
        return required.Except(likeliest).FirstOrDefault() is { } missing
            ? throw new InputException($"{Lines.Path}, line {likeliestLine}", $"there is no column {missing} in the header", Remedy)
            : likeliest;
    }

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
