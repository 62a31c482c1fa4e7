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

    /// <summary>The quarter hours of three days, which take up to 6 MB.</summary>
    private const int MostFrames = 3 * 96 + 1;

    /// <param name="inputs">The folders.</param>
    /// <param name="summary">The map, if any folder has vertical TEC.</param>
    /// <param name="disturbances">Their dtec and ROTI, if they have any.</param>
    /// <param name="record">The warnings.</param>
    public static HtmlPage Page(MapInputs inputs, MapSummary? summary, Disturbances? disturbances, RunRecord record)
    {
        MapStation first = inputs.Stations[0];
        var page = new HtmlPage(
            summary is null ? "Map of disturbances" : "Map of vertical TEC",
            $"On a shell at {first.ShellKm} km, with the {first.Mapping} mapping")
        {
            Provenance = inputs.Provenance,
        };
        page.Facts(summary?.Facts ?? []).Warnings(record.Warnings);
        if (summary is not null)
        {
            AddMaps(page, summary);
        }

        if (disturbances is not null)
        {
            new DisturbanceFigures(disturbances, inputs).AddTo(page);
        }

        if (summary is not null)
        {
            AddStations(page, summary);
        }

        return page;
    }

    private static void AddMaps(HtmlPage page, MapSummary summary)
    {
        RegionalMap map = summary.Map;
        int stride = 1 + (map.Maps.Length - 1) / MostFrames;
        (TecMap Tec, TecMap Rms)[] shown = [.. map.Maps.Where((_, index) => index % stride == 0)];
        page.Heading("Vertical TEC and its error").Figure(
            $"The map is blank outside the stations' view, and where no ray passed within {GridKriging.ReachKm} km. Its RMS is one "
            + "standard deviation, and includes the error of the stations' common level. A red station was left out, and a dashed line is "
            + "the magnetic equator." + (stride > 1 ? $" One map in {stride} is shown; map.inx has them all." : ""),
            Picture(map, shown.Select(each => each.Tec), "Vertical TEC (TECU)", summary.Tec),
            Picture(map, shown.Select(each => each.Rms), "RMS (TECU)", summary.Rms));
    }

    private static void AddStations(HtmlPage page, MapSummary summary)
    {
        StationFit[] fits = summary.Map.Stations;
        page.Heading("Stations").Table(summary.Stations).Paragraph(
            "The offset is how much too high a station's slant TEC was, by its neighbours. The new bias takes it out, and can be given "
            + "to `codeless tec --receiver-bias`. The residual is the RMS of the station's vertical TEC less a map of the other "
            + "stations alone, where their rays pass near its own.");
        int stride = 1 + fits.Sum(fit => fit.Residuals.Length) / MostResiduals;
        Chart residuals = Chart.OverTime("Residual (TECU)", Provenance.Utc);
        foreach ((int index, StationFit fit) in fits.Index())
        {
            IEnumerable<Residual> drawn = fit.Residuals.Where((_, i) => i % stride == 0)
                .Union(fit.Residuals.OrderByDescending(each => Math.Abs(each.Tecu)).Take(1));
            residuals.Points(
                drawn.Select(each => (Math.Round(Chart.AtUtc(each.Time)), Math.Round(each.Tecu, 2))),
                index, fit.Used ? fit.Station.Name : $"{fit.Station.Name} (left out)");
        }

        if (!residuals.IsEmpty)
        {
            page.Figure("A sample of the residuals. Each dot is a quarter hour of one arc, less the map of the other stations.", residuals);
        }
    }

    private static Chart Picture(RegionalMap map, IEnumerable<TecMap> frames, string title, float[] sorted)
    {
        double[] latitudes = MapGrid.Degrees(map.Grid.Latitudes);

        // IONEX counts a western region eastward for RTKLIB's sake, which a reader does not expect.
        double turn = map.Grid.Longitudes.First >= 180 ? 360 : 0;
        double[] longitudes = Array.ConvertAll(MapGrid.Degrees(map.Grid.Longitudes), degrees => degrees - turn);
        var plan = new MapPlan(longitudes[0], longitudes[^1], latitudes.Min(), latitudes.Max());
        var scale = new ColourScale(title, 0, MapSummary.Quantile(sorted, ColouredShare)) { Decimals = 1 };
        Chart chart = plan.Begin(title)
            .HeatMap(longitudes, latitudes, frames.Select(frame => (MapPlan.FrameName(frame.Time), Cells(frame))), scale);
        return plan.Finish(chart, [.. map.Used], [.. map.Stations.Where(fit => !fit.Used).Select(fit => fit.Station)]);
    }

    private static double[,] Cells(TecMap map)
    {
        double[,] cells = new double[map.Latitudes.Count, map.Longitudes.Count];
        for (int node = 0; node < map.Tec.Length; node++)
        {
            cells[node / map.Longitudes.Count, node % map.Longitudes.Count] = map.Tec[node];
        }

        return cells;
    }
}
