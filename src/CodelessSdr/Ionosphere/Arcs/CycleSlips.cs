using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Cuts a satellite's samples into arcs. A slip shows as a step in phase TEC or in the wide lane, judged against the scatter of the
/// neighbouring epochs, so that a disturbed ionosphere is not mistaken for one. The two steps give the whole cycles on each band.
/// Where those are not clearly whole, a new arc begins.
/// </summary>
internal static class CycleSlips
{
    /// <summary>The longest gap within an arc, unless the epochs themselves lie further apart.</summary>
    private const double LongestGapSeconds = 150;

    /// <summary>A step counts when it is this many times its neighbours' scatter.</summary>
    private const double Significance = 5;

    /// <summary>Epochs on each side that give the scatter, and the wide lane's level.</summary>
    private const int Neighbours = 10;

    /// <summary>With L1 alone, smaller slips than this, about five cycles, are lost in the code's noise.</summary>
    private const double LeastDivergenceStepTecu = 3;

    /// <summary>The least step in phase TEC that counts, as a share of a cycle on both bands (−0.513 TECU for L1 and L2).</summary>
    private const double LeastCommonShare = 0.6;

    /// <summary>A step in phase TEC of this many times the least one counts, however much its neighbours scatter.</summary>
    private const double SureTecRatio = 100;

    /// <summary>
    /// In wide-lane cycles: the least step that counts, one that is no noise, and one that counts whatever its neighbours do.
    /// </summary>
    private const double LeastWideStep = 0.75, ClearWideStep = 2, SureWideStep = 20;

    /// <summary>The wide lane's level is a median of this many epochs, and must move by its step to within this share.</summary>
    private const int LevelEpochs = 5;
    private const double LevelTolerance = 0.4;

    /// <summary>Beyond this spacing the ionosphere itself moves phase TEC as much as a slip does.</summary>
    private const double LongestRawStepSeconds = 60;

    /// <summary>
    /// For a repair, in cycles: the most standard deviation and the most distance from a whole number of the wide lane's step, and of the
    /// step that is common to both bands.
    /// </summary>
    private const double WideSigma = 0.25, WideTolerance = 0.4, CommonSigma = 0.15, CommonTolerance = 0.2;

    public static List<PhaseArc> Split(IReadOnlyList<Sample> samples, SignalPair pair)
    {
        double[] spacing = new double[samples.Count];
        for (int i = 0; i < spacing.Length; i++)
        {
            spacing[i] = i == 0 ? double.NaN : samples[i].Time - samples[i - 1].Time;
        }

        double longest = samples.Count < 2 ? 0 : Math.Clamp(1.5 * Robust.Median(spacing), LongestGapSeconds, 6 * LongestGapSeconds);
        List<PhaseArc> arcs = [];
        for (int start = 0, end = 1; start < samples.Count; end++)
        {
            if (end == samples.Count || spacing[end] > longest || (samples[end].SlipFree && samples[end].LostLock))
            {
                Sample[] pass = [.. samples.Skip(start).Take(end - start)];
                ArcStart why = !(spacing[start] < 3600) ? ArcStart.Rise : spacing[start] > longest ? ArcStart.Gap : ArcStart.Marked;
                arcs.AddRange(pass[0].SlipFree || pass[0].CodeOnly ? [new PhaseArc(pass, pass, [], why)] : Repair(pass, pair, why));
                start = end;
            }
        }

        return arcs;
    }

    private static List<PhaseArc> Repair(Sample[] pass, SignalPair pair, ArcStart why)
    {
        double[] wideLane = Array.ConvertAll(pass, sample => sample.WideLaneCycles), tecSteps = TecSteps(pass);
        List<int> cuts = [0, .. Suspects(pass, pair, tecSteps, wideLane), pass.Length];
        List<PhaseArc> arcs = [];
        Sample[] repaired = cuts.Count == 2 ? pass : [.. pass];
        (int start, List<int> slips, double l1, double l2) = (0, [], 0, 0);
        for (int k = 1; k < cuts.Count; k++)
        {
            int cut = cuts[k];
            if (cut < pass.Length && Cycles(pair, tecSteps, wideLane, cuts[k - 1], cut, cuts[k + 1]) is var (gained1, gained2))
            {
                (l1, l2) = (l1 + gained1, l2 + gained2);
                slips.AddRange(gained1 != 0 || gained2 != 0 ? [cut - start] : []);
                for (int i = cut; i < cuts[k + 1]; i++)
                {
                    repaired[i] = pass[i].Without(pair, l1, l2);
                }
            }
            else
            {
                Sample[] raw = cuts.Count == 2 ? pass : pass[start..cut];
                arcs.Add(new PhaseArc(raw, slips.Count == 0 ? raw : repaired[start..cut], slips, why));
                why = cut < pass.Length && pass[cut].LostLock ? ArcStart.Marked : ArcStart.Slip;
                (start, slips, l1, l2) = (cut, [], 0, 0);
            }
        }

        return arcs;
    }

