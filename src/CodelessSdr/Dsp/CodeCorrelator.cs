using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>Correlates complex samples, whose carrier is already removed, with three real replicas of a code.</summary>
internal static unsafe class CodeCorrelator
{
    /// <summary>Σ x × prompt, and Σ x × (early − late). The samples' length is a multiple of 16.</summary>
    public static (Complex Prompt, Complex Slope) Correlate(
        Planes x, ReadOnlySpan<float> early, ReadOnlySpan<float> prompt, ReadOnlySpan<float> late, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length % VectorWidths.MaxLanes, 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(early.Length, Math.Min(prompt.Length, late.Length)), x.Length);
        return width.Resolve() switch
        {
            VectorWidth.Bits512 => Correlate<Lanes512>(x, early, prompt, late),
            VectorWidth.Bits256 => Correlate<Lanes256>(x, early, prompt, late),
            _ => Correlate<Lanes128>(x, early, prompt, late),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Complex, Complex) Correlate<T>(
        Planes x, ReadOnlySpan<float> early, ReadOnlySpan<float> prompt, ReadOnlySpan<float> late)
        where T : unmanaged, ILanes<T>
    {
        T promptRe = default, promptIm = default, slopeRe = default, slopeIm = default;
        fixed (float* re = x.Re, im = x.Im, e = early, p = prompt, l = late)
        {
            for (nint n = 0; n < x.Length; n += T.Count)
            {
                T a = T.Load(re + n), b = T.Load(im + n), on = T.Load(p + n), across = T.Load(e + n) - T.Load(l + n);
                promptRe = T.MultiplyAdd(a, on, promptRe);
                promptIm = T.MultiplyAdd(b, on, promptIm);
                slopeRe = T.MultiplyAdd(a, across, slopeRe);
                slopeIm = T.MultiplyAdd(b, across, slopeIm);
            }
        }

        return (new Complex(T.Total(promptRe), T.Total(promptIm)), new Complex(T.Total(slopeRe), T.Total(slopeIm)));
    }
}
