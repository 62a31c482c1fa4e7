using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using CodelessSdr.Chain;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Tec;

/// <summary>Runs the jobs of several stations or days side by side, each into a folder of its own.</summary>
/// <param name="plan">The stations and their files.</param>
/// <param name="parent">The folder over theirs.</param>
/// <param name="record">Its run.json.</param>
internal sealed class TecBatch(TecPlan plan, OutputFolder parent, RunRecord record)
{
    private readonly bool network = plan.IsNetwork;
    private readonly ConcurrentQueue<StationEntry> entries = [];
    private readonly ConcurrentDictionary<string, bool> warningsShown = [];

    /// <summary>The first fault of the program itself. It costs only its job, and is reported when the others are done.</summary>
    private ExceptionDispatchInfo? defect;

    public void Run(bool eachDay, int threads)
    {
        IEnumerable<TecJob> jobs = TecCommand.Interruptibly(() => eachDay ? plan.EachDay(threads) : plan.EachStation());
        record.Settings["each_day"] = eachDay;
        var list = new StationList(parent, record);
        foreach (BadFile file in plan.BadFiles)
        {
            var entry = new StationEntry(StandardName.StationOf(file.Path) ?? Path.GetFileName(file.Path), Day: null);
            entries.Enqueue(PassOver(entry, file.Fault, "That file"));
        }

        RunAll(jobs, threads);
        StationEntry[] all = [.. entries.OrderBy(entry => entry.Day).ThenBy(entry => entry.Station, StringComparer.Ordinal)];
        if (eachDay && network)
        {
            ListEachDay(all);
        }

        list.Write(all);
        defect?.Throw();
        if (Array.TrueForAll(all, entry => entry.Fault is not null))
        {
            throw new InputException(parent.Path, "no station gave any results", $"{StationList.FileName} there says why.");
        }

        TecCommand.Print([.. NetworkReport.Facts(all), ("Done before", $"{all.Count(entry => entry.Kept)}"), ("Report", list.Report)]);
    }

    private static string Label(StationEntry entry) => $"{entry.Station} {StationList.Date(entry.Day)}".TrimEnd();

    private void RunAll(IEnumerable<TecJob> jobs, int threads)
    {
        // Jobs are taken one by one and in order, so that the threads work on the same day and share its products.
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = Shell.Stopping };
        try
        {
            Parallel.ForEach(Partitioner.Create(jobs, EnumerablePartitionerOptions.NoBuffering), options, job => entries.Enqueue(Do(job)));
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }

    /// <summary>A fault in reading costs this job alone. One in writing, as on a full disk, would hit all, and ends the run.</summary>
    private StationEntry Do(TecJob job)
    {
        var entry = new StationEntry(job.Station.Name, job.Day);
        string folder = Path.Combine(parent.Path, StationList.Date(job.Day), network ? job.Station.Name : "");
        var own = new RunRecord(TecCommand.Name) { Status = "running", Echo = warning => Show(entry, warning) };
        string fingerprint;
        TecSummary summary;
        try
        {
            fingerprint = job.Fingerprint();
            if (entry.FinishedIn(folder, fingerprint) is { } finished)
            {
                return finished with { Kept = true };
            }

            own.Inputs.AddRange(job.Paths);
            own.Settings[StationEntry.FingerprintKey] = fingerprint;
            CheckPlace(folder, own);
            summary = TecCommand.Interruptibly(() => job.Run(own.Warn));
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            defect ??= InputException.IsUsers(error) ? null : ExceptionDispatchInfo.Capture(error);
            return PassOver(entry, error, Label(entry));
        }

        StationFolder.Publish(folder, summary, own);
        Console.WriteLine(Reports.Table.Printable($"Wrote {folder}"));
        return entry.FinishedIn(folder, fingerprint) ?? throw new IOException($"{folder} was changed while it was written.");
    }

    private void CheckPlace(string folder, RunRecord own)
    {
        string above = Path.GetDirectoryName(folder)!;
        if (File.Exists(Path.Combine(above, AnalysisCsv.RowsName)))
        {
            throw new InputException(above, "it holds the results of one station, and these are of several", "Choose another --out.");
        }

        if (Path.Exists(folder))
        {
            StationFolder.Check(OutputFolder.ForResults(TecCommand.Name, folder, [.. record.Inputs, .. own.Inputs]));
        }
    }

    /// <summary>Most warnings are the same for every station, so each is shown once. A folder's run.json has all its own.</summary>
    private void Show(StationEntry entry, string warning)
    {
        if (warningsShown.TryAdd(warning, true))
        {
            Shell.Warn($"{Label(entry)}: {warning}");
        }
    }

    private StationEntry PassOver(StationEntry entry, Exception error, string what)
    {
        string fault = OptionNames.Word(InputException.TextOf(error));
        record.Warn($"{fault} {what} is passed over.");
        return entry with { Fault = fault };
    }

    /// <summary>A day's folder is like that of a network's run on that day alone.</summary>
    private void ListEachDay(StationEntry[] all)
    {
        foreach (IGrouping<DateOnly?, StationEntry> day in all.Where(entry => entry.Day is not null).GroupBy(entry => entry.Day))
        {
            string path = Path.Combine(parent.Path, StationList.Date(day.Key));
            if (StationList.IsCurrent(path, [.. day]) || day.All(entry => entry.Fault is not null))
            {
                continue;
            }

            var own = new RunRecord(TecCommand.Name) { Status = "running" };
            own.Inputs.AddRange(record.Inputs);
            foreach (StationEntry failed in day.Where(entry => entry.Fault is not null))
            {
                own.Warn($"{failed.Fault} {Label(failed)} is passed over.");
            }

            new StationList(OutputFolder.ForResults(TecCommand.Name, path, record.Inputs), own).Write([.. day]);
        }
    }
}
