namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>Finds the samples of a two-carrier pass at which it may have slipped, and has the evidence at each weighed.</summary>
internal sealed class SlipSearch(Pass pass, IonosphereFreeSteps ionosphereFree, WideLane wideLane)
{
    /// <summary>The samples on each side that give the scatter of TEC. Irregularities come and go within minutes.</summary>
    private const int TecReach = 10;

    /// <summary>The carriers' own noise.</summary>
    private const double LeastTecSigma = 0.03;

    /// <summary>A step in TEC under this share of a cycle on both bands, with a steady wide lane, is not looked at.</summary>
    private const double LeastCommonShare = 0.4;

    /// <summary>The wide lane is steady while it steps by less than this.</summary>
    private const double LeastWideLaneCycles = 0.6;

    /// <summary>A slip shows in the wide lane's means as far away as this.</summary>
    private const int PeakReach = 10;

    private readonly double[] tecSteps = pass.ExcessChanges(sample => sample.TecPhase);

    /// <summary>The suspects, between the two ends of the pass.</summary>
    private readonly List<int> bounds = [0, pass.Length];

    /// <summary>The samples at which the pass slipped, in order, each with its slip, or with null where that is uncertain.</summary>
    public List<(int Index, Slip? Slip)> Run()
    {
        bounds.InsertRange(1, Enumerable.Range(1, pass.Length - 1).Where(pass.MarkedAt));
        AddSuspects();

        // The suspects that are cleared no longer shorten the wide lane's means for the rest.
        HashSet<int> cleared = [.. bounds[1..^1].Where(index => Evidence(index).Verdict() == Slip.None)];
        bounds.RemoveAll(cleared.Contains);
        return [.. bounds[1..^1].Select(index => (Index: index, Slip: Evidence(index).Verdict())).Where(each => each.Slip != Slip.None)];
    }

    /// <summary>The strongest come first, since their steps in the wide lane also show at their neighbours.</summary>
    private void AddSuspects()
    {
        double[] costs = new double[pass.Length];
        var strongest = new PriorityQueue<int, double>();
        void Weigh(int from, int to)
        {
            for (int i = Math.Max(1, from); i < Math.Min(to, pass.Length); i++)
            {
                costs[i] = bounds.BinarySearch(i) < 0 && Moves(i) ? Evidence(i).CostOfNone : 0;
                if (costs[i] > (pass.MissesEpochBefore(i) ? SlipEvidence.UnmarkedCost / 2 : SlipEvidence.UnmarkedCost))
                {
                    strongest.Enqueue(i, -costs[i]);
                }
            }
        }

        Weigh(1, pass.Length);
        while (strongest.TryDequeue(out int index, out double priority))
        {
            if (priority == -costs[index])
            {
                bounds.Insert(~bounds.BinarySearch(index), index);
                Weigh(index - PeakReach, index + PeakReach + 1);
            }
        }
    }

    /// <summary>Whether TEC or the wide lane steps at all. Most samples are spared the weighing by this.</summary>
    private bool Moves(int index) => Math.Abs(tecSteps[index]) > LeastCommonShare * Math.Abs(pass.Link.Pair.PhaseTecu(1, 1))
        || Math.Abs(WideLaneStep(index).Size) > LeastWideLaneCycles
        || ionosphereFree.Doubts(index);

    private SlipEvidence Evidence(int index)
    {
        // Across missed epochs the ionosphere has had longer to stray.
        double intervals = Math.Max(1, pass.SecondsInto(index) / pass.IntervalSeconds);
        double tecSigma = intervals * Math.Max(LeastTecSigma, Step.Scatter(tecSteps, index, TecReach));
        return new SlipEvidence(pass, index, ionosphereFree.Into(index), WideLaneStep(index), new Step(tecSteps[index], tecSigma));
    }

    private Step WideLaneStep(int index)
    {
        int place = bounds.BinarySearch(index);
        return place >= 0
            ? wideLane.Across(bounds[place - 1], index, bounds[place + 1])
            : wideLane.Across(bounds[~place - 1], index, bounds[~place]);
    }
}
