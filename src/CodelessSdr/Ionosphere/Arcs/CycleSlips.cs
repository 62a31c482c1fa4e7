namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Cuts a station's samples into arcs. Slips are decided on the ionosphere-free phase and the wide lane, which the ionosphere does not
/// move. One whose cycles are certain is repaired, and at any other a new arc begins.
/// </summary>
internal static class CycleSlips
{
    /// <summary>A step from one sample to the next of this many standard deviations is no noise.</summary>
    private const double Significance = 5;

    /// <summary>With one carrier, smaller slips than this, about five cycles, are lost in the code's noise.</summary>
    private const double LeastDivergenceTecu = 3;

    /// <summary>The code's noise is never taken for more than this, so that slips in a run cannot hide each other.</summary>
    private const double MostDivergenceSigmaTecu = 60;

    /// <summary>The samples on each side that give that noise.</summary>
    private const int DivergenceReach = 10;

    /// <summary>The arcs of each series in turn, in order of time.</summary>
    public static IEnumerable<(Link Link, PhaseArc Arc)> Split(IEnumerable<SampleSeries> series)
    {
        Pass[] passes = [.. Pass.All(series)];
        Pass[] twoCarriers = Array.FindAll(passes, pass => !double.IsNaN(pass.Raw[0].PhaseRangeMetres));
        long[] epochTicks = [.. twoCarriers.SelectMany(pass => pass.Raw.Select(sample => sample.Time.Ticks)).Distinct().Order()];
        var noises = twoCarriers.GroupBy(pass => pass.Link.Satellite.System).ToDictionary(system => system.Key, WideLane.UsualNoise);
        var wideLanes = twoCarriers.ToDictionary(pass => pass, pass => new WideLane(pass, noises[pass.Link.Satellite.System]));
        var ranges = twoCarriers.ToDictionary(pass => pass, pass => new PhaseRange(pass, wideLanes[pass], epochTicks));
        HashSet<long> receiverSteps = ReceiverSteps.Find(Array.FindAll(twoCarriers, pass => !pass.Raw[0].SlipFree));
        foreach (Pass pass in passes)
        {
            // Each track of our own receiver is an arc already, and codes alone cannot slip.
            List<(int Index, Slip? Slip)> slips = pass.Raw[0].SlipFree || pass.Raw[0].CodeOnly ? []
                : ranges.TryGetValue(pass, out PhaseRange? range)
                    ? CutAt(receiverSteps, pass, new SlipSearch(pass, new IonosphereFreeSteps(range, ranges.Values), wideLanes[pass]).Run())
                    : SlipsOfOneCarrier(pass);
            foreach (PhaseArc arc in Arcs(pass, slips))
            {
                yield return (pass.Link, arc);
            }
        }
    }

    /// <summary>The code's bias may have stepped with the phase's, so no repair holds across the receiver's own steps.</summary>
    private static List<(int Index, Slip? Slip)> CutAt(HashSet<long> ticks, Pass pass, List<(int Index, Slip? Slip)> slips)
    {
        IEnumerable<(int Index, Slip? Slip)> cuts = Enumerable.Range(1, ticks.Count == 0 ? 0 : pass.Length - 1)
            .Where(index => ticks.Contains(pass.Raw[index].Time.Ticks)).Select(index => (index, (Slip?)null));
        return [.. cuts.UnionBy(slips, each => each.Index).OrderBy(each => each.Index)];
    }

    /// <summary>One carrier has no combination without the ionosphere, so only a large step against its code shows a slip.</summary>
    private static List<(int Index, Slip? Slip)> SlipsOfOneCarrier(Pass pass)
    {
        double[] steps = pass.ExcessChanges(sample => sample.TecDivergence);
        bool Slipped(int index)
        {
            double size = Math.Abs(steps[index]);
            double sigma = Math.Min(MostDivergenceSigmaTecu, Step.Scatter(steps, index, DivergenceReach));

            // Receivers mark many a loss of lock that cost no cycle.
            bool plainlyNone = size < LeastDivergenceTecu / 2 && sigma < LeastDivergenceTecu / 3;
            return pass.Raw[index].LostLock ? !plainlyNone : size > double.MaxNumber(LeastDivergenceTecu, Significance * sigma);
        }

        return [.. Enumerable.Range(1, pass.Length - 1).Where(Slipped).Select(index => (index, (Slip?)null))];
    }

    private static IEnumerable<PhaseArc> Arcs(Pass pass, List<(int Index, Slip? Slip)> slips)
    {
        int start = 0;
        ArcStart why = pass.Start;
        List<(int Index, Slip Slip)> repairs = [];
        foreach ((int index, Slip? slip) in slips)
        {
            if (slip is { } certain)
            {
                repairs.Add((index - start, certain));
                continue;
            }

            yield return Repair(pass, start..index, repairs, why);
            start = index;
            why = pass.MarkedAt(index) ? ArcStart.Marked : ArcStart.Slip;
            repairs = [];
        }

        yield return Repair(pass, start.., repairs, why);
    }

    private static PhaseArc Repair(Pass pass, Range part, List<(int Index, Slip Slip)> repairs, ArcStart why)
    {
        Sample[] raw = part.GetOffsetAndLength(pass.Length).Length == pass.Length ? pass.Raw : pass.Raw[part];
        Sample[] repaired = repairs.Count == 0 && pass.Samples == pass.Raw ? raw : pass.Samples[part];
        Slip total = Slip.None;
        for (int k = 0; k < repairs.Count; k++)
        {
            total = new Slip(total.First + repairs[k].Slip.First, total.Second + repairs[k].Slip.Second);
            int end = k + 1 < repairs.Count ? repairs[k + 1].Index : raw.Length;
            for (int i = repairs[k].Index; i < end; i++)
            {
                repaired[i] = repaired[i].Without(pass.Link.Pair, total.First, total.Second);
            }
        }

        return new PhaseArc(raw, repaired, repairs.ConvertAll(repair => repair.Index), why);
    }
}
