using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;
using static CodelessSdr.Receiver.IntegerResolver;

namespace CodelessSdr.Receiver;

/// <summary>What applies to every row of an epoch.</summary>
/// <param name="Calibration">The calibration, if one holds.</param>
/// <param name="SkewNs">The delay to take off: the calibration's, or else the user's.</param>
/// <param name="Obstacle">Why no track can be fixed, if that is so.</param>
/// <param name="Drift">The drift that levelling allows for.</param>
/// <param name="IntervalSeconds">The length of an epoch.</param>
internal sealed record EpochTerms(Calibration? Calibration, double SkewNs, string? Obstacle, Drift Drift, double IntervalSeconds);

/// <summary>One track: it turns a channel's measurements into levelled or fixed rows.</summary>
internal sealed class Arc(int number, Channel channel)
{
    /// <summary>The Doppler rate is taken over one to two times this.</summary>
    private const double RateSeconds = 20;

    /// <summary>C/A picks the chip only if it is within this fraction of one (10 m).</summary>
    private const double CivilToleranceChips = 0.35;

    private (double Seconds, double Hz)? older, newer;

    public int Number => number;

    public Channel Channel => channel;

    public int? Prn { get; set; } = channel.Civil?.Prn;

    public ArcAverages Averages { get; } = new();

    public Fixer Fixer { get; } = new();

    public ArcLevel Level { get; private set; }

    public DopplerSighting Doppler { get; private set; }

    /// <summary>Adds an epoch, unless the delay has stepped; then it gives false.</summary>
    public bool TryAdd(in Measurement now, Drift drift)
    {
        (double Seconds, double Hz) point = (now.Seconds, now.DopplerL1Hz);
        if (newer is null || now.Seconds - newer.Value.Seconds >= RateSeconds)
        {
            (older, newer) = (newer ?? point, point);
        }

        double span = now.Seconds - older!.Value.Seconds;
        Doppler = new DopplerSighting(null, point.Hz, span > 0 ? (point.Hz - older.Value.Hz) / span : 0, span);
        if (!Averages.TryAdd(now, drift))
        {
            return false;
        }

        (double level, double variance) = Averages.Leveller.At(now.Seconds, drift);
        Level = new ArcLevel(now.Seconds, Prn, now.DopplerL1Hz, now.TecPhase + level, variance);
        return true;
    }

    /// <summary>The row of the epoch last added. The C/A code's delay, if given, supplies N.</summary>
    public TecRow Row(in Measurement now, EpochTerms terms, double? civilDelaySeconds)
    {
        PhaseOffsets? offsets = terms.Calibration?.Phases;
        double t1 = now.T1Seconds - (offsets?.T1Ns ?? 0) * 1e-9, t2 = now.T1Seconds + now.T2MinusT1Seconds - (offsets?.T2Ns ?? 0) * 1e-9;
        (double level, double variance) = Averages.Leveller.At(now.Seconds, terms.Drift);
        double tec = now.TecPhase + level - terms.SkewNs * 1e-9 / Signal.DelaySecondsPerTecu;
        double sigma = double.Hypot(Math.Sqrt(variance), (terms.Calibration?.DelaySigmaNs ?? 0) * 1e-9 / Signal.DelaySecondsPerTecu);
        IntegerFix? fix = null;
        if (Fixer.Update(Averages, terms.Calibration, terms.Obstacle, terms.IntervalSeconds) is Integers integers)
        {
            // The paper's equations 10 and 11.
            double early = t1 + integers.M1 * T1, late = t2 + integers.M2 * T2;
            tec = (late - early) / Signal.ToneSecondsPerTecu;
            sigma = double.Hypot(offsets!.TecSigma, terms.Drift.DoubtTecuPerSecond * Averages.SpanSeconds);
            fix = new IntegerFix(
                (int)Wrap(integers.M1 + Math.Floor(t1 / T1), Signal.SumHarmonic),
                (int)Wrap(integers.M2 + Math.Floor(t2 / T2), Signal.DifferenceHarmonic),
                WholeRange((early + late) / 2, civilDelaySeconds - tec * Signal.L1SecondsPerTecu) * 1e9);
        }

        return new TecRow
        {
            TimeSeconds = now.Seconds,
            Track = number,
            Prn = Prn,
            DopplerL1Hz = now.DopplerL1Hz,
            Cn0DbHz = 10 * Math.Log10(now.Cn0Hz),
            DelayNs = now.DelaySeconds * 1e9 - terms.SkewNs,
            DelaySigmaNs = now.DelaySigma * 1e9,
            T1Ns = Wrap(t1, T1) * 1e9,
            T2Ns = Wrap(t2, T2) * 1e9,
            TecPhase = now.TecPhase,
            TecPhaseSigma = now.TecPhaseSigma,
            Tec = tec,
            TecSigma = double.Hypot(sigma, now.TecPhaseSigma),
            Fix = fix,
            Marks = (channel.CaLock is null ? 0 : RowMarks.Aided) | (now.Crossing ? RowMarks.Crossing : 0)
                | (terms.Drift.TecuPerSecond == 0 ? 0 : RowMarks.LoDrift),
        };
    }

    public TrackSummary Summarise()
    {
        double[] profile = channel.Peak.Profile.ToArray();
        double most = profile.Max();
        return new TrackSummary(
            number,
            [.. profile.Select((_, k) => channel.Peak.Lags.Seconds(k) * 1e9)],
            [.. profile.Select(value => value / most)],
            Fixer.HeldAtFloat,
            Fixer.FailureChance);
    }

    /// <summary>The tones give the range modulo one chip. C/A adds the whole chips, if it is near enough to be sure of them.</summary>
    private static double WholeRange(double seconds, double? coarseSeconds)
    {
        double chips = (coarseSeconds - seconds) * Signal.ChipHz ?? double.NaN;
        return Math.Abs(chips - Math.Round(chips)) < CivilToleranceChips
            ? seconds + Math.Round(chips) / Signal.ChipHz
            : Wrap(seconds, 1 / Signal.ChipHz);
    }
}
