using System.CommandLine;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Input;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Logging;

/// <summary>`codeless log`: a station that runs unattended.</summary>
internal static class LogCommand
{
    public static Command Create()
    {
        var station = new Argument<string>("STATION") { Description = "The station file; see docs/logger.md." };
        var command = new Command("log", "Log TEC unattended from a radio, a pipe, a recording or the simulator, with a status page.")
        {
            station,
        };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(station);
            try
            {
                Run(StationFile.Read(path), Shell.Stopping);
            }
            catch (InputException error) when (error.Text.Settings.Any())
            {
                throw new InputException(
                    path, StationKeys.Word(error.Text).TrimEnd('.'), "Those settings are keys of the station file.", error);
            }
        });
        return command;
    }

    private static void Run(StationSettings station, CancellationToken stop)
    {
        string path = station.Log.Folder
            ?? throw new InputException(station.Path, "the logger has no folder to write to", "Add a [log] table with folder = \"log\".");
        var notes = new LogNotes(station.Name, path);

        // A source that is not live is run from its start each time, and so learns the same multipath again.
        MultipathFile? multipath = station.IsLive || station.Simulator is { Live: true } ? new MultipathFile(path, notes.Warn) : null;
        ReceiverOptions options = station.LoadOptions(notes.Raise) with { LearntMultipath = multipath?.Learnt };
        notes.Update(status => status with { Plan = options.Plan, IntervalSeconds = options.IntervalSeconds });
        if (station is { IsLive: true, Replay.Start: not null })
        {
            notes.Warn("The source is live, so its time comes from the clock and start is not used.");
        }

        // A live source may be missing for a while, and is opened in the loop. Anything else is refused before the folder is touched.
        using Feed? feed = station.IsLive ? null : Feed.Open(station, options, new PipeHistory(), stop);
        using var service = new ServiceManager(() => Verdict.Of(notes.Status).Line);
        var folder = new LogFolder(path, Identity(station, options, feed), station.Log.BudgetBytes, notes.Raise);
        using (folder)
        {
            var origin = new FolderOrigin(path);
            origin.Require(options.Site);
            using StatusServer? server = station.Status is null ? null : new StatusServer(station.Status, Pages(notes, path), notes.Raise);
            LogNotes.Say(() => Console.WriteLine($"Logging to {path}.{(server is null ? "" : $" Status: http://{server.Address}/")}"));
            service.Ready();
            new Logger(station, options, folder, notes, service, stop) { Origin = origin, Multipath = multipath }.Log(feed);
        }

        LogNotes.Say(() => Console.WriteLine(
            $"Measured {notes.Status.Rows} rows.{(notes.Status.Radio is { } radio ? $" {RadioText.Line(radio)}." : "")}"));
        if (folder.Health is { Failure: not null, LostRecords: var lost })
        {
            throw new InputException(path, $"{lost} records could not be written, and are lost", "Free some space, or set budget_mb.");
        }
    }

    /// <summary>
    /// The settings that give the rows their meaning, and so must not change within a folder. A pipe's folder may have been begun with
    /// a typed start, so any start will do for it.
    /// </summary>
    private static string Identity(StationSettings station, ReceiverOptions options, Feed? feed) => string.Join(' ',
        $"name={station.Name}",
        $"source={(station.Radio is not null ? "radio" : station.Replay is not null ? "recording" : "simulator")}",
        $"start={feed?.FixedStart?.ToString() ?? (station.Replay is null ? "live" : Journal.AnyValue)}",
        $"rotate={(station.Log.Daily ? "daily" : "hourly")}",
        $"interval_s={options.IntervalSeconds}",
        $"l2_delay_ns={options.L2DelayNs}",
        $"calibration={(options.Calibration is { } calibration ? $"{calibration.DelayNs}ns" : "none")}");

    private static Dictionary<string, StatusServer.Page> Pages(LogNotes notes, string path) => new()
    {
        ["/"] = new("text/html", () => StatusPage.Make(notes.Status, FreeSpace.Bytes(path))),
        [$"/{PlotlyScript.FileName}"] = new("text/javascript", PlotlyScript.Basic),
        ["/metrics"] = new(Metrics.ContentType, () => Metrics.Make(notes.Status, FreeSpace.Bytes(path))),
        ["/status.json"] = new("application/json", () => StatusJson.Make(notes.Status, FreeSpace.Bytes(path))),
    };
}
