using System.Globalization;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Logging;

/// <summary>Runs a station's source through the receiver into its folder, until the source ends or it is stopped.</summary>
internal sealed class Logger(
    StationSettings station, ReceiverOptions options, LogFolder folder, LogNotes notes, ServiceManager service, CancellationToken stop)
{
    private readonly EpochFiles files = new(station, options.Orbits);
    private readonly RadioWatch watch = new();

    public static void Run(StationSettings station, CancellationToken stop)
    {
        string path = station.Log.Folder
            ?? throw new InputException(station.Path, "the logger has no folder to write to", "Add a [log] table with folder = \"log\".");
        var notes = new LogNotes(station.Name, path);
        ReceiverOptions options = station.LoadOptions(notes.Warn);

        // A radio may be missing for a while, and is opened in the loop. Anything else is refused before the folder is touched.
        using Feed? feed = station.Radio is null ? Feed.Open(station, options, stop) : null;
        using var service = new ServiceManager();
        var folder = new LogFolder(path, Identity(station, options, feed), station.Log.BudgetBytes, notes.Warn);
        using (folder)
        {
            using StatusServer? server = station.Status is null ? null : new StatusServer(station.Status, Pages(notes, path));
            LogNotes.Say(() => Console.WriteLine($"Logging to {path}.{(server is null ? "" : $" Status: http://{server.Address}/")}"));
            service.Ready();
            new Logger(station, options, folder, notes, service, stop).Log(feed);
        }

        LogNotes.Say(() => Console.WriteLine(
            $"Measured {notes.Status.Rows} rows.{(notes.Status.Radio is { } radio ? $" {RadioText.Line(radio)}." : "")}"));
        if (folder.Health is { Failure: not null, LostRecords: var lost })
        {
            throw new InputException(path, $"{lost} records could not be written, and are lost", "Free some space, or set budget_mb.");
        }
    }

    /// <summary>The settings that give the rows their meaning, and so must not change within a folder.</summary>
    private static string Identity(StationSettings station, ReceiverOptions options, Feed? feed) => string.Join(' ',
        $"name={station.Name}",
        $"source={(station.Radio is not null ? "radio" : station.Replay is not null ? "recording" : "simulator")}",
        $"start={feed?.FixedStart?.ToString() ?? "live"}",
        $"rotate={(station.Log.Daily ? "daily" : "hourly")}",
        $"interval_s={options.IntervalSeconds}",
        $"l2_delay_ns={options.L2DelayNs}",
        $"calibration={(options.Calibration is { } calibration ? $"{calibration.DelayNs}ns" : "none")}");

    private static Dictionary<string, (string, Func<string>)> Pages(LogNotes notes, string path) => new()
    {
        ["/"] = ("text/html", () => StatusPage.Make(notes.Status, FreeSpace.Bytes(path))),
        [$"/{PlotlyScript.FileName}"] = ("text/javascript", PlotlyScript.Basic),
        ["/metrics"] = (Metrics.ContentType, () => Metrics.Make(notes.Status, FreeSpace.Bytes(path))),
    };

    private void Log(Feed? feed)
    {
        try
        {
            notes.Record.Site = notes.EarlierSite();
            if (feed is null)
            {
                KeepRadioRunning();
            }
            else
            {
                Measure(feed);
            }

            notes.Record.Status = stop.IsCancellationRequested ? "interrupted" : "complete";
        }
        finally
        {
            notes.Record.Status = notes.Record.Status == "running" ? "failed" : notes.Record.Status;
            if (notes.Record.Inputs.Count > 0)
            {
                notes.Save(now: true);
            }
        }
    }

    private void KeepRadioRunning()
    {
        while (!stop.IsCancellationRequested)
        {
            string? trouble;
            try
            {
                using Feed feed = Feed.Open(station, options, stop);
                trouble = Measure(feed);
            }
            catch (InputException error) when (SoapyDevice.MayPass(error) || notes.Status.Latest is not null)
            {
                // Settings that have worked once are not at fault, whatever the driver says now.
                trouble = error.Message;
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                return;
            }

            if (!stop.IsCancellationRequested)
            {
                WaitToReopen(trouble ?? "The radio has ended its stream.");
            }
        }
    }

    private void WaitToReopen(string trouble)
    {
        double seconds = watch.NextWaitSeconds();
        notes.Warn($"{trouble} The radio is tried again in {seconds} s.");
        notes.Update(status => status with { Trouble = trouble, Reopenings = status.Reopenings + 1 });
        for (int waited = 0; waited < seconds && !stop.WaitHandle.WaitOne(1000); waited++)
        {
            KeepHouse();
        }
    }

    /// <summary>Logs a feed to its end, and says why a radio was given up, if it was.</summary>
    private string? Measure(Feed feed)
    {
        Describe(feed);
        files.Restart();
        var radio = feed.Samples as RadioSource;
        int tracksBefore = folder.TracksSpent;
        string? complaint = null;

        // A source that starts afresh every time is run up to the last row of the run before, and logged from there.
        double loggedSeconds = feed.FixedStart is not null
            && double.TryParse(folder.LastRow?.Split(',')[0], CultureInfo.InvariantCulture, out double last)
            ? last + options.IntervalSeconds / 2
            : 0;
        if (loggedSeconds > 0)
        {
            LogNotes.Say(() => Console.WriteLine(
                $"The folder has rows for this source's first {loggedSeconds:0.###} s, so those are skipped. "
                + "Another recording or scenario needs a new folder."));
        }

        try
        {
            foreach (Epoch measured in feed.Epochs)
            {
                Epoch epoch = measured with { Rows = [.. measured.Rows.Select(row => row with { Track = row.Track + tracksBefore })] };
                Take(epoch, isNew: epoch.TimeSeconds > loggedSeconds);
                if (radio?.Health is { } health)
                {
                    notes.Update(status => status with { Radio = watch.Total(health) });
                    if ((complaint ??= watch.Complaint(health, epoch.TimeSeconds)) is not null)
                    {
                        radio.Stop();
                    }
                }

                KeepHouse();
            }
        }
        finally
        {
            if (radio is not null)
            {
                notes.Update(status => status with { Radio = watch.Total(radio.Health) });
                watch.Closed(radio.Health);
            }
        }

        return complaint;
    }

    private void Take(Epoch epoch, bool isNew)
    {
        GpsTime time = epoch.GpsTime!.Value;
        foreach (LogRecord record in files.Records(epoch, time, isNew))
        {
            folder.Append(record);
        }

        notes.Update(status => status.With(epoch, time) with { Rows = status.Rows + (isNew ? epoch.Rows.Count : 0) });
        if (epoch.Site is { } site && (notes.Record.Site is not { } known || (site.ToEcef() - known.ToEcef()).Length > 100))
        {
            notes.Record.Site = site;
            notes.Save(now: true);
        }
    }

    private void Describe(Feed feed)
    {
        (var record, Site? earlier) = (notes.Record, notes.Record.Site);
        record.Inputs.Clear();
        record.Inputs.AddRange([station.Path, feed.Info.Name]);
        record.BiasesApplied.Clear();
        record.Describe(feed.Info, options);
        record.Site ??= earlier;
        record.Settings["station"] = station.Name;
        record.Settings["source"] = feed.Description;
        record.Settings["rotate"] = station.Log.Daily ? "daily" : "hourly";
        notes.Update(status => status with { Source = feed.Description, Trouble = null });
        notes.Save(now: true);
    }

    private void KeepHouse()
    {
        folder.Flush();
        notes.Update(status => status with { Disk = folder.Health });
        notes.Save(now: false);
        service.Alive(notes.Status.Trouble ?? notes.Status.Disk.Failure ?? $"{notes.Status.Latest?.Rows.Count ?? 0} satellites");
    }
}
