using CodelessSdr.Cli.Processing;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Monitoring;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Logging;

/// <summary>The logger's page for people: the ionosphere first, then the station's health.</summary>
internal static class StatusPage
{
    /// <summary>A young track's level is this uncertain for its first minutes, and would hide the settled ones.</summary>
    private const double FaintAboveTecu = 3;

    /// <summary>The history has a point each minute, so a longer step is a gap that no line should cross.</summary>
    private const double GapSeconds = 150;

    private const int RefreshSeconds = 10;

    public static string Make(LoggerStatus status, long? freeBytes)
    {
        IRow[] rows = status.LiveEpoch is { } latest ? Rows(latest) : [];
        var verdict = Verdict.Of(status);
        var page = new HtmlPage($"Station {status.Station}", status.Source)
        {
            RefreshSeconds = RefreshSeconds,
            Banner = (verdict.Line, verdict.IsHealthy),
        };
        page.Warnings(new[] { status.Trouble, status.Disk.Failure }.OfType<string>()).Facts(
            ("Vertical TEC overhead", status.Vertical.OverheadTecu is { } tecu && rows.Length > 0 ? $"{tecu:F1} TECU" : "not known"),
            ("Highest S4", rows.MaxBy(row => row.S4) is { S4: { } s4 } worst ? $"{s4:F2} on {worst.Id}" : ""),
            ("Satellites", $"{status.SatelliteRows.Count}"),
            ("Latest epoch, GPS time", status.Latest?.GpsTime is { } time ? $"{time.Calendar:yyyy-MM-dd HH:mm:ss}" : "none yet"));

        page.Heading("Vertical TEC");
        if (status.Vertical.Missing is { } missing)
        {
            page.Note(missing);
        }

        if (status.Vertical.Points.Count > 0)
        {
            page.Figure("At each satellite's pierce point, once a minute, with the biases removed.", Vertical(status));
        }

        page.Heading("Satellites");
        _ = rows.Length == 0 ? page.Paragraph("No satellite is tracked.") : page.Table(Satellites(status, rows));
        AddHistory(page, status);
        page.Heading("Health").Table(Health(status, freeBytes));
        if (status.Events.Count > 0)
        {
            page.Heading("Latest warnings").List(status.Events.Select(one => $"{one.Utc:yyyy-MM-dd HH:mm:ss} UTC: {one.Text}"));
        }

        return page.ToString();
    }

    private static IRow[] Rows(Epoch epoch) => [.. epoch.Rows, .. epoch.PairRows];

    /// <summary>The columns that matter most come first, since a phone shows only those without scrolling.</summary>
    private static Table Satellites(LoggerStatus status, IRow[] rows)
    {
        var table = new Table(
            "PRN", "El °", "Vertical TECU", "Slant TECU", "Sigma TECU", "S4", "σφ rad", "Technique", "C/N0 dB-Hz", "Az °", "Doppler Hz",
            "Track", "State", "Flags");
        foreach (IRow row in rows.OrderBy(row => row.Id is null).ThenBy(row => row.Id))
        {
            // A row beside a satellite's main one shows what that does not: the scintillation of the second signal.
            bool isMain = status.SatelliteRows.Contains(row);
            ScintillationIndices? indices = isMain ? row.FirstScintillation : row.SecondScintillation;
            int decimals = RunHistory.Decimals(row.TecSigma);
            table.Add(
                $"{row.Id}", Csv.Number(row.ElevationDegrees, 0), Csv.Number(isMain ? status.VerticalTecu(row) : null, 1),
                Csv.Number(row.Tec, decimals), Csv.Number(row.TecSigma, decimals), Csv.Number(indices?.S4, 2),
                Csv.Number(indices?.SigmaPhiRadians, 2), RowCsv.Method(row), Csv.Number(row.Cn0DbHz, 1), Csv.Number(row.AzimuthDegrees, 0),
                Csv.Number(row.DopplerL1Hz, 0), Csv.Integer(row.Track), RowCsv.State(row), RowCsv.Flags(row.Marks));
        }

        return table.WithoutEmptyColumns();
    }

    private static Chart Vertical(LoggerStatus status) => Lines(
        OverTime(status, "Vertical TEC (TECU)"),
        status.Vertical.Points.Select(each => new Point(each.Satellite, Chart.At(each.Time), each.Tecu)));

