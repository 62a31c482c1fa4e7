using System.CommandLine;
using CodelessSdr.Cli.Inputs;
using CodelessSdr.Cli.Inspection;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Cli.Terminal;
using CodelessSdr.Exchange;
using CodelessSdr.Formats.Dumps;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;

namespace CodelessSdr.Cli.Processing;

/// <summary>`codeless process`: from a recording to tec.csv, RINEX and a report.</summary>
internal sealed class ProcessCommand
{
    private const string DumpAdvice = "Check that the correlator's inputs are upright and at zero IF, and that its lags reach their delay.";
    private const string RadioAdvice = "Check the antenna and its power. Then run `codeless inspect` on a short capture.";

    private readonly InputOptions input = new();
    private readonly ReceiverArguments arguments = new();
    private readonly Option<double?> knownTec = ReceiverArguments.KnownTec("The source's TEC during --calibrate-first.");

    private readonly Option<string> output = new("--out")
    {
        Description = "The folder for the results. Those of an earlier `process` are replaced.",
        HelpName = "DIR",
        Required = true,
    };

    private readonly Option<double?> calibrateFirst = NumberOption.Create(
        "--calibrate-first", "SECONDS", 1, 1e6, "Calibrate on the first seconds, save calibration.json, and measure the rest.");

    private readonly RunRecord record = new("process") { Echo = Shell.Warn };

