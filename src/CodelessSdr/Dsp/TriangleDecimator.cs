using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// Lowers a sample rate by a factor F behind the filter [1 2 … F … 2 1] / F², which is enough for a signal as narrow as C/A. Output m is
/// centred on input (m + 1) F − 1.
/// </summary>
internal static unsafe class TriangleDecimator
{
    /// <summary>The largest factor, and the overhang that the lanes need. Factors are powers of two, and so divide every dump.</summary>
    public const int MostFactor = VectorWidths.MaxLanes;

    /// <summary>The largest factor that keeps a rate at or above some other.</summary>
    public static int FactorFor(double rateHz, double leastRateHz) =>
        1 << Math.Clamp(Math.ILogB(rateHz / leastRateHz), 0, int.Log2(MostFactor));

    /// <summary>Mixes and decimates all the dumps. The destination's length sets the factor.</summary>
    public static void Decimate(DumpLanes lanes, Planes samples, Planes destination, VectorWidth width = VectorWidth.Best)
    {
        switch (width.Resolve())
        {
            case VectorWidth.Bits512: Decimate<Lanes512>(lanes, samples, destination); break;
            case VectorWidth.Bits256: Decimate<Lanes256>(lanes, samples, destination); break;
            default: Decimate<Lanes128>(lanes, samples, destination); break;
        }
    }

    /// <summary>Decimates the vector of dumps that is loaded, and leaves the rows spoilt.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void DecimateLoaded<T>(DumpLanes lanes, Planes destination, int firstDump)
        where T : unmanaged, ILanes<T>
    {
        int count = destination.Length / lanes.Dumps, factor = lanes.DumpLength / count;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(factor, lanes.Reach - lanes.Dumps * lanes.DumpLength);
        (T turnRe, T turnIm) = lanes.Turn<T>(firstDump);
        T scale = T.All(1f / (factor * factor)), steep = T.All(factor + 1), risingRe = default, risingIm = default;
        (turnRe, turnIm) = (turnRe * scale, turnIm * scale);
        T dcRe = T.All((float)lanes.RawDc.Real), dcIm = T.All((float)lanes.RawDc.Imaginary);
        T* re = (T*)lanes.Re, im = (T*)lanes.Im, fromRe = re, fromIm = im;
        for (nint m = -1; m < count; m++)
        {
            // Over F inputs, the sum of the running sums weighs them F … 2 1, from which both of the triangle's sides follow.
            T sumRe = default, sumIm = default, rampRe = default, rampIm = default;
            for (T* end = fromRe + factor; fromRe < end; fromRe++, fromIm++)
            {
                rampRe += sumRe += *fromRe - dcRe;
                rampIm += sumIm += *fromIm - dcIm;
            }

            if (m >= 0)
            {
                Lanes.Multiply(risingRe + rampRe - sumRe, risingIm + rampIm - sumIm, turnRe, turnIm, out re[m], out im[m]);
            }

            (risingRe, risingIm) = (steep * sumRe - rampRe, steep * sumIm - rampIm);
        }

        lanes.Unload<T>(count, destination, firstDump);
    }

    private static void Decimate<T>(DumpLanes lanes, Planes samples, Planes destination)
        where T : unmanaged, ILanes<T>
    {
        for (int dump = 0; dump < lanes.Dumps; dump += T.Count)
        {
            lanes.Load<T>(samples, dump);
            DecimateLoaded<T>(lanes, destination, dump);
        }
    }
}
