using CodelessSdr.Input;

namespace CodelessSdr.Cli.Stations;

/// <summary>Words the library's messages with the names that its settings have in a station file.</summary>
internal static class StationKeys
{
    public static string Word(Message message) => message.Word(setting => setting switch
    {
        Setting.Format => "format",
        Setting.RateHz => "rate_hz",
        Setting.If1Hz => "if1_hz",
        Setting.If2Hz => "if2_hz",
        Setting.SecondCarrierHz => "band",
        Setting.Invert => "invert",
        Setting.Channels => "channels",
        Setting.Mode => "mode",
        Setting.IntervalSeconds => "interval_s",
        Setting.L2DelayNs => "l2_delay_ns",
        Setting.LoErrorHz => "lo_error_hz",
        Setting.MultipathTecu => "multipath_tecu",
        Setting.Calibration => "calibration",
        Setting.Orbits => "nav",
        Setting.Site => "[site]",
        Setting.Start => "start",
        Setting.Threads => "threads",
        _ => OptionNames.Of(setting),
    });
}
