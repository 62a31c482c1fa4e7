namespace CodelessSdr.Ionosphere;

/// <summary>Summaries that a few wild values do not move.</summary>
internal static class Robust
{
    /// <summary>The standard deviation of a normal distribution over its median absolute value.</summary>
    private const double SigmaPerMedian = 1.4826;

    /// <summary>The median of the values that are not NaN, or NaN if there are none.</summary>
    public static double Median(ReadOnlySpan<double> values) => MedianOf(values, absolute: false);

    /// <summary>The standard deviation of values that scatter about zero.</summary>
    public static double Sigma(ReadOnlySpan<double> values) => SigmaPerMedian * MedianOf(values, absolute: true);

    private static double MedianOf(ReadOnlySpan<double> values, bool absolute)
    {
        Span<double> sorted = values.Length <= 64 ? stackalloc double[values.Length] : new double[values.Length];
        int count = 0;
        foreach (double value in values)
        {
            sorted[count] = absolute ? Math.Abs(value) : value;
            count += double.IsNaN(value) ? 0 : 1;
        }

        sorted[..count].Sort();
        return count == 0 ? double.NaN : (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
    }
}
