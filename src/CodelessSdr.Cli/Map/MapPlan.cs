using CodelessSdr.Cli.Reports;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Cli.Map;

/// <summary>What every map of a report has beside its data: its edges, the coasts, the magnetic equator and the stations.</summary>
/// <param name="West">The least longitude.</param>
/// <param name="East">The greatest, which may pass 180°.</param>
/// <param name="South">The least latitude.</param>
/// <param name="North">The greatest.</param>
internal sealed record MapPlan(double West, double East, double South, double North)
{
    /// <summary>The magnetic equator stays this near the geographic one.</summary>
    private const double EquatorReachDegrees = 15;

    /// <summary>The coasts go on this far beyond the edges, for a reader who pans.</summary>
    private const double CoastMarginDegrees = 20;

    private const int HeightPixels = 520;

    /// <summary>A longitude as the map counts it.</summary>
    public double X(double longitudeDegrees) => (West + East) / 2 + Math.IEEERemainder(longitudeDegrees - (West + East) / 2, 360);

    /// <summary>An empty map, of which two stand side by side.</summary>
    public Chart Begin(string title)
    {
        Chart chart = Chart.Map((South + North) / 2).XRange(West, East).YRange(South, North);
        chart.Title = title;
        chart.Width = Chart.HalfWidth;
        chart.Height = HeightPixels;
        double reach = Math.Max(East - West, North - South) / 2 + CoastMarginDegrees;
        return chart.WithCoastlines((South + North) / 2, (West + East) / 2, reach);
    }

    /// <summary>Draws the magnetic equator and the stations over a map's data.</summary>
    public Chart Finish(Chart chart, IReadOnlyList<MapStation> stations, IReadOnlyList<MapStation> leftOut)
    {
        if (South < EquatorReachDegrees && North > -EquatorReachDegrees)
        {
            chart.WithMagneticEquator(stations[0].Span.First, stations[0].ShellKm, West, East);
        }

        chart.Markers(stations.Select(Place), Chart.Ink, "Stations");
        return (leftOut.Count > 0 ? chart.Markers(leftOut.Select(Place), Chart.Red, "Left out") : chart).OutOfLegend();
    }

    /// <summary>What a slider and a tooltip call a frame.</summary>
    public static string FrameName(GpsTime time) =>
        time.ToUtc().ToString(time.ToUtc().Second == 0 ? "yyyy-MM-dd HH:mm 'UTC'" : "yyyy-MM-dd HH:mm:ss 'UTC'", null);

    private (double, double, string) Place(MapStation station) =>
        (X(station.Site.LongitudeDegrees), station.Site.LatitudeDegrees, station.Name);
}
