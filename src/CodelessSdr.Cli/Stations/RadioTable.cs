using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Stations;

/// <summary>Reads the [radio] table of a station file.</summary>
internal static class RadioTable
{
    public static RadioSettings Read(TomlSection radio)
    {
        string? device = Device(radio);
        double rateHz = radio.Number("rate_hz", 2e6, 100e6) ?? throw radio.Missing("rate_hz", "20e6");
        BandPlan plan = StationFile.SecondBand(radio) ?? BandPlan.All[0];
        TomlSection first = radio.Table(FrequencyBand.L1.Key);
        TomlSection second = radio.Table(plan.Second.Key);
        string DeviceOf(TomlSection band) => Device(band) ?? device
            ?? throw (first.Has("device") || second.Has("device") ? band : radio).Missing("device", "\"driver=uhd,type=x300\"");

        BandSettings l1 = ReadBand(first, DeviceOf(first), 0, Signal.L1Hz, rateHz);
        BandSettings l2 = ReadBand(second, DeviceOf(second), DeviceOf(second) == l1.Device ? 1 : 0, plan.Second.Hz, rateHz);
        if ((l1.Device, l1.Channel) == (l2.Device, l2.Channel))
        {
            throw (second.Has("channel") ? second : first).Fault(
                "channel", $"both bands are on channel {l1.Channel} of one radio", "Give each band a channel of its own.");
        }

        string? format = radio.Choice("format", [.. StreamFormat.All.Select(known => known.Name)]);
        var usual = new RadioSettings(rateHz, l1, l2);
        RadioSettings settings = usual with
        {
            Plan = plan,
            ClockSource = radio.Text("clock_source")?.Trim(),
            TimeSource = radio.Text("time_source")?.Trim(),
            Format = StreamFormat.All.FirstOrDefault(known => known.Name == format),
            BufferSeconds = radio.Number("buffer_s", 0.1, 60) ?? usual.BufferSeconds,
            TimeoutSeconds = radio.Number("timeout_s", 0.5, 60) ?? usual.TimeoutSeconds,
            Settings = radio.Table("settings").Pairs().ToDictionary(),
            StreamOptions = radio.Table("stream").Pairs().ToDictionary(),
        };
        if (settings.IsTwoRadios && "internal".Equals(settings.TimeSource, StringComparison.OrdinalIgnoreCase))
        {
            throw radio.Fault(
                "time_source", "two radios cannot be aligned on their own internal PPS", "Feed both one PPS, and name its input.");
        }

        return settings;
    }

    private static string? Device(TomlSection table) => table.Text("device")?.Trim() switch
    {
        null => null,
        string text when SoapyDevice.NamesDriver(text) && !text.Any(char.IsControl) => text,
        _ => throw table.Fault("device", "the device names no driver", "Begin it with driver=, as in \"driver=uhd,type=x300\"."),
    };

    private static BandSettings ReadBand(TomlSection band, string device, int usualChannel, double carrierHz, double rateHz)
    {
        double loHz = band.Number("lo_hz", carrierHz - 0.4 * rateHz, carrierHz + 0.4 * rateHz) ?? carrierHz;
        TomlSection stages = band.Table("stage_gains_db");
        return new BandSettings(device, (int)(band.Integer("channel", 0, 63) ?? usualChannel), loHz)
        {
            ActualLoHz = band.Number("actual_lo_hz", loHz - Tuners.LargestLoErrorHz, loHz + Tuners.LargestLoErrorHz),
            Invert = band.Flag("invert") ?? false,
            GainDb = band.Number("gain_db", -100, 150),
            StageGainsDb = stages.Pairs().ToDictionary(stage => stage.Key, stage => stages.Number(stage.Key, -100, 150)!.Value),
            Antenna = band.Text("antenna")?.Trim(),
            BandwidthHz = band.Number("bandwidth_hz", 1e6, 200e6),
            Settings = band.Table("settings").Pairs().ToDictionary(),
            TuneOptions = band.Table("tune").Pairs().ToDictionary(),
        };
    }
}
