using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Tracking.Codeless;
using static System.FormattableString;

namespace CodelessSdr.Receiver;

/// <summary>
/// Measures TEC from L1 and L2 samples without the P(Y) code. It streams in constant memory, and gives the same rows whatever the
/// source's read sizes and the number of threads.
/// </summary>
public sealed class CodelessReceiver
{
    private const double ShortestIntervalSeconds = 0.1, LongestIntervalSeconds = 3600, MostSkewNs = 1e6, MostLoErrorHz = 1e4;
    private const int MostThreads = 64;

    private readonly IToneSource source;
    private readonly ReceiverOptions options;
    private readonly Action<string> warn;
    private readonly CalibrationState calibration;
    private Tracker? tracker;

    /// <summary>Sets up a receiver on a source, which the caller disposes afterwards.</summary>
    /// <exception cref="InputException">An option is out of range, or the calibration belongs to another rate or tuning.</exception>
    public CodelessReceiver(ISampleSource source, ReceiverOptions? options = null)
        : this(new SampleCorrelator(source), options ?? new ReceiverOptions())
    {
    }

    internal CodelessReceiver(IToneSource source, ReceiverOptions options)
    {
        (this.source, this.options, warn) = (source, options, options.Warn ?? (_ => { }));
        SampleCorrelator.CheckRate(source.Info);
        Require("--interval", options.IntervalSeconds, ShortestIntervalSeconds, LongestIntervalSeconds, "seconds");
        Require("--l2-delay", options.L2DelayNs, -MostSkewNs, MostSkewNs, "nanoseconds");
        Require("--lo-error", options.LoErrorHz, -MostLoErrorHz, MostLoErrorHz, "hertz");
        Require("--threads", options.Threads, 0, MostThreads, "threads");
        calibration = new CalibrationState(options, source.Info);
        Require(options.Calibration?.Name ?? "", calibration.SkewNs, -2 * MostSkewNs, 2 * MostSkewNs, "nanoseconds of delay");
    }

    /// <summary>Takes the first seconds to be a source of known TEC, calibrates on them, and applies that to the rest of the run.</summary>
    internal (double Tecu, double Seconds, Action<Calibration> Done)? CalibrateFirst { get; set; }

    /// <summary>The live tracks and the latest ended ones.</summary>
    internal IReadOnlyList<TrackSummary> Tracks => [.. tracker?.Rows.Arcs.Select(arc => arc.Summarise()) ?? []];

    internal ToneSpectrum? SumSpectrum => tracker?.Searcher.Spectra?.Sum;

    internal ToneSpectrum? DifferenceSpectrum => tracker?.Searcher.Spectra?.Difference;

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
        bool chipLines = ChipClock.WorksAt(rateHz) && (calibration.WantsChipClock || CalibrateFirst is not null);
        ToneLayout layout = source.Configure(new ToneRequest(
            LagWindow.Around(rateHz, calibration.SkewNs * 1e-9, exacting: chipLines),
            chipLines,
            Civil: options.Mode == ReceiverMode.Auto,
            options.LoErrorHz,
            options.Threads));
        Require("--interval", options.IntervalSeconds, Math.Max(ShortestIntervalSeconds, 4 * layout.FrameSeconds), LongestIntervalSeconds,
            "seconds");
        tracker = new Tracker(layout, options, source.Info.Start, calibration, warn) { EpochEnded = CalibrateIfDue };
        foreach (Epoch epoch in source.Frames(stop).Then(tracker.Push, tracker.Flush))
        {
            yield return epoch;
        }

        CalibrateIfDue(double.PositiveInfinity);
    }

    private static void Require(string subject, double value, double least, double most, string unit)
    {
        if (!(value >= least && value <= most))
        {
            throw new InputException(subject, Invariant($"{value} is out of range"), Invariant($"Give {least} to {most} {unit}."));
        }
    }

    private void CalibrateIfDue(double seconds)
    {
        if (CalibrateFirst is var (tecu, dueSeconds, done) && seconds >= dueSeconds)
        {
            CalibrateFirst = null;
            Calibration made = Calibrator.From([.. tracker!.Rows.Arcs.Select(arc => arc.Averages)], tecu, source.Info, warn);
            calibration.Adopt(made);
            done(made);
        }
    }
}
