using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Signals;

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

/// <summary>Rows take a delay that was measured on another observable.</summary>
/// <param name="Calibration">The calibration's name.</param>
/// <param name="Wanted">The rows' observable.</param>
/// <param name="Lender">The calibration's, if it says.</param>
/// <param name="UsualNs">How far such two usually differ.</param>
internal sealed record CalibrationBorrowed(string Calibration, Observable Wanted, Observable? Lender, double UsualNs) : ReceiverEvent
{
    public override Message Message => $"{Cause} Real filters make techniques and codes differ by about {UsualNs} ns, so {Consequence}. "
        + $"Calibrate again, in {Setting.Mode} auto and on a source that sends these signals.";

    private string Cause => Lender is null
        ? $"{Calibration} does not say which technique it was made with, and {Wanted} rows borrow its delay."
        : $"{Calibration} has no usable delay for {Wanted}, so those rows borrow that of {Lender}.";

    private string Consequence => Wanted.IsPCode && Lender?.IsPCode != false
        ? "their sigma is widened as far as the two techniques are seen to differ or may do so"
        : "their sigma is widened by that";
}

/// <summary>A bench signal lies so near a tuner's LO that it overlaps its own image.</summary>
internal sealed record SignalOnItsImage(FrequencyBand Band, double FromLoHz) : ReceiverEvent
{
    /// <summary>Farther out, the image turns forty times a second against the signal, and an epoch averages it away.</summary>
    private const double NearHz = 20;

    public override Message Message => $"The signal lies {Math.Abs(FromLoHz):0.0} Hz from the centre of {Band}. On a zero-IF tuner, IQ "
        + $"imbalance then puts its image on top of it, which shifts the delay and the phases and can give a wrong fix. "
        + $"Give the generator a Doppler of 500 Hz or more, or tune off the carrier.";

    /// <summary>The warning for a signal of some Doppler on L1, if it needs one.</summary>
    public static SignalOnItsImage? For(double dopplerL1Hz, SourceInfo info)
    {
        SignalOnItsImage[] bands =
        [
            new(FrequencyBand.L1, info.L1OffsetHz + dopplerL1Hz),
            new(info.Plan.Second, info.L2OffsetHz + dopplerL1Hz * info.Plan.Second.PerL1),
        ];
        return Array.Find(bands, band => Math.Abs(band.FromLoHz) < NearHz);
    }
}

/// <summary>Both bands' spectra seem to be reversed.</summary>
internal sealed record BandsMirrored(string Evidence) : ReceiverEvent
{
    public override Message Message => $"Both bands look mirrored: {Evidence}. That reverses Doppler and phase TEC, and rows are "
        + $"flagged `mirrored` while it lasts. Pass {Setting.Invert} both, or drop it if you did.";
}
