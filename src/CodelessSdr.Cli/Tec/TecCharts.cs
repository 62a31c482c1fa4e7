using CodelessSdr.Cli.Reports;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Tec;

/// <summary>The charts of an analysis, from a bounded number of its rows. A satellite has one colour and one name in all of them.</summary>
internal sealed class TecCharts
{
    /// <summary>The rows in a chart against time. A GPS day at 30 s keeps every third, and the page opens in a second or two.</summary>
    private const int MostRows = 12_000;

    /// <summary>A browser draws a dot far more slowly than a point of a line, so the sky and the map show one drawn row in so many.</summary>
    private const int RowsPerDot = 4;

    /// <summary>With more satellites than one system has, only the first chart lists them.</summary>
    private const int MostInEveryLegend = 40;

    /// <summary>The shortest window of an index, so that no disturbance falls between two of the rows that a peak is chosen from.</summary>
    private const double PeakSearchStepSeconds = 60;

    /// <summary>The map reaches out to the magnetic equator if that is within so many degrees of the station.</summary>
    private const double NearEquatorDegrees = 25;

    /// <summary>How far the magnetic equator is drawn to the east and the west, for a reader who zooms out.</summary>
    private const double EquatorReachDegrees = 60;

    /// <summary>More labelled lines than this would hide the data.</summary>
    private const int MostMarkedAlignments = 20;

    private readonly TecAnalysis analysis;
    private readonly int stride;
    private readonly (SatelliteId Satellite, SlantRow[] Rows)[] arcs;

    public TecCharts(TecAnalysis analysis)
    {
        this.analysis = analysis;
        stride = 1 + analysis.Tracks.Sum(track => track.Kept.Length) / MostRows;
        arcs = Array.ConvertAll(analysis.Tracks, track => (track.Satellite, Thin(track)));
        Array.Sort(arcs, (one, other) => one.Satellite.CompareTo(other.Satellite));
    }

    /// <summary>A sentence that says how many of the rows are drawn, if not all are.</summary>
    public string Thinning => stride == 1 ? "" : $" One row in {stride} is drawn; tec.csv has them all.";

    public bool Has(Func<SlantRow, double> value) =>
        Array.Exists(arcs, arc => Array.Exists(arc.Rows, row => double.IsFinite(value(row))));

    /// <summary>TEC overhead, over that at the pierce points, with the models to compare it with.</summary>
    public Chart Vertical(params (string Name, Func<GpsTime, double> Tecu)[] models)
    {
        Chart chart = OverTime("Vertical TEC (TECU)", height: 420);
        foreach ((SatelliteId satellite, SlantRow[] rows) in arcs)
        {
            chart.Line(rows.Select(row => (Chart.At(row.Raw.Time), row.VerticalTec)), Chart.Grey, $"{satellite}", width: 0.8);
        }

        chart.OutOfLegend().Overhead(analysis.Overhead);
        foreach ((int index, (string name, Func<GpsTime, double> tecu)) in models.Index())
        {
            List<(double X, double Y)> line = analysis.Overhead.ConvertAll(each => (Chart.At(each.Time), tecu(each.Time)));
            chart.Line(line.Exists(point => point.Y >= 0) ? line : [], 1 + index, name, dashed: true, width: 2);
        }

        return chart;
    }

    /// <summary>Slant TEC, with a line where each new alignment begins.</summary>
    public Chart Slant(Func<SlantRow, double> tecu)
    {
        Chart chart = Draw(OverTime("Slant TEC (TECU)", height: 420), rows => rows.Select(row => (Chart.At(row.Raw.Time), tecu(row))));
        Track[] firsts = analysis.Station.HasAlignments ? [.. analysis.Tracks.DistinctBy(track => track.Link.Alignment).Skip(1)] : [];
        foreach (Track first in firsts.Length <= MostMarkedAlignments ? firsts : [])
        {
            chart.Boundary(Chart.At(first.Start), $"Alignment {first.Link.Alignment}");
        }

        return chart;
    }

    /// <summary>An index of disturbance, from zero up. Thinning keeps its peaks.</summary>
    public Chart Index(string title, Func<SlantRow, double> value)
    {
        Chart chart = Draw(OverTime(title, height: 300).YRange(0, double.NaN), rows => rows.Select((_, k) => Peak(rows[0].Track, k, value)));
        return arcs.DistinctBy(arc => arc.Satellite).Count() > MostInEveryLegend ? chart.OutOfLegend() : chart;
    }

