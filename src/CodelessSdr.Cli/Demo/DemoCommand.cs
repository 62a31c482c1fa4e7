using System.CommandLine;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Processing;
using CodelessSdr.Exchange;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Simulation;

namespace CodelessSdr.Cli.Demo;

/// <summary>`codeless demo`: simulates samples, gives the receiver nothing else, and compares its results with the truth.</summary>
internal static class DemoCommand
{
    private const string NoBiases =
        "TEC is in TECU. This simulated radio and its satellites have no bias, so none is removed; real ones do.";

    public static Command Create()
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder for the results.",
            HelpName = "DIR",
            DefaultValueFactory = _ => Path.Combine("out", "demo"),
        };
        var bench = new Option<bool>("--bench") { Description = "Calibrate a simulated bench, then watch a track go from float to fixed." };
        var band = new Option<string>("--band")
        {
            Description = "The second band. On L5 the sky has GPS, QZSS, Galileo and BeiDou.",
            DefaultValueFactory = _ => "l2",
            CustomParser = result => result.Tokens[0].Value.ToLowerInvariant(),
            HelpName = "l2|l5",
        };
        var command = new Command("demo", "Simulate a sky, measure it, and compare with the truth.") { output, bench, band };
        command.SetAction(parsed =>
        {
            Action<OutputFolder> show = (parsed.GetValue(band), parsed.GetValue(bench)) switch
            {
                ("l2", false) => ShowSky,
                ("l2", true) => ShowBench,
                ("l5", false) => ShowL5,
                ("l5", true) => throw new InputException("--bench", "it fixes the integers of P(Y), which L5 lacks", "Leave out --band."),
                _ => throw new InputException("--band", "it names no band that is simulated", "Give l2 or l5."),
            };
            show(OutputFolder.ForResults("demo", parsed.GetRequiredValue(output)));
        });
        return command;
    }

    private static void ShowSky(OutputFolder folder)
    {
        Scenario sky = Embedded("demo.toml");
        Console.WriteLine($"Simulating {sky.Satellites.Count} satellites for {Size(sky)}, and measuring them by all three techniques.\n");
        Measure(
            folder, sky, new ReceiverOptions { MultipathTecu = 0 },
            NoBiases + " A PRN in brackets is from the truth: the receiver found that satellite with no code at all.");
    }

    private static void ShowL5(OutputFolder folder)
    {
        Scenario sky = Embedded("l5.toml");
        Console.WriteLine($"Simulating {sky.Satellites.Count} satellites on L1 and L5 for {Size(sky)}, and measuring their pilots.\n");
        Measure(folder, sky, new ReceiverOptions(), NoBiases);
    }

    private static void ShowBench(OutputFolder folder)
    {
        // The reference is turned up, so that the calibration's own error is small beside the measurement's.
        Scenario bench = Embedded("bench.toml");
        ListedSatellite generator = bench.Satellites[0] with { Cn0DbHz = new Strengths(75, 75) };
        Scenario reference = bench with { Seconds = 6, Satellites = [generator] };
        var options = new ReceiverOptions { Mode = ReceiverMode.Codeless, OnEvent = OptionNames.Worded(Shell.Warn) };
        string path = CalibrateCommand.Destination(folder, CalibrateCommand.UsualName);
        Console.WriteLine($"Calibrating on a simulated signal generator with no ionosphere, for {Size(reference)}.\n");
        using (var source = new Excerpt(new SampleSimulator(reference), 0, null))
        {
            CalibrationFile.Write(path, CalibrateCommand.Measure(source, generator.Tecu, options));
        }

        // The same radio, with new noise, and a signal weak enough for the fix to take some seconds.
        Calibration calibration = CalibrationFile.Read(path);
        Scenario unknown = reference with
        {
            Seed = reference.Seed + 1,
            Seconds = 10,
            Satellites = [generator with { Tecu = 42, TecuPerSecond = 0.02, DopplerHz = -2100, Cn0DbHz = new Strengths(68, 68) }],
        };
        Console.WriteLine($"{CalibrateCommand.Summary(calibration)}\n\nThe true delay is {reference.FrontEnd.L2DelayNs} ns.");
        Console.WriteLine($"Measuring a weaker signal of unknown TEC through the same radio, for {Size(unknown)}.\n");
        Measure(
            folder, unknown, options with { Calibration = calibration },
            "TEC is in TECU. The calibration has removed the radio's bias. A PRN in brackets is from the truth.");
    }

    private static void Measure(OutputFolder folder, Scenario scenario, ReceiverOptions options, string biases)
    {
        var record = new RunRecord("demo") { Echo = Shell.Warn, Inputs = { scenario.Name } };
        using var source = new SampleSimulator(scenario);
        new ReceiverRun(folder, record, source.Info, options) { Truth = new SkyTruth(new Sky(scenario), biases, options.IntervalSeconds) }
            .Measure(new CodelessReceiver(source, options with { OnEvent = OptionNames.Worded(record.Warn) }));
    }

    private static string Size(Scenario scenario) => $"{scenario.Seconds} s at 2 × {scenario.FrontEnd.RateHz / 1e6} MS/s";

    /// <summary>A scenario from iq-recordings/, which is built into the program so that it runs anywhere.</summary>
    private static Scenario Embedded(string name)
    {
        using var reader = new StreamReader(typeof(DemoCommand).Assembly.GetManifestResourceStream(name)!);
        return ScenarioFile.Parse(reader.ReadToEnd(), $"the built-in scenario {name}");
    }
}
