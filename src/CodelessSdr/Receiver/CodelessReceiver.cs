using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Samples;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Receiver;

/// <summary>
/// Measures TEC from L1 and L2 samples without the P(Y) code. It streams in constant memory, and gives the same rows whatever the
/// source's read sizes and the number of threads.
/// </summary>
public sealed class CodelessReceiver
{
    private const double ShortestIntervalSeconds = 0.1, LongestIntervalSeconds = 3600, MostSkewNs = 1e6, MostLoErrorHz = 1e4;

    /// <summary>An epoch holds its 50 Hz samples in memory.</summary>
    private const double LongestHighRateIntervalSeconds = 60;
    private const int MostThreads = 64;

    private readonly IFrameSource source;
    private readonly ReceiverOptions options;
    private readonly CalibrationState calibration;
    private readonly SkewFinder? finder;
    private Tracker? tracker;
    private LagWindow? lags;

    /// <summary>Sets up a receiver on a source, which the caller disposes afterwards.</summary>
    /// <exception cref="InputException">An option is out of range, or the calibration belongs to another band, rate or tuning.</exception>
    public CodelessReceiver(ISampleSource source, ReceiverOptions? options = null)
        : this(source, options ?? new ReceiverOptions(), source.Info.MaySlip ? new SkewFinder(source, options ?? new()) : null)
    {
    }

    private CodelessReceiver(ISampleSource source, ReceiverOptions options, SkewFinder? finder)
        : this(new SampleCorrelator(finder ?? source), options) => this.finder = finder;

    internal CodelessReceiver(IFrameSource source, ReceiverOptions options)
    {
        (this.source, this.options) = (source, options);
        SampleCorrelator.CheckRate(source.Info);
        Require($"{Setting.IntervalSeconds}", options.IntervalSeconds, ShortestIntervalSeconds,
            options.HighRate ? LongestHighRateIntervalSeconds : LongestIntervalSeconds,
                options.HighRate ? "seconds with 50 Hz output" : "seconds");
        Require($"{Setting.L2DelayNs}", options.L2DelayNs, -MostSkewNs, MostSkewNs, "nanoseconds");
        Require($"{Setting.LoErrorHz}", options.LoErrorHz, -MostLoErrorHz, MostLoErrorHz, "hertz");
        Require($"{Setting.MultipathTecu}", options.MultipathTecu ?? 0, 0, Multipath.MostTecu, "TECU");
        Require($"{Setting.Threads}", options.Threads, 0, MostThreads, "threads");
        if (options.Mode != ReceiverMode.Auto && source.Info.Plan is { HasPCode: false, Second: var band })
        {
            throw new InputException(
                source.Info.Name,
                $"its second band is {band}, which carries no P(Y) code, so the bands' product has no tones for the codeless method",
                $"Leave out {Setting.Mode} to measure the open signals, or record L2 instead.");
        }

        calibration = new CalibrationState(options, source.Info);
        Require(options.Calibration?.Name ?? "", calibration.SkewNs, -2 * MostSkewNs, 2 * MostSkewNs, "nanoseconds of delay");
    }

    /// <summary>Takes the first seconds to be a source of known TEC, calibrates on them, and applies that to the rest of the run.</summary>
    internal (double Tecu, double Seconds, Action<Calibration> Done)? CalibrateFirst { get; set; }

    /// <summary>The live tracks and the latest ended ones.</summary>
    internal IReadOnlyList<TrackSummary> Tracks => [.. tracker?.Epochs.Arcs.Select(Summarise) ?? []];

    /// <summary>How well P(Y) and L2C have agreed so far, on each satellite that has both.</summary>
    internal IReadOnlyList<TechniqueAgreement> Agreements => tracker?.Epochs.Agreements ?? [];

    internal ToneSpectrum? SumSpectrum => tracker?.Codeless.Spectra?.Sum;

    internal ToneSpectrum? DifferenceSpectrum => tracker?.Codeless.Spectra?.Difference;

    /// <summary>
    /// Reads the source to its end, once, and gives each epoch about two seconds of signal after it ends. If the source fails, the epochs
    /// before the failure come first and then the exception.
    /// </summary>
    /// <param name="stop">Ends the input early. The epochs that are still due come out.</param>
    public IEnumerable<Epoch> Run(CancellationToken stop = default)
    {
        if (tracker is not null)
        {
            throw new InvalidOperationException("A receiver runs once. Make a new one.");
        }

        double rateHz = source.Info.RateHz;
        bool bench = calibration.WantsChipClock || CalibrateFirst is not null;
        bool chipLines = ChipClock.WorksAt(rateHz) && bench;
        lags = LagWindow.Around(rateHz, calibration.SkewNs * 1e-9, exacting: chipLines);
        var request = new FrameRequest(lags, chipLines, options.Mode, options.LoErrorHz, options.Threads)
        {
            Start = options.Start ?? source.Info.Start,
        };
        FrameLayout layout = source.Configure(request);
        Require($"{Setting.IntervalSeconds}", options.IntervalSeconds, Math.Max(ShortestIntervalSeconds, 4 * layout.FrameSeconds),
            LongestIntervalSeconds, "seconds");
        lags = layout.Lags;
        ReceiverOptions settled = bench ? options with { MultipathTecu = options.MultipathTecu ?? 0 } : options;
        tracker = new Tracker(layout, settled, request, calibration)
        {
            EpochEnded = CalibrateIfDue,
            Calibrating = CalibrateFirst is null ? null : new CalibrationTracks(options.IntervalSeconds),
        };
        foreach (Epoch epoch in source.Frames(stop).Then(tracker.Push, tracker.Flush))
        {
            finder?.Observe(epoch);
            yield return epoch;
        }

        CalibrateIfDue(double.PositiveInfinity);
    }

    private static void Require(Message subject, double value, double least, double most, string unit)
    {
        if (!(value >= least && value <= most))
        {
            throw new InputException(subject, $"{value} is out of range", $"Give {least} to {most} {unit}.");
        }
    }

    private TrackSummary Summarise(Arc arc) => new(
        arc.Number,
        [.. arc.LagProfile.Select((_, k) => lags!.Seconds(k) * 1e9)],
        [.. arc.LagProfile.Select(value => value / arc.LagProfile.Max())],
        arc.Fixer.HeldAtFloat,
        arc.Fixer.FailureChance)
    {
        End = arc.End,
    };

    private void CalibrateIfDue(double seconds)
    {
        if (CalibrateFirst is var (tecu, dueSeconds, done) && seconds >= dueSeconds)
        {
            CalibrateFirst = null;
            Calibration made = Calibrator.From(tracker!.Calibrating!.All, tecu, source.Info, options.Raise);
            tracker.Calibrating = null;
            calibration.Adopt(made);
            done(made);
        }
    }
}
