namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>Finds the samples of a two-carrier pass at which it may have slipped, and has the evidence at each weighed.</summary>
internal sealed class SlipSearch(Pass pass, IonosphereFreeSteps ionosphereFree, WideLane wideLane)
{
    /// <summary>The samples on each side that give the scatter of TEC. Irregularities come and go within minutes.</summary>
    private const int TecReach = 10;

    /// <summary>The carriers' own noise.</summary>
    private const double LeastTecSigma = 0.03;

    /// <summary>Even a quiet ionosphere may step by this much.</summary>
    private const double LeastEventTecu = 1;

    /// <summary>A restless one may step by this many times what it does nearby.</summary>
    private const double EventOverScatter = 4;

    /// <summary>A step in TEC under this share of a cycle on both bands, with a steady wide lane, is not looked at.</summary>
    private const double LeastCommonShare = 0.4;

    /// <summary>The wide lane is steady while it steps by less than this.</summary>
    private const double LeastWideLaneCycles = 0.6;

    /// <summary>A slip shows in the wide lane's means as far away as this.</summary>
    private const int PeakReach = 10;

    /// <summary>A sample with two slips within this many samples lies in a run.</summary>
    private const int RunReach = 10;

    /// <summary>A run is followed outwards this many times, so that noise cannot carry it through a whole pass.</summary>
    private const int RunRounds = 2;

    private readonly double[] tecSteps = pass.ExcessChanges(sample => sample.TecPhase);

    /// <summary>The suspects, between the two ends of the pass.</summary>
    private List<int> bounds = [];

    /// <summary>Whether each sample lies in a run of slips.</summary>
    private readonly bool[] inRun = new bool[pass.Length];

    /// <summary>The samples at which the pass slipped, in order, each with its slip, or with null where that is uncertain.</summary>
    public List<(int Index, Slip? Slip)> Run()
    {
        List<(int Index, Slip? Slip)> slips = Search();
        for (int round = 0; round < RunRounds && MarkRuns(slips); round++)
        {
            slips = Search();
        }

        return slips;
    }

    private List<(int Index, Slip? Slip)> Search()
    {
        bounds = [0, .. Enumerable.Range(1, pass.Length - 1).Where(ionosphereFree.Doubts), pass.Length];
        AddSuspects();

        // The suspects that are cleared no longer shorten the wide lane's means for the rest.
        HashSet<int> cleared = [.. bounds[1..^1].Where(index => Evidence(index).Verdict() == Slip.None)];
        bounds.RemoveAll(cleared.Contains);
        return [.. bounds[1..^1].Select(index => (Index: index, Slip: Evidence(index).Verdict())).Where(each => each.Slip != Slip.None)];
    }

    /// <summary>Marks the samples that have two losses of cycles within reach, and tells whether any is new.</summary>
    private bool MarkRuns(List<(int Index, Slip? Slip)> slips)
    {
        int[] losses = [.. slips.Where(each => each.Slip is not { HasHalfCycle: true }).Select(each => each.Index)];
        bool added = false;
        foreach ((int earlier, int later) in losses.Zip(losses.Skip(1)))
        {
            for (int i = Math.Max(1, later - RunReach); i < Math.Min(pass.Length, earlier + RunReach + 1); i++)
            {
                added |= !inRun[i];
                inRun[i] = true;
            }
        }

        return added;
    }

    /// <summary>The strongest come first, since their steps in the wide lane also show at their neighbours.</summary>
    private void AddSuspects()
    {
        double[] suspicions = new double[pass.Length];
        var strongest = new PriorityQueue<int, double>();
        void Weigh(int from, int to)
        {
            for (int i = Math.Max(1, from); i < Math.Min(to, pass.Length); i++)
            {
                suspicions[i] = bounds.BinarySearch(i) < 0 && Moves(i) ? Evidence(i).Suspicion : 0;
                if (suspicions[i] > 0)
                {
                    strongest.Enqueue(i, -suspicions[i]);
                }
            }
        }

        Weigh(1, pass.Length);
        while (strongest.TryDequeue(out int index, out double priority))
        {
            if (priority == -suspicions[index])
            {
                bounds.Insert(~bounds.BinarySearch(index), index);
                Weigh(index - PeakReach, index + PeakReach + 1);
            }
        }
    }

    /// <summary>Whether TEC or the wide lane steps at all. Most samples are spared the weighing by this.</summary>
    private bool Moves(int index) => Math.Abs(tecSteps[index]) > LeastCommonShare * Math.Abs(pass.Link.Pair.PhaseTecu(1, 1))
        || Math.Abs(WideLaneStep(index).Size) > LeastWideLaneCycles;

    private SlipEvidence Evidence(int index)
    {
        // Across missed epochs the ionosphere has had longer to stray.
        double intervals = Math.Max(1, pass.SecondsInto(index) / pass.IntervalSeconds);
        double tecSigma = intervals * Math.Max(LeastTecSigma, Step.Scatter(tecSteps, index, TecReach));
        var tec = new Step(tecSteps[index], tecSigma);
        double eventTecu = Math.Max(LeastEventTecu, EventOverScatter * double.MaxNumber(tecSigma, LargestBeside(index)));
        return new SlipEvidence(pass, index, ionosphereFree.Into(index), WideLaneStep(index), tec, eventTecu) { InRun = inRun[index] };
    }

    /// <summary>A wave or a flare also bends TEC at the samples next to a step, and a slip does not.</summary>
    private double LargestBeside(int index) =>
        Math.Abs(double.MaxMagnitudeNumber(tecSteps[index - 1], tecSteps.ElementAtOrDefault(index + 1)));

    private Step WideLaneStep(int index)
    {
        int place = bounds.BinarySearch(index);
        return place >= 0
            ? wideLane.Across(bounds[place - 1], index, bounds[place + 1])
            : wideLane.Across(bounds[~place - 1], index, bounds[~place]);
    }
}
