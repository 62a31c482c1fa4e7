using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using static CodelessSdr.Receiver.IntegerResolver;

namespace CodelessSdr.Receiver;

/// <summary>What applies to every row of an epoch.</summary>
/// <param name="Calibration">The calibration, if one holds.</param>
/// <param name="DelayOf">The delay to take off an observable: the calibration's, or else the user's.</param>
/// <param name="Obstacle">Why no track can be fixed, if that is so.</param>
/// <param name="Drift">The drift that levelling allows for.</param>
/// <param name="IntervalSeconds">The length of an epoch.</param>
internal sealed record EpochTerms(
    Calibration? Calibration, Func<Observable, AppliedDelay> DelayOf, string? Obstacle, Drift Drift, double IntervalSeconds)
{
    /// <summary>An epoch's delay, with the receiver's taken off.</summary>
    public double DelayNs(ArcEpoch epoch) => epoch.Now.DelaySeconds * 1e9 - DelayOf(Observable.Of(epoch.Now, epoch.Arc.Satellite)).Ns;
}

/// <summary>Makes an arc's row: levelled or fixed, calibrated, and with its time, direction and flags.</summary>
internal sealed class RowBuilder(CalibrationState calibration, Navigator navigator)
{
    /// <summary>C/A picks the chip only if it is within this fraction of one (10 m).</summary>
    private const double CaToleranceChips = 0.35;

    public TecRow PRow(ArcEpoch epoch, EpochTerms terms)
    {
        (Arc arc, Measurement now) = epoch;
        MasterLock? ca = navigator.Lock(arc.MasterLock);
        Observable observable = Observable.Of(now, arc.Satellite);
        PhaseOffsets? offsets = terms.DelayOf(observable).Phases;
        double t1 = now.Tones!.T1Seconds - (offsets?.T1Ns ?? 0) * 1e-9;
        double t2 = now.Tones.T1Seconds + now.Tones.T2MinusT1Seconds - (offsets?.T2Ns ?? 0) * 1e-9;
        (double tec, double sigma) = Levelled(epoch, terms);
        IntegerFix? fix = null;
        if (arc.Fixer.Update(arc.Techniques, observable, terms) is Integers integers)
        {
            // The paper's equations 10 and 11.
            double early = t1 + integers.M1 * T1, late = t2 + integers.M2 * T2;
            tec = (late - early) / Signal.ToneSecondsPerTecu;
            sigma = double.Hypot(offsets!.TecSigma, terms.Drift.SigmaTecuPerSecond * arc.Averages.SpanSeconds);
            fix = new IntegerFix(
                (int)Wrap(integers.M1 + Math.Floor(t1 / T1), Signal.SumHarmonic),
                (int)Wrap(integers.M2 + Math.Floor(t2 / T2), Signal.DifferenceHarmonic),
                WholeRange((early + late) / 2, navigator.DelaySeconds(ca, now.Seconds) - tec * Signal.L1SecondsPerTecu) * 1e9);
        }

        if (arc.Fixer.FoundStale)
        {
            calibration.NoteStale();
        }

        (double Azimuth, double Elevation)? direction = navigator.Direction(arc.Satellite, now.Seconds);
        return new TecRow
        {
            TimeSeconds = now.Seconds,
            GpsTime = navigator.Start + now.Seconds,
            Track = arc.Number,
            Prn = arc.Satellite?.Prn,
            Technique = now.Technique,
            Alignment = calibration.Alignment,
            DopplerL1Hz = now.DopplerL1Hz,
            Cn0DbHz = 10 * Math.Log10(now.Cn0Hz),
            DelayNs = terms.DelayNs(epoch),
            DelaySigmaNs = now.DelaySigma * 1e9,
            T1Ns = Wrap(t1, T1) * 1e9,
            T2Ns = Wrap(t2, T2) * 1e9,
            TecPhase = now.TecPhase,
            TecPhaseSigma = now.TecPhaseSigma,
            Tec = tec,
            TecSigma = double.Hypot(sigma, now.TecPhaseSigma),
            Fix = fix,
            Marks = Marks(now, terms) | (arc.MasterLock is null ? 0 : RowMarks.Aided),
            AzimuthDegrees = direction?.Azimuth,
            ElevationDegrees = direction?.Elevation,
            CivilCn0DbHz = ca is null ? null : 10 * Math.Log10(ca.Latest.Cn0Hz),
        };
    }

    public PairRow PairRow(ArcEpoch epoch, EpochTerms terms, BandPlan plan)
    {
        (Arc arc, Measurement now) = epoch;
        (double tec, double sigma) = Levelled(epoch, terms);
        (double Azimuth, double Elevation)? direction = navigator.Direction(arc.Satellite, now.Seconds);
        return new PairRow(arc.Satellite!.Value, plan.PairOf(arc.Satellite.Value))
        {
            TimeSeconds = now.Seconds,
            GpsTime = navigator.Start + now.Seconds,
            Track = arc.Number,
            Alignment = calibration.Alignment,
            DopplerL1Hz = now.DopplerL1Hz,
            Cn0DbHz = 10 * Math.Log10(now.Cn0Hz),
            DelayNs = terms.DelayNs(epoch),
            DelaySigmaNs = now.DelaySigma * 1e9,
            TecPhase = now.TecPhase,
            TecPhaseSigma = now.TecPhaseSigma,
            Tec = tec,
            TecSigma = double.Hypot(sigma, now.TecPhaseSigma),
            Marks = Marks(now, terms),
            AzimuthDegrees = direction?.Azimuth,
            ElevationDegrees = direction?.Elevation,
        };
    }

    /// <summary>Phase TEC levelled to the arc's code TEC, and the standard deviation of that level.</summary>
    private static (double Tecu, double Sigma) Levelled(ArcEpoch epoch, EpochTerms terms)
    {
        AppliedDelay delay = epoch.Arc.Techniques.InLevel(terms);
        (double level, double variance) = epoch.Arc.Averages.Leveller.At(epoch.Now.Seconds, terms.Drift);
        double tecuPerNs = epoch.Now.Signals.TecuPerNs;
        return (epoch.Now.TecPhase + level - delay.Ns * tecuPerNs, double.Hypot(Math.Sqrt(variance), delay.SigmaNs * tecuPerNs));
    }

    /// <summary>The tones give the range modulo one chip. C/A adds the whole chips, if it is near enough to be sure of them.</summary>
    private static double WholeRange(double seconds, double? coarseSeconds)
    {
        double chips = (coarseSeconds - seconds) * Signal.ChipHz ?? double.NaN;
        return Math.Abs(chips - Math.Round(chips)) < CaToleranceChips
            ? seconds + Math.Round(chips) / Signal.ChipHz
            : Wrap(seconds, 1 / Signal.ChipHz);
    }

    private RowMarks Marks(in Measurement now, EpochTerms terms) =>
        (now.Crossing ? RowMarks.Crossing : 0) | (now.Faded ? RowMarks.Fade : 0)
        | (terms.Drift.TecuPerSecond == 0 ? 0 : RowMarks.LoDrift)
        | (calibration.Unaligned ? RowMarks.Unaligned : 0) | (calibration.Mirrored ? RowMarks.Mirrored : 0);
}
