using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats.Results;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Cli.Map;

/// <summary>The report.html of <c>codeless map</c>.</summary>
internal static class MapReport
{
    /// <summary>A few extreme nodes would take the contrast from all the rest.</summary>
    private const double ColouredShare = 0.995;

    /// <summary>A browser draws this many dots without delay.</summary>
    private const int MostResiduals = 10_000;

    /// <summary>The magnetic equator stays this near the geographic one.</summary>
    private const double EquatorReachDegrees = 15;

    /// <summary>The RMS changes slowly, so one map in an hour shows it.</summary>
    private const int MapsPerRmsFrame = 4;

    public static HtmlPage Page(MapSummary summary, RunRecord record)
    {
        RegionalMap map = summary.Map;
        MapStation first = map.Used.First();
        HtmlPage page = new HtmlPage("Map of vertical TEC", $"On a shell at {first.ShellKm} km, with the {first.Mapping} mapping")
            .Facts(summary.Facts).Warnings(record.Warnings)
            .Heading("Through the day").Figure(
                $"Times are UTC. The map is blank outside the stations' view, and where no ray passed within {GridKriging.ReachKm} km. "
                + "A red station was left out, and a dashed line is the magnetic equator.",
                Picture(map, map.Maps.Select(each => each.Tec), "Vertical TEC (TECU)", summary.Tec))
            .Heading("Its error").Figure(
                "The RMS map, which is one standard deviation. It includes the error of the stations' common level.",
                Picture(map, map.Maps.Where((_, i) => i % MapsPerRmsFrame == 0).Select(each => each.Rms), "RMS (TECU)", summary.Rms))
            .Heading("Stations").Table(summary.Stations)
            .Paragraph(
                "The offset is how much too high a station's slant TEC was, by its neighbours. The new bias takes it out, and can be given "
                + "to `codeless tec --receiver-bias`. The residual is the RMS of the station's vertical TEC less a map of the other "
                + "stations alone, where their rays pass near its own.");
        int stride = 1 + map.Stations.Sum(fit => fit.Residuals.Length) / MostResiduals;
        Chart residuals = Chart.OverTime("Residual (TECU)");
        foreach ((int index, StationFit fit) in map.Stations.Index())
        {
            residuals.Points(
                fit.Residuals.Where((_, i) => i % stride == 0).Select(each => (Math.Round(Chart.At(each.Time)), Math.Round(each.Tecu, 2))),
                index, fit.Used ? fit.Station.Name : $"{fit.Station.Name} (left out)");
        }

        return map.Stations.Any(fit => fit.Residuals.Length > 0)
            ? page.Figure("Each dot is a quarter hour of one arc, less the map of the other stations.", residuals)
            : page;
    }

    private static Chart Picture(RegionalMap map, IEnumerable<TecMap> frames, string title, float[] sorted)
    {
        (double[] latitudes, double[] longitudes) = (MapGrid.Degrees(map.Grid.Latitudes), MapGrid.Degrees(map.Grid.Longitudes));
        (double west, double east, double middle) = (longitudes[0], longitudes[^1], longitudes.Average());
        double East(double degrees) => middle + Math.IEEERemainder(degrees - middle, 360);
        var scale = new ColourScale(title, 0, MapSummary.Quantile(sorted, ColouredShare));
        Chart chart = Chart.Map(latitudes.Average())
            .HeatMap(longitudes, latitudes, frames.Select(frame => ($"{frame.Time.ToUtc():HH:mm}", Cells(frame))), scale)
            .XRange(west, east).YRange(latitudes.Min(), latitudes.Max());
        if (latitudes.Any(latitude => Math.Abs(latitude) < EquatorReachDegrees))
        {
            chart.WithMagneticEquator(map.Maps[0].Tec.Time, map.Used.First().ShellKm, west, east);
        }

        (chart.Title, chart.Height) = (title, 520);
        foreach (IGrouping<bool, MapStation> stations in map.Stations.GroupBy(fit => fit.Used, fit => fit.Station))
        {
            chart.Markers(
                stations.Select(each => (East(each.Site.LongitudeDegrees), each.Site.LatitudeDegrees, each.Name)),
                stations.Key ? Chart.Ink : Chart.Red, stations.Key ? "Stations" : "Left out");
        }

        // On a phone, a legend would run into the slider.
        return chart.OutOfLegend();
    }

    private static double[,] Cells(TecMap map)
    {
        double[,] cells = new double[map.Latitudes.Count, map.Longitudes.Count];
        for (int node = 0; node < map.Tec.Length; node++)
        {
            cells[node / map.Longitudes.Count, node % map.Longitudes.Count] = Math.Round(map.Tec[node], 1);
        }

        return cells;
    }
}
