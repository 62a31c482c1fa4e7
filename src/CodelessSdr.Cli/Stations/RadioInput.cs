using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Samples;

namespace CodelessSdr.Cli.Stations;

/// <summary>A station's radio as the INPUT of a command that otherwise reads recordings.</summary>
internal static class RadioInput
{
    /// <summary>The station that INPUT names, or null if it names recordings.</summary>
    public static StationSettings? Find(IReadOnlyList<string> paths, RecordingOptions options)
    {
        if (paths.FirstOrDefault(StationFile.IsNamed) is not { } file)
        {
            return null;
        }

        if (paths.Count > 1 || options.DescribesSamples)
        {
            throw new InputException(
                file,
                "a station file describes both bands itself",
                "Give it alone, without --format, --rate, --if1, --if2, --band or --channels.");
        }

        StationSettings station = StationFile.Read(file);
        RadioSettings radio = station.NeedRadio();
        return station with
        {
            Radio = radio with
            {
                L1 = radio.L1 with { Invert = radio.L1.Invert || options.Invert.HasFlag(Bands.L1) },
                L2 = radio.L2 with { Invert = radio.L2.Invert || options.Invert.HasFlag(Bands.L2) },
            },
        };
    }

    /// <summary>Starts a station's radio, and says how it is tuned.</summary>
    public static RadioSource Open(StationSettings station, double? seconds, Action<string> warn)
    {
        var radio = new RadioSource(station.NeedRadio(), seconds, OptionNames.Worded(warn), Shell.Stopping);
        Console.WriteLine(RadioText.Tuning(radio));
        return radio;
    }

    /// <summary>A calibration is a mean over its arcs, and those on either side of a slip have different delays.</summary>
    public static void RefuseCalibrationAcrossSlip(RadioSource? radio)
    {
        if (radio?.Health.Slips > 0)
        {
            throw new InputException(
                radio.Info.Name, "the bands may have slipped while it calibrated, so the calibration is void", "Calibrate again.");
        }
    }
}
