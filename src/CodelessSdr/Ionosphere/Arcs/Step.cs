namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>How much more a combination changed into a sample than its neighbours would have it. NaN is unknown.</summary>
/// <param name="Size">In the combination's unit.</param>
/// <param name="Sigma">What it scatters by there without a slip.</param>
internal readonly record struct Step(double Size, double Sigma)
{
    /// <summary>Fewer values than this give no scatter.</summary>
    private const int FewestForScatter = 5;

    public static Step Unknown { get; } = new(double.NaN, double.NaN);

    public bool Known => !double.IsNaN(Size + Sigma);

    /// <summary>The distance from an expected size in standard deviations, or 0 if that is unknown.</summary>
    public double SigmasFrom(double expected) => Known ? Math.Abs(Size - expected) / Sigma : 0;

    /// <summary>The robust standard deviation of the sizes within some reach of an index, or NaN if too few are known.</summary>
    public static double Scatter(ReadOnlySpan<double> sizes, int index, int reach)
    {
        // At an end the window keeps its length.
        int from = Math.Max(0, Math.Min(index - reach, sizes.Length - 2 * reach - 1));
        ReadOnlySpan<double> window = sizes[from..Math.Min(sizes.Length, from + 2 * reach + 1)];
        return window.Length - window.Count(double.NaN) < FewestForScatter ? double.NaN : Robust.Sigma(window);
    }
}
