using CodelessSdr.Input;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>All signals jumped at once.</summary>
internal sealed record SignalsJumped(double Seconds) : ReceiverEvent
{
    public override Message Message =>
        $"The signals jumped together at {Seconds:0.0#} s: samples were lost without notice, or the clock or the antenna was disturbed. "
        + $"All tracks end there. `t_s` does not count what was lost, nor does `gps_time` until the message is read again.";
}

/// <summary>Blind channels cannot follow the receiver's clock.</summary>
/// <param name="CaSought">Whether C/A, which would carry the clock, is being searched for.</param>
internal sealed record ClockTooNoisy(bool CaSought) : ReceiverEvent
{
    public override Message Message => $"Tracks keep slipping within seconds. Without C/A, weak signals need an OCXO or better{Remedy}";

    private Message Remedy => CaSought ? ", and these satellites show no C/A." : (Message)$"; with a TCXO, use {Setting.Mode} auto.";
}

/// <summary>A satellite was found at a delay that the lags do not cover.</summary>
internal sealed record PeakOutsideWindow(long DelayNs) : ReceiverEvent
{
    public override Message Message => $"A satellite's peak lies outside the lag window, at {DelayNs} ns or beyond, so it is not tracked. "
        + $"Pass {Setting.L2DelayNs} {DelayNs}.";
}

/// <summary>The product has lines a kilohertz apart.</summary>
internal sealed record CombInProduct : ReceiverEvent
{
    public override Message Message => "Both bands hold a signal that repeats each millisecond, as when a simulator sends C/A on L2 too. "
        + "Its lines in the product are not tracked, and neither is a satellite whose tones are as weak as they are.";
}
