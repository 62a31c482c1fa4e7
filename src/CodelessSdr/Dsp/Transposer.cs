using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>Turns runs of samples into lanes, by repeated perfect shuffles of square tiles.</summary>
internal static unsafe class Transposer
{
    /// <summary>Lane r of rows[n] becomes source[r × stride + n], for n below a count that is a multiple of the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Transpose<T>(float* source, nint stride, int count, T* rows)
        where T : unmanaged, ILanes<T>
    {
        for (T* end = rows + count; rows < end; rows += T.Count, source += T.Count)
        {
            if (T.Count == 4)
            {
                Zip4(source, stride, out rows[0], out rows[1], out rows[2], out rows[3]);
            }
            else if (T.Count == 8)
            {
                Zip4(source, 2 * stride, out T a0, out T a1, out T a2, out T a3);
                Zip4(source + stride, 2 * stride, out T b0, out T b1, out T b2, out T b3);
                (rows[0], rows[1], rows[2], rows[3]) = (T.ZipLow(a0, b0), T.ZipHigh(a0, b0), T.ZipLow(a1, b1), T.ZipHigh(a1, b1));
                (rows[4], rows[5], rows[6], rows[7]) = (T.ZipLow(a2, b2), T.ZipHigh(a2, b2), T.ZipLow(a3, b3), T.ZipHigh(a3, b3));
            }
            else
            {
                Zip4(source, 4 * stride, out T a0, out T a1, out T a2, out T a3);
                Zip4(source + stride, 4 * stride, out T b0, out T b1, out T b2, out T b3);
                Zip4(source + 2 * stride, 4 * stride, out T c0, out T c1, out T c2, out T c3);
                Zip4(source + 3 * stride, 4 * stride, out T d0, out T d1, out T d2, out T d3);
                Zip4(a0, b0, c0, d0, out rows[0], out rows[1], out rows[2], out rows[3]);
                Zip4(a1, b1, c1, d1, out rows[4], out rows[5], out rows[6], out rows[7]);
                Zip4(a2, b2, c2, d2, out rows[8], out rows[9], out rows[10], out rows[11]);
                Zip4(a3, b3, c3, d3, out rows[12], out rows[13], out rows[14], out rows[15]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Zip4<T>(float* source, nint stride, out T r0, out T r1, out T r2, out T r3)
        where T : unmanaged, ILanes<T> =>
        Zip4(T.Load(source), T.Load(source + stride), T.Load(source + 2 * stride), T.Load(source + 3 * stride), out r0, out r1, out r2,
            out r3);

    /// <summary>a0 b0 c0 d0 a1 b1 c1 d1 … across four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Zip4<T>(T a, T b, T c, T d, out T r0, out T r1, out T r2, out T r3)
        where T : unmanaged, ILanes<T>
    {
        T acLow = T.ZipLow(a, c), acHigh = T.ZipHigh(a, c), bdLow = T.ZipLow(b, d), bdHigh = T.ZipHigh(b, d);
        r0 = T.ZipLow(acLow, bdLow);
        r1 = T.ZipHigh(acLow, bdLow);
        r2 = T.ZipLow(acHigh, bdHigh);
        r3 = T.ZipHigh(acHigh, bdHigh);
    }
}
