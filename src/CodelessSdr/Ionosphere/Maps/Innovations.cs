namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// Each point less what its neighbours among the earlier points predict, over the standard deviation of that. These differences are
/// nearly independent (Vecchia's approximation), which turns generalised least squares for the arcs' offsets into a sparse problem.
/// </summary>
internal sealed class Innovations
{
    private readonly (double Value, int[] Arcs, float[] Slopes)[] rows;

    public Innovations(Network network, CancellationToken stop)
    {
        rows = new (double, int[], float[])[network.Points.Length];
        var options = new ParallelOptions { CancellationToken = stop };
        Parallel.For(0, rows.Length, options, () => new LocalKriging(network), (point, _, kriging) =>
        {
            rows[point] = Row(network, kriging, point);
            return kriging;
        }, _ => { });
    }

    public int Count => rows.Length;

    /// <summary>A point's innovation once offsets in slant TEC are taken from the arcs.</summary>
    public double Residual(int point, double[] offsets) => rows[point].Value - Effect(point, offsets);

    /// <summary>How much of a point's innovation the offsets explain.</summary>
    public double Effect(int point, double[] offsets)
    {
        (_, int[] arcs, float[] slopes) = rows[point];
        double sum = 0;
        for (int i = 0; i < arcs.Length; i++)
        {
            sum += slopes[i] * offsets[arcs[i]];
        }

        return sum;
    }

    /// <summary>The transpose of <see cref="Effect"/>: adds a multiple of the point's slopes to a vector over the arcs.</summary>
    public void Spread(int point, double scale, double[] sums)
    {
        (_, int[] arcs, float[] slopes) = rows[point];
        for (int i = 0; i < arcs.Length; i++)
        {
            sums[arcs[i]] += scale * slopes[i];
        }
    }

    /// <summary>The same with the squares of the slopes.</summary>
    public void SpreadSquares(int point, double scale, double[] sums)
    {
        (_, int[] arcs, float[] slopes) = rows[point];
        for (int i = 0; i < arcs.Length; i++)
        {
            sums[arcs[i]] += scale * slopes[i] * slopes[i];
        }
    }

    private static (double, int[], float[]) Row(Network network, LocalKriging kriging, int point)
    {
        kriging.Centre(network.Locations[point], before: point);
        ReadOnlySpan<double> weights = kriging.Weights(point, out double variance);
        Span<int> arcs = stackalloc int[weights.Length + 1];
        Span<float> slopes = stackalloc float[weights.Length + 1];
        (double value, int count) = (0, 0);
        for (int i = 0; i <= weights.Length; i++)
        {
            (int other, double weight) = i < weights.Length ? (kriging.Selected[i], -weights[i]) : (point, 1);
            weight /= Math.Sqrt(variance);
            value += weight * (network.Points[other].Tecu - network.MeanTecu);
            int slot = arcs[..count].IndexOf(network.ArcOf[other]) is >= 0 and var known ? known : count++;
            arcs[slot] = network.ArcOf[other];
            slopes[slot] += (float)(weight / network.Points[other].SlantFactor);
        }

        return (value, arcs[..count].ToArray(), slopes[..count].ToArray());
    }
}
