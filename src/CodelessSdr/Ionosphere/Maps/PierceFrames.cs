using System.Runtime.InteropServices;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// The pierce points at each of some times. An arc gives the place and dTEC of its row nearest to the time, since a mean would cancel a
/// wave, and its greatest ROTI, so that no peak falls between two frames. A dense network's neighbouring points are joined in the same way.
/// </summary>
/// <param name="times">The frames.</param>
internal sealed class PierceFrames(TimeBins times)
{
    /// <summary>A day of 50 stations has this many at five minutes, and they take 3 MB of a report.</summary>
    private const int MostPoints = 120_000;

    /// <summary>The points in a cell this wide are one. It is doubled while there are too many.</summary>
    private double cellDegrees = 0.05;

    private Dictionary<(int Frame, int North, int East), PierceRow> cells = [];

    public TimeBins Times => times;

    /// <summary>The points of each frame.</summary>
    public ILookup<int, PierceRow> Frames => cells.ToLookup(cell => cell.Key.Frame, cell => cell.Value);

    /// <summary>Adds the rows of one folder, within which an arc's key is its own.</summary>
    public void Add(IEnumerable<PierceRow> rows)
    {
        Dictionary<(int Frame, ArcKey Arc), PierceRow> arcs = [];
        foreach (PierceRow row in rows)
        {
            Join(arcs, (times.IndexOf(row.Time), row.Arc), row);
        }

        Place(arcs.Values);
        while (cells.Count > MostPoints)
        {
            IEnumerable<PierceRow> finer = cells.Values;
            cells = [];
            cellDegrees *= 2;
            Place(finer);
        }
    }

    private void Place(IEnumerable<PierceRow> points)
    {
        foreach (PierceRow point in points)
        {
            int north = (int)Math.Floor(point.LatitudeDegrees / cellDegrees);
            int east = (int)Math.Floor(point.LongitudeDegrees / cellDegrees);
            Join(cells, (times.IndexOf(point.Time), north, east), point);
        }
    }

    private void Join<TKey>(Dictionary<TKey, PierceRow> points, TKey key, PierceRow row)
        where TKey : notnull
    {
        ref PierceRow point = ref CollectionsMarshal.GetValueRefOrAddDefault(points, key, out bool exists);
        point = !exists ? row : (Fitness(row).CompareTo(Fitness(point)) > 0 ? row : point) with
        {
            RotiTecuPerMinute = double.MaxNumber(row.RotiTecuPerMinute, point.RotiTecuPerMinute),
        };
    }

    /// <summary>The row that stands for others has dTEC, then is nearest to the frame's time, then is highest in the sky.</summary>
    private (bool, double, double) Fitness(PierceRow row) =>
        (!double.IsNaN(row.DtecTecu), -Math.Abs(row.Time - times[times.IndexOf(row.Time)]), row.ElevationDegrees);
}
