using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Samples;
using CodelessSdr.Tracking.Codeless;
using static System.FormattableString;

namespace CodelessSdr.Receiver;

/// <summary>The calibration of a run, and how much of it still holds.</summary>
internal sealed class CalibrationState
{
    /// <summary>Offsets nearer than this are the same tuning, read back a little differently.</summary>
    private const double SameTuningHz = 1;

    private readonly Action<string> warn;
    private readonly double rateHz;
    private Calibration? calibration;
    private bool stale;

    public CalibrationState(ReceiverOptions options, SourceInfo info, Action<string> warn)
    {
        (this.warn, rateHz, calibration) = (warn, info.RateHz, options.Calibration);
        SkewNs = calibration?.DelayNs ?? options.L2DelayNs;
        if (calibration is null)
        {
            return;
        }

        Require("sample rate", calibration.RateHz, info.RateHz, calibration.RateHz * 1e-9);
        Require("L1 offset", calibration.L1OffsetHz, info.L1OffsetHz, SameTuningHz);
        Require("L2 offset", calibration.L2OffsetHz, info.L2OffsetHz, SameTuningHz);
        if (options.L2DelayNs != 0)
        {
            warn(Invariant($"--l2-delay is not applied, because {calibration.Name} holds the whole delay ({calibration.DelayNs:F2} ns)."));
        }

        void Require(string what, double then, double now, double toleranceHz)
        {
            if (Math.Abs(then - now) > toleranceHz)
            {
                throw new InputException(
                    calibration.Name,
                    Invariant($"it was made with another {what}, {then:G12} Hz, than the {now:G12} Hz of {info.Name}"),
                    "Calibrate again with the settings that you measure with.");
            }
        }
    }

    /// <summary>The differential delay that is not the ionosphere's.</summary>
    public double SkewNs { get; private set; }

    /// <summary>The bands may have slipped against each other.</summary>
    public bool Unaligned { get; private set; }

    /// <summary>Whether the chip clock can lead to a fix, and so is worth its cost.</summary>
    public bool WantsChipClock => calibration?.Phases is not null;

    public EpochTerms Terms(Drift drift, double intervalSeconds, bool chipLines) => new(
        calibration,
        SkewNs,
        Unaligned ? "The bands may have slipped against each other, which voids a calibration."
        : !ChipClock.WorksAt(rateHz) ? ChipClock.RateRemedy
        : calibration is null ? "There is no calibration. A fix needs the hardware's delay and phases: see `codeless calibrate`."
        : stale ? "The calibration's phases no longer agree with the signal. Calibrate again, without retuning."
        : drift.TecuPerSecond != 0 ? "An LO error turns the phases: see --lo-error."
        : WantsChipClock && !chipLines ? "This source does not correlate the chip clock's lines."
        : null,
        drift,
        intervalSeconds);

    /// <summary>Takes a calibration that was made in this run.</summary>
    public void Adopt(Calibration made) => (calibration, SkewNs, stale, Unaligned) = (made, made.DelayNs, false, false);

    public void NoteStale()
    {
        if (!stale)
        {
            stale = true;
            warn($"The phases in {calibration?.Name} no longer agree with the signal, as after a retune. Its delay is still applied, "
                + "and tracks stay float.");
        }
    }

    /// <summary>Lost samples move the chip clock against the tones, which the residuals do not always show.</summary>
    public void NoteJump()
    {
        if (!stale && WantsChipClock)
        {
            stale = true;
            warn($"The phases in {calibration?.Name} do not hold across that jump. Its delay is still applied, and tracks stay float.");
        }
    }

    public void NoteUnaligned()
    {
        if (!Unaligned)
        {
            Unaligned = true;
            warn("The bands may have slipped against each other. Any delay calibration is void from here on, "
                + "and rows are flagged `unaligned`.");
        }
    }
}
