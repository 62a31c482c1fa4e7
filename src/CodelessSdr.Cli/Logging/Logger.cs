using System.Globalization;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Logging;

/// <summary>
/// Runs a station's source through the receiver into its folder. A live source is opened again whenever it ends or fails.
/// </summary>
internal sealed class Logger(
    StationSettings station, ReceiverOptions options, LogFolder folder, LogNotes notes, ServiceManager service, CancellationToken stop)
{
    /// <summary>
    /// A recorder that has started again blocks until its pipes are read, and loses samples meanwhile, so the wait stays short.
    /// </summary>
    private const double PipeWaitSeconds = 1;

    private readonly EpochFiles files = new(station, options);
    private readonly SourceWatch watch = new();
    private readonly PipeHistory pipes = new();
    private readonly VerticalEstimator vertical =
        new(options.IntervalSeconds, result => notes.Update(status => status with { Vertical = result }), notes.Raise);

    private long vanishedFiles;

    public required FolderOrigin Origin { get; init; }

    public MultipathFile? Multipath { get; init; }

    private string SourceNoun => station.Radio is not null ? "radio" : station.Replay?.Recorder is not null ? "recorder" : "pipe";

    /// <summary>Logs a recording or a simulation to its end or, if none is given, the station's live source until it is stopped.</summary>
    public void Log(Feed? feed)
    {
        try
        {
            if (feed is null)
            {
                KeepSourceRunning();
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
            notes.Save(now: true);
            if (folder.IsInPlace)
            {
                Multipath?.Save();
            }
        }
    }

    private void KeepSourceRunning()
    {
        while (!stop.IsCancellationRequested)
        {
            string? trouble = null;
            try
            {
                using Feed? feed = TryOpen(ref trouble);
                trouble = feed is null ? trouble : Measure(feed);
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

    private Feed? TryOpen(ref string? trouble)
    {
        try
        {
            // A radio opens on this thread, so that a driver that hangs starves the watchdog. A pipe may rightly wait for days.
            if (station.Radio is not null)
            {
                return Feed.Open(station, options, pipes, stop);
            }

            notes.Update(status => status with { Trouble = $"Waiting for samples from {string.Join(" and ", station.Replay!.Paths)}." });
            Task<Feed> opening = Task.Run(() => Feed.Open(station, options, pipes, stop), CancellationToken.None);
            while (Task.WaitAny([opening], TimeSpan.FromSeconds(1)) < 0)
            {
                KeepHouse();
            }

            return opening.GetAwaiter().GetResult();
        }
        catch (InputException error) when (watch.MayPass(error))
        {
            trouble = StationKeys.Word(error.Text);
            return null;
        }
    }

    private void WaitToReopen(string trouble)
    {
        if (station.Replay is { ReadsStandardInput: true })
        {
            throw new InputException(station.Path, $"the live source has failed ({trouble.TrimEnd('.')}), and cannot be opened again",
                "Start the recorder and the logger again. With named pipes the logger would wait for the recorder.");
        }

        double seconds = station.Radio is null ? PipeWaitSeconds : watch.NextWaitSeconds();
        notes.Warn($"{trouble} The {SourceNoun} is tried again in {seconds} s.");
        notes.Update(status => status with { Trouble = trouble, Reopenings = status.Reopenings + 1 });
        for (int waited = 0; waited < seconds && !stop.WaitHandle.WaitOne(1000); waited++)
        {
            KeepHouse();
        }
    }

    /// <summary>Logs a feed to its end, and says why a live one ended.</summary>
    private string? Measure(Feed feed)
    {
        Origin.Require(feed.Info);
        watch.Opened();
        Describe(feed);
        files.Restart(folder.Spent, feed, kind => LoggedSeconds(feed, kind));
        if (LoggedSeconds(feed, OutputKind.Lines) is > 0 and double skipped)
        {
            LogNotes.Say(() => Console.WriteLine(
                $"The folder has rows for this source's first {skipped:0.###} s, so those are skipped. "
                + "Another recording or scenario needs a new folder."));
        }

        string? complaint = null;
        notes.OnEvent = raised => complaint ??= SourceWatch.Complaint(raised, feed.Info);
        try
        {
            using IEnumerator<Epoch> epochs = feed.Epochs.GetEnumerator();
            while (Next(epochs, ref complaint))
            {
                Take(epochs.Current);
                if (feed.Radio?.Health is { } health)
                {
                    notes.Update(status => status with { Radio = watch.Total(health) });
                    complaint ??= watch.Complaint(health, epochs.Current.TimeSeconds);
                }

                if (complaint is not null)
                {
                    feed.Stop?.Invoke();
                }

                KeepHouse();
            }
        }
        finally
        {
            if (feed.Radio is { } radio)
            {
                notes.Update(status => status with { Radio = watch.Total(radio.Health) });
                watch.Closed(radio.Health);
            }
        }

        return feed.Stop is not null && complaint is not null ? complaint : feed.Pipe?.Ending ?? complaint;
    }

    /// <summary>A live source that fails ends its epochs with a complaint.</summary>
    private bool Next(IEnumerator<Epoch> epochs, ref string? complaint)
    {
        try
        {
            return epochs.MoveNext();
        }
        catch (InputException error) when (station.IsLive)
        {
            complaint = StationKeys.Word(error.Text);
            return false;
        }
    }

    /// <summary>A source that starts afresh every time is run up to the last row of the run before, and logged from there.</summary>
    private double LoggedSeconds(Feed feed, OutputKind kind) =>
        feed.FixedStart is not null && double.TryParse(folder.LastRow(kind)?.Split(',')[0], CultureInfo.InvariantCulture, out double last)
            ? last + options.IntervalSeconds / 2
            : 0;

    private void Take(Epoch measured)
    {
        if (!Origin.Admits(measured.Site, measured.TimeSeconds))
        {
            return;
        }

        Epoch epoch = files.Renumber(measured);
        GpsTime time = epoch.GpsTime!.Value;
        foreach (LogRecord record in files.Records(epoch, time))
        {
            folder.Append(record);
        }

        IReadOnlyList<IRow> rows = OutputTable.MainRows(options.Plan, epoch);
        int newRows = files.IsNew(epoch, OutputKind.Lines) ? rows.Count : 0;
        notes.Update(status => status.With(epoch, time) with { Rows = status.Rows + newRows });
        vertical.Add(rows, epoch.Site, time);
        if (notes.Record.Site != Origin.Site)
        {
            notes.Record.Site = Origin.Site;
            notes.Save(now: true);
        }
    }

    private void Describe(Feed feed)
    {
        var record = notes.Record;
        record.Inputs.Clear();
        record.Inputs.AddRange([station.Path, feed.Info.Name]);
        record.BiasesApplied.Clear();
        record.Describe(feed.Info, options, OptionNames.Of);
        record.Site = Origin.Site;
        record.Settings["station"] = station.Name;
        record.Settings["source"] = feed.Description;
        record.Settings["rotate"] = station.Log.Daily ? "daily" : "hourly";
        notes.Update(status => status with { Source = feed.Description, Trouble = null });
        notes.Save(now: true);
    }

    private void KeepHouse()
    {
        folder.Flush();
        if (folder.Health.VanishedFiles != vanishedFiles)
        {
            vanishedFiles = folder.Health.VanishedFiles;
            files.ForgetWrittenOrbits();
        }

        notes.Update(status => status with { Disk = folder.Health });
        if (folder.IsInPlace)
        {
            notes.Save(now: false);
            Multipath?.SaveIfDue();
        }

        service.Alive();
    }
}
