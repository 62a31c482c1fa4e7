using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>One arc's epochs by the technique that measured them, since each technique has a calibration of its own.</summary>
internal sealed class TechniqueAverages(ArcAverages whole)
{
    private readonly Dictionary<Observable, ArcAverages> parts = [];

    /// <summary>What the arc says of a drift. The step from one technique's delay to another's is none.</summary>
    public DriftEvidence DriftEvidence => parts.Values.Aggregate(default(DriftEvidence), (sum, part) => sum + part.Leveller.DriftEvidence);

    public IReadOnlyDictionary<Observable, ArcAverages> Parts => parts;

    public void Add(Observable observable, in Measurement now, double elevationDegrees, Drift drift)
    {
        if (!parts.TryGetValue(observable, out ArcAverages? part))
        {
            part = whole.NewPart();
            parts[observable] = part;
        }

        // Steps are for the whole arc's test to find.
        _ = part.TryAdd(now, elevationDegrees, drift);
    }

    /// <summary>The receiver's delay in the arc's level: each technique's, by its share of the weight.</summary>
    public AppliedDelay InLevel(EpochTerms terms)
    {
        double total = parts.Values.Sum(Weight);
        double ns = 0;
        double sigmaNs = 0;
        foreach ((Observable observable, ArcAverages part) in parts)
        {
            AppliedDelay delay = terms.DelayOf(observable);
            ns += Weight(part) / total * delay.Ns;
            sigmaNs += Weight(part) / total * delay.SigmaNs;
        }

        return new AppliedDelay(ns, sigmaNs);
    }

    private static double Weight(ArcAverages part) => Math.Pow(part.MeanDelaySigma, -2);
}
