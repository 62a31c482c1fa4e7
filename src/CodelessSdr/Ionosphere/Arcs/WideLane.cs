namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>Measures steps in a pass's Melbourne-Wübbena combination, in cycles. Its noise is the codes', so it takes means.</summary>
internal sealed class WideLane
{
    /// <summary>The most samples in a mean. In longer ones multipath gains as much as noise loses.</summary>
    private const int MeanSamples = 10;

    /// <summary>The samples on each side that give the noise.</summary>
    private const int NoiseReach = 15;

    /// <summary>What multipath leaves between two means, however quiet the samples are.</summary>
    private const double FloorCycles = 0.12;

    /// <summary>Near the horizon the noise is this many times the usual. More scatter than that comes from a run of slips.</summary>
    private const double WorstOverUsual = 3;

    /// <summary>Even the best codes may be as noisy as this.</summary>
    private const double WorstCycles = 0.4;

    private readonly double[] cycles;
    private readonly double[] noise;

    /// <param name="pass">The pass.</param>
    /// <param name="usualNoise">The <see cref="UsualNoise"/> of its system.</param>
    public WideLane(Pass pass, double usualNoise)
    {
        cycles = Array.ConvertAll(pass.Samples, sample => sample.WideLaneCycles);
        double[] changes = Changes(pass);
        noise = new double[cycles.Length];
        double worst = double.MaxNumber(WorstCycles, WorstOverUsual * usualNoise);
        for (int i = 0; i < noise.Length; i += MeanSamples)
        {
            double scatter = Step.Scatter(changes, i + MeanSamples / 2, NoiseReach);
            Array.Fill(noise, double.MinNumber(scatter, worst), i, Math.Min(MeanSamples, noise.Length - i));
        }
    }

    /// <summary>The noise of one sample over some passes, or NaN if they have no two codes.</summary>
    public static double UsualNoise(IEnumerable<Pass> passes) => Robust.Sigma([.. passes.SelectMany(Changes)]);

    /// <summary>The step from one sample to the next, which no slip nearby can spoil.</summary>
    public Step Into(int index) => Across(index - 1, index, index + 1);

    /// <summary>The step at an index, between means that reach no further than the slips before and after it.</summary>
    public Step Across(int previous, int index, int next)
    {
        (double before, double beforeVariance) = Mean(cycles.AsSpan(Math.Max(previous, index - MeanSamples)..index), noise[index]);
        (double after, double afterVariance) = Mean(cycles.AsSpan(index..Math.Min(next, index + MeanSamples)), noise[index]);
        return new Step(after - before, Math.Sqrt(beforeVariance + afterVariance + FloorCycles * FloorCycles));
    }

    /// <summary>The changes into each sample, over √2, since each holds the noise of two.</summary>
    private static double[] Changes(Pass pass) =>
    [
        double.NaN,
        .. pass.Samples.Zip(pass.Samples.Skip(1), (before, after) => (after.WideLaneCycles - before.WideLaneCycles) / Math.Sqrt(2)),
    ];

    /// <summary>The mean, and its variance from the larger of the usual noise and the values' own scatter.</summary>
    private static (double Mean, double Variance) Mean(ReadOnlySpan<double> values, double noise)
    {
        double sum = 0;
        double squares = 0;
        foreach (double value in values)
        {
            double offset = value - values[0];
            sum += offset;
            squares += offset * offset;
        }

        double variance = (squares - sum * sum / values.Length) / Math.Max(1, values.Length - 1);
        return (values[0] + sum / values.Length, Math.Max(variance, noise * noise) / values.Length);
    }
}
