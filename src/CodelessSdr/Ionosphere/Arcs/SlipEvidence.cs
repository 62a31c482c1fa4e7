using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Weighs the three steps into one sample against each slip that might have made them. A cost is −2 ln of a probability. Each step's cost
/// is capped, because each has outliers of its own: the ionosphere moves TEC, a clock the ionosphere-free phase, and a code the wide lane.
/// </summary>
/// <param name="Pass">The pass.</param>
/// <param name="Index">The sample.</param>
/// <param name="IonosphereFree">In metres.</param>
/// <param name="WideLane">In cycles.</param>
/// <param name="Tec">Phase TEC, in TECU.</param>
/// <param name="EventTecu">The size beyond which ever larger steps of the ionosphere itself are ever rarer there.</param>
internal sealed record SlipEvidence(Pass Pass, int Index, Step IonosphereFree, Step WideLane, Step Tec, double EventTecu)
{
    /// <summary>The cost of a slip that the receiver did not mark.</summary>
    private const double UnmarkedCost = 18;

    /// <summary>The same after a missed epoch, where slips are common.</summary>
    private const double AfterGapCost = 8;

    /// <summary>The same among other slips, as under scintillation.</summary>
    private const double InRunCost = 4;

    /// <summary>The further cost of a step that is no whole number of cycles. With it, that costs more than any one outlier.</summary>
    private const double FractionCost = 24;

    /// <summary>The cap of the two steps that the ionosphere leaves alone. Either can show a slip by itself.</summary>
    private const double OutlierCost = 30;

    /// <summary>The cap of the step in TEC. It is under <see cref="UnmarkedCost"/>, so an earthquake or a flare is no slip.</summary>
    private const double EventCost = 14;

    /// <summary>Student's degrees of freedom for the noise of the ionosphere-free phase, which is nearly normal.</summary>
    private const double ClockFreedom = 15;

    /// <summary>The same for multipath.</summary>
    private const double CodeFreedom = 8;

    /// <summary>The same for irregularities, which come in bursts.</summary>
    private const double IonosphereFreedom = 4;

    /// <summary>A rival that costs this much more than the best is ruled out: it is 150 times less likely.</summary>
    private const double Margin = 10;

    /// <summary>A repair leaves no step of more standard deviations than this.</summary>
    private const double FitSigmas = 4;

    /// <summary>The wide-lane cycles that are tried on either side of an estimate. They reach (7, 9), which hides from the range.</summary>
    private const int WideLaneReach = 3;

    /// <summary>The cycles on both bands that are tried on either side of an estimate.</summary>
    private const int CommonReach = 2;

    /// <summary>Other slips were found within minutes.</summary>
    public bool InRun { get; init; }

    /// <summary>The cost of a slip before the steps are seen.</summary>
    public double SlipCost => After.LostLock ? 0 : InRun ? InRunCost : Pass.MissesEpochBefore(Index) ? AfterGapCost : UnmarkedCost;

    private SignalPair Pair => Pass.Link.Pair;

    private ref readonly Sample Before => ref Pass.Raw[Index - 1];

    private ref readonly Sample After => ref Pass.Raw[Index];

    /// <summary>The least that each carrier can slip by: half a cycle where the receiver says so.</summary>
    private Slip Unit => new(
        Before.FirstHalfCycle || After.FirstHalfCycle ? 0.5 : 1, Before.SecondHalfCycle || After.SecondHalfCycle ? 0.5 : 1);

    /// <summary>The most by which any slip could cost less than none. Unless that is positive, nothing slipped.</summary>
    public double Suspicion => Misfit(Slip.None) - SlipCost;

    /// <summary>The slip to take out, which may be none, or null if a new arc must begin.</summary>
    public Slip? Verdict()
    {
        if (Suspicion <= 0 && !Pass.MarkedAt(Index))
        {
            return Slip.None;
        }

        Dictionary<Slip, double> costs = Candidates().Distinct().ToDictionary(slip => slip, slip => Prior(slip) + Misfit(slip));
        (Slip best, double least) = costs.MinBy(each => each.Value);
        double fraction = SlipCost + FractionCost + Disagreement();
        if (best == Slip.None && least <= fraction && !Pass.MarkedAt(Index))
        {
            return Slip.None;
        }

        // With neither phase measured, the wide lane alone says nothing of the cycles that both bands gained.
        if (fraction < least + Margin || !(Tec.Known || IonosphereFree.Known))
        {
            return null;
        }

        Slip[] possible = [.. costs.Where(each => each.Value < least + Margin).Select(each => each.Key)];
        if (possible.Length == 1 && Confirms(best))
        {
            return best;
        }

        // Levelling two pieces apart errs by more than a slight slip does.
        return Array.TrueForAll(possible, slip => slip.Slight) ? Slip.None : null;
    }