    public static Command Create()
    {
        var process = new ProcessCommand();
        var command = new Command("process", "Measure TEC from a two-band recording, a STATION.toml's radio, or an FPGA's .dumps file.")
        {
            process.output,
        };
        process.input.AddTo(command);
        process.arguments.AddAllTo(command);
        command.Add(process.calibrateFirst);
        command.Add(process.knownTec);
        command.SetAction(process.Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        Chart.Rehearse();
        IReadOnlyList<string> paths = input.Paths(parsed);
        RecordingOptions recording = input.Options(parsed, record.Warn);
        StationSettings? station = RadioInput.Find(paths, recording);
        ReceiverOptions options = arguments.Read(parsed, record.Warn, station);
        double? seconds = arguments.Seconds(parsed);
        (double Tecu, double Seconds)? first = CalibrationPlan(parsed, options.IntervalSeconds);

        // Everything that can be refused is opened before the folder is touched, so that a mistake costs no earlier results.
        using DumpFile? dumps = paths.Any(DumpFile.IsNamed) ? OpenDumps(paths, recording, seconds) : null;
        RadioSource? radio = station is null ? null : RadioInput.Open(station, seconds, record.Warn);
        using Excerpt? samples = dumps is null ? new Excerpt(radio ?? Recording.Open(paths, recording), 0, seconds) : null;
        SourceInfo info = dumps?.Info ?? samples!.Info;
        CodelessReceiver receiver = dumps is null
            ? new CodelessReceiver(samples!, options)
            : new CodelessReceiver(dumps, options);
        if (first?.Seconds * info.RateHz >= info.Length)
        {
            throw new InputException(
                "--calibrate-first", $"leaves nothing of the {info.Length / info.RateHz:G4} s to measure",
                "Shorten it, or use `codeless calibrate`.");
        }

        string? calibrationPath = arguments.CalibrationPath(parsed) ?? station?.CalibrationPath;
        string? navigationPath = arguments.NavigationPath(parsed) ?? station?.NavigationPath;
        var folder = OutputFolder.ForResults("process", parsed.GetRequiredValue(output), [.. paths, calibrationPath, navigationPath]);
        var run = new ReceiverRun(folder, record, info, options)
        {
            FromSeconds = first?.Seconds ?? 0,
            Radio = radio,
            ChecksRate = recording.RateHz is not null && options.Mode != ReceiverMode.Codeless,
            AdviceWhenEmpty = () => radio is not null ? RadioAdvice : dumps is null ? Advice(paths, recording, options, info) : DumpAdvice,
        };
        record.Inputs.AddRange(paths);
        Describe(parsed, recording, calibrationPath, navigationPath);
        if (first is var (tecu, firstSeconds))
        {
            string path = CalibrateCommand.Destination(folder, CalibrateCommand.UsualName);
            receiver.CalibrateFirst = (tecu, firstSeconds, Save);

            void Save(Calibration calibration)
            {
                // A calibration that was cut short must not replace a whole one.
                Shell.Stopping.ThrowIfCancellationRequested();
                RadioInput.RefuseCalibrationAcrossSlip(radio);
                CalibrationFile.Write(path, calibration);
                record.Apply(calibration, path);
            }
        }

        run.Measure(receiver);
        foreach (string reason in FloatReasons.Of(receiver.Tracks))
        {
            Console.WriteLine(reason);
        }
    }

    private (double Tecu, double Seconds)? CalibrationPlan(ParseResult parsed, double intervalSeconds) =>
        (parsed.GetValue(knownTec), parsed.GetValue(calibrateFirst), arguments.CalibrationPath(parsed)) switch
        {
            (null, null, _) => null,
            ({ } tecu, { } seconds, null) => (tecu, WholeEpochs(seconds, intervalSeconds)),
            (_, null, _) => throw new InputException("--tec", "has no meaning without --calibrate-first", "Add that, or leave --tec out."),
            (null, _, _) => throw new InputException(
                "--calibrate-first", "needs the source's TEC", "Add --tec, which is 0 with no ionosphere."),
            _ => throw new InputException("--calibrate-first", "makes a calibration, and --calibration reads one", "Use one of the two."),
        };

    /// <summary>The receiver calibrates only as an epoch ends, and would go on past the time when the source is changed.</summary>
    private static double WholeEpochs(double seconds, double intervalSeconds)
    {
        double epochs = seconds / intervalSeconds;
        return Math.Abs(epochs - Math.Round(epochs)) < 1e-6
            ? Math.Round(epochs) * intervalSeconds
            : throw new InputException(
                "--calibrate-first", $"{seconds} s is not a whole number of epochs of {intervalSeconds} s",
                $"Give {Math.Ceiling(epochs) * intervalSeconds:G9} and keep the source at the known TEC that long, or change --interval.");
    }

    private DumpFile OpenDumps(IReadOnlyList<string> paths, RecordingOptions recording, double? seconds) =>
        paths.Count == 1 && recording with { OnEvent = null, Stop = default } == new RecordingOptions()
            ? new DumpFile(InputFile.Open(paths[0]), paths[0], OptionNames.Worded(record.Warn), seconds)
            : throw new InputException(
                paths.First(DumpFile.IsNamed), "a dump file holds both bands and describes itself",
                "Give it alone, without --format, --rate, --if1, --if2, --band, --invert or --channels.");

    private void Describe(ParseResult parsed, RecordingOptions recording, string? calibrationPath, string? navigationPath)
    {
        record.Settings["format"] = recording.Format;
        record.Settings["invert"] = recording.Invert.ToString().ToLowerInvariant();
        record.Settings["channels"] = recording.Channels is var (l1, l2) ? $"{l1},{l2}" : null;
        record.Settings["seconds"] = arguments.Seconds(parsed);
        record.Settings["nav"] = navigationPath;
        record.Settings["calibration"] = calibrationPath;
        record.Settings["calibrate_first_s"] = parsed.GetValue(calibrateFirst);
        record.Settings["calibration_tecu"] = parsed.GetValue(knownTec);
    }

    /// <summary>Runs the checks of `inspect`, where the input is in files that can be read again.</summary>
    private static string Advice(IReadOnlyList<string> paths, RecordingOptions recording, ReceiverOptions options, SourceInfo info)
    {
        string advice = (recording.RateHz is null ? "" : "Check --format and --rate. ")
            + "A pipe cannot be read again: give the same stream to `codeless inspect`, which names the likely cause.";
        if (info.Length is not null)
        {
            ProgressBar.Run(
                "No satellite; looking for the cause",
                _ => advice = ProcessAdvice.WhyNothing(paths, recording, options, info.Length / info.RateHz));
        }

        return options.Calibration is null ? advice : $"If the skew has changed since the calibration, calibrate again. {advice}";
    }
}
