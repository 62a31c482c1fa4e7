using CodelessSdr.Cli.Reports;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Cli.Tec;

/// <summary>The charts of an analysis. A satellite has one colour and one name in all of them.</summary>
internal sealed class TecCharts
{
    /// <summary>A chart against time holds every row up to this many, which is ten days of GPS at 30 s, in about 1.3 MB.</summary>
    private const int MostRows = 300_000;

    /// <summary>A browser draws a dot slowly, and the sky and the map need few to show the paths.</summary>
    private const int MostDots = 3000;

    /// <summary>With more satellites than one system has, only the first chart lists them.</summary>
    private const int MostInEveryLegend = 40;

    /// <summary>The map reaches out to the magnetic equator if that is within so many degrees of the station.</summary>
    private const double NearEquatorDegrees = 25;

    /// <summary>How far from the station the coasts and the magnetic equator are drawn, for a reader who zooms out.</summary>
    private const double ReachDegrees = 60;

    /// <summary>More labelled lines than this would hide the data.</summary>
    private const int MostMarkedAlignments = 20;

    private readonly TecAnalysis analysis;
    private readonly List<Arc> arcs;
    private readonly long rowCount;

    public TecCharts(TecAnalysis analysis)
    {
        this.analysis = analysis;
        rowCount = analysis.Tracks.Sum(track => (long)track.Kept.Length);
        int rowsPerDot = (int)(1 + rowCount / MostDots);
        arcs = [.. analysis.Tracks.OrderBy(track => track.Satellite).Select(track => new Arc(track, Dots(track, rowsPerDot)))];
    }

    /// <summary>A sentence that says so, if the charts do not hold every row.</summary>
    public string Thinning => rowCount <= MostRows ? ""
        : $" Of the {rowCount} rows, the charts hold the least and the greatest of each short stretch; tec.csv has them all.";

    public bool Has(Func<SlantRow, double> value) => arcs.Exists(arc => Rows(arc.Track).Any(row => double.IsFinite(value(row))));

    /// <summary>TEC overhead, over that at the pierce points, with the models to compare it with.</summary>
    public Chart Vertical(params (string Name, Func<GpsTime, double> Tecu)[] models)
    {
        Chart chart = OverTime("Vertical TEC (TECU)", height: 420);
        foreach (Arc arc in arcs)
        {
            chart.Line(Points(arc, row => row.VerticalTec), Chart.Grey, arc.Name, width: 0.8);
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

    /// <summary>TEC overhead less what is usual at that time of day. It is empty in a run too short to know that.</summary>
    public Chart Departure(QuietDays quiet)
    {
        IEnumerable<(double, double)> points = analysis.Overhead.Select(each => (Chart.At(each.Time), each.Tec - quiet.At(each.Time)));
        return OverTime("Departure from quiet (TECU)", height: 300)
            .Line(Series.BrokenAtGaps(points, 3600 * Overhead.StepHours + 1), 0, width: 2).Threshold(0, "");
    }

    /// <summary>Slant TEC, with a line where each new alignment begins.</summary>
    public Chart Slant(Func<SlantRow, double> tecu)
    {
        Chart chart = Draw(OverTime("Slant TEC (TECU)", height: 420), arc => Points(arc, tecu));
        Track[] firsts = analysis.Station.HasAlignments ? [.. analysis.Tracks.DistinctBy(track => track.Link.Alignment).Skip(1)] : [];
        foreach (Track first in firsts.Length <= MostMarkedAlignments ? firsts : [])
        {
            chart.Boundary(Chart.At(first.Start), $"Alignment {first.Link.Alignment}");
        }

        return chart;
    }

    /// <summary>One value of each satellite against time, such as an index of disturbance.</summary>
    public Chart BySatellite(string title, Func<SlantRow, double> value)
    {
        Chart chart = Draw(OverTime(title, height: 320), arc => Points(arc, value));
        return arcs.DistinctBy(arc => arc.Name).Count() > MostInEveryLegend ? chart.OutOfLegend() : chart;
    }

    public Chart Sky() =>
        Draw(Chart.Sky(), arc => Array.ConvertAll(arc.Dots, row => (row.Sight.AzimuthDegrees, row.Sight.ElevationDegrees))).OutOfLegend();

    /// <summary>The error of the codes over the sky, where they have phases to be compared with.</summary>
    public Chart[] Multipath()
    {
        var sky = new MultipathSky();
        foreach (SlantRow row in arcs.SelectMany(arc => Rows(arc.Track)).Where(row => !double.IsNaN(row.Raw.TecPhase)))
        {
            sky.Add(
                row.Track.Satellite, Chart.At(row.Raw.Time), row.Sight.AzimuthDegrees, row.Sight.ElevationDegrees,
                row.Raw.TecCode - row.TecLevelled, row.Raw.SlipFree ? row.Raw.TecCodeSigma : 0);
        }

        return [.. sky.Charts("Multipath (TECU)")];
    }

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
        double equator = EquatorLatitudeDegrees(site, shellKm);
        double east = site.LongitudeDegrees;
        return map.FitTo(east, Math.Abs(equator - site.LatitudeDegrees) < NearEquatorDegrees ? equator : site.LatitudeDegrees)
            .WithCoastlines(site.LatitudeDegrees, east, ReachDegrees)
            .WithMagneticEquator(analysis.Station.Start, shellKm, east - ReachDegrees, east + ReachDegrees);
    }

    /// <summary>Where the magnetic equator crosses the station's meridian.</summary>
    public double EquatorLatitudeDegrees(Site site, double shellKm) =>
        analysis.Field.DipEquatorDegrees(site.LongitudeDegrees, shellKm);

    private IEnumerable<SlantRow> Rows(Track track) => track.Kept.Select(index => new SlantRow(analysis, track, index));

    /// <summary>Every so many of a track's rows, and its last.</summary>
    private SlantRow[] Dots(Track track, int rowsPerDot) =>
    [
        .. track.Kept.Where((_, k) => k % rowsPerDot == 0 || k == track.Kept.Length - 1)
            .Select(index => new SlantRow(analysis, track, index)),
    ];

    /// <summary>A value in each row of an arc or, in a run with too many, the extremes that the arc's share of them allows.</summary>
    private (double X, double Y)[] Points(Arc arc, Func<SlantRow, double> value)
    {
        (double X, double Y)[] all = [.. Rows(arc.Track).Select(row => (Chart.At(row.Raw.Time), value(row)))];
        if (rowCount <= MostRows)
        {
            return all;
        }

        var thinned = new Thinned<(double X, double Y)>((int)(all.LongLength * MostRows / rowCount), point => point.Y);
        Array.ForEach(all, thinned.Add);
        return [.. thinned.Items];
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

    /// <summary>A track, and those of its rows that the sky and the map show.</summary>
    private sealed record Arc(Track Track, SlantRow[] Dots)
    {
        public string Name { get; } = Track.Satellite.ToString();
    }
}
