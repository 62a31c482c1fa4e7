using System.CommandLine;
using CodelessSdr.Cli.Inputs;
using CodelessSdr.Cli.Processing;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Cli.Terminal;
using CodelessSdr.Diagnostics;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Inspection;

/// <summary>`codeless inspect`: can this recording work, and if not, why.</summary>
internal static class InspectCommand
{
    public static Command Create()
    {
        var input = new InputOptions();
        Option<double?> l2Delay = ReceiverArguments.L2Delay();
        Option<GpsTime?> start = ReceiverArguments.Start();
        var command = new Command("inspect", "Say whether a recording can work, and if not, why. It takes a single band too.");
        input.AddTo(command);
        command.Add(l2Delay);
        command.Add(start);
        command.SetAction(parsed => Run(input.Paths(parsed), input.Options(parsed), parsed.GetValue(l2Delay) ?? 0, parsed.GetValue(start)));
        return command;
    }

    private static void Run(IReadOnlyList<string> paths, RecordingOptions options, double l2DelayNs, GpsTime? start)
    {
        InputOptions.RefuseDumps(paths, "Give it to `codeless process`.");
        if (paths.FirstOrDefault(StationFile.IsNamed) is { } station)
        {
            throw new InputException(
                station, "this is not a recording", "Make one with `codeless capture` or `codeless simulate`, and inspect its folder.");
        }

        RecordingSetup given = RecordingSetup.Read(paths, options, l2DelayNs) with { Start = start };
        foreach (RecordedBand band in given.Bands)
        {
            Console.WriteLine(BandText.Describe(new BandSurvey(band), whole: !given.IsExcerpt));
        }

        if (given.Bands is [var l1, var l2])
        {
            new PairedSource(l1, l2, options.Raise).Dispose();
        }

        Diagnosis? diagnosis = null;
        ProgressBar.Run("Looking for satellites", _ => diagnosis = new Diagnosis(given, options.Stop));
        var verdict = new RecordingVerdict(diagnosis!);
        PrintL1(diagnosis!, verdict);
        if (diagnosis!.Setup.Plan.HasPCode)
        {
            PrintTones(diagnosis);
        }
        else if (diagnosis.Trial is { } trial)
        {
            PrintPairs(trial, diagnosis.Setup);
        }

        Console.WriteLine("Techniques");
        foreach (TechniqueCheck check in verdict.Techniques())
        {
            Console.WriteLine($"  {check.Technique,-15}{(check.IsAllowed ? "yes" : "no")}: {OptionNames.Word(check.Reason)}.");
        }

        Console.WriteLine();
        foreach (Message finding in verdict.Faults().Concat(verdict.Warnings()).Concat(verdict.Causes()).Concat(verdict.Cautions()))
        {
            Console.WriteLine($"* {Table.Printable(OptionNames.Word(finding))}");
        }

        Console.WriteLine($"Verdict: {OptionNames.Word(verdict.Summary())}");
        if (given.Bands.Length == 2)
        {
            Console.WriteLine($"\n    {Table.Printable(ProcessAdvice.Command(diagnosis.Setup))}");
        }
    }

    private static void PrintL1(Diagnosis diagnosis, RecordingVerdict verdict)
    {
        double rateHz = diagnosis.Setup.Bands[0].StoredRateHz;
        bool product = diagnosis.Setup.Plan.HasPCode;
        string[] columns = ["PRN", "Doppler Hz", "code start, samples", "C/N0 dB-Hz"];
        var table = new Table(product ? [.. columns, "nominal product dB-Hz"] : columns);
        foreach (L1Sighting one in diagnosis.OnL1)
        {
            double start = (one.CodeStartSeconds + CaCode.PeriodSeconds) % CaCode.PeriodSeconds * rateHz;
            string[] cells = [$"{one.Satellite}", $"{one.DopplerHz:0}", $"{start:0}", $"{one.Cn0DbHz:0.0}"];
            table.Add(product ? [.. cells, $"{verdict.ExpectedDbHz(one):0}"] : cells);
        }

        string title = diagnosis.OnL1.All(one => CaCode.Satellites.Contains(one.Satellite)) ? "C/A satellites" : "Satellites on L1";
        string wayUp = diagnosis.KnowsWayUp ? "" : "This is too short to tell from C/A whether the band is mirrored.\n";
        Console.WriteLine(diagnosis.OnL1.Count == 0 ? $"{title}: none\n" : $"{title}\n{table}\n{wayUp}");
    }

    private static void PrintPairs(TrialRun trial, RecordingSetup setup)
    {
        FrequencyBand band = setup.Plan.Second;
        if (trial.PairDelayNs is not { } delayNs)
        {
            Console.WriteLine($"Satellites on {band}: none\n");
            return;
        }

        var table = new Table("PRN", "Codes", "C/N0 dB-Hz", $"{band} later by ns", "sigma ns");
        foreach (PairRow row in trial.BestPairRows)
        {
            table.Add(row.Satellite, row.Pair, $"{row.Cn0DbHz:0.0}", $"{setup.L2DelayNs + row.DelayNs:0.0}", $"{row.DelaySigmaNs:0.0}");
        }

        Console.WriteLine($"Satellites on {band}\n{table}");
        Console.WriteLine($"Skew between the bands: {setup.L2DelayNs + delayNs:0} ns, "
            + $"of which the ionosphere makes {1 / setup.Plan.Pairs[0].Signals.TecuPerNs:0.00} per TECU.\n");
    }

    private static void PrintTones(Diagnosis diagnosis)
    {
        if (diagnosis.Tones.Count == 0)
        {
            Console.Write(diagnosis.Setup.Bands.Length == 2 ? "Tones of the P(Y) product: none\n\n" : "");
            return;
        }

        var table = new Table("PRN", "L1 Doppler Hz", "product dB-Hz", "L2 later by ns", "sigma ns");
        foreach (ToneSighting tone in diagnosis.Tones)
        {
            L1Sighting? named = diagnosis.OnL1.FirstOrDefault(satellite => Math.Abs(satellite.DopplerHz - tone.DopplerL1Hz) < 5);
            table.Add(
                $"{named?.Satellite}",
                $"{tone.DopplerL1Hz:0.0}",
                $"{tone.Cn0DbHz:0.0}",
                $"{tone.DelayNs:0}",
                $"{tone.DelaySigmaNs:0}");
        }

        double skewNs = diagnosis.Tones.Sum(tone => tone.DelayNs / Math.Pow(tone.DelaySigmaNs, 2))
            / diagnosis.Tones.Sum(tone => 1 / Math.Pow(tone.DelaySigmaNs, 2));
        Console.WriteLine($"Tones of the P(Y) product\n{table}");
        Console.WriteLine(
            $"Skew between the bands: {skewNs:0} ns, of which the ionosphere makes {Signal.DelaySecondsPerTecu * 1e9:0.00} per TECU.\n");
    }
}
