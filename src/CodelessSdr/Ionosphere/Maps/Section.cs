using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// A value against time and one coordinate, as in a keogram. A cell holds the mean of those of its rows that rank highest, so memory
/// does not depend on the number of rows.
/// </summary>
/// <param name="times">The columns.</param>
/// <param name="step">The height of a cell, in the coordinate's unit.</param>
internal sealed class Section(TimeBins times, double step)
{
    private readonly Dictionary<int, Cell[]> lines = [];

    public TimeBins Times => times;

    public double Step => step;

    public bool IsEmpty => lines.Count == 0;

    /// <summary>The middle of each line of cells, from the least that has a row to the greatest.</summary>
    public double[] Coordinates => [.. Enumerable.Range(lines.Keys.Min(), LineCount).Select(line => line * step)];

    private int LineCount => lines.Keys.Max() - lines.Keys.Min() + 1;

    /// <summary>Adds a row, unless its value is NaN.</summary>
    public void Add(GpsTime time, double coordinate, double value, double rank = 0)
    {
        if (double.IsNaN(value))
        {
            return;
        }

        int line = (int)Math.Round(coordinate / step);
        if (!lines.TryGetValue(line, out Cell[]? cells))
        {
            lines[line] = cells = new Cell[times.Count];
        }

        ref Cell cell = ref cells[times.IndexOf(time)];
        cell = cell.Count == 0 || rank > cell.Rank ? new Cell(rank, value, 1)
            : rank == cell.Rank ? new Cell(rank, cell.Sum + value, cell.Count + 1)
            : cell;
    }

    /// <summary>The cells by coordinate and then by time. One with no row is NaN.</summary>
    public double[,] Values()
    {
        int first = lines.Keys.Min();
        double[,] values = new double[LineCount, times.Count];
        for (int line = 0; line < values.GetLength(0); line++)
        {
            Cell[]? cells = lines.GetValueOrDefault(first + line);
            for (int column = 0; column < times.Count; column++)
            {
                values[line, column] = cells?[column] is { Count: > 0 } cell ? cell.Sum / cell.Count : double.NaN;
            }
        }

        return values;
    }

    private readonly record struct Cell(double Rank, double Sum, int Count);
}
