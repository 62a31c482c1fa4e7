using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>The drift of code TEC from phase TEC that levelling allows for.</summary>
/// <param name="TecuPerSecond">The drift that is taken out: zero until it is certain.</param>
/// <param name="SigmaTecuPerSecond">The standard deviation of what is left.</param>
internal readonly record struct Drift(double TecuPerSecond, double SigmaTecuPerSecond);

/// <summary>What one arc says of a drift.</summary>
/// <param name="Satellite">Its satellite, if that is known.</param>
/// <param name="Signals">Its signals.</param>
/// <param name="Evidence">Its slope.</param>
/// <param name="SpanSeconds">Its length.</param>
internal readonly record struct ArcDrift(SatelliteId? Satellite, SignalPair Signals, DriftEvidence Evidence, double SpanSeconds);

/// <summary>Looks for an LO error, which makes phase TEC run away from code TEC at one rate for all satellites.</summary>
/// <param name="reflections">Whether there may be multipath. A slope then counts only as far as several satellites agree on it.</param>
internal sealed class DriftMonitor(bool reflections)
{
    /// <summary>A drift widens the sigmas from this significance.</summary>
    private const double Suspected = 3;

    /// <summary>It is taken out from this one.</summary>
    private const double Certain = 5;

    /// <summary>Slower drifts than 1 TECU per hour are as likely to be multipath or temperature.</summary>
    private const double LeastTecuPerSecond = 1.0 / 3600;

    /// <summary>Ended arcs are forgotten over this time.</summary>
    private const double MemorySeconds = 6 * 3600;

    /// <summary>
    /// A reflection that moves code TEC one way for a time T moves it less than this over T. Only a near reflector is that slow, since a
    /// satellite climbs 0.13 mrad/s, and a near one delays little.
    /// </summary>
    private const double ReflectionTecuSeconds = 30_000;

    /// <summary>The ended arcs of each satellite and pair of signals, together. Those with no name count as one satellite's.</summary>
    private readonly Dictionary<(SatelliteId Satellite, SignalPair Signals), ArcDrift> ended = [];

    private double slope;

    public Drift Current { get; private set; }

    /// <summary>The drift of finished arcs. They are levelled twice, so that the drift itself is not taken for multipath.</summary>
    /// <param name="reflections">Whether there may be multipath.</param>
    /// <param name="level">Levels the arcs on the assumption of a drift.</param>
    public static Drift OfWholeArcs(bool reflections, Func<Drift, IEnumerable<ArcDrift>> level)
    {
        var rough = new DriftMonitor(reflections);
        rough.Update(level(default), 0);
        var final = new DriftMonitor(reflections);
        final.Update(level(new Drift(rough.slope, 0)), 0);
        return final.Current;
    }

    public void Retire(ArcDrift arc)
    {
        (SatelliteId, SignalPair) key = (arc.Satellite.GetValueOrDefault(), arc.Signals);
        ended[key] = ended.TryGetValue(key, out ArcDrift earlier) ? Together([earlier, arc]) : arc;
    }

    public void Update(IEnumerable<ArcDrift> live, double elapsedSeconds)
    {
        double kept = Math.Exp(-elapsedSeconds / MemorySeconds);
        foreach (((SatelliteId, SignalPair) key, ArcDrift arc) in ended.ToArray())
        {
            ended[key] = arc with { Evidence = arc.Evidence.Weighted(kept) };
        }

        ArcDrift[] arcs = [.. ended.Values.Concat(live).Where(arc => arc.Evidence.Squares > 0)];
        if (arcs.Length == 0)
        {
            return;
        }

        Verdict verdict = reflections ? Agreed(BySatellite(arcs)) : Pooled(arcs);
        slope = verdict.Evidence.Slope;
        double significance = Math.Abs(slope) < LeastTecuPerSecond ? 0 : verdict.Significance;
        bool certain = Current.TecuPerSecond == 0 ? significance > Certain && verdict.BeyondReflections : significance > Suspected;
        Current = certain ? new Drift(slope, verdict.Evidence.Sigma) : significance > Suspected ? new Drift(0, Math.Abs(slope)) : default;
    }