    public Chart Sky() =>
        Draw(Chart.Sky(), rows => Dots(rows).Select(row => (row.Sight.AzimuthDegrees, row.Sight.ElevationDegrees))).OutOfLegend();

    /// <summary>The pierce points in the colour of a value, or as plain lines without one.</summary>
    public Chart PiercePoints(Site site, double shellKm, (string Title, Func<SlantRow, double> Value)? colour)
    {
        double East(SlantRow row) =>
            site.LongitudeDegrees + Math.IEEERemainder(row.Sight.PierceLongitudeDegrees - site.LongitudeDegrees, 360);

        Chart map = Chart.Map(site.LatitudeDegrees);
        map.Width = Chart.HalfWidth;
        if (colour is var (title, value))
        {
            var scale = new ColourScale(title, double.NaN, double.NaN);
            foreach (IGrouping<SatelliteId, SlantRow[]> satellite in arcs.GroupBy(arc => arc.Satellite, arc => arc.Rows))
            {
                map.ColouredPoints(
                    satellite.SelectMany(Dots).Select(row => (East(row), row.Sight.PierceLatitudeDegrees, value(row))), scale, $"{satellite.Key}");
            }
        }
        else
        {
            Draw(map, rows => Dots(rows).Select(row => (East(row), row.Sight.PierceLatitudeDegrees)));
        }

        map.OutOfLegend().Markers([(site.LongitudeDegrees, site.LatitudeDegrees, analysis.Station.Name)], Chart.Ink);
        double equator = EquatorLatitudeDegrees(site, shellKm);
        return map.FitTo(site.LongitudeDegrees, Math.Abs(equator - site.LatitudeDegrees) < NearEquatorDegrees ? equator : site.LatitudeDegrees)
            .WithMagneticEquator(
                analysis.Tracks[0].Start, shellKm, site.LongitudeDegrees - EquatorReachDegrees, site.LongitudeDegrees + EquatorReachDegrees);
    }

    /// <summary>Where the magnetic equator crosses the station's meridian.</summary>
    public double EquatorLatitudeDegrees(Site site, double shellKm) =>
        new GeomagneticField(analysis.Tracks[0].Start).DipEquatorDegrees(site.LongitudeDegrees, shellKm);

    private static IEnumerable<SlantRow> Dots(SlantRow[] rows) => rows.Where((_, k) => k % RowsPerDot == 0 || k == rows.Length - 1);

    /// <summary>Every so many of a track's rows, and its last.</summary>
    private SlantRow[] Thin(Track track)
    {
        var rows = new SlantRow[(track.Kept.Length - 1 + stride - 1) / stride + 1];
        for (int k = 0; k < rows.Length; k++)
        {
            rows[k] = new SlantRow(analysis, track, track.Kept[Math.Min(k * stride, track.Kept.Length - 1)]);
        }

        return rows;
    }

    /// <summary>The time and the size of the largest value among the rows that a drawn row stands for.</summary>
    private (double X, double Y) Peak(Track track, int drawn, Func<SlantRow, double> value)
    {
        (double X, double Y) peak = (double.NaN, double.NaN);
        double searched = double.NegativeInfinity;
        for (int k = Math.Min(drawn * stride, track.Kept.Length - 1); k < Math.Min((drawn + 1) * stride, track.Kept.Length); k++)
        {
            double time = Chart.At(track.Arc.Raw[track.Kept[k]].Time);
            if (time - searched >= PeakSearchStepSeconds)
            {
                (searched, double found) = (time, value(new SlantRow(analysis, track, track.Kept[k])));
                peak = found > peak.Y || double.IsNaN(peak.Y) ? (time, found) : peak;
            }
        }

        return peak;
    }

    private Chart OverTime(string title, int height)
    {
        Chart chart = Chart.OverTime(title);
        chart.Height = height;
        return analysis.Station.Site is { } site ? chart.WithLocalTime(site.LongitudeDegrees) : chart;
    }

    /// <summary>A line for each arc.</summary>
    private Chart Draw(Chart chart, Func<SlantRow[], IEnumerable<(double X, double Y)>> points)
    {
        foreach ((SatelliteId satellite, SlantRow[] rows) in arcs)
        {
            chart.Line(points(rows), Palette.Of(satellite), $"{satellite}", width: 1.3);
        }

        return chart;
    }
}