    private static void AddHistory(HtmlPage page, LoggerStatus status)
    {
        IRow[] rows = [.. status.History.SelectMany(Rows)];
        if (rows.Length == 0)
        {
            return;
        }

        Chart[] slant = [.. rows.GroupBy(row => row is PairRow).OrderBy(pair => pair.Key)
            .Select(pair => Slant(OverTime(status, pair.Key ? $"Slant TEC from {status.Plan.Name} (TECU)" : "Slant TEC (TECU)"), pair))];
        page.Heading($"The last {LoggerStatus.HistoryHours} hours").Figure(
            $"Slant TEC once a minute, faint where its sigma is over {FaintAboveTecu} TECU. "
                + "It holds each satellite's bias, and the receiver's unless calibrated.",
            slant);

        List<Chart> indices = [];
        foreach ((_, string title, Func<IRow, double?> value) in ScintillationCharts.Of(status.Plan))
        {
            Chart chart = Chart.OverTime(title);
            chart.Width = Chart.HalfWidth;
            chart.Height = 260;
            Lines(chart, rows.Where(row => value(row) is not null).Select(row => PointOf(row, value(row)!.Value)).Distinct());
            indices.AddRange(chart.IsEmpty ? [] : [chart.FromZero(ScintillationCharts.Weak)]);
        }

        if (indices.Count > 0)
        {
            page.Heading("Scintillation").Figure(ScintillationCharts.Caption, indices);
        }
    }

    private static Chart Slant(Chart chart, IEnumerable<IRow> rows)
    {
        foreach (IGrouping<SatelliteId?, IRow> satellite in rows.GroupBy(row => row.Id).OrderBy(group => group.Key))
        {
            (int colour, string label) = Look(satellite.Key);
            var byQuality = satellite.ToLookup(row => row.TecSigma <= FaintAboveTecu, row => (Chart.At(row.GpsTime!.Value), row.Tec));
            chart.Points(byQuality[false], colour, label, faint: true).Points(byQuality[true], colour, label);
        }

        return chart;
    }

    private static Chart Lines(Chart chart, IEnumerable<Point> points)
    {
        foreach (IGrouping<SatelliteId?, Point> satellite in points.GroupBy(point => point.Id).OrderBy(group => group.Key))
        {
            (int colour, string label) = Look(satellite.Key);
            chart.Line(Series.BrokenAtGaps(satellite.Select(point => (point.X, point.Y)), GapSeconds), colour, label);
        }

        return chart;
    }

    private static Point PointOf(IRow row, double value) => new(row.Id, Chart.At(row.GpsTime!.Value), value);

    private static (int Colour, string Label) Look(SatelliteId? id) =>
        id is { } known ? (Palette.Of(known), $"{known}") : (Chart.Grey, "unnamed");

    private static Chart OverTime(LoggerStatus status, string title) =>
        status.Latest?.Site is { } site ? Chart.OverTime(title).WithLocalTime(site.LongitudeDegrees) : Chart.OverTime(title);

    private static Table Health(LoggerStatus status, long? freeBytes)
    {
        var table = new Table("What", "State")
            .Add("Running since", $"{status.StartedUtc:yyyy-MM-dd HH:mm:ss} UTC")
            .Add("Time from", status.Latest?.TimeFromMessage == true ? "the signals" : "the source's clock")
            .Add("Rows", $"{status.Rows}")
            .Add("Alignment", status.Alignment == 0 ? "none yet" : $"{status.Alignment}")
            .Add("Load", $"{status.LoadCores:F2} of {Environment.ProcessorCount} cores")
            .Add("Memory", $"{Environment.WorkingSet / 1e6:F0} MB")
            .Add("Disk free", freeBytes is { } free ? $"{free / 1e9:F1} GB" : "unknown")
            .Add("Records waiting", $"{status.Disk.WaitingRecords}")
            .Add("Records lost", $"{status.Disk.LostRecords}")
            .Add("Files deleted", $"{status.Disk.DeletedFiles} for the budget")
            .Add("Files that vanished", $"{status.Disk.VanishedFiles}")
            .Add("Source reopened", $"{status.Reopenings} time(s)");
        return status.Radio is not { } radio ? table : table
            .Add("L1 level", RadioText.Level(radio.L1))
            .Add($"{status.Plan.Second} level", RadioText.Level(radio.L2))
            .Add("Gaps", RadioText.Gaps(radio))
            .Add("Sample buffer", $"{100 * radio.BufferFill:F0}% full, {100 * radio.PeakBufferFill:F0}% at most");
    }

    private sealed record Point(SatelliteId? Id, double X, double Y);
}
