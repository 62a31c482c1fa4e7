namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Finds the epochs at which a receiver's own delay between its bands stepped. The ionosphere-free phase takes such a step for the clock,
/// and it may be a fraction of a cycle. A flare raises TEC on every ray at once, but only the receiver can lower it so.
/// </summary>
internal static class ReceiverSteps
{
    /// <summary>A smaller fall is within the noise of low satellites.</summary>
    private const double LeastTecu = 0.15;

    /// <summary>A fall is this many times the scatter of the steps around it.</summary>
    private const double Significance = 4;

    /// <summary>A wave also bends TEC at the samples next to its fall, by more than this share.</summary>
    private const double MostBesideShare = 0.3;

    /// <summary>The samples on each side that give that scatter.</summary>
    private const int Reach = 10;

    /// <summary>So many satellites do not fall together by chance.</summary>
    private const int FewestSatellites = 5;

    /// <summary>This share of those in view must show it. The rest may be too noisy to.</summary>
    private const double LeastShare = 0.7;

    /// <summary>The times of the first samples after such steps, in ticks.</summary>
    public static HashSet<long> Find(Pass[] passes)
    {
        static int InView(IEnumerable<Pass> passes, long ticks) =>
            passes.Count(pass => pass.Raw[0].Time.Ticks < ticks && ticks <= pass.Raw[^1].Time.Ticks);

        return
        [
            .. passes.SelectMany(Falls).CountBy(ticks => ticks)
                .Where(epoch => epoch.Value >= FewestSatellites && epoch.Value >= LeastShare * InView(passes, epoch.Key))
                .Select(epoch => epoch.Key),
        ];
    }

    private static IEnumerable<long> Falls(Pass pass)
    {
        double[] steps = pass.ExcessChanges(sample => sample.TecPhase);
        for (int i = 1; i < pass.Length; i++)
        {
            // The end of a flare's rise is also a step under the trend, but TEC does not fall there.
            if (steps[i] < -LeastTecu && pass.Raw[i].TecPhase < pass.Raw[i - 1].TecPhase
                && Math.Abs(double.MaxMagnitudeNumber(steps[i - 1], steps.ElementAtOrDefault(i + 1))) < -MostBesideShare * steps[i]
                && steps[i] < -Significance * Step.Scatter(steps, i, Reach))
            {
                yield return pass.Raw[i].Time.Ticks;
            }
        }
    }
}
