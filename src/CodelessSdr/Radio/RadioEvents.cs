using CodelessSdr.Input;

namespace CodelessSdr.Radio;

/// <summary>A radio's samples were lost, and the timestamps tell how many.</summary>
internal sealed record SamplesLost : ReceiverEvent
{
    public override Message Message =>
        "The radio lost samples on their way to the computer. Lower rate_hz, or check its link and its driver's buffers.";
}

/// <summary>The sample buffer was full.</summary>
internal sealed record SamplesDropped : ReceiverEvent
{
    public override Message Message =>
        "Samples were dropped, because the disk or the processing fell behind. Lower rate_hz, or raise buffer_s.";
}

/// <summary>Samples were lost, and nothing tells how many.</summary>
internal sealed record SamplesLostUncounted : ReceiverEvent
{
    public override Message Message =>
        "The radio lost samples and cannot say exactly how many, so the bands may have slipped and a delay calibration is void.";
}

/// <summary>One timestamp disagreed with those before and after it.</summary>
internal sealed record TimestampIgnored : ReceiverEvent
{
    public override Message Message =>
        "The driver gave a wrong timestamp, which was ignored. Those around it show that no sample was lost.";
}

/// <summary>The timestamps advance so many times as fast as the samples.</summary>
internal sealed record TimestampsOffRate(string Device, double Pace) : ReceiverEvent
{
    public override Message Message =>
        $"{Device}: the driver's timestamps run at {Pace:0.###} times the pace of its samples, so they are ignored, and a loss shows only "
        + $"if the driver reports it. Check that the radio really runs at rate_hz, and update the driver.";
}

/// <summary>A tuner's synthesizer is dithered, so its phase is not tied to the reference.</summary>
internal sealed record TunerDithers(string Tuner) : ReceiverEvent
{
    public override Message Message =>
        $"The {Tuner} tuner dithers its synthesizer, and the stock librtlsdr cannot switch that off. Users report that the phases of two "
        + $"such tuners then drift apart, which would look like a change of TEC. See docs/radios.md.";
}

/// <summary>Two radios cannot be started on one sample.</summary>
internal sealed record NoCommonTimestamps : ReceiverEvent
{
    public override Message Message =>
        "The two radios have no common timestamps, so the skew between the bands must be found from the signals, and a stored "
        + "delay calibration is void.";
}

/// <summary>Nothing can tell whether a radio runs on its frequency reference.</summary>
internal sealed record ReferenceUnchecked(string Device, string Reason) : ReceiverEvent
{
    public override Message Message => $"{Device}: {Reason}, so nothing checks that it runs on the intended frequency reference.";
}

/// <summary>A lock sensor did not answer.</summary>
internal sealed record SensorReadFailed(string Error) : ReceiverEvent
{
    public override Message Message => $"{Error} The run goes on, and the sensor is read again.";
}

/// <summary>A driver lists no settings, so a name cannot be checked.</summary>
internal sealed record SettingUnchecked(string Device, string Key) : ReceiverEvent
{
    public override Message Message => $"{Device}: the driver lists no settings, so {Key} was passed on unchecked and may have no effect.";
}

/// <summary>A rate or a gain came out otherwise than asked.</summary>
internal sealed record SettingAdjusted(Message Text) : ReceiverEvent
{
    public override Message Message => Text;
}

/// <summary>A band clips, or is too weak.</summary>
internal sealed record LevelOutOfRange(string Band, string Advice) : ReceiverEvent
{
    public override Message Message => $"{Band} {Advice}.";
}
