using CodelessSdr.Cli.Reports;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Cli.Map;

/// <summary>The part of a map's report that shows waves and irregularities.</summary>
/// <param name="disturbances">The rows, gathered.</param>
/// <param name="inputs">Where they came from.</param>
internal sealed class DisturbanceFigures(Disturbances disturbances, MapInputs inputs)
{
    private const string Dtec = "dTEC (TECU)";
    private const string Roti = "ROTI (TECU/min)";

    /// <summary>A few extreme rows would take the contrast from all the rest. The pointer still shows them.</summary>
    private const double ColouredShare = 0.99;

    /// <summary>The colours of dTEC reach at least this far, so that the phase's noise does not look like a wave.</summary>
    private const double LeastDtecTecu = 0.05;

    /// <summary>Those of ROTI reach at least the usual sign of irregularities.</summary>
    private const double LeastRotiTecuPerMinute = 0.5;

    private const double MapMarginDegrees = 1;

    /// <summary>A tsunami's gravity waves, sound at the height of the shell, and Rayleigh waves.</summary>
    private static readonly int[] GuideMetresPerSecond = [200, 1000, 3500];

    public void AddTo(HtmlPage page)
    {
        string periods = inputs.Periods.Length > 0 ? $", in periods of {inputs.Periods}" : "";
        page.Heading("Disturbances").Paragraph(
            $"dTEC is band-passed slant TEC{periods}. ROTI shows irregularities. Neither needs a bias. "
            + $"The pictures take every station's rays above {PierceRow.DisturbanceMaskDegrees}°.");
        if (disturbances.Origin is { } origin)
        {
            page.Figure(
                $"The mean dTEC at each distance along the ground from {Words(origin)}. A wave from there is a ridge whose slope is "
                + "its speed. The dashed lines give speeds to compare it with.",
                Distance(origin));
        }

        AddPoints(page);
        (double latitude, double longitude) = disturbances.Centre;
        Chart?[] keograms =
        [
            Keogram(disturbances.DtecByLatitude, "Keogram of dTEC, south to north", "Latitude (°N)", DtecScale),
            Keogram(disturbances.DtecByLongitude, "Keogram of dTEC, west to east", "Longitude (°E)", DtecScale),
            Keogram(disturbances.RotiByLatitude, "Keogram of ROTI", "Latitude (°N)", RotiScale),
        ];
        page.Figure(
            $"A cell of dTEC has the rays nearest to {East(longitude)}, or to {North(latitude)}, and a cell of ROTI has the greatest "
            + "at any longitude. A travelling wave makes sloping stripes.",
            keograms.OfType<Chart>());
    }

    private static string Words(Origin origin) =>
        $"{North(origin.LatitudeDegrees)} {East(origin.LongitudeDegrees)} at {MapPlan.FrameName(origin.Time)}";

    private static string North(double degrees) => $"{degrees:0.##°N;0.##°S}";

    private static string East(double degrees) => $"{Math.IEEERemainder(degrees, 360):0.##°\\E;0.##°W}";

    private static ColourScale DtecScale(IEnumerable<double> values)
    {
        double most = Top(values, LeastDtecTecu);
        return new ColourScale(Dtec, -most, most) { Diverging = true };
    }

    private static ColourScale RotiScale(IEnumerable<double> values) => new(Roti, 0, Top(values, LeastRotiTecuPerMinute)) { Decimals = 2 };

    private static double Top(IEnumerable<double> values, double least)
    {
        float[] sizes = [.. values.Where(double.IsFinite).Select(value => (float)Math.Abs(value))];
        Array.Sort(sizes);
        return double.MaxNumber(least, MapSummary.Quantile(sizes, ColouredShare));
    }

    private static Chart? Keogram(Section section, string title, string yTitle, Func<IEnumerable<double>, ColourScale> scale)
    {
        if (section.IsEmpty)
        {
            return null;
        }

        double[] times = [.. Enumerable.Range(0, section.Times.Count).Select(index => Chart.AtUtc(section.Times[index]))];
        double[] places = section.Coordinates;
        double[,] values = section.Values();
        Chart chart = Chart.OverTime(yTitle, Provenance.Utc)
            .HeatMap(times, places, values, scale(values.Cast<double>()))
            .YRange(places[0] - section.Step / 2, places[^1] + section.Step / 2);
        chart.Title = title;
        chart.Height = 400;
        return chart;
    }

    private Chart Distance(Origin origin)
    {
        Section section = disturbances.DtecByDistance;
        Chart chart = Keogram(section, "dTEC against distance", $"km from {Words(origin)}", DtecScale)!;
        chart.Height = 520;
        double start = Chart.AtUtc(origin.Time);
        double first = Math.Max(start, Chart.AtUtc(section.Times[0]));
        double last = Chart.AtUtc(section.Times[section.Times.Count - 1]);
        double[] distancesKm = section.Coordinates;
        foreach ((int index, int speed) in GuideMetresPerSecond.Index())
        {
            double kmPerSecond = speed / 1000.0;
            double from = Math.Max(first, start + distancesKm[0] / kmPerSecond);
            double to = Math.Min(last, start + distancesKm[^1] / kmPerSecond);
            (double, double)[] line = from < to ? [(from, kmPerSecond * (from - start)), (to, kmPerSecond * (to - start))] : [];
            chart.Line(line, index == 0 ? Chart.Ink : 1 + index, $"{speed} m/s", dashed: true, width: 1.2);
        }

        return chart;
    }

    private void AddPoints(HtmlPage page)
    {
        ILookup<int, PierceRow> frames = disturbances.Points.Frames;
        PierceRow[] all = [.. frames.SelectMany(frame => frame)];
        TimeBins times = disturbances.Points.Times;
        double[] easts = [.. all.Select(row => row.LongitudeDegrees).Concat(inputs.Stations.Select(each => each.Site.LongitudeDegrees))
            .Select(disturbances.East)];
        double[] norths = [.. all.Select(row => row.LatitudeDegrees).Concat(inputs.Stations.Select(each => each.Site.LatitudeDegrees))];
        var plan = new MapPlan(
            easts.Min() - MapMarginDegrees, easts.Max() + MapMarginDegrees,
            norths.Min() - MapMarginDegrees, norths.Max() + MapMarginDegrees);

        Chart? Points(string title, Func<PierceRow, double> value, Func<IEnumerable<double>, ColourScale> scale)
        {
            (double, double, double) Dot(PierceRow row) =>
                (Math.Round(disturbances.East(row.LongitudeDegrees), 2), Math.Round(row.LatitudeDegrees, 2), value(row));
            if (!Array.Exists(all, row => double.IsFinite(value(row))))
            {
                return null;
            }

            Chart chart = plan.Begin(title).MovingPoints(
                Enumerable.Range(0, times.Count).Select(frame => (MapPlan.FrameName(times[frame]), frames[frame].Select(Dot))),
                scale(all.Select(value)));
            if (disturbances.Origin is { } origin)
            {
                chart.Markers([(plan.X(origin.LongitudeDegrees), origin.LatitudeDegrees, "Origin")], Chart.Red);
            }

            return plan.Finish(chart, inputs.Stations, []);
        }

        Chart?[] maps =
        [
            Points("dTEC at the pierce points", row => row.DtecTecu, DtecScale),
            Points("ROTI at the pierce points", row => row.RotiTecuPerMinute, RotiScale),
        ];
        page.Figure(
            $"A picture each {times.StepSeconds / 60:0.#} min. dTEC is that of the nearest row, and ROTI is the greatest in that stretch.",
            maps.OfType<Chart>());
    }
}
