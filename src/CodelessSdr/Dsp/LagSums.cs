using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace CodelessSdr.Dsp;

/// <summary>
/// The inner loop of the <see cref="LagCorrelator"/>: the four real products of two bands' rows, at four consecutive rows of lag.
/// </summary>
internal static unsafe class LagSums
{
    public const int LineBytes = 64;

    private const int LagGroup = LagCorrelator.LagGroup;

    /// <summary>Writes Σ I1 I2 and Σ Q1 I2 for each lag in turn, and then Σ I1 Q2 and Σ Q1 Q2 likewise.</summary>
    /// <remarks>The memory has nothing else to do meanwhile, so as many vectors as there are rows are fetched into the cache.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Compute<T, TRows>(T* i1, T* q1, T* i2, T* q2, int rows, T* products, T* fetch)
        where T : unmanaged, ILanes<T>
        where TRows : struct
    {
        Accumulate<T, TRows>(i1, q1, i2, q2, rows, products, fetch);
        if (!T.ManyRegisters)
        {
            Accumulate<T, TRows>(i1, q1, q2, null, rows, products + 2 * LagGroup, fetch + rows / 2);
        }
    }

    /// <summary>Asks for a line to be brought into the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fetch(byte* line)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(line);
        }
    }

    /// <summary>
    /// I1 and Q1 times one plane of x2 at four lags, and times a second plane where the registers allow. Each row of x2 is loaded once and
    /// serves all four lags in turn, so the loop is nearly all multiply-adds.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Accumulate<T, TRows>(T* i1, T* q1, T* a, T* b, int count, T* products, T* fetch)
        where T : unmanaged, ILanes<T>
        where TRows : struct
    {
        Totals<T, TRows> byA = default, byB = default;
        T a0 = a[0], a1 = a[1], a2 = a[2], a3, b0 = default, b1 = default, b2 = default, b3 = default;
        if (T.ManyRegisters)
        {
            (b0, b1, b2) = (b[0], b[1], b[2]);
        }

        for (T* end = i1 + count; i1 < end; i1 += LagGroup, q1 += LagGroup, a += LagGroup, b += LagGroup)
        {
            Fetch(ref fetch, T.ManyRegisters ? LagGroup : LagGroup / 2);
            byA.Add(i1[0], q1[0], a0, a1, a2, a3 = a[3]);
            byA.Add(i1[1], q1[1], a1, a2, a3, a0 = a[4]);
            byA.Add(i1[2], q1[2], a2, a3, a0, a1 = a[5]);
            byA.Add(i1[3], q1[3], a3, a0, a1, a2 = a[6]);
            if (T.ManyRegisters)
            {
                byB.Add(i1[0], q1[0], b0, b1, b2, b3 = b[3]);
                byB.Add(i1[1], q1[1], b1, b2, b3, b0 = b[4]);
                byB.Add(i1[2], q1[2], b2, b3, b0, b1 = b[5]);
                byB.Add(i1[3], q1[3], b3, b0, b1, b2 = b[6]);
            }
        }

        byA.CopyTo(products);
        if (T.ManyRegisters)
        {
            byB.CopyTo(products + 2 * LagGroup);
        }
    }

    /// <summary>Asks for up to four vectors to be brought into the cache, and moves past them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch<T>(ref T* place, int vectors)
        where T : unmanaged
    {
        Fetch((byte*)place);
        if (vectors * sizeof(T) > LineBytes)
        {
            Fetch((byte*)place + LineBytes);
        }

        if (vectors * sizeof(T) > 2 * LineBytes)
        {
            Fetch((byte*)place + 2 * LineBytes);
            Fetch((byte*)place + 3 * LineBytes);
        }

        place += vectors;
    }

    /// <summary>Σ I1 × y and Σ Q1 × y at four lags of y.</summary>
    private struct Totals<T, TRows>
        where T : unmanaged, ILanes<T>
    {
        private T i0, q0, i1, q1, i2, q2, i3, q3;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T i, T q, T y0, T y1, T y2, T y3)
        {
            i0 = MultiplyAdd(i, y0, i0);
            q0 = MultiplyAdd(q, y0, q0);
            i1 = MultiplyAdd(i, y1, i1);
            q1 = MultiplyAdd(q, y1, q1);
            i2 = MultiplyAdd(i, y2, i2);
            q2 = MultiplyAdd(q, y2, q2);
            i3 = MultiplyAdd(i, y3, i3);
            q3 = MultiplyAdd(q, y3, q3);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void CopyTo(T* to) => (to[0], to[1], to[2], to[3], to[4], to[5], to[6], to[7]) = (i0, q0, i1, q1, i2, q2, i3, q3);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T MultiplyAdd(T a, T b, T c) => typeof(TRows) == typeof(Pairs) ? T.PairMultiplyAdd(a, b, c) : T.MultiplyAdd(a, b, c);
    }

    /// <summary>Rows of floats, as <see cref="DumpLanes"/> holds them.</summary>
    public struct Floats;

    /// <summary>Rows of integers, as <see cref="PairLanes"/> holds them. Their sums are integers too.</summary>
    public struct Pairs;
}