    private static ArcDrift Together(IReadOnlyCollection<ArcDrift> arcs) => arcs.First() with
    {
        Evidence = DriftEvidence.Sum(arcs.Select(arc => arc.Evidence)),
        SpanSeconds = arcs.Max(arc => arc.SpanSeconds),
    };

    /// <summary>One for each satellite. Its pairs of signals share their reflections, so only the best counts.</summary>
    private static ArcDrift[] BySatellite(ArcDrift[] arcs) =>
    [
        .. arcs.Where(arc => arc.Satellite is null),
        .. from arc in arcs
           where arc.Satellite is not null
           group arc by arc.Satellite into satellite
           select satellite.GroupBy(arc => arc.Signals).Select(pair => Together([.. pair])).MaxBy(pair => pair.Evidence.Squares),
    ];

    private static Verdict Pooled(ArcDrift[] arcs)
    {
        DriftEvidence all = Together(arcs).Evidence;
        return new Verdict(all, all.Significance, BeyondReflections: true);
    }

    /// <summary>
    /// Strong reflections are far outside the model. So the satellites' scatter widens the sigma, no one satellite may make the case, and
    /// the fewer they are, the further the drift must have gone.
    /// </summary>
    private static Verdict Agreed(ArcDrift[] satellites)
    {
        ArcDrift together = Together(satellites);
        DriftEvidence all = together.Evidence;
        int others = satellites.Length - 1;
        double chiSquare = satellites.Sum(one => one.Evidence.Squares * Math.Pow(one.Evidence.Slope - all.Slope, 2));
        double weight = others > 0 && chiSquare > others ? others / chiSquare : 1;
        double significance = others == 0 ? all.Significance
            : satellites.Min(left => (all + left.Evidence.Weighted(-1)).Weighted(weight).Significance);
        double reachTecu = Math.Min(Multipath.MostTecu, ReflectionTecuSeconds / together.SpanSeconds);
        double reflectionTecu = reachTecu / (satellites.Length * satellites.Length);
        return new Verdict(all.Weighted(weight), significance, Math.Abs(all.Slope) * together.SpanSeconds > reflectionTecu);
    }

    private readonly record struct Verdict(DriftEvidence Evidence, double Significance, bool BeyondReflections);
}

/// <summary>Phase TEC drifts from code TEC on all satellites alike.</summary>
/// <param name="Drift">The drift.</param>
/// <param name="Signals">A pair of signals on the two bands.</param>
/// <param name="CorrectedHz">The LO error that the receiver corrects already.</param>
internal sealed record LoDrift(Drift Drift, SignalPair Signals, double CorrectedHz) : ReceiverEvent
{
    /// <summary>The LO error on L1 that would make it so.</summary>
    public double ErrorHz => Drift.TecuPerSecond / TecuPerSecondPerHz;

    public override Message Message =>
        $"Phase TEC drifts from code TEC by {-Drift.TecuPerSecond * 3600:G4} TECU per hour, "
        + $"as an LO error of {ErrorHz:G4} ± {Drift.SigmaTecuPerSecond / TecuPerSecondPerHz:G2} Hz on L1 would make it. "
        + $"`tec` allows for that and `tec_phase` does not. Pass {Setting.LoErrorHz} {CorrectedHz + ErrorHz:G6} to correct it.";

    /// <summary>
    /// How fast code TEC gains on phase TEC when the L1 carrier lies 1 Hz above its stated offset: 6.5 TECU per hour per mHz with L2.
    /// </summary>
    private double TecuPerSecondPerHz => 1 / (Signals.First.Hz * Signals.DelaySecondsPerTecu);
}
