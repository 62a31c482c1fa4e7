using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CodelessSdr.Dsp;

namespace CodelessSdr.Benchmarks;

/// <summary>The loops of baselines.c, which benchmarks/run builds, and the most that the processor can multiply and add.</summary>
internal static unsafe partial class Baselines
{
    /// <summary>Independent chains, enough to hide the latency of every multiply-add unit and few enough for 16 registers.</summary>
    private const int Chains = 12;

    [LibraryImport("baselines", EntryPoint = "plain_loop")]
    public static partial void PlainLoop(
        Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2, int dumps, int length, int lags, Span<float> sum,
            Span<float> difference);

    [LibraryImport("baselines", EntryPoint = "volk_loop")]
    public static partial void VolkLoop(
        Span<float> x1, Span<float> x2, int dumps, int length, int lags, Span<float> sum, Span<float> difference);

    [LibraryImport("baselines", EntryPoint = "plain_filter")]
    public static partial void PlainFilter(
        Span<float> re, Span<float> im, Span<float> cosine, Span<float> sine, int samples, Span<float> table, int phases, int taps,
        double position, double step, int chips, Span<float> scratch, Span<float> planes);

    [LibraryImport("baselines", EntryPoint = "plain_intervals")]
    public static partial void PlainIntervals(
        Span<float> l1, Span<float> l2, int chips, Span<float> signs, Span<int> lengths, int intervals, double cyclesPerChip,
        Span<double> sums);

    /// <summary>Does a number of single-precision multiply-adds at the widest width, all in registers.</summary>
    public static float MultiplyAdds(long count) => VectorWidths.Widest switch
    {
        VectorWidth.Bits512 => MultiplyAdds<Lanes512>(count, 0.5f),
        VectorWidth.Bits256 => MultiplyAdds<Lanes256>(count, 0.5f),
        _ => MultiplyAdds<Lanes128>(count, 0.5f),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static float MultiplyAdds<T>(long count, float seed)
        where T : unmanaged, ILanes<T>
    {
        T x = T.All(seed), a = x + x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x;
        T g = f + x, h = g + x, i = h + x, j = i + x, k = j + x, l = k + x;
        for (long left = count / (Chains * T.Count); left > 0; left--)
        {
            (a, b, c, d) = (T.MultiplyAdd(x, x, a), T.MultiplyAdd(x, x, b), T.MultiplyAdd(x, x, c), T.MultiplyAdd(x, x, d));
            (e, f, g, h) = (T.MultiplyAdd(x, x, e), T.MultiplyAdd(x, x, f), T.MultiplyAdd(x, x, g), T.MultiplyAdd(x, x, h));
            (i, j, k, l) = (T.MultiplyAdd(x, x, i), T.MultiplyAdd(x, x, j), T.MultiplyAdd(x, x, k), T.MultiplyAdd(x, x, l));
        }

        return T.Total(a + b + c + d + e + f + g + h + i + j + k + l);
    }
}
