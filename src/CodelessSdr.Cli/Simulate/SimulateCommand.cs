using System.CommandLine;
using CodelessSdr.Cli.Inputs;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Terminal;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples.Formats;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Cli.Simulate;

/// <summary><c>codeless simulate</c>: a scenario's samples, and the truth to judge a receiver by.</summary>
internal static class SimulateCommand
{
    /// <summary>A month of seconds, or about 3 GB of text.</summary>
    private const double MostEpochs = 31 * 86_400;

    public static Command Create()
    {
        var path = new Argument<string>("SCENARIO") { Description = "A scenario in TOML, such as iq-recordings/demo.toml." };
        var output = new Option<string>("--out")
        {
            Description = "The folder for the recording and the truth.",
            HelpName = "DIR",
            Required = true,
        };
        Option<double?> seconds =
            NumberOption.Create("--seconds", "S", 0.001, ScenarioFile.MostSeconds, "The length, in place of the scenario's.");
        Option<double?> seed = NumberOption.Create("--seed", "N", 0, uint.MaxValue, "The seed, in place of the scenario's.", whole: true);
        Option<double?> interval =
            NumberOption.Create("--interval", "S", 0.001, 86_400, "Seconds between rows of truth.csv. The default is 1.");
        var truthOnly = new Option<bool>("--truth-only") { Description = "Write no samples." };
        var command = new Command("simulate", "Write a simulated two-band recording as SigMF, and the truth.")
        {
            path, output, seconds, seed, interval, truthOnly,
        };
        command.SetAction(parsed =>
        {
            Scenario scenario = ScenarioFile.Read(parsed.GetRequiredValue(path));
            scenario = scenario with
            {
                Seconds = parsed.GetValue(seconds) ?? scenario.Seconds,
                Seed = (uint?)parsed.GetValue(seed) ?? scenario.Seed,
            };
            return Run(scenario, parsed.GetRequiredValue(output), parsed.GetValue(interval) ?? 1, !parsed.GetValue(truthOnly));
        });
        return command;
    }

    private static int Run(Scenario scenario, string output, double interval, bool samples)
    {
        if (scenario.Seconds / interval > MostEpochs)
        {
            throw double.IsFinite(scenario.Seconds)
                ? new InputException(
                    scenario.Name, $"its truth would have over {MostEpochs} epochs", "Give fewer --seconds or a longer --interval.")
                : new InputException(scenario.Name, "it has no end", "Give --seconds.");
        }

        string? navigation = scenario.Orbits?.NavigationFile;
        Orbits? orbits = navigation is null ? null : NavigationFile.Read(navigation, Shell.Warn);
        var sky = new Sky(scenario, orbits);
        var folder = OutputFolder.ForResults("simulate", output, scenario.Name, navigation);

        // Even without samples: the truth of a recording that is there must not be replaced by another's.
        SigMfWriter.RefuseExisting(folder.Path);
        (string truth, string biases) = (folder.File("truth.csv"), folder.File("true-biases.csv"));
        (string trueOrbits, string runJson) = (folder.File("true-orbits.rnx"), folder.File(RunRecord.FileName));
        if (samples)
        {
            RequireRoom(scenario, folder.Path);
        }

        RunRecord record = Describe(scenario, interval, samples);
        foreach (string warning in Warnings(sky))
        {
            record.Warn(warning);
        }

        record.Write(runJson);
        File.Delete(trueOrbits);

        // The truth goes first, so that a recording which is cut short still has it.
        ProgressBar.Run("Truth", progress => WriteTruth(truth, sky, interval, progress));
        Shell.Stopping.ThrowIfCancellationRequested();
        WholeFile.Write(biases, string.Concat(TruthCsv.Biases(sky).Select(line => line + "\n")));
        if (scenario.Orbits is not null)
        {
            WholeFile.Write(trueOrbits, NavigationWriter.Text(sky.OrbitsUntil(scenario.Seconds), DateTime.UtcNow));
        }

        double written = scenario.Seconds;
        if (samples)
        {
            ProgressBar.Run("Samples", progress => written =
                SimulatedRecording.Write(scenario, orbits, folder.Path, done => progress(done / scenario.Seconds), Shell.Stopping));
        }

        record.Status = Shell.Stopping.IsCancellationRequested ? "interrupted" : "complete";
        record.Write(runJson);
        Console.WriteLine($"Wrote {written:0.###} s of {(samples ? $"L1, {scenario.Plan.Second} and truth" : "truth")} to {folder.Path}.");
        Shell.Stopping.ThrowIfCancellationRequested();
        return Shell.Success;
    }

    private static IEnumerable<string> Warnings(Sky sky)
    {
        Scenario scenario = sky.Scenario;
        string source = scenario.Orbits?.NavigationFile ?? "the built-in constellation";
        IEnumerable<SatelliteId> kept = (scenario.Orbits?.Prns ?? []).Select(SatelliteId.FromPrn);
        foreach (SatelliteId satellite in scenario.Disturbed.Concat(kept).Except(sky.Satellites))
        {
            yield return $"{scenario.Name} names {satellite}, which is not in {source}. It is left out.";
        }

        if (scenario.Orbits is not null && !sky.Satellites.Any(satellite => sky.Ephemeris(satellite, scenario.Seconds) is not null))
        {
            yield return $"{source} ends before the scenario does, so its satellites vanish. Give fewer --seconds, or a longer file.";
        }
    }

    private static void RequireRoom(Scenario scenario, string folder)
    {
        double perSecond = 2 * scenario.FrontEnd.RateHz * SimulatedRecording.Format(scenario.FrontEnd).SampleBytes;
        double free = FreeSpace.Bytes(folder) ?? double.PositiveInfinity;
        if (perSecond * scenario.Seconds > free)
        {
            throw new InputException(
                folder, $"the samples need {perSecond * scenario.Seconds / 1e9:0.#} GB, and {free / 1e9:0.#} GB is free",
                $"Give --seconds under {Math.Floor(free / perSecond)}, or --truth-only.");
        }
    }

    /// <summary>Rows fall in the middles of the intervals, as those of <c>process</c> do.</summary>
    private static void WriteTruth(string path, Sky sky, double interval, Action<double> progress)
    {
        using var file = new RecordFile(path);
        file.WriteLines([TruthCsv.Header(sky.Scenario.Plan)]);
        interval = Math.Min(interval, sky.Scenario.Seconds);
        int epochs = (int)Math.Round(sky.Scenario.Seconds / interval, MidpointRounding.AwayFromZero);
        foreach ((int epoch, IEnumerable<string> rows) in
            TruthCsv.Epochs(sky, interval, epochs).TakeWhile(_ => !Shell.Stopping.IsCancellationRequested).Index())
        {
            file.WriteLines(rows);
            progress((double)epoch / epochs);
        }
    }

    private static RunRecord Describe(Scenario scenario, double interval, bool samples)
    {
        var record = new RunRecord("simulate")
        {
            Status = "running",
            Echo = Shell.Warn,
            Site = scenario.Orbits?.Site,
            Settings = { ["seed"] = scenario.Seed, ["seconds"] = scenario.Seconds, ["interval_s"] = interval, ["truth_only"] = !samples },
        };
        record.Inputs.AddRange(new[] { scenario.Name, scenario.Orbits?.NavigationFile }.OfType<string>());
        return record;
    }
}
