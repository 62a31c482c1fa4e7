using System.Numerics.Tensors;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// Kriging from the few dozen points around one centre, so that the cost of a prediction does not depend on the size of the network.
/// One thread reuses one instance. Variances are in units of the covariance's scale.
/// </summary>
internal sealed class LocalKriging(Network network, double patternVariance = TecCovariance.UsualPatternVariance)
{
    /// <summary>The points that are taken nearby, and from each thinning. Twice as many improve a prediction by under 1%.</summary>
    private const int Nearest = 16, Further = 6, Capacity = Nearest + NeighbourTree.Thinnings * Further;

    /// <summary>The weather that the points do not show is at least this share of their TEC, as travelling disturbances are.</summary>
    private const double UnseenShare = 0.07;

    private readonly TecCovariance covariance = new(Capacity, patternVariance);
    private readonly int[] selected = new int[Capacity];

    /// <summary>The Cholesky factor L of the selected points' covariance, with the inverse of its diagonal on the diagonal.</summary>
    private readonly double[][] factor = [.. Enumerable.Range(1, Capacity).Select(TecCovariance.Column)];

    /// <summary>L⁻¹ times the points' TEC, and L⁻¹ times their covariance with the last target.</summary>
    private readonly double[] whitened = new double[Capacity], target = TecCovariance.Column(Capacity);

    private int count;

    /// <summary>The indices of the points in use.</summary>
    public ReadOnlySpan<int> Selected => selected.AsSpan(0, count);

    /// <summary>Chooses the points around a centre, from those before an index that a filter lets through.</summary>
    public void Centre(in Location centre, int before, Func<int, bool>? wanted = null)
    {
        count = network.Tree.Select(centre, before, Nearest, Further, wanted, selected);
        for (int i = 0; i < count; i++)
        {
            (Location at, Ray ray) = (network.Locations[selected[i]], network.Rays[selected[i]]);
            factor[i][i] = 1 / Math.Sqrt(Condition(at, ray, i, factor[i]));
            covariance.Set(i, at, ray);
        }
    }

    /// <summary>Takes the chosen points' values from those of the whole network.</summary>
    /// <returns>The scale of the covariance that suits them, in TECU².</returns>
    public double Load(double[] tecu)
    {
        double mean = 0;
        for (int i = 0; i < count; i++)
        {
            whitened[i] = tecu[selected[i]] - network.MeanTecu;
            mean += tecu[selected[i]] / count;
        }

        Whiten(whitened, count);
        return Dot(whitened, whitened, count) / count + Math.Pow(UnseenShare * mean, 2);
    }

    /// <summary>Vertical TEC near the centre, or what a ray there would measure, from the values that were loaded.</summary>
    public (double Tecu, double Variance) Predict(in Location at, in Ray ray = default)
    {
        double variance = Condition(at, ray, count, target);
        return (network.MeanTecu + Dot(target, whitened, count), variance);
    }

    /// <summary>The weight of each chosen point in the prediction of another measurement, and the variance of the difference.</summary>
    public ReadOnlySpan<double> Weights(int point, out double variance)
    {
        variance = Condition(network.Locations[point], network.Rays[point], count, target);
        for (int i = count - 1; i >= 0; i--)
        {
            double weight = target[i] *= factor[i][i];
            Span<double> earlier = target.AsSpan(0, i);
            TensorPrimitives.MultiplyAdd(factor[i].AsSpan(0, i), -weight, earlier, earlier);
        }

        return target.AsSpan(0, count);
    }

    private static double Dot(double[] left, double[] right, int length) =>
        TensorPrimitives.Dot<double>(left.AsSpan(0, length), right.AsSpan(0, length));

    /// <summary>The variance of TEC at a place, given the first points. Leaves L⁻¹ times its covariance with them in the row.</summary>
    private double Condition(in Location at, in Ray ray, int given, double[] row)
    {
        covariance.Row(at, ray, given, row);
        Whiten(row, given);
        return covariance.Variance(ray) - Dot(row, row, given);
    }

    private void Whiten(double[] vector, int length)
    {
        for (int i = 0; i < length; i++)
        {
            vector[i] = (vector[i] - Dot(factor[i], vector, i)) * factor[i][i];
        }
    }
}
