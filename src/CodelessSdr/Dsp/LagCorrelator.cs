using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
    private readonly PairLanes firstPairs, secondPairs;

    /// <summary>For each lag the vectors Σ I1 I2, Σ Q1 I2, Σ I1 Q2 and Σ Q1 Q2.</summary>
    private readonly PlaneBuffer sums;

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
        (firstPairs, secondPairs) = (new PairLanes(First), new PairLanes(Second));
        sums = new PlaneBuffer(4 * Overhang(lagCount) * VectorWidths.MaxLanes);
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
    /// Mixes and correlates. The products have a row per lag and a column per dump. Unless it is empty, the last destination gets x1
    /// mixed and decimated, which costs little while it is in the lanes.
    /// </summary>
    public void Correlate(SampleSpan x1, SampleSpan x2, PlaneBuffer sum, PlaneBuffer difference, Planes narrow = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(sum.Length, difference.Length), First.Dumps);
        switch (width)
        {
            case VectorWidth.Bits512: Correlate<Lanes512>(x1, x2, sum, difference, narrow); break;
            case VectorWidth.Bits256: Correlate<Lanes256>(x1, x2, sum, difference, narrow); break;
            default: Correlate<Lanes128>(x1, x2, sum, difference, narrow); break;
        }
    }

    /// <summary>Does all of <see cref="Correlate"/> but the products: both bands' powers are measured, and x1 is decimated.</summary>
    public void Pass(SampleSpan x1, SampleSpan x2, Planes narrow)
    {
        switch (width)
        {
            case VectorWidth.Bits512: Pass<Lanes512>(x1, x2, narrow); break;
            case VectorWidth.Bits256: Pass<Lanes256>(x1, x2, narrow); break;
            default: Pass<Lanes128>(x1, x2, narrow); break;
        }
    }

    private void Pass<T>(SampleSpan x1, SampleSpan x2, Planes narrow)
        where T : unmanaged, ILanes<T>
    {
        for (int dump = 0; dump < First.Dumps; dump += T.Count)
        {
            First.Load<T>(x1, dump, First.CanBeRaw);
            TriangleDecimator.DecimateLoaded<T>(First, narrow, dump);
            Second.Load<T>(x2, dump, raw: true);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correlate<T>(SampleSpan x1, SampleSpan x2, PlaneBuffer sum, PlaneBuffer difference, Planes narrow)
        where T : unmanaged, ILanes<T>
    {
        // At zero IF the samples are multiplied as they are. Whole numbers then give the same sums, stored as bytes or as floats.
        bool raw = First.CanBeRaw && Second.CanBeRaw, pairs = raw && PairLanes.Suits(x1) && PairLanes.Suits(x2);
        T* byLag = (T*)sums.Start;
        for (int dump = 0; dump < First.Dumps; dump += T.Count)
        {
            SampleSpan next1 = x1.Slice((dump + T.Count) * dumpLength), next2 = x2.Slice((dump + T.Count) * dumpLength);
            if (pairs)
            {
                (T, T) total1 = firstPairs.Load<T>(x1, dump), total2 = secondPairs.Load<T>(x2, dump);
                CopyToFloats<T>(firstPairs, First, whole: narrow.Length > 0);
                CopyToFloats<T>(secondPairs, Second, whole: false);
                SumPairs(byLag, next1, next2);
                RemoveDc(byLag, total1, total2);
            }
            else
            {
                First.Load<T>(x1, dump, raw);
                Second.Load<T>(x2, dump, raw);
                SumFloats(byLag, next1, next2);
                if (raw)
                {
                    RemoveDc(byLag, First.Total<T>(), Second.Total<T>());
                }
            }

            StoreProducts(byLag, sum, difference, dump);
            if (narrow.Length > 0)
            {
                TriangleDecimator.DecimateLoaded<T>(First, narrow, dump);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumFloats<T>(T* byLag, SampleSpan next1, SampleSpan next2)
        where T : unmanaged, ILanes<T>
    {
        T* group = stackalloc T[4 * LagGroup], i1 = (T*)First.Re, q1 = (T*)First.Im, i2 = (T*)Second.Re, q2 = (T*)Second.Im;
        for (int lag = 0; lag < lagCount; lag += LagGroup)
        {
            // Each of the first four groups of lags fetches one plane of the next dumps.
            SampleSpan next = lag < 2 * LagGroup ? next1 : next2;
            T* fetch = Address<T>(lag / LagGroup % 2 == 0 ? next.FirstPlane : next.SecondPlane);
            LagSums.Compute<T, LagSums.Floats>(i1, q1, i2 + lag, q2 + lag, dumpLength, group, fetch);
            for (int k = 0; k < LagGroup; k++)
            {
                T* from = group + 2 * k, to = byLag + 4 * (lag + k);
                (to[0], to[1], to[2], to[3]) = (from[0], from[1], from[2 * LagGroup], from[2 * LagGroup + 1]);
            }
        }
    }

    /// <summary>A row of pairs is two samples of lag, so the even lags are summed first and then the odd ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumPairs<T>(T* byLag, SampleSpan next1, SampleSpan next2)
        where T : unmanaged, ILanes<T>
    {
        T* group = stackalloc T[4 * LagGroup], i1 = (T*)firstPairs.Re, q1 = (T*)firstPairs.Im;
        T* i2 = (T*)secondPairs.Re, q2 = (T*)secondPairs.Im;
        T sign1 = T.All(firstPairs.SignOfQ), sign2 = T.All(secondPairs.SignOfQ);
        for (int parity = 0; parity < 2; parity++)
        {
            if (parity == 1)
            {
                secondPairs.Advance<T>();
            }

            T* fetch = Address<T>(parity == 0 ? next1.Bytes : next2.Bytes);
            for (int row = 0; row < lagCount / 2; row += LagGroup)
            {
                LagSums.Compute<T, LagSums.Pairs>(i1, q1, i2 + row, q2 + row, dumpLength / 2, group, fetch);
                for (int k = 0; k < LagGroup; k++)
                {
                    T* from = group + 2 * k, to = byLag + 4 * (2 * (row + k) + parity);
                    to[0] = PairLanes.ToFloat(from[0]);
                    to[1] = PairLanes.ToFloat(from[1]) * sign1;
                    to[2] = PairLanes.ToFloat(from[2 * LagGroup]) * sign2;
                    to[3] = PairLanes.ToFloat(from[2 * LagGroup + 1]) * sign1 * sign2;
                }
            }
        }
    }

    /// <summary>The decimator reads all the float rows, and <see cref="RemoveDc"/> only those at both ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CopyToFloats<T>(PairLanes pairs, DumpLanes lanes, bool whole)
        where T : unmanaged, ILanes<T>
    {
        pairs.CopyToFloats<T>(0, whole ? dumpLength : Math.Min(lagCount, dumpLength));
        pairs.CopyToFloats<T>(dumpLength, lanes.LaneLength - dumpLength);
    }

    /// <summary>Σ (x − a)(y − b) = Σ x y − b Σ x − a Σ (y − b), for each pair of components, given the sums of the whole lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RemoveDc<T>(T* byLag, (T Re, T Im) total1, (T Re, T Im) total2)
        where T : unmanaged, ILanes<T>
    {
        T aI = T.All((float)First.RawDc.Real), aQ = T.All((float)First.RawDc.Imaginary), count = T.All(dumpLength);
        T bI = T.All((float)Second.RawDc.Real), bQ = T.All((float)Second.RawDc.Imaginary);
        (T xI, T xQ) = WithoutOverhang(First, total1.Re, total1.Im);
        (T yI, T yQ) = WithoutOverhang(Second, total2.Re, total2.Im);
        T* i2 = (T*)Second.Re, q2 = (T*)Second.Im;
        for (int lag = 0; lag < lagCount; lag++, byLag += 4)
        {
            T restI = yI - count * bI, restQ = yQ - count * bQ;
            byLag[0] -= bI * xI + aI * restI;
            byLag[1] -= bI * xQ + aQ * restI;
            byLag[2] -= bQ * xI + aI * restQ;
            byLag[3] -= bQ * xQ + aQ * restQ;
            yI += i2[dumpLength + lag] - i2[lag];
            yQ += q2[dumpLength + lag] - q2[lag];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (T Re, T Im) WithoutOverhang<T>(DumpLanes lanes, T re, T im)
        where T : unmanaged, ILanes<T>
    {
        T* rowsRe = (T*)lanes.Re, rowsIm = (T*)lanes.Im;
        for (int n = dumpLength, end = lanes.LaneLength; n < end; n++)
        {
            (re, im) = (re - rowsRe[n], im - rowsIm[n]);
        }

        return (re, im);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StoreProducts<T>(T* byLag, PlaneBuffer sum, PlaneBuffer difference, int dump)
        where T : unmanaged, ILanes<T>
    {
        (T re1, T im1) = First.Turn<T>(dump);
        (T re2, T im2) = Second.Turn<T>(dump);
        Lanes.Multiply(re1, im1, re2, im2, out T sumRe, out T sumIm);
        Lanes.Multiply(re1, im1, re2, default(T) - im2, out T differenceRe, out T differenceIm);
        for (int lag = 0; lag < lagCount; lag++, byLag += 4)
        {
            T ii = byLag[0], qi = byLag[1], iq = byLag[2], qq = byLag[3];
            Store(ii - qq, qi + iq, sumRe, sumIm, sum[lag], dump);
            Store(ii + qq, qi - iq, differenceRe, differenceIm, difference[lag], dump);
        }
    }

    /// <summary>Where some bytes lie now, which serves only as a hint to the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T* Address<T>(ReadOnlySpan<byte> bytes)
        where T : unmanaged => (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(bytes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(T re, T im, T turnRe, T turnIm, Planes row, int column)
        where T : unmanaged, ILanes<T>
    {
        T* toRe = (T*)Unsafe.AsPointer(ref row.Re[column]), toIm = (T*)Unsafe.AsPointer(ref row.Im[column]);
        Lanes.Multiply(re, im, turnRe, turnIm, out *toRe, out *toIm);

        // The products go to memory that was last used seconds ago.
        LagSums.Fetch((byte*)toRe + LagSums.LineBytes);
        LagSums.Fetch((byte*)toIm + LagSums.LineBytes);
    }
}
