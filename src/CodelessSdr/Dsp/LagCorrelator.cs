using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// The codeless method's only stage at the sample rate. For each lag k and each dump of consecutive samples n it adds up
/// x1[n] x2[n + k] (the sum product) and x1[n] conj(x2[n + k]) (the difference product).
/// </summary>
/// <remarks>
/// Each vector lane works on a dump of its own, so a lag is an aligned load from the transposed samples and nothing is added across
/// lanes. An instance owns scratch memory and serves one thread.
/// </remarks>
internal sealed unsafe class LagCorrelator
{
    /// <summary>Lags come in multiples of this, which is how many are held in registers at once.</summary>
    public const int LagGroup = 4;

    private readonly int dumpLength, lagCount;
    private readonly VectorWidth width;
    private readonly PlaneBuffer rows1, rows2;

    /// <param name="dumpLength">Samples per dump, a multiple of 16.</param>
    /// <param name="lagCount">Lags 0 to this less one, a multiple of <see cref="LagGroup"/>.</param>
    /// <param name="width">The vector width.</param>
    public LagCorrelator(int dumpLength, int lagCount, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(dumpLength % VectorWidths.MaxLanes, 0);
        ArgumentOutOfRangeException.ThrowIfNotEqual(lagCount % LagGroup, 0);
        (this.dumpLength, this.lagCount) = (dumpLength, lagCount);
        this.width = width.Resolve();
        rows1 = new PlaneBuffer(dumpLength * VectorWidths.MaxLanes);
        rows2 = new PlaneBuffer((dumpLength + Overhang(lagCount)) * VectorWidths.MaxLanes);
    }

    /// <summary>How many more samples of x2 than of x1 are read.</summary>
    public static int Overhang(int lagCount) => VectorWidths.RoundUp(lagCount);

    /// <summary>The same sums by the plain formula: the twin that every width is tested against.</summary>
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

    /// <summary>Correlates a multiple of 16 dumps. The destinations have a row per lag and a column per dump.</summary>
    public void Correlate(Planes x1, Planes x2, PlaneBuffer sum, PlaneBuffer difference, int firstDump = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x1.Length % (dumpLength * VectorWidths.MaxLanes), 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(x2.Length, x1.Length + Overhang(lagCount));
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(sum.Length, difference.Length), firstDump + x1.Length / dumpLength);
        switch (width)
        {
            case VectorWidth.Bits512: Correlate<Lanes512>(x1, x2, sum, difference, firstDump); break;
            case VectorWidth.Bits256: Correlate<Lanes256>(x1, x2, sum, difference, firstDump); break;
            default: Correlate<Lanes128>(x1, x2, sum, difference, firstDump); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correlate<T>(Planes x1, Planes x2, PlaneBuffer sum, PlaneBuffer difference, int firstDump)
        where T : unmanaged, ILanes<T>
    {
        T* products = stackalloc T[4 * LagGroup];
        int group = T.ManyRegisters ? LagGroup : LagGroup / 2, reach = dumpLength + Overhang(lagCount);
        fixed (float* i1 = x1.Re, q1 = x1.Im, i2 = x2.Re, q2 = x2.Im, ti1 = rows1.All.Re, tq1 = rows1.All.Im, ti2 = rows2.All.Re,
            tq2 = rows2.All.Im)
        {
            for (int dump = 0; dump < x1.Length / dumpLength; dump += T.Count)
            {
                int start = dump * dumpLength;
                Transposer.Transpose(i1 + start, dumpLength, dumpLength, (T*)ti1);
                Transposer.Transpose(q1 + start, dumpLength, dumpLength, (T*)tq1);
                Transposer.Transpose(i2 + start, dumpLength, reach, (T*)ti2);
                Transposer.Transpose(q2 + start, dumpLength, reach, (T*)tq2);
                for (int lag = 0; lag < lagCount; lag += group)
                {
                    Accumulate((T*)ti1, (T*)tq1, (T*)ti2 + lag, (T*)tq2 + lag, dumpLength, products);
                    for (int k = 0; k < group; k++)
                    {
                        T ii = products[4 * k], qq = products[4 * k + 1], iq = products[4 * k + 2], qi = products[4 * k + 3];
                        Store(ii - qq, qi + iq, sum[lag + k], firstDump + dump);
                        Store(ii + qq, qi - iq, difference[lag + k], firstDump + dump);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(T re, T im, Planes row, int column)
        where T : unmanaged
    {
        Unsafe.WriteUnaligned(ref Unsafe.As<float, byte>(ref row.Re[column]), re);
        Unsafe.WriteUnaligned(ref Unsafe.As<float, byte>(ref row.Im[column]), im);
    }

    /// <summary>II, QQ, IQ and QI for two lags, or four where the registers allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Accumulate<T>(T* i1, T* q1, T* i2, T* q2, int count, T* products)
        where T : unmanaged, ILanes<T>
    {
        T ii0 = default, qq0 = default, iq0 = default, qi0 = default, ii1 = default, qq1 = default, iq1 = default, qi1 = default;
        T ii2 = default, qq2 = default, iq2 = default, qi2 = default, ii3 = default, qq3 = default, iq3 = default, qi3 = default;
        for (T* end = i1 + count; i1 < end; i1++, q1++, i2++, q2++)
        {
            T i = *i1, q = *q1;
            Step(i, q, i2[0], q2[0], ref ii0, ref qq0, ref iq0, ref qi0);
            Step(i, q, i2[1], q2[1], ref ii1, ref qq1, ref iq1, ref qi1);
            if (T.ManyRegisters)
            {
                Step(i, q, i2[2], q2[2], ref ii2, ref qq2, ref iq2, ref qi2);
                Step(i, q, i2[3], q2[3], ref ii3, ref qq3, ref iq3, ref qi3);
            }
        }

        (products[0], products[1], products[2], products[3]) = (ii0, qq0, iq0, qi0);
        (products[4], products[5], products[6], products[7]) = (ii1, qq1, iq1, qi1);
        (products[8], products[9], products[10], products[11]) = (ii2, qq2, iq2, qi2);
        (products[12], products[13], products[14], products[15]) = (ii3, qq3, iq3, qi3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<T>(T i1, T q1, T i2, T q2, ref T ii, ref T qq, ref T iq, ref T qi)
        where T : unmanaged, ILanes<T>
    {
        ii = T.MultiplyAdd(i1, i2, ii);
        qq = T.MultiplyAdd(q1, q2, qq);
        iq = T.MultiplyAdd(i1, q2, iq);
        qi = T.MultiplyAdd(q1, i2, qi);
    }
}
