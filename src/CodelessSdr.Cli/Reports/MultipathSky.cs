using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Reports;

/// <summary>Gathers code TEC less levelled TEC in cells of the sky, to show from which directions the reflections come.</summary>
internal sealed class MultipathSky
{
    public const string Caption =
        "Code TEC less levelled TEC, as the RMS of half-minute means in each direction, less any noise that the receiver states. "
        + "A well-placed antenna shows under 3 TECU above 40° and under 10 near the horizon. A bright patch points to a reflector.";

    private const double CellDegrees = 10;

    /// <summary>Means over this long have less noise than single rows, and most of their multipath.</summary>
    private const double BlockSeconds = 30;

    /// <summary>Fewer blocks say little of a cell, and a track's first ones are most of its level.</summary>
    private const int FewestBlocks = 6;

    private readonly Dictionary<SatelliteId, Block> blocks = [];
    private readonly Dictionary<(double Azimuth, double Elevation), (int Count, double Excess)> cells = [];

    /// <summary>The middle of each cell that has enough rows, and its RMS in TECU.</summary>
    public IEnumerable<(double AzimuthDegrees, double ElevationDegrees, double Tecu)> Cells =>
        from cell in cells
        where cell.Value.Count >= FewestBlocks
        select (cell.Key.Azimuth, cell.Key.Elevation, Math.Sqrt(Math.Max(0, cell.Value.Excess / cell.Value.Count)));

    /// <summary>Takes a row, with its white noise or zero. A satellite's rows must come in order. One with a NaN is passed over.</summary>
    public void Add(SatelliteId satellite, double seconds, double azimuthDegrees, double elevationDegrees, double errorTecu, double sigma)
    {
        if (!double.IsFinite(azimuthDegrees + elevationDegrees + errorTecu + sigma) || elevationDegrees < 0)
        {
            return;
        }

        double slot = Math.Floor(seconds / BlockSeconds);
        Block? block = blocks.GetValueOrDefault(satellite);
        if (block?.Slot != slot)
        {
            Close(block);
            blocks[satellite] = block = new Block(slot, CellOf(azimuthDegrees, elevationDegrees));
        }

        block.Count++;
        block.Total += errorTecu;
        block.Variance += sigma * sigma;
    }

    /// <summary>The chart, or none if no direction was seen for long enough.</summary>
    public IEnumerable<Chart> Charts(string title) =>
        Cells.Any() ? [Chart.Sky().ColouredPoints(Cells, new ColourScale(title, 0, Cells.Max(cell => cell.Tecu)) { Decimals = 1 })] : [];

    /// <summary>Each ring of elevation is cut into cells that are about as wide as they are high on the chart.</summary>
    private static (double Azimuth, double Elevation) CellOf(double azimuthDegrees, double elevationDegrees)
    {
        double elevation = Math.Min((Math.Floor(elevationDegrees / CellDegrees) + 0.5) * CellDegrees, 90 - CellDegrees / 2);
        double widthDegrees = 360 / Math.Round(Math.Tau * (90 - elevation) / CellDegrees);
        return ((Math.Floor((azimuthDegrees + 360) % 360 / widthDegrees) + 0.5) * widthDegrees, elevation);
    }

    private void Close(Block? block)
    {
        if (block is not null)
        {
            (int count, double excess) = cells.GetValueOrDefault(block.Cell);
            cells[block.Cell] = (count + 1, excess + (block.Total * block.Total - block.Variance) / Math.Pow(block.Count, 2));
        }
    }

    private sealed record Block(double Slot, (double Azimuth, double Elevation) Cell)
    {
        public int Count { get; set; }

        public double Total { get; set; }

        public double Variance { get; set; }
    }
}
