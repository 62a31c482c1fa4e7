using System.CommandLine;
using CodelessSdr.Cli.Inputs;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Cli.Terminal;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Processing;

/// <summary>`codeless calibrate`: a front end's delay and phases, from a recording of a source of known TEC.</summary>
internal static class CalibrateCommand
{
    public const string UsualName = "calibration.json";
    private const double UsualRadioSeconds = 30;

    public static Command Create()
    {
        (InputOptions input, ReceiverArguments arguments) = (new(), new());
        Option<double?> tec = ReceiverArguments.KnownTec("The source's steady TEC: 0 for a signal generator with no ionosphere.");
        tec.Required = true;
        var output = new Option<string>("--out") { Description = "The calibration file to write.", HelpName = "FILE", Required = true };
        var command = new Command("calibrate", "Measure a front end's delay and phases on a source of known TEC.") { tec, output };
        input.AddTo(command);
        arguments.AddCommonTo(command);
        command.SetAction(parsed =>
        {
            IReadOnlyList<string> paths = input.Paths(parsed);
            InputOptions.RefuseDumps(paths, "Use `codeless process --calibrate-first`.");
            RecordingOptions recording = input.Options(parsed);
            StationSettings? station = RadioInput.Find(paths, recording) is { } found ? found with { CalibrationPath = null } : null;
            double? seconds = arguments.Seconds(parsed);
            RadioSource? radio = station is null ? null : RadioInput.Open(station, seconds ?? UsualRadioSeconds, Shell.Warn);
            using var source = new Excerpt(radio ?? Recording.Open(paths, recording), 0, seconds);
            string path = parsed.GetRequiredValue(output);
            if (Path.GetFileName(path).Trim().Length == 0)
            {
                throw new InputException("--out", $"\"{path}\" is not a file's name", "Name one, such as bench.json.");
            }

            Destination(new OutputFolder(Path.GetDirectoryName(Path.GetFullPath(path))!, paths), Path.GetFileName(path));
            (double tecu, ReceiverOptions options) = (parsed.GetValue(tec)!.Value, arguments.Read(parsed, Shell.Warn, station));
            Calibration calibration = radio is null ? Measure(source, tecu, options) : MeasureRadio(radio, tecu, options);
            CalibrationFile.Write(path, calibration);
            Console.WriteLine($"{Summary(calibration)}\n\nWrote {path}. Pass it to `codeless process --calibration`.");
            Console.WriteLine(calibration.Phases is null
                ? "It has no phases: it corrects the delay, and tracks stay float."
                : "Its phases hold until the radio is retuned or restarted.");
        });
        return command;
    }

    /// <summary>Calibrates with a progress bar. An interrupted measurement is dropped, so that it cannot replace a better one.</summary>
    public static Calibration Measure(Excerpt source, double tecu, ReceiverOptions options)
    {
        Calibration? calibration = null;
        try
        {
            ProgressBar.Run("Calibrating", done =>
            {
                source.Progress = done;
                calibration = Calibrator.Measure(source, tecu, options, stop: Shell.Stopping);
            });
        }
        catch (InputException) when (Shell.Stopping.IsCancellationRequested)
        {
            // Stopped before it found a signal.
        }

        Shell.Stopping.ThrowIfCancellationRequested();
        return calibration!;
    }

    /// <summary>Calibrates with a live table. Only the delay is kept, because the phases go when the radio is closed.</summary>
    private static Calibration MeasureRadio(RadioSource radio, double tecu, ReceiverOptions options)
    {
        if (radio.Info.SkewUnknown)
        {
            throw new InputException(radio.Info.Name, "the delay between the radios changes at each start, so a stored calibration is void",
                "Calibrate and measure in one run, with `codeless process --calibrate-first`.");
        }

        Calibration? calibration = null;
        var receiver = new CodelessReceiver(radio, options)
        {
            CalibrateFirst = (tecu, double.PositiveInfinity, made => calibration = made),
        };
        LiveTable.Run("Calibrating", show =>
        {
            foreach (Epoch epoch in receiver.Run(CancellationToken.None))
            {
                Shell.Stopping.ThrowIfCancellationRequested();
                show(epoch);
            }
        }, () => RadioText.Line(radio.Health));
        Shell.Stopping.ThrowIfCancellationRequested();
        RadioInput.RefuseCalibrationAcrossSlip(radio);
        Console.WriteLine("A radio's phases change each time it is tuned. To use them too, run `codeless process --calibrate-first`.");
        if (radio.Info.Opening is not null)
        {
            Shell.Warn("Two radios take a new skew each time they are opened, even on one PPS, so no later run on them applies this "
                + "calibration. Use `codeless process --calibrate-first`, or let `codeless tec` estimate the bias.");
        }

        return calibration! with { Phases = null };
    }

    /// <summary>The path for a calibration, which may replace only another calibration.</summary>
    public static string Destination(OutputFolder folder, string name)
    {
        string path = folder.File(name);
        try
        {
            _ = OutputFolder.HoldsData(path) ? CalibrationFile.Read(path) : null;
            return path;
        }
        catch (InputException error)
        {
            throw new InputException(
                path, "exists and is not a calibration that can be read, so it is kept", "Move it, or choose another --out.", error);
        }
    }

    public static Table Summary(Calibration calibration)
    {
        var table = new Table("Measured", "Value", "Sigma", "Unit");
        void Add(string name, double value, double sigma, string unit) => table.Add(name, Csv.Number(value, 5), Csv.Number(sigma, 5), unit);
        FrequencyBand second = BandPlan.All.First(plan => plan.Second.Hz == calibration.SecondCarrierHz).Second;
        double tecuPerNs = new SignalPair(SignalPair.P1P2.First, new GnssSignal("", second.Hz)).TecuPerNs;
        Add($"Delay of {second} after L1, {calibration.Observable}", calibration.DelayNs, calibration.DelaySigmaNs, "ns");
        Add("  the same as TEC", calibration.DelayNs * tecuPerNs, calibration.DelaySigmaNs * tecuPerNs, "TECU");
        foreach (OtherDelay other in calibration.Others.All)
        {
            Add($"Delay of {second} after L1, {other.Observable}", calibration.DelayNs + other.OffsetNs, other.SigmaNs, "ns");
        }

        if (calibration.Phases is { } phases)
        {
            Add("Sum tone's offset", phases.T1Ns, phases.T1SigmaNs, "ns");
            Add("Difference tone's offset", phases.T2Ns, phases.T2SigmaNs, "ns");
        }

        return table;
    }
}
