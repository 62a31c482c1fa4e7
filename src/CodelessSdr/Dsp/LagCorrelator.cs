using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace CodelessSdr.Dsp;

/// <summary>
/// The codeless method's only stage at the sample rate. For each lag k and each dump of consecutive samples n it adds up
/// x1[n] x2[n + k] (the sum product) and x1[n] conj(x2[n + k]) (the difference product).
/// </summary>
/// <remarks>An instance owns scratch memory and serves one thread.</remarks>
internal sealed unsafe class LagCorrelator
{
    /// <summary>Lags come in multiples of this, which is how many are held in registers at once.</summary>
    public const int LagGroup = 4;

    private readonly int dumpLength, lagCount;
    private readonly VectorWidth width;

    /// <param name="dumpLength">Samples per dump, a multiple of 16.</param>
    /// <param name="dumps">Dumps per call, a multiple of 16.</param>
    /// <param name="lagCount">Lags 0 to this less one, a multiple of <see cref="LagGroup"/>.</param>
    /// <param name="width">The vector width.</param>
    public LagCorrelator(int dumpLength, int dumps, int lagCount, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(lagCount % LagGroup, 0);
        (this.dumpLength, this.lagCount, this.width) = (dumpLength, lagCount, width.Resolve());
        First = new DumpLanes(dumpLength, TriangleDecimator.MostFactor, dumps);
        Second = new DumpLanes(dumpLength, Overhang(lagCount), dumps);
    }

    /// <summary>The way in for x1, to tune its mixer and to ask how many samples it reads.</summary>
    public DumpLanes First { get; }

    /// <summary>The same for x2.</summary>
    public DumpLanes Second { get; }

    /// <summary>How many samples of x2 after the last dump are read.</summary>
    public static int Overhang(int lagCount) => VectorWidths.RoundUp(lagCount);

    /// <summary>The same sums of samples already mixed, by the plain formula: the twin that every width is tested against.</summary>
    public static void CorrelateScalar(Planes x1, Planes x2, int dumpLength, int lagCount, PlaneBuffer sum, PlaneBuffer difference)
    {
        for (int lag = 0; lag < lagCount; lag++)
        {
            for (int dump = 0; dump < x1.Length / dumpLength; dump++)
            {
                float ii = 0, qq = 0, iq = 0, qi = 0;
                for (int n = dump * dumpLength; n < (dump + 1) * dumpLength; n++)
                {
                    ii += x1.Re[n] * x2.Re[n + lag];
                    qq += x1.Im[n] * x2.Im[n + lag];
                    iq += x1.Re[n] * x2.Im[n + lag];
                    qi += x1.Im[n] * x2.Re[n + lag];
                }

                (sum[lag].Re[dump], sum[lag].Im[dump]) = (ii - qq, qi + iq);
                (difference[lag].Re[dump], difference[lag].Im[dump]) = (ii + qq, qi - iq);
            }
        }
    }

