using CodelessSdr.Cli.Reports;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Cli.Terminal;
using CodelessSdr.Formats;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Logging;

/// <summary>The logger's page for people.</summary>
internal static class StatusPage
{
    private const double FaintAboveTecu = 3;

    public static string Make(LoggerStatus status, long? freeBytes)
    {
        IReadOnlyList<TecRow> rows = status.Trouble is null ? status.Latest?.Rows ?? [] : [];
        var page = new HtmlPage($"Station {status.Station}", status.Source) { RefreshSeconds = 10 };
        page.Warnings(new[] { status.Trouble, status.Disk.Failure }.OfType<string>()).Facts(
            ("Latest epoch, GPS time", status.Latest?.GpsTime is { } time ? $"{time.Calendar:yyyy-MM-dd HH:mm:ss}" : "none yet"),
            ("Satellites", $"{rows.Count}"),
            ("Gaps", $"{status.Radio?.Gaps ?? 0}"),
            ("Load", $"{status.LoadCores:F2} of {Environment.ProcessorCount} cores"),
            ("Disk free", freeBytes is { } free ? $"{free / 1e9:F1} GB" : "unknown"));

        page.Heading("Satellites");
        _ = rows.Count == 0 ? page.Paragraph("No satellite is tracked.") : page.Table(LiveTable.Satellites(rows));
        if (status.History.Any(epoch => epoch.Rows.Count > 0))
        {
            page.Heading($"The last {LoggerStatus.HistoryHours} hours").Figure(
                $"Slant TEC once a minute, faint where its sigma is over {FaintAboveTecu} TECU. "
                + "It holds each satellite's bias, and the receiver's unless calibrated.",
                Tec(status));
        }

        page.Heading("Health").Table(Health(status));
        if (status.Events.Count > 0)
        {
            page.Heading("Latest warnings").List(status.Events.Select(one => $"{one.Utc:yyyy-MM-dd HH:mm:ss} UTC: {one.Text}"));
        }

        return page.ToString();
    }

    private static Chart Tec(LoggerStatus status)
    {
        var chart = Chart.OverTime("Slant TEC (TECU)");
        var points = status.History.SelectMany(epoch => epoch.Rows.Select(row => (X: Chart.At(epoch.GpsTime!.Value), Row: row)));
        foreach (var satellite in points.GroupBy(point => point.Row.Prn).OrderBy(group => group.Key))
        {
            (int colour, string label) = satellite.Key is { } prn ? (prn, Csv.Prn(prn)) : (Chart.Grey, "unnamed");
            var byQuality = satellite.ToLookup(point => point.Row.TecSigma <= FaintAboveTecu, point => (point.X, point.Row.Tec));
            chart.Points(byQuality[false], colour, faint: true).Points(byQuality[true], colour, label);
        }

        return chart;
    }

    private static Table Health(LoggerStatus status)
    {
        var table = new Table("What", "State")
            .Add("Running since", $"{status.StartedUtc:yyyy-MM-dd HH:mm:ss} UTC")
            .Add("Time from", status.Latest?.TimeFromMessage == true ? "the navigation message" : "the source's clock")
            .Add("Rows", $"{status.Rows}")
            .Add("Records waiting for the disk, and lost", $"{status.Disk.WaitingRecords} and {status.Disk.LostRecords}")
            .Add("Files deleted under the budget", $"{status.Disk.DeletedFiles}")
            .Add("Memory", $"{Environment.WorkingSet / 1e6:F0} MB");
        return status.Radio is not { } radio ? table : table
            .Add("L1 level", RadioText.Level(radio.L1))
            .Add("L2 level", RadioText.Level(radio.L2))
            .Add("Gaps", RadioText.Gaps(radio))
            .Add("Sample buffer", $"{100 * radio.BufferFill:F0}% full, {100 * radio.PeakBufferFill:F0}% at most")
            .Add("Radio reopened", $"{status.Reopenings} time(s)");
    }
}
