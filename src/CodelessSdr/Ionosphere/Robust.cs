using MathNet.Numerics.Statistics;

namespace CodelessSdr.Ionosphere;

/// <summary>Summaries that a few wild values do not move.</summary>
internal static class Robust
{
    /// <summary>The standard deviation of a normal distribution over its median absolute value.</summary>
    private const double SigmaPerMedian = 1.4826;

    /// <summary>So many values fit on the stack, and are quickly sorted by insertion.</summary>
    private const int Few = 64;

    /// <summary>The median of the values that are not NaN, or NaN if there are none.</summary>
    public static double Median(ReadOnlySpan<double> values) => MedianOf(values, absolute: false);

    /// <summary>The standard deviation of values that scatter about zero.</summary>
    public static double Sigma(ReadOnlySpan<double> values) => SigmaPerMedian * MedianOf(values, absolute: true);

    /// <summary>Sorts a few numbers, by insertion. The native build's own sort calls a comparer for every step.</summary>
    public static void SortFew(Span<double> values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            double value = values[i];
            int place = i;
            for (; place > 0 && values[place - 1] > value; place--)
            {
                values[place] = values[place - 1];
            }

            values[place] = value;
        }
    }

    private static double MedianOf(ReadOnlySpan<double> values, bool absolute)
    {
        Span<double> known = values.Length <= Few ? stackalloc double[values.Length] : new double[values.Length];
        int count = 0;
        foreach (double value in values)
        {
            known[count] = absolute ? Math.Abs(value) : value;
            count += double.IsNaN(value) ? 0 : 1;
        }

        if (count > Few)
        {
            return ArrayStatistics.MedianInplace(known[..count].ToArray());
        }

        SortFew(known[..count]);
        return count == 0 ? double.NaN : (known[(count - 1) / 2] + known[count / 2]) / 2;
    }
}
