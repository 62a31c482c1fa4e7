using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;
using static CodelessSdr.Receiver.IntegerResolver;

namespace CodelessSdr.Receiver;

/// <summary>A calibration is being made with less in it, or less precisely, than a good source would give.</summary>
internal sealed record CalibrationImpaired(Message Text) : ReceiverEvent
{
    public override Message Message => Text;
}

/// <summary>Measures a front end on a source of known, steady TEC.</summary>
public static class Calibrator
{
    /// <summary>Phase TEC that varies more than this would spoil the phases, since a fix is good to about as much.</summary>
    private const double MostTecVariation = 0.01;

    /// <summary>Runs the receiver on a source and makes a calibration of what it tracked.</summary>
    /// <param name="source">The samples.</param>
    /// <param name="tecu">The source's TEC: zero for a signal generator with no ionosphere.</param>
    /// <param name="options">The receiver's settings. Any calibration in them is left out.</param>
    /// <param name="seconds">How much of the source to use, or null for all.</param>
    /// <param name="stop">Ends the measurement early, with what there is.</param>
    /// <exception cref="InputException">The source holds no signal.</exception>
    public static Calibration Measure(
        ISampleSource source, double tecu, ReceiverOptions? options = null, double? seconds = null, CancellationToken stop = default)
    {
        Calibration? result = null;
        var receiver = new CodelessReceiver(source, (options ?? new ReceiverOptions()) with { Calibration = null })
        {
            CalibrateFirst = (tecu, seconds ?? double.PositiveInfinity, calibration => result = calibration),
        };
        using IEnumerator<Epoch> epochs = receiver.Run(stop).GetEnumerator();
        while (result is null && epochs.MoveNext())
        {
        }

        // The receiver either calibrates by the end of its input or throws.
        return result!;
    }

    /// <summary>Calibrates each observable. The main one is the most precise, of P(Y) and with phases if there is such a one.</summary>
    internal static Calibration From(IReadOnlyList<CalibrationTrack> tracks, double tecu, SourceInfo info, Action<ReceiverEvent> raise)
    {
        Measured[] all =
        [
            .. tracks.GroupBy(track => track.Observable).Select(group => MeasureOne([.. group], tecu, info))
                .OrderBy(one => one.Phases is null).ThenBy(one => !one.Observable.IsPCode).ThenBy(one => one.SigmaNs),
        ];
        if (all is not [Measured main, .. var others])
        {
            string wanted = info.Plan.HasPCode ? "P-code signal, nor a pair of open signals," : "pair of open signals";
            throw new InputException(info.Name, $"it holds no {wanted} to calibrate on", "Run `codeless inspect` on it to see why.");
        }

        // What ails one observable mostly ails them all, and is told once.
        foreach (ReceiverEvent warning in main.Warnings)
        {
            raise(warning);
        }

        return new Calibration
        {
            RateHz = info.RateHz,
            L1OffsetHz = info.L1OffsetHz,
            L2OffsetHz = info.L2OffsetHz,
            SecondCarrierHz = info.SecondCarrierHz,
            Opening = info.Opening,
            Utc = info.Start?.ToUtc() ?? DateTime.UtcNow,
            Source = info.Name,
            Observable = main.Observable,
            DelayNs = main.DelayNs,
            DelaySigmaNs = main.SigmaNs,
            Phases = main.Phases,
            Others = new([.. others.Select(one => new OtherDelay(one.Observable, one.DelayNs - main.DelayNs, one.SigmaNs, one.Phases))]),
        };
    }

    /// <summary>The delay comes from all tracks, and the phases from the best one, since each signal may have phases of its own.</summary>
    private static Measured MeasureOne(CalibrationTrack[] tracks, double tecu, SourceInfo info)
    {
        List<ReceiverEvent> warnings = [];
        CalibrationTrack best = tracks.MinBy(track => track.Averages.MeanDelaySigma)!;
        if (SignalOnItsImage.For(best.DopplerL1Hz, info) is { } image)
        {
            warnings.Add(image);
        }

        ArcAverages[] arcs = Array.ConvertAll(tracks, track => track.Averages);
        double weight = arcs.Sum(arc => Math.Pow(arc.MeanDelaySigma, -2));
        double mean = arcs.Sum(arc => arc.MeanDelaySeconds * Math.Pow(arc.MeanDelaySigma, -2)) / weight;
        double sigma = 1 / Math.Sqrt(weight);
        double chiSquare = arcs.Sum(arc => Math.Pow((arc.MeanDelaySeconds - mean) / arc.MeanDelaySigma, 2));
        double freedom = arcs.Length - 1;
        bool agree = chiSquare <= freedom + 6 * Math.Sqrt(2 * freedom) + 1;
        if (!agree)
        {
            sigma *= Math.Sqrt(chiSquare / freedom);
            warnings.Add(new CalibrationImpaired($"The {arcs.Length} tracks do not share one TEC, as a calibration source must. "
                + $"The delay's sigma is widened to {sigma * 1e9:G2} ns."));
        }

        double delay = mean - tecu * best.Signals.DelaySecondsPerTecu;
        PhaseOffsets? phases = agree && best.Observable.IsPCode ? Phases(best.Averages, tecu, delay, info, warnings.Add) : null;
        return new Measured(best.Observable, delay * 1e9, sigma * 1e9, phases, warnings);
    }

    private static PhaseOffsets? Phases(ArcAverages arc, double tecu, double delaySeconds, SourceInfo info, Action<ReceiverEvent> raise)
    {
        const string Consequence = "The calibration holds the delay only, so tracks will stay float.";
        if (arc.Chip is not var (chip, chipSigma))
        {
            string cause = ChipClock.WorksAt(info.RateHz) ? "The chip clock's lines were too weak to measure." : ChipClock.RateRemedy;
            raise(new CalibrationImpaired($"{cause} {Consequence}"));
            return null;
        }

        if (arc.TecVariation > MostTecVariation)
        {
            raise(new CalibrationImpaired($"Phase TEC varied by {arc.TecVariation:G2} TECU RMS, "
                + $"so the source's TEC is not steady or an LO is off (see {Setting.LoErrorHz}). {Consequence}"));
            return null;
        }

        // The offsets that make both integers zero here.
        double spread = (arc.MeanTecPhase - tecu) * Signal.ToneSecondsPerTecu, t1 = delaySeconds / 2 - chip - Beta * spread;
        double variation = arc.TecVariation * Signal.ToneSecondsPerTecu;
        return new PhaseOffsets(
            Wrap(t1, T1) * 1e9, Wrap(t1 + spread, T2) * 1e9, arc.MeanSigmas.T1 * 1e9, double.Hypot(arc.MeanSigmas.T2, variation) * 1e9,
                chipSigma * 1e9);
    }

    private sealed record Measured(
        Observable Observable, double DelayNs, double SigmaNs, PhaseOffsets? Phases, IReadOnlyList<ReceiverEvent> Warnings);
}
