using System.CommandLine;
using System.Diagnostics;
using CodelessSdr.Cli.Inputs;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Cli.Terminal;
using CodelessSdr.Dsp;
using CodelessSdr.Receiver;
using CodelessSdr.Simulation;

namespace CodelessSdr.Cli.Bench;

/// <summary>`codeless bench`: times the whole receiver on this machine, on a simulated sky held in memory.</summary>
internal static class BenchCommand
{
    private const double Seconds = 3.05, UsualRateHz = 24e6;
    private const int Satellites = 8, Runs = 3;

    /// <summary>A live run needs this much to spare, for the radio's driver and for searches.</summary>
    private const double Headroom = 1.5;

    public static Command Create()
    {
        Option<double?> rate = NumberOption.Create("--rate", "HZ", 2e6, 50e6, "The sample rate of each band. The default is 24e6.");
        var command = new Command("bench", "Measure what sample rate this machine sustains.") { rate };
        command.SetAction(parsed => Run(parsed.GetValue(rate) ?? UsualRateHz));
        return command;
    }

    private static void Run(double rateHz)
    {
        var table = new Table("Mode", "Satellites tracked", "Times real time", "MS/s per band", $"Live at {rateHz / 1e6:G4} MS/s");
        string? sustained = null;
        ProgressBar.Run("Measuring", progress =>
        {
            using var simulator = new SampleSimulator(Sky(rateHz));
            using StoredSamples stored = StoredSamples.Of(simulator, Shell.Stopping);
            foreach (ReceiverMode mode in (ReceiverMode[])[ReceiverMode.Codeless, ReceiverMode.Aided, ReceiverMode.Auto])
            {
                progress(0.5 + 0.15 * table.Rows.Count);

                // The first run also compiles the code, so the best of a few is the machine's figure.
                (double elapsed, int tracked) = Enumerable.Range(0, Runs).Select(_ => Time(stored, mode)).Min();
                double speed = Seconds / elapsed;
                string name = mode.ToString().ToLowerInvariant();
                sustained = speed >= Headroom ? name : sustained;
                table.Add(
                    name, $"{tracked}", $"{speed:F1}", $"{speed * rateHz / 1e6:F0}",
                    speed >= Headroom ? "yes" : speed >= 1 ? "barely" : "no");
            }
        });
        Console.WriteLine(
            $"2 x {rateHz / 1e6:G4} MS/s, simulated, on {Environment.ProcessorCount} cores with {(int)VectorWidths.Widest}-bit vectors:\n");
        Console.WriteLine(table);
        Console.WriteLine(sustained is null
            ? "\nThis machine sustains no mode live at this rate. Try a lower --rate."
            : $"\nThe fullest mode that this machine sustains live at this rate is --mode {sustained}.");
        Console.WriteLine("This includes the first search, so a long run is a little faster. Reading a disk or a radio comes on top.");
        Console.WriteLine("Above this rate each sample costs more, as more lags are needed: use --rate to measure there.");
    }

    private static (double Elapsed, int Tracked) Time(StoredSamples stored, ReceiverMode mode)
    {
        GC.Collect();
        long start = Stopwatch.GetTimestamp();
        using StoredSamples source = stored.Rewound();
        Epoch[] epochs = [.. new CodelessReceiver(source, new ReceiverOptions { Mode = mode }).Run(Shell.Stopping)];
        Shell.Stopping.ThrowIfCancellationRequested();
        return (Stopwatch.GetElapsedTime(start).TotalSeconds, epochs[^1].Rows.Count);
    }

    private static Scenario Sky(double rateHz) => new()
    {
        Seconds = Seconds,
        FrontEnd = new FrontEnd { RateHz = rateHz },
        Satellites =
        [
            .. Enumerable.Range(1, Satellites).Select(prn => new ListedSatellite(prn)
            {
                RangeMetres = 20e6 + 0.51e6 * prn,
                DopplerHz = 870 * prn - 4000,
                Tecu = 12 * prn,
                Cn0DbHz = new Strengths(49, 47, 48, 46),
            }),
        ],
    };
}
