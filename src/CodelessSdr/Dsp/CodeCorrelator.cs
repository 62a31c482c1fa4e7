using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>Mixes complex samples and correlates them with two real replicas of a code, in one pass.</summary>
internal static unsafe class CodeCorrelator
{
    /// <summary>
    /// The means of x × carrier × prompt and of x × carrier × slope, which is early less late. The samples' length is a multiple of 16,
    /// and some thousands at most: the carrier runs in single precision, and strays by up to 2e-8 radian per sample.
    /// </summary>
    public static (Complex Prompt, Complex Slope) Correlate(
        Planes x, Oscillator carrier, ReadOnlySpan<float> prompt, ReadOnlySpan<float> slope, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length % VectorWidths.MaxLanes, 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(prompt.Length, slope.Length), x.Length);
        return width.Resolve() switch
        {
            VectorWidth.Bits512 => Correlate<Lanes512>(x, carrier, prompt, slope),
            VectorWidth.Bits256 => Correlate<Lanes256>(x, carrier, prompt, slope),
            _ => Correlate<Lanes128>(x, carrier, prompt, slope),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Complex, Complex) Correlate<T>(Planes x, Oscillator carrier, ReadOnlySpan<float> prompt, ReadOnlySpan<float> slope)
        where T : unmanaged, ILanes<T>
    {
        float* lanes = stackalloc float[2 * T.Count];
        Complex one = Oscillator.Phasor(carrier.StepCycles), start = Oscillator.Phasor(carrier.PhaseCycles) / x.Length, hop = 1;
        for (int k = 0; k < T.Count; k++, start *= one, hop *= one)
        {
            (lanes[k], lanes[T.Count + k]) = ((float)start.Real, (float)start.Imaginary);
        }

        // Two carriers take turns, each stepping by two vectors, so that a step does not wait for the one before.
        T cos = T.Load(lanes), sin = T.Load(lanes + T.Count);
        Lanes.Multiply(cos, sin, T.All((float)hop.Real), T.All((float)hop.Imaginary), out T nextCos, out T nextSin);
        hop *= hop;
        T hopRe = T.All((float)hop.Real), hopIm = T.All((float)hop.Imaginary);
        T promptRe = default, promptIm = default, slopeRe = default, slopeIm = default;
        fixed (float* re = x.Re, im = x.Im, p = prompt, s = slope)
        {
            for (nint n = 0, count = x.Length; n < count; n += T.Count)
            {
                Lanes.Multiply(T.Load(re + n), T.Load(im + n), cos, sin, out T a, out T b);
                Lanes.Multiply(cos, sin, hopRe, hopIm, out T laterCos, out T laterSin);
                cos = nextCos;
                sin = nextSin;
                nextCos = laterCos;
                nextSin = laterSin;
                T on = T.Load(p + n), across = T.Load(s + n);
                promptRe = T.MultiplyAdd(a, on, promptRe);
                promptIm = T.MultiplyAdd(b, on, promptIm);
                slopeRe = T.MultiplyAdd(a, across, slopeRe);
                slopeIm = T.MultiplyAdd(b, across, slopeIm);
            }
        }

        return (new Complex(T.Total(promptRe), T.Total(promptIm)), new Complex(T.Total(slopeRe), T.Total(slopeIm)));
    }
}
