using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Samples;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Receiver;

/// <summary>
/// What is known of the front end during a run. An alignment is a stretch of constant skew between the bands. They are numbered, and a
/// calibration is applied only in the one that it was made in.
/// </summary>
internal sealed class CalibrationState
{
    /// <summary>Offsets nearer than this are the same tuning, read back a little differently.</summary>
    private const double SameTuningHz = 1;

    /// <summary>Weak tracks take this long to show a step, so steps within this time are one event.</summary>
    private const double SameStepSeconds = 15;

    /// <summary>A slip steps every track, but only the stronger ones may show it that soon.</summary>
    private const double SteppedShare = 1 / 3.0;

    /// <summary>
    /// With no calibration to void, an inferred slip only changes a bias that was unknown anyway. Rows are flagged for as long as code TEC
    /// takes to settle on a weak track, and after that the alignment's number alone tells of it.
    /// </summary>
    private const double FlagInferredSeconds = 900;

    /// <summary>A mirrored front end shows itself all the time, so the flag goes this long after the last evidence.</summary>
    private const double FlagMirroredSeconds = 120;

    private readonly Action<ReceiverEvent> raise;
    private readonly double rateHz;
    private readonly SourceInfo info;
    private readonly CalibrationDelays delays;
    private readonly SkewWatch levels;
    private readonly List<(double Seconds, int LiveArcs)> steps = [];
    private Calibration? calibration;
    private Skew skew;
    private double statedNs, nowSeconds;
    private double slipSeconds = double.NegativeInfinity, mirroredSeconds = double.NegativeInfinity;
    private int liveArcs;
    private bool stale, measured;
    private bool warnedOfImage;

    public CalibrationState(ReceiverOptions options, SourceInfo info)
    {
        (raise, rateHz, calibration, levels) = (options.Raise, info.RateHz, options.Calibration, new SkewWatch(info.RateHz));
        (statedNs, skew) = (calibration?.DelayNs ?? options.L2DelayNs, info.SkewUnknown ? Skew.Unknown : Skew.Known);
        this.info = info;
        delays = new CalibrationDelays(raise);
        if (calibration is null)
        {
            return;
        }

        calibration = info.JustTuned ? calibration with { Phases = null } : calibration;
        Require("second band", calibration.SecondCarrierHz, info.SecondCarrierHz, SameTuningHz);
        Require("sample rate", calibration.RateHz, info.RateHz, calibration.RateHz * 1e-9);
        Require("L1 offset", calibration.L1OffsetHz, info.L1OffsetHz, SameTuningHz);
        Require("L2 offset", calibration.L2OffsetHz, info.L2OffsetHz, SameTuningHz);
        if (!calibration.HoldsFor(info))
        {
            raise(new CalibrationOfOtherAlignment(calibration.Name));
            (calibration, skew, statedNs) = (null, Skew.Unknown, options.L2DelayNs);
        }
        else if (options.L2DelayNs != 0)
        {
            raise(new StatedDelayIgnored(calibration.Name, calibration.DelayNs));
        }

        void Require(string what, double then, double now, double toleranceHz)
        {
            if (Math.Abs(then - now) > toleranceHz)
            {
                throw new InputException(
                    calibration.Name,
                    $"it was made with another {what}, {then:G12} Hz, than the {now:G12} Hz of {info.Name}",
                    "Calibrate again with the settings that you measure with.");
            }
        }
    }

    private enum Skew
    {
        /// <summary>As the hardware always has it, or as calibrated in this run.</summary>
        Known,

        /// <summary>The measured delays have stepped once since it was known.</summary>
        Suspect,

        /// <summary>They have stepped again.</summary>
        Stepped,

        /// <summary>The source has said that it does not know.</summary>
        Unknown,
    }

    /// <summary>The number of the present alignment, from 1. It rises whenever the skew may have changed since the last rows.</summary>
    public int Alignment { get; private set; } = 1;

    /// <summary>The calibration, while it holds.</summary>
    public Calibration? Applied => skew == Skew.Known ? calibration : null;

    /// <summary>
    /// The differential delay to take off. Outside a calibration's alignment only its whole samples remain, which keep the delays in the
    /// lag window.
    /// </summary>
    public double SkewNs => calibration is null || skew == Skew.Known ? statedNs : Math.Truncate(statedNs * 1e-9 * rateHz) * 1e9 / rateHz;

    /// <summary>Whether rows are flagged: the receiver's bias is not the one that the run began with, or was calibrated for.</summary>
    public bool Unaligned =>
        skew == Skew.Unknown || (skew != Skew.Known && (calibration is not null || nowSeconds - slipSeconds < FlagInferredSeconds));

    /// <summary>Whether both bands have lately looked mirrored.</summary>
    public bool Mirrored => nowSeconds - mirroredSeconds < FlagMirroredSeconds;