    /// <summary>
    /// Mixes and correlates. The products have a row per lag and a column per dump. Unless they are empty, the last two destinations get
    /// x1 and x2 mixed and decimated, which costs little while they are in the lanes.
    /// </summary>
    public void Correlate(
        SampleSpan x1, SampleSpan x2, PlaneBuffer sum, PlaneBuffer difference, Planes narrow1 = default, Planes narrow2 = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(sum.Length, difference.Length), First.Dumps);
        switch (width)
        {
            case VectorWidth.Bits512: Correlate<Lanes512>(x1, x2, sum, difference, narrow1, narrow2); break;
            case VectorWidth.Bits256: Correlate<Lanes256>(x1, x2, sum, difference, narrow1, narrow2); break;
            default: Correlate<Lanes128>(x1, x2, sum, difference, narrow1, narrow2); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correlate<T>(SampleSpan x1, SampleSpan x2, PlaneBuffer sum, PlaneBuffer difference, Planes narrow1, Planes narrow2)
        where T : unmanaged, ILanes<T>
    {
        T* byI = stackalloc T[4 * LagGroup], byQ = byI + 2 * LagGroup;
        nint* ahead1 = stackalloc nint[4], ahead2 = ahead1 + 2;
        T* i1 = (T*)First.Re, q1 = (T*)First.Im, i2 = (T*)Second.Re, q2 = (T*)Second.Im;
        for (int dump = 0; dump < First.Dumps; dump += T.Count)
        {
            First.Load<T>(x1, dump);
            Second.Load<T>(x2, dump);
            (T re1, T im1) = First.Turn<T>(dump);
            (T re2, T im2) = Second.Turn<T>(dump);
            Lanes.Multiply(re1, im1, re2, im2, out T sumRe, out T sumIm);
            Lanes.Multiply(re1, im1, re2, default(T) - im2, out T differenceRe, out T differenceIm);
            Locate(x1.Slice((dump + T.Count) * dumpLength), ahead1);
            Locate(x2.Slice((dump + T.Count) * dumpLength), ahead2);
            for (int lag = 0; lag < lagCount; lag += LagGroup)
            {
                // Each of the first four groups of lags fetches one plane of the next dumps, while the memory has nothing else to do.
                T* next = (T*)(lag < 2 * LagGroup ? ahead1 : ahead2)[lag / LagGroup % 2];
                Accumulate(i1, q1, i2 + lag, q2 + lag, dumpLength, byI, next);
                if (!T.ManyRegisters)
                {
                    Accumulate(i1, q1, q2 + lag, null, dumpLength, byQ, next + dumpLength / 2);
                }

                for (int k = 0; k < LagGroup; k++)
                {
                    T ii = byI[2 * k], qi = byI[2 * k + 1], iq = byQ[2 * k], qq = byQ[2 * k + 1];
                    Store(ii - qq, qi + iq, sumRe, sumIm, sum[lag + k], dump);
                    Store(ii + qq, qi - iq, differenceRe, differenceIm, difference[lag + k], dump);
                }
            }

            if (narrow1.Length > 0)
            {
                TriangleDecimator.DecimateLoaded<T>(First, narrow1, dump);
            }

            if (narrow2.Length > 0)
            {
                TriangleDecimator.DecimateLoaded<T>(Second, narrow2, dump);
            }
        }
    }

    /// <summary>The addresses of some samples' two planes, which serve only as hints to the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Locate(SampleSpan samples, nint* planes)
    {
        planes[0] = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(samples.FirstPlane));
        planes[1] = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(samples.SecondPlane));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(T re, T im, T turnRe, T turnIm, Planes row, int column)
        where T : unmanaged, ILanes<T> => Lanes.Multiply(
        re, im, turnRe, turnIm, out Unsafe.As<float, T>(ref row.Re[column]), out Unsafe.As<float, T>(ref row.Im[column]));

    /// <summary>
    /// I1 and Q1 times one plane of x2 at four lags, and times a second plane where the registers allow. Each row of x2 is loaded once and
    /// serves all four lags in turn, so the loop is nearly all multiply-adds.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Accumulate<T>(T* i1, T* q1, T* a, T* b, int count, T* products, T* fetch)
        where T : unmanaged, ILanes<T>
    {
        Totals<T> byA = default, byB = default;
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
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(place);
            if (vectors * sizeof(T) > 64)
            {
                Sse.Prefetch1((byte*)place + 64);
            }

            if (vectors * sizeof(T) > 128)
            {
                Sse.Prefetch1((byte*)place + 128);
                Sse.Prefetch1((byte*)place + 192);
            }
        }

        place += vectors;
    }

    /// <summary>Σ I1 × y and Σ Q1 × y at four lags of y.</summary>
    private struct Totals<T>
        where T : unmanaged, ILanes<T>
    {
        private T i0, q0, i1, q1, i2, q2, i3, q3;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T i, T q, T y0, T y1, T y2, T y3)
        {
            i0 = T.MultiplyAdd(i, y0, i0);
            q0 = T.MultiplyAdd(q, y0, q0);
            i1 = T.MultiplyAdd(i, y1, i1);
            q1 = T.MultiplyAdd(q, y1, q1);
            i2 = T.MultiplyAdd(i, y2, i2);
            q2 = T.MultiplyAdd(q, y2, q2);
            i3 = T.MultiplyAdd(i, y3, i3);
            q3 = T.MultiplyAdd(q, y3, q3);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void CopyTo(T* to) => (to[0], to[1], to[2], to[3], to[4], to[5], to[6], to[7]) = (i0, q0, i1, q1, i2, q2, i3, q3);
    }
}
