using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// Products of two bands' sums over W intervals, added up over many intervals. I and Q are a band's prompt sum against its carrier. D is
/// the in-phase late sum less the early one, and S is the two added. The W bit is in both factors of each product, and cancels.
/// </summary>
internal record struct IntervalSums(
    double I1I2, double I1Q2, double I2Q2, double I1I1, double Q1Q1, double I2I2, double Q2Q2,
    double I1D1, double I2D1, double I1D2, double I2D2, double I2S1, double I1S2)
{
    public const int Count = 13;

    public static IntervalSums operator +(IntervalSums a, IntervalSums b)
    {
        TensorPrimitives.Add(Values(ref a), Values(ref b), Values(ref a));
        return a;
    }

    public static IntervalSums operator -(IntervalSums a, IntervalSums b)
    {
        TensorPrimitives.Subtract(Values(ref a), Values(ref b), Values(ref a));
        return a;
    }

    /// <summary>The sums in the order of their declaration.</summary>
    public static Span<double> Values(ref IntervalSums sums) => MemoryMarshal.Cast<IntervalSums, double>(new Span<IntervalSums>(ref sums));

    /// <summary>The sums that the bands would give if each were multiplied by a gain.</summary>
    public readonly IntervalSums Scaled(double l1, double l2)
    {
        double first = l1 * l1, both = l1 * l2, second = l2 * l2;
        return new IntervalSums(
            I1I2 * both, I1Q2 * both, I2Q2 * second, I1I1 * first, Q1Q1 * first, I2I2 * second, Q2Q2 * second,
            I1D1 * first, I2D1 * both, I1D2 * both, I2D2 * second, I2S1 * both, I1S2 * both);
    }
}
