using System.Globalization;

namespace CodelessSdr.Cli.Reports;

/// <summary>Rows of text under headings, for a page or a terminal.</summary>
internal sealed class Table(params string[] headings)
{
    private readonly List<string[]> rows = [];

    public IReadOnlyList<string> Headings => headings;

    public IReadOnlyList<string[]> Rows => rows;

    /// <summary>Adds a row, with one cell for each heading.</summary>
    public Table Add(params string[] cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length, headings.Length);
        rows.Add(cells);
        return this;
    }

    /// <summary>The same table without the columns in which every cell is empty.</summary>
    public Table WithoutEmptyColumns()
    {
        int[] kept = [.. Enumerable.Range(0, headings.Length).Where(column => rows.Exists(row => row[column].Length > 0))];
        var table = new Table(Array.ConvertAll(kept, column => headings[column]));
        rows.ForEach(row => table.Add(Array.ConvertAll(kept, column => row[column])));
        return table;
    }

    /// <summary>Whether a column holds only numbers, and so lines up on the right.</summary>
    public bool IsNumeric(int column) =>
        rows.TrueForAll(row => row[column].Length == 0 || double.TryParse(row[column], CultureInfo.InvariantCulture, out _));

    /// <summary>The table as aligned lines of plain text, without a last line end.</summary>
    public override string ToString()
    {
        string[][] lines = [[.. headings], .. rows.Select(row => Array.ConvertAll(row, Printable))];
        for (int column = 0; column < headings.Length; column++)
        {
            (int width, bool right) = (lines.Max(line => line[column].Length), IsNumeric(column));
            foreach (string[] line in lines)
            {
                line[column] = right ? line[column].PadLeft(width) : line[column].PadRight(width);
            }
        }

        return string.Join(Environment.NewLine, lines.Select(line => string.Join("  ", line).TrimEnd()));
    }

    /// <summary>Text without the control characters that would drive a terminal or break XML.</summary>
    public static string Printable(string text) => string.Create(text.Length, text, (letters, source) =>
    {
        for (int i = 0; i < letters.Length; i++)
        {
            letters[i] = char.IsControl(source[i]) ? ' ' : source[i];
        }
    });
}
