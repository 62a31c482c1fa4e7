using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>Weighted sums of rows.</summary>
internal static unsafe class WeightedSum
{
    /// <summary>destination[n] = Σ weights[k] rows[k][n], for a length that is a multiple of 32.</summary>
    public static void Compute(PlaneBuffer rows, ReadOnlySpan<double> weights, Planes destination, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Length % (2 * VectorWidths.MaxLanes), 0);
        destination = destination.Slice(0, rows.Length);
        switch (width.Resolve())
        {
            case VectorWidth.Bits512: Compute<Lanes512>(rows, weights, destination); break;
            case VectorWidth.Bits256: Compute<Lanes256>(rows, weights, destination); break;
            default: Compute<Lanes128>(rows, weights, destination); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Compute<T>(PlaneBuffer rows, ReadOnlySpan<double> weights, Planes destination)
        where T : unmanaged, ILanes<T>
    {
        // Rows lie evenly in one pinned array, and asking for the last checks that they are all there.
        fixed (float* firstRe = rows[0].Re, firstIm = rows[0].Im, lastRe = rows[weights.Length - 1].Re)
        fixed (float* outRe = destination.Re, outIm = destination.Im)
        {
            nint stride = (nint)(lastRe - firstRe) / Math.Max(1, weights.Length - 1);
            for (nint n = 0; n < rows.Length; n += 2 * T.Count)
            {
                T re0 = default, re1 = default, im0 = default, im1 = default;
                float* re = firstRe + n, im = firstIm + n;
                for (int k = 0; k < weights.Length; k++, re += stride, im += stride)
                {
                    T weight = T.All((float)weights[k]);
                    re0 = T.MultiplyAdd(T.Load(re), weight, re0);
                    re1 = T.MultiplyAdd(T.Load(re + T.Count), weight, re1);
                    im0 = T.MultiplyAdd(T.Load(im), weight, im0);
                    im1 = T.MultiplyAdd(T.Load(im + T.Count), weight, im1);
                }

                T.Store(re0, outRe + n);
                T.Store(re1, outRe + n + T.Count);
                T.Store(im0, outIm + n);
                T.Store(im1, outIm + n + T.Count);
            }
        }
    }
}
