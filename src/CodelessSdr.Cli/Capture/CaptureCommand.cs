using System.CommandLine;
using CodelessSdr.Cli.Inputs;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Cli.Terminal;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Samples.Formats;

namespace CodelessSdr.Cli.Capture;

/// <summary>`codeless capture`: from a radio to a SigMF pair.</summary>
internal static class CaptureCommand
{
    /// <summary>Left free, so that the metadata can be saved and the rest of the computer goes on working.</summary>
    private const long ReserveBytes = 100_000_000;

    public static Command Create()
    {
        var station = new Argument<string>("STATION") { Description = "A station file with a [radio]; see docs/radios.md." };
        var output = new Option<string>("--out") { Description = "The folder for the recording.", HelpName = "DIR", Required = true };
        Option<double?> seconds =
            NumberOption.Create("--seconds", "S", 0.001, 1e9, "How long to record. The default is until Ctrl-C or a nearly full disk.");
        var command = new Command("capture", "Record both bands from a radio, as SigMF.") { station, output, seconds };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(station), parsed.GetRequiredValue(output), parsed.GetValue(seconds)));
        return command;
    }

    private static void Run(string stationPath, string output, double? seconds)
    {
        StationSettings station = StationFile.Read(stationPath);
        station.NeedRadio();
        string folder = new OutputFolder(output, stationPath).Path;
        SigMfWriter.RefuseExisting(folder);

        using RadioSource radio = RadioInput.Open(station, seconds, Shell.Warn);
        double bytesPerSecond = 2 * radio.Info.RateHz * radio.Format.SampleBytes;
        double roomSeconds = Math.Max(0, (FreeSpace.Bytes(folder) ?? double.PositiveInfinity) - ReserveBytes) / bytesPerSecond;
        double neededSeconds = seconds ?? 1;
        if (roomSeconds < neededSeconds)
        {
            throw new InputException(folder,
                $"{neededSeconds} s of samples take {neededSeconds * bytesPerSecond / 1e9:0.###} GB, "
                + $"and there is room for {roomSeconds:F1} s",
                "Record for less time, free some space, or set format = \"CS8\" in [radio].");
        }

        Console.WriteLine($"Recording {bytesPerSecond / 1e6:F0} MB/s, with room for {roomSeconds:F0} s.");
        var header = new SigMfHeader(radio.Format, radio.Info.RateHz, radio.L1.LoHz, radio.L2.LoHz, radio.Info.Start)
        {
            Second = radio.Info.Plan.Second,
            Description = $"Captured at {station.Name} from {radio.Info.Name}.",
            Hardware = RadioText.Tuning(radio),
            Opening = radio.Info.Opening,
        };
        using var writer = new SigMfWriter(folder, header);
        try
        {
            LiveTable.Show("Capturing", show => Copy(radio, writer, folder, show));
        }
        finally
        {
            Console.WriteLine($"{RadioText.Line(radio.Health)}\nWrote {writer.Samples / radio.Info.RateHz:0.###} s to {folder}.");
        }
    }

    /// <summary>This thread may stall on the disk. The radio's own thread goes on filling the buffer meanwhile.</summary>
    private static void Copy(RadioSource radio, SigMfWriter writer, string folder, Action<string> show)
    {
        long nextLook = 0;
        while (radio.ReadBytes(int.MaxValue, out ReadOnlySpan<byte> l1, out ReadOnlySpan<byte> l2) is { Count: > 0 } read)
        {
            if (read.Gap is { } gap)
            {
                writer.Skip(gap);
            }

            writer.Write(l1, l2);
            if (writer.Samples >= nextLook)
            {
                nextLook = writer.Samples + (long)(radio.Info.RateHz / 20);
                show($"Capturing: {writer.Samples / radio.Info.RateHz:F1} s\n{RadioText.Line(radio.Health)}");
                if (FreeSpace.Bytes(folder) < ReserveBytes)
                {
                    throw new InputException(folder, "its disk is nearly full, so the capture has ended", "The recording so far is whole.");
                }
            }
        }
    }
}
