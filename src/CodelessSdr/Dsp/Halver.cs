using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>Halves a sample rate behind a [1 2 1] filter, which is enough for a signal as narrow as C/A.</summary>
internal static unsafe class Halver
{
    /// <summary>
    /// destination[m] = (source[2m] + 2 source[2m + 1] + source[2m + 2]) / 4, so output m is centred on input 2m + 1. The destination's
    /// length is a multiple of 16, and it may start where the source does.
    /// </summary>
    public static void Halve(Planes source, Planes destination, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Length % VectorWidths.MaxLanes, 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(source.Length, 2 * destination.Length + 2);
        switch (width.Resolve())
        {
            case VectorWidth.Bits512: Halve<Lanes512>(source, destination); break;
            case VectorWidth.Bits256: Halve<Lanes256>(source, destination); break;
            default: Halve<Lanes128>(source, destination); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Halve<T>(Planes source, Planes destination)
        where T : unmanaged, ILanes<T>
    {
        fixed (float* re = source.Re, im = source.Im, outRe = destination.Re, outIm = destination.Im)
        {
            for (nint m = 0; m < destination.Length; m += T.Count)
            {
                T.Store(Filter<T>(re + 2 * m), outRe + m);
                T.Store(Filter<T>(im + 2 * m), outIm + m);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Filter<T>(float* x)
        where T : unmanaged, ILanes<T>
    {
        // A load that straddles two cache lines costs double, so the odd samples come from the aligned loads.
        T low = T.Load(x), high = T.Load(x + T.Count), sides = T.Evens(low + T.Load(x + 2), high + T.Load(x + T.Count + 2));
        return T.MultiplyAdd(T.Odds(low, high), T.All(2), sides) * T.All(0.25f);
    }
}
