using CodelessSdr.Input;

namespace CodelessSdr.Receiver;

/// <summary>The skew between the bands may have changed, so a new alignment begins.</summary>
/// <param name="Inferred">The measured delays show it, and the source did not report it.</param>
internal sealed record AlignmentLost(bool Inferred) : ReceiverEvent
{
    public override Message Message => "The bands may have slipped against each other. A new alignment begins, with a receiver bias of "
        + "its own. No delay calibration is applied in it, and rows are flagged `unaligned`.";
}

/// <summary>An inferred slip proved to be none.</summary>
internal sealed record AlignmentRestored : ReceiverEvent
{
    public override Message Message =>
        "The delays are as they were before the suspected slip, so the bands did not slip and rows are no longer flagged `unaligned`.";
}

/// <summary>A calibration was made before two radios were last opened.</summary>
internal sealed record CalibrationOfOtherAlignment(string Calibration) : ReceiverEvent
{
    public override Message Message =>
        $"The calibration in {Calibration} is not applied, because two radios take a new skew each time they are opened. Rows are flagged "
        + "`unaligned`. Calibrate at the start of the run itself, or let `codeless tec` estimate the receiver's bias.";
}

/// <summary>A delay was stated as well as a calibration.</summary>
internal sealed record StatedDelayIgnored(string Calibration, double DelayNs) : ReceiverEvent
{
    public override Message Message =>
        $"{Setting.L2DelayNs} is not applied, because {Calibration} holds the whole delay ({DelayNs:F2} ns).";
}

/// <summary>A calibration's phases no longer hold, though its delay does.</summary>
internal sealed record CalibrationPhasesStale(string Calibration, bool AfterJump) : ReceiverEvent
{
    public override Message Message =>
        $"The phases in {Calibration} {(AfterJump ? "do not hold across that jump" : "no longer agree with the signal, as after a retune")}"
        + ". Its delay is still applied, and tracks stay float.";
}

/// <summary>Both bands' spectra seem to be reversed.</summary>
internal sealed record BandsMirrored(string Evidence) : ReceiverEvent
{
    public override Message Message => $"Both bands look mirrored: {Evidence}. That reverses Doppler and phase TEC, and rows are "
        + $"flagged `mirrored` while it lasts. Pass {Setting.Invert} both, or drop it if you did.";
}
