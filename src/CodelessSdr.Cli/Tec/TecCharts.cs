using CodelessSdr.Cli.Reports;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Cli.Tec;

/// <summary>The charts of an analysis, from a bounded number of its rows. A satellite has one colour and one name in all of them.</summary>
internal sealed class TecCharts
{
    /// <summary>The rows in a chart against time. A GPS day at 30 s keeps every third, and the page opens in a second or two.</summary>
    private const int MostRows = 12_000;

    /// <summary>A browser draws a dot more slowly than a point of a line, so the sky and the map show one drawn row in so many.</summary>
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
    private readonly List<Arc> arcs = [];

    public TecCharts(TecAnalysis analysis)
    {
        this.analysis = analysis;
        stride = 1 + analysis.Tracks.Sum(track => track.Kept.Length) / MostRows;
        arcs.AddRange(analysis.Tracks.Select(track => new Arc(track, Thin(track))));
        arcs.Sort((one, other) => one.Track.Satellite.CompareTo(other.Track.Satellite));
    }

    /// <summary>A sentence that says how many of the rows are drawn, if not all are.</summary>
    public string Thinning => stride == 1 ? "" : $" One row in {stride} is drawn; tec.csv has them all.";

    public bool Has(Func<SlantRow, double> value) =>
        arcs.Exists(arc => Array.Exists(arc.Rows, row => double.IsFinite(value(row))));

    /// <summary>TEC overhead, over that at the pierce points, with the models to compare it with.</summary>
    public Chart Vertical(params (string Name, Func<GpsTime, double> Tecu)[] models)
    {
        Chart chart = OverTime("Vertical TEC (TECU)", height: 420);
        foreach (Arc arc in arcs)
        {
            chart.Line(Array.ConvertAll(arc.Rows, row => (Chart.At(row.Raw.Time), row.VerticalTec)), Chart.Grey, arc.Name, width: 0.8);
        }

        chart.OutOfLegend().Overhead(analysis.Overhead);
        for (int index = 0; index < models.Length; index++)
        {
            (string name, Func<GpsTime, double> tecu) = models[index];
            (double X, double Y)[] line = Array.ConvertAll([.. analysis.Overhead], each => (Chart.At(each.Time), tecu(each.Time)));
            chart.Line(Array.Exists(line, point => point.Y >= 0) ? line : [], 1 + index, name, dashed: true, width: 2);
        }

        return chart;
    }

    /// <summary>Slant TEC, with a line where each new alignment begins.</summary>
    public Chart Slant(Func<SlantRow, double> tecu)
    {
        Chart chart = Draw(
            OverTime("Slant TEC (TECU)", height: 420), arc => Array.ConvertAll(arc.Rows, row => (Chart.At(row.Raw.Time), tecu(row))));
        Track[] firsts = analysis.Station.HasAlignments ? [.. analysis.Tracks.DistinctBy(track => track.Link.Alignment).Skip(1)] : [];
        foreach (Track first in firsts.Length <= MostMarkedAlignments ? firsts : [])
        {
            chart.Boundary(Chart.At(first.Start), $"Alignment {first.Link.Alignment}");
        }

        return chart;
    }

    /// <summary>An index of disturbance, from zero up to at least some value. Thinning keeps its peaks.</summary>
    public Chart Index(string title, Func<SlantRow, double> value, double leastTop)
    {
        Chart chart = Draw(OverTime(title, height: 300), arc => Peaks(arc, value)).FromZero(leastTop);
        return arcs.DistinctBy(arc => arc.Name).Count() > MostInEveryLegend ? chart.OutOfLegend() : chart;
    }

    public Chart Sky() =>
        Draw(Chart.Sky(), arc => Array.ConvertAll(arc.Dots, row => (row.Sight.AzimuthDegrees, row.Sight.ElevationDegrees))).OutOfLegend();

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
            foreach (IGrouping<string, Arc> satellite in arcs.GroupBy(arc => arc.Name))
            {
                SlantRow[] dots = [.. satellite.SelectMany(arc => arc.Dots)];
                map.ColouredPoints(
                    Array.ConvertAll(dots, row => (East(row), row.Sight.PierceLatitudeDegrees, value(row))), scale, satellite.Key);
            }
        }
        else
        {
            Draw(map, arc => Array.ConvertAll(arc.Dots, row => (East(row), row.Sight.PierceLatitudeDegrees)));
        }

        map.OutOfLegend().Markers([(site.LongitudeDegrees, site.LatitudeDegrees, analysis.Station.Name)], Chart.Ink);
        (double equator, double east) = (EquatorLatitudeDegrees(site, shellKm), site.LongitudeDegrees);
        return map.FitTo(east, Math.Abs(equator - site.LatitudeDegrees) < NearEquatorDegrees ? equator : site.LatitudeDegrees)
            .WithMagneticEquator(analysis.Station.Start, shellKm, east - EquatorReachDegrees, east + EquatorReachDegrees);
    }

    /// <summary>Where the magnetic equator crosses the station's meridian.</summary>
    public double EquatorLatitudeDegrees(Site site, double shellKm) =>
        analysis.Field.DipEquatorDegrees(site.LongitudeDegrees, shellKm);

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

    /// <summary>For each drawn row, the time and the size of the largest value among the rows that it stands for.</summary>
    private (double X, double Y)[] Peaks(Arc arc, Func<SlantRow, double> value)
    {
        var peaks = new (double X, double Y)[(arc.Track.Kept.Length + stride - 1) / stride];
        double searched = 0;
        for (int k = 0; k < arc.Track.Kept.Length; k++)
        {
            (int index, bool first) = (arc.Track.Kept[k], k % stride == 0);
            double time = Chart.At(arc.Track.Arc.Raw[index].Time);
            if (first || time - searched >= PeakSearchStepSeconds)
            {
                (searched, double found) = (time, value(first ? arc.Rows[k / stride] : new SlantRow(analysis, arc.Track, index)));
                ref (double X, double Y) peak = ref peaks[k / stride];
                peak = first || found > peak.Y || double.IsNaN(peak.Y) ? (time, found) : peak;
            }
        }

        return peaks;
    }

    private Chart OverTime(string title, int height)
    {
        Chart chart = Chart.OverTime(title);
        chart.Height = height;
        return analysis.Station.Site is { } site ? chart.WithLocalTime(site.LongitudeDegrees) : chart;
    }

    /// <summary>A line for each arc.</summary>
    private Chart Draw(Chart chart, Func<Arc, (double X, double Y)[]> points)
    {
        arcs.ForEach(arc => chart.Line(points(arc), Palette.Of(arc.Track.Satellite), arc.Name, width: 1.3));
        return chart;
    }

    /// <summary>A track and those of its rows that are drawn.</summary>
    private sealed record Arc(Track Track, SlantRow[] Rows)
    {
        public string Name { get; } = Track.Satellite.ToString();

        /// <summary>The fewer rows of the sky and the map.</summary>
        public SlantRow[] Dots { get; } = [.. Rows.Where((_, k) => k % RowsPerDot == 0 || k == Rows.Length - 1)];
    }
}