    /// <summary>Whether the chip clock can lead to a fix, and so is worth its cost.</summary>
    public bool WantsChipClock => Applied?.Phases is not null;

    public EpochTerms Terms(Drift drift, double intervalSeconds, bool chipLines) => new(
        Applied,
        DelayOf,
        Unaligned ? "The bands may have slipped against each other, which voids a calibration."
        : !ChipClock.WorksAt(rateHz) ? ChipClock.RateRemedy
        : calibration is null ? "There is no calibration. A fix needs the hardware's delay and phases: see `codeless calibrate`."
        : stale ? "The calibration's phases no longer agree with the signal. Calibrate again, without retuning."
        : drift.TecuPerSecond != 0 ? "An LO error turns the phases. The warning about drift gives the correction."
        : WantsChipClock && !chipLines ? "This source does not correlate the chip clock's lines."
        : null,
        drift,
        intervalSeconds);

    /// <summary>What to take off the rows of an observable.</summary>
    public AppliedDelay DelayOf(Observable observable) =>
        Applied is { } applied ? delays.Of(observable, applied) : new AppliedDelay(SkewNs, 0);

    /// <summary>Takes what every channel measured in an epoch, before its rows are made.</summary>
    public void See(List<ChannelEpoch> channels)
    {
        delays.Compare(channels);
        foreach (ChannelEpoch channel in WantsChipClock && !warnedOfImage ? channels : [])
        {
            if (channel.Measurement is { Tones: not null } now && SignalOnItsImage.For(now.DopplerL1Hz, info) is { } warning)
            {
                warnedOfImage = true;
                raise(warning);
                break;
            }
        }
    }

    /// <summary>Takes a calibration that was made in this run, in the present alignment.</summary>
    public void Adopt(Calibration made) => (calibration, statedNs, stale, skew) = (made, made.DelayNs, false, Skew.Known);

    /// <summary>Takes the last level of an arc that has ended.</summary>
    public void Retire(ArcLevel last) => levels.Retire(last);

    /// <summary>Takes the levels of the arcs that have a row in an epoch. Call it for every epoch, before its rows are made.</summary>
    public void CloseEpoch(double seconds, IReadOnlyList<ArcLevel> live)
    {
        (nowSeconds, liveArcs) = (seconds, live.Count);
        if (live.Any(arc => levels.Stepped(arc, slipSeconds + SameStepSeconds)))
        {
            Begin(skew == Skew.Known ? Skew.Suspect : Skew.Stepped, seconds);
        }
        else if (skew == Skew.Suspect && seconds > slipSeconds + SameStepSeconds && levels.Unchanged(live, slipSeconds))
        {
            (skew, Alignment) = (Skew.Known, Alignment + 1);
            raise(new AlignmentRestored());
        }

        measured |= live.Count > 0;
    }

    /// <summary>A track's delay has stepped. Multipath or a satellite can do that to a few tracks, but only the hardware to many.</summary>
    public void NoteDelayStep(double seconds)
    {
        steps.RemoveAll(step => seconds - step.Seconds >= SameStepSeconds);
        steps.Add((seconds, liveArcs));

        // The first step may have ended some tracks already, so they are counted as they were before it.
        int arcs = steps.Max(step => step.LiveArcs);
        if (steps.Count >= Math.Max(Math.Min(2, arcs), SteppedShare * arcs) && seconds - slipSeconds >= SameStepSeconds)
        {
            Begin(skew == Skew.Known ? Skew.Suspect : Skew.Stepped, seconds);
        }
    }

    /// <summary>The source reports a gap across which the skew may have changed.</summary>
    public void NoteUnaligned() => Begin(Skew.Unknown, nowSeconds);

    /// <summary>Takes evidence that both bands are mirrored. Call it for as long as the evidence lasts.</summary>
    public void NoteMirrored(double seconds, string evidence)
    {
        if (seconds - mirroredSeconds >= FlagMirroredSeconds)
        {
            raise(new BandsMirrored(evidence));
        }

        mirroredSeconds = Math.Max(mirroredSeconds, seconds);
    }

    public void NoteStale() => VoidPhases(afterJump: false);

    /// <summary>Lost samples move the chip clock against the tones, which the residuals do not always show.</summary>
    public void NoteJump() => VoidPhases(afterJump: true);

    private void VoidPhases(bool afterJump)
    {
        if (!stale && WantsChipClock)
        {
            stale = true;
            raise(new CalibrationPhasesStale(calibration!.Name, afterJump));
        }
    }

    private void Begin(Skew next, double seconds)
    {
        if (measured || skew == Skew.Known)
        {
            raise(new AlignmentLost(Inferred: next != Skew.Unknown));
        }

        (Alignment, measured, slipSeconds) = (Alignment + (measured ? 1 : 0), false, seconds);
        skew = skew == Skew.Unknown ? skew : next;
    }
}
