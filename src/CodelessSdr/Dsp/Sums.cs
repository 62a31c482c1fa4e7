using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>Reductions over complex samples. Planes have a length that is a multiple of 16.</summary>
internal static unsafe class Sums
{
    /// <summary>Σ a[n] b[n]. Neither input is conjugated.</summary>
    public static Complex Dot(Planes a, Planes b, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Length % VectorWidths.MaxLanes, 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(b.Length, a.Length);
        return width.Resolve() switch
        {
            VectorWidth.Bits512 => Dot<Lanes512>(a, b),
            VectorWidth.Bits256 => Dot<Lanes256>(a, b),
            _ => Dot<Lanes128>(a, b),
        };
    }

    /// <summary>Σ x[n] and Σ |x[n]|².</summary>
    public static (Complex Sum, double Energy) Moments(Planes x, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length % VectorWidths.MaxLanes, 0);
        return width.Resolve() switch
        {
            VectorWidth.Bits512 => Moments<Lanes512>(x),
            VectorWidth.Bits256 => Moments<Lanes256>(x),
            _ => Moments<Lanes128>(x),
        };
    }

    /// <summary>Σ values[k] weights[k], of any length.</summary>
    public static Complex Weigh(ReadOnlySpan<Complex> values, ReadOnlySpan<double> weights)
    {
        double re = 0, im = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            re += values[k].Real * weights[k];
            im += values[k].Imaginary * weights[k];
        }

        return new Complex(re, im);
    }

    /// <summary>|z|².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Power(this Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Dot<T>(Planes a, Planes b)
        where T : unmanaged, ILanes<T>
    {
        T rr = default, ii = default, ri = default, ir = default;
        fixed (float* aRe = a.Re, aIm = a.Im, bRe = b.Re, bIm = b.Im)
        {
            for (nint n = 0; n < a.Length; n += T.Count)
            {
                // The first input is one of many rows that were written seconds ago, and the next row follows it.
                LagSums.Fetch((byte*)(aIm + n + a.Length));
                LagSums.Fetch((byte*)(aIm + n + 2 * a.Length));
                T x = T.Load(aRe + n), y = T.Load(aIm + n), u = T.Load(bRe + n), v = T.Load(bIm + n);
                rr = T.MultiplyAdd(x, u, rr);
                ii = T.MultiplyAdd(y, v, ii);
                ri = T.MultiplyAdd(x, v, ri);
                ir = T.MultiplyAdd(y, u, ir);
            }
        }

        return new Complex(T.Total(rr - ii), T.Total(ri + ir));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Complex, double) Moments<T>(Planes x)
        where T : unmanaged, ILanes<T>
    {
        T sumRe = default, sumIm = default, energyRe = default, energyIm = default;
        fixed (float* re = x.Re, im = x.Im)
        {
            for (nint n = 0; n < x.Length; n += T.Count)
            {
                T a = T.Load(re + n), b = T.Load(im + n);
                sumRe += a;
                sumIm += b;
                energyRe = T.MultiplyAdd(a, a, energyRe);
                energyIm = T.MultiplyAdd(b, b, energyIm);
            }
        }

        return (new Complex(T.Total(sumRe), T.Total(sumIm)), T.Total(energyRe + energyIm));
    }
}