    /// <summary>Student's t, or 0 for a step that is unknown.</summary>
    private static double Cost(double sigmas, double freedom) => (freedom + 1) * Math.Log(1 + sigmas * sigmas / freedom);

    private double Misfit(Slip slip) => IonosphereFreeMisfit(slip) + WideLaneMisfit(slip) + TecMisfit(slip);

    private double IonosphereFreeMisfit(Slip slip) =>
        Math.Min(OutlierCost, Cost(IonosphereFree.SigmasFrom(slip.IonosphereFreeMetres(Pair)), ClockFreedom));

    private double WideLaneMisfit(Slip slip) => Math.Min(OutlierCost, Cost(WideLane.SigmasFrom(slip.WideLaneCycles), CodeFreedom));

    private double TecMisfit(Slip slip)
    {
        Step asEvent = Tec with { Sigma = EventTecu };
        double eventCost = Cost(asEvent.SigmasFrom(slip.Tecu(Pair)), IonosphereFreedom);
        return Tec.Known ? Math.Min(EventCost + eventCost, Cost(Tec.SigmasFrom(slip.Tecu(Pair)), IonosphereFreedom)) : eventCost;
    }

    /// <summary>Where a mark of half a cycle comes or goes, half a cycle on that carrier is as likely as none.</summary>
    private double Prior(Slip slip)
    {
        double firstFree = Before.FirstHalfCycle != After.FirstHalfCycle ? 0.5 : 0;
        double secondFree = Before.SecondHalfCycle != After.SecondHalfCycle ? 0.5 : 0;
        return Math.Abs(slip.First) <= firstFree && Math.Abs(slip.Second) <= secondFree ? 0 : SlipCost;
    }

    /// <summary>Two carriers make three steps, so even a fraction of a cycle must make them agree.</summary>
    private double Disagreement()
    {
        double fromRange = Slip.Of(Pair, IonosphereFree.Sigma, 0).WideLaneCycles;
        double fromTec = Slip.Of(Pair, 0, Tec.Sigma).WideLaneCycles;
        Step widened = WideLane with { Sigma = double.Hypot(WideLane.Sigma, double.Hypot(fromRange, fromTec)) };
        return Math.Min(OutlierCost, Cost(widened.SigmasFrom(Slip.Of(Pair, IonosphereFree.Size, Tec.Size).WideLaneCycles), CodeFreedom));
    }

    /// <summary>All steps fit the slip, and something other than the ionosphere speaks for it.</summary>
    private bool Confirms(Slip slip)
    {
        bool fits = IonosphereFree.SigmasFrom(slip.IonosphereFreeMetres(Pair)) < FitSigmas
            && WideLane.SigmasFrom(slip.WideLaneCycles) < FitSigmas
            && Tec.SigmasFrom(slip.Tecu(Pair)) < FitSigmas;
        double gain = IonosphereFreeMisfit(Slip.None) + WideLaneMisfit(Slip.None) - IonosphereFreeMisfit(slip) - WideLaneMisfit(slip);
        bool announced = Prior(slip) == 0;
        return After.LostLock ? fits : announced || (fits && gain > Margin / 2);
    }

    /// <summary>No slip, and those near to what any two of the steps give.</summary>
    private IEnumerable<Slip> Candidates()
    {
        yield return Slip.None;
        Slip unit = Unit;
        var common = new Slip(1, 1);
        double wideUnit = Math.Min(unit.First, unit.Second);
        double[] wideLanes = [WideLane.Size, Slip.Of(Pair, IonosphereFree.Size, Tec.Size).WideLaneCycles];
        IEnumerable<double> estimates = wideLanes.Where(double.IsFinite).DefaultIfEmpty();
        foreach (double wide in estimates.SelectMany(estimate => Near(estimate, wideUnit, WideLaneReach)).Distinct())
        {
            var second = new Slip(0, -wide);
            double byRange = (IonosphereFree.Size - second.IonosphereFreeMetres(Pair)) / common.IonosphereFreeMetres(Pair);
            double byTec = (Tec.Size - second.Tecu(Pair)) / common.Tecu(Pair);
            foreach (double first in Near(byRange, unit.First, CommonReach).Concat(Near(byTec, unit.First, CommonReach)))
            {
                if ((first - wide) % unit.Second == 0)
                {
                    yield return new Slip(first, first - wide);
                }
            }
        }
    }

    /// <summary>The multiples of a unit within some whole cycles of an estimate, or none if that is unknown.</summary>
    private static IEnumerable<double> Near(double estimate, double unit, int reach)
    {
        int units = (int)(reach / unit);
        return double.IsFinite(estimate) ? Enumerable.Range(-units, 2 * units + 1).Select(k => Math.Round(estimate) + k * unit) : [];
    }
}