    /// <summary>How much more TEC changed into each epoch than the rates on either side would have it.</summary>
    private static double[] TecSteps(Sample[] pass)
    {
        double[] rates = new double[pass.Length + 4], steps = new double[pass.Length];
        Array.Fill(rates, double.NaN);
        for (int i = 1; i < pass.Length; i++)
        {
            rates[i + 2] = (pass[i].TecRelative - pass[i - 1].TecRelative) / (pass[i].Time - pass[i - 1].Time);
        }

        steps[0] = double.NaN;
        for (int i = 1; i < pass.Length; i++)
        {
            double expected = Robust.Median([rates[i], rates[i + 1], rates[i + 3], rates[i + 4]]);
            steps[i] = (rates[i + 2] - (double.IsNaN(expected) ? 0 : expected)) * (pass[i].Time - pass[i - 1].Time);
        }

        return steps;
    }

    private static List<int> Suspects(Sample[] pass, SignalPair pair, double[] tecSteps, double[] wideLane)
    {
        double[] wideSteps = new double[pass.Length];
        for (int i = 0; i < pass.Length; i++)
        {
            wideSteps[i] = i == 0 ? double.NaN : wideLane[i] - wideLane[i - 1];
        }

        double leastTec = double.IsNaN(pass[0].TecPhase) ? LeastDivergenceStepTecu : -LeastCommonShare * pair.PhaseTecu(1, 1);
        double wideNoise = Math.Clamp(Significance * Robust.Sigma(wideSteps), LeastWideStep, ClearWideStep);
        List<int> suspects = [];
        for (int i = 1; i < pass.Length; i++)
        {
            // An outlier in the code also steps the wide lane, but does not keep it there.
            bool WideLaneStays() => Math.Abs(
                Robust.Median(wideLane.AsSpan(i..Math.Min(pass.Length, i + LevelEpochs)))
                - Robust.Median(wideLane.AsSpan(Math.Max(0, i - LevelEpochs)..i)) - wideSteps[i]) < LevelTolerance * Math.Abs(wideSteps[i]);

            // Under scintillation slips come in runs, and hide each other in the scatter. But only a slip moves both combinations alike:
            // code noise leaves phase TEC alone, and the ionosphere leaves the wide lane alone.
            bool Explains(double stepTecu) => stepTecu / pair.PhaseTecu(wideSteps[i], 0) > 0.5;
            bool both = Math.Abs(wideSteps[i]) > wideNoise && (Explains(tecSteps[i])
                || (pass[i].Time - pass[i - 1].Time <= LongestRawStepSeconds && Explains(pass[i].TecPhase - pass[i - 1].TecPhase)));

            // Receivers flag many a loss of lock that cost no cycle.
            bool flagged = pass[i].LostLock
                && !(Math.Abs(tecSteps[i]) < leastTec / 2 && Math.Abs(wideSteps[i]) < 2 * LeastWideStep
                    && Scatter(tecSteps, i) < leastTec / 3);
            if (flagged || both || StandsOut(tecSteps, i, leastTec, SureTecRatio * leastTec)
                || (StandsOut(wideSteps, i, LeastWideStep, SureWideStep) && WideLaneStays()))
            {
                suspects.Add(i);
            }
        }

        return suspects;
    }

    /// <summary>Below the least size no step counts, and above the sure size every one does, however its neighbours scatter.</summary>
    private static bool StandsOut(double[] steps, int index, double least, double sure) =>
        Math.Abs(steps[index]) is var size && size > least && (size > sure || !(size <= Significance * Scatter(steps, index)));

    /// <summary>NaN where too few neighbours tell.</summary>
    private static double Scatter(double[] steps, int index) =>
        steps.Length < 6
            ? double.NaN
            : Robust.Sigma(steps.AsSpan(Math.Max(0, index - Neighbours)..Math.Min(steps.Length, index + Neighbours + 1)));

    /// <summary>The cycles gained on each band at a cut, from the unbroken stretches before and after it, or null if uncertain.</summary>
    private static (double L1, double L2)? Cycles(SignalPair pair, double[] tecSteps, double[] wideLane, int previous, int cut, int next)
    {
        (double before, double beforeVariance) = Mean(wideLane.AsSpan(Math.Max(previous, cut - Neighbours)..cut));
        (double after, double afterVariance) = Mean(wideLane.AsSpan(cut..Math.Min(next, cut + Neighbours)));
        double wide = Math.Round(after - before), common = (tecSteps[cut] - pair.PhaseTecu(0, -wide)) / pair.PhaseTecu(1, 1),
            l1 = Math.Round(common);

        // A wide lane wrong by one puts the common part of L1 and L2 0.47 cycles from a whole number, so each test guards the other.
        bool sure = Math.Sqrt(beforeVariance + afterVariance) < WideSigma && Math.Abs(after - before - wide) < WideTolerance
            && Scatter(tecSteps, cut) < -CommonSigma * pair.PhaseTecu(1, 1) && Math.Abs(common - l1) < CommonTolerance;
        return sure ? (l1, l1 - wide) : null;
    }

    /// <summary>The mean and its variance, which is NaN for fewer than three values.</summary>
    private static (double Mean, double Variance) Mean(ReadOnlySpan<double> values)
    {
        double sum = 0, squares = 0;
        foreach (double value in values)
        {
            (sum, squares) = (sum + (value - values[0]), squares + (value - values[0]) * (value - values[0]));
        }

        int count = values.Length;
        return (values[0] + sum / count, count < 3 ? double.NaN : Math.Max(0, squares - sum * sum / count) / (count - 1) / count);
    }
}
