using CodelessSdr.Input;

namespace CodelessSdr.Cli;

/// <summary>Words the library's messages with the names that its settings have on the command line.</summary>
internal static class OptionNames
{
    public static string Word(Message message) => message.Word(Of);

    /// <summary>Hands events on as text.</summary>
    public static Action<ReceiverEvent> Worded(Action<string> warn) => raised => warn(Word(raised.Message));

    public static string Of(Setting setting) => setting switch
    {
        Setting.Format => "--format",
        Setting.RateHz => "--rate",
        Setting.If1Hz => "--if1",
        Setting.If2Hz => "--if2",
        Setting.SecondCarrierHz => "--band",
        Setting.Invert => "--invert",
        Setting.Channels => "--channels",

        Setting.Mode => "--mode",
        Setting.IntervalSeconds => "--interval",
        Setting.L2DelayNs => "--l2-delay",
        Setting.LoErrorHz => "--lo-error",
        Setting.MultipathTecu => "--multipath",
        Setting.Calibration => "--calibration",
        Setting.Orbits => "--nav",
        Setting.Site => "--site",
        Setting.Start => "--start",
        Setting.Threads => "--threads",

        Setting.Biases => "--biases",
        Setting.Ionex => "--ionex",
        Setting.Systems => "--systems",
        Setting.Pair => "--pair",
        Setting.ReceiverBiasNs => "--receiver-bias",
        Setting.MaskDegrees => "--mask",
        Setting.From => "--from",
        Setting.Until => "--until",
        _ => throw new ArgumentOutOfRangeException(nameof(setting)),
    };
}
