using System.Runtime.ExceptionServices;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Cli.Terminal;
using CodelessSdr.Diagnostics;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;

namespace CodelessSdr.Cli.Processing;

/// <summary>One run of the receiver into a folder: the rows as they come, then run.json and the report, however the run ends.</summary>
internal sealed class ReceiverRun
{
    private readonly OutputFolder folder;
    private readonly RunRecord record;
    private readonly SourceInfo info;
    private readonly ReceiverOptions options;
    private readonly string recordPath;
    private readonly string reportPath;

    public ReceiverRun(OutputFolder folder, RunRecord record, SourceInfo info, ReceiverOptions options)
    {
        this.folder = folder;
        this.record = record;
        this.info = info;
        this.options = options with { Plan = info.Plan };
        recordPath = folder.File(RunRecord.FileName);
        reportPath = folder.File("report.html");
        record.Describe(info, options, OptionNames.Of);
    }

    public RunHistory History { get; } = new();

    /// <summary>What the report may know of a simulated sky.</summary>
    public ITruth? Truth { get; init; }

    /// <summary>The source, if it is a radio.</summary>
    public RadioSource? Radio { get; init; }

    /// <summary>Epochs that start before this served to calibrate, and are left out so that all rows have the same bias.</summary>
    public double FromSeconds { get; init; }

    /// <summary>Says what to check when a whole run finds no satellite.</summary>
    public Func<string> AdviceWhenEmpty { get; init; } = () => "";

    /// <summary>Whether the rate is only the user's word, which C/A is to confirm.</summary>
    public bool ChecksRate { get; init; }

    private TrackList MainTracks => options.Plan.HasPCode ? History.PCode : History.Open;

    /// <summary>Runs to the end, and prints a table of the results and where they are.</summary>
    /// <exception cref="OperationCanceledException">The user stopped it. The results so far are written.</exception>
    public void Measure(CodelessReceiver receiver)
    {
        using var files = new ResultFiles(folder, options);
        File.Delete(reportPath);
        record.Status = "running";
        record.Write(recordPath);
        files.Start();

        ExceptionDispatchInfo? failure = Stream(receiver, files);

        // Ctrl-C is the only end of a radio that was given no length.
        CancellationToken early = Radio is { Info.Length: null } ? CancellationToken.None : Shell.Stopping;
        record.Status = failure is not null ? "failed" : early.IsCancellationRequested ? "interrupted" : "complete";
        if (record.Status != "complete")
        {
            record.Echo = null;
            string why = failure?.SourceException.Message ?? "It was interrupted.";
            record.Warn($"The run stopped early, so these are the results so far. {why}");
        }
        else if (History.RowCount == 0)
        {
            // A calibration with no signal fails, so after one the input is known to be good.
            record.Warn(FromSeconds > 0
                ? $"Nothing was measured after the {FromSeconds:G9} s of --calibrate-first. Run for longer, with the source connected."
                : $"No satellite was found. {AdviceWhenEmpty()}".TrimEnd());
        }
        else if (ChecksRate && History.Open.RowCount == 0 && !History.Tracks.SelectMany(track => track.Rows).Any(HasStrongCa))
        {
            record.Warn($"{OptionNames.Word(RecordingVerdict.UnconfirmedRate)} For a source with no C/A, pass --mode codeless.");
        }

        if (History.RowCount > 0)
        {
            string biases = Truth?.Biases ?? RunReport.Biases(record, options.Plan);
            Console.WriteLine($"{Truth?.Comparison(History) ?? History.Summary()}\n\n{biases}");
            Console.Write(Truth is null ? "" : $"\n{Truth.Techniques()}\n\n{ITruth.TechniquesLegend}\n");
        }

        if (AgreementText.Overall(receiver.Agreements) is { Length: > 0 } agreement)
        {
            Console.WriteLine($"The phase TECs of P(Y) and {options.Plan.Name} agree to {agreement}.");
        }

        if (Radio is { Health: var health })
        {
            Console.WriteLine(RadioText.Line(health));
            record.Settings["source"] = RadioText.Tuning(Radio);
            record.Results["gaps"] = health.Gaps;
            record.Results["lost_samples"] = health.LostSamples;
            record.Results["dropped_samples"] = health.DroppedSamples;
        }

        try
        {
            files.Finish(History.LastEpoch);
            WriteRecordAndReport(receiver);
            long sideRows = History.RowCount - MainTracks.RowCount;
            Console.WriteLine(
                $"Wrote {MainTracks.RowCount} rows{(sideRows > 0 ? $", and {sideRows} of {options.Plan.Name}" : "")}. "
                + $"{folder.Path} holds {string.Join(", ", files.Names)}, run.json and report.html.");
        }
        catch (Exception error) when (failure is not null && InputException.IsUsers(error))
        {
            // A full disk fails here too, and the first failure says it better.
        }

        failure?.Throw();
        early.ThrowIfCancellationRequested();
    }

    private static bool HasStrongCa(IRow row) => row is TecRow { CivilCn0DbHz: >= RecordingVerdict.ConfirmingDbHz };

    private ExceptionDispatchInfo? Stream(CodelessReceiver receiver, ResultFiles files)
    {
        void Each(Action<Epoch> show)
        {
            foreach (Epoch epoch in receiver.Run(Shell.Stopping))
            {
                bool wanted = epoch.TimeSeconds - options.IntervalSeconds / 2 > FromSeconds - 1e-9 || FromSeconds == 0;
                Epoch kept = wanted ? epoch : epoch with { Rows = [], PairRows = [], Observations = [], ScintillationMinutes = [] };
                files.Add(kept);
                History.Add(kept);
                Truth?.Add(kept);
                show(epoch);
            }
        }

        try
        {
            if (Radio is null && info.Length is { } length)
            {
                ProgressBar.Run("Measuring", done => Each(epoch => done(epoch.TimeSeconds * info.RateHz / length)));
            }
            else
            {
                LiveTable.Run("Measuring", Each, Radio is null ? null : () => RadioText.Line(Radio.Health));
            }

            return null;
        }
        catch (OperationCanceledException) when (Shell.Stopping.IsCancellationRequested)
        {
            return null;
        }
        catch (Exception error) when (InputException.IsUsers(error))
        {
            return ExceptionDispatchInfo.Capture(error);
        }
    }

    private void WriteRecordAndReport(CodelessReceiver receiver)
    {
        record.Site = History.LastEpoch?.Site ?? record.Site;
        record.Results["tracks"] = MainTracks.TrackCount;
        record.Results["rows"] = MainTracks.RowCount;
        record.Results[$"{options.Plan.Key}_rows"] = History.Open.RowCount;
        record.Results["fixed_rows"] = History.FixedRowCount;
        record.Write(recordPath);
        new RunReport(record, History, options.Plan, receiver, Truth).Page(info).Write(reportPath);
    }
}
