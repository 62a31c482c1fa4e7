using CodelessSdr.Chain;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;

namespace CodelessSdr.Cli.Tec;

/// <summary>The report.html over the folders of several stations or days.</summary>
internal static class NetworkReport
{
    private const double DaySeconds = 86_400;

    public static HtmlPage Page(StationEntry[] entries, RunRecord record)
    {
        StationEntry[] done = Array.FindAll(entries, entry => entry.Fault is null);
        StationEntry[] stations = [.. done.DistinctBy(entry => entry.Station)];
        IGrouping<DateOnly, StationEntry>[] days = [.. done.Where(entry => entry.Day is not null).GroupBy(entry => entry.Day!.Value)];
        HtmlPage page = new HtmlPage(stations is [var only] ? $"TEC at {only.Station}" : $"TEC at {stations.Length} stations")
            .Facts(Facts(entries))
            .Note($"Each folder has a report of its own, and {StationList.FileName} lists them all.")
            .Warnings(record.Warnings);
        if (stations.Length > 1)
        {
            AddPlaces(page, Array.FindAll(stations, entry => entry.Site is not null));
        }

        if (days.Length > 1)
        {
            AddDays(page, days);
        }

        return stations.Length > 1 && days.Length > 1 ? page.Table(DayTable(days)) : page.Heading("Results").Table(RunTable(done));
    }

    public static IEnumerable<(string Name, string Value)> Facts(StationEntry[] entries)
    {
        StationEntry[] done = Array.FindAll(entries, entry => entry.Fault is null);
        DateOnly[] days = [.. done.Select(entry => entry.Day).OfType<DateOnly>().Distinct()];
        yield return ("Stations", $"{done.DistinctBy(entry => entry.Station).Count()}");
        if (days.Length > 0)
        {
            yield return ("Days", $"{days.Length}, from {StationList.Date(days.Min())} to {StationList.Date(days.Max())}");
        }

        yield return ("Finished", $"{done.Length}");
        yield return ("Passed over", $"{entries.Length - done.Length}");
    }

    private static void AddPlaces(HtmlPage page, StationEntry[] placed)
    {
        if (placed.Length == 0)
        {
            return;
        }

        // A network may lie across the date line.
        double meridian = placed[0].Site!.Value.LongitudeDegrees;
        double East(StationEntry entry) => meridian + Math.IEEERemainder(entry.Site!.Value.LongitudeDegrees - meridian, 360);
        (double X, double Y, string Text)[] places =
            Array.ConvertAll(placed, entry => (East(entry), entry.Site!.Value.LatitudeDegrees, entry.Station));
        page.Heading("Stations").Figure("Where they stand.", Chart.Map(places.Average(place => place.Y)).Markers(places, Chart.Ink));
    }

    private static void AddDays(HtmlPage page, IGrouping<DateOnly, StationEntry>[] days)
    {
        IEnumerable<(double X, double Y)> Line(Func<IEnumerable<StationEntry>, double?> tecu) => Series.BrokenAtGaps(
            days.Select(day => (Chart.At(TimeWindow.Of(day.Key).From!.Value + DaySeconds / 2), tecu(day) ?? double.NaN)), DaySeconds);
        Chart chart = Chart.OverTime("Vertical TEC (TECU)")
            .Line(Line(day => day.Max(entry => entry.MostVerticalTecu)), 0, "Highest")
            .Line(Line(day => day.Min(entry => entry.LeastVerticalTecu)), 1, "Lowest");
        page.Heading("Days");
        if (days.Any(day => day.Any(entry => entry.MostVerticalTecu is not null)))
        {
            page.Figure("Each day's extremes of TEC overhead.", chart);
        }
    }

    private static Table DayTable(IGrouping<DateOnly, StationEntry>[] days)
    {
        var table = new Table("Day", "Stations", "Rows", "Lowest TEC (TECU)", "Highest TEC (TECU)");
        foreach (IGrouping<DateOnly, StationEntry> day in days)
        {
            table.Add(
                StationList.Date(day.Key), Csv.Integer(day.Count()), Csv.Number(day.Sum(entry => entry.Rows), 0),
                Csv.Number(day.Min(entry => entry.LeastVerticalTecu), 1), Csv.Number(day.Max(entry => entry.MostVerticalTecu), 1));
        }

        return table.WithoutEmptyColumns();
    }

    private static Table RunTable(StationEntry[] done)
    {
        var table = new Table(
            "Station", "Day", "Codes", "Rows", "Arcs", "Bias (ns)", "Sigma (ns)", "Lowest TEC (TECU)", "Highest TEC (TECU)", "Warnings");
        foreach (StationEntry entry in done)
        {
            table.Add(
                entry.Station, StationList.Date(entry.Day), entry.Pair ?? "", Csv.Number(entry.Rows, 0), Csv.Number(entry.Arcs, 0),
                Csv.Number(entry.ReceiverNs, 2), Csv.Number(entry.ReceiverSigmaNs, 2), Csv.Number(entry.LeastVerticalTecu, 1),
                Csv.Number(entry.MostVerticalTecu, 1), Csv.Integer(entry.Warnings));
        }

        return table.WithoutEmptyColumns();
    }
}
