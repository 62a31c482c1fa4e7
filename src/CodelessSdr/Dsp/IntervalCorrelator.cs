using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// The semi-codeless kernel. It takes a code out of both bands' chips, sums each over short intervals, and multiplies the sums. Lanes lie
/// a whole pattern of intervals apart, so intervals end in the same row of every lane, and nothing is added across lanes until the end.
/// </summary>
/// <remarks>
/// A batch of replicas goes through the rows together, an interval at a time, so that a row comes into the first-level cache once for
/// them all. An instance owns scratch memory and serves one thread.
/// </remarks>
/// <param name="rows">The chips.</param>
/// <param name="intervals">How many intervals fill a lane.</param>
internal sealed unsafe class IntervalCorrelator(ChipRows rows, int intervals)
{
    /// <summary>An interval's chips must fit in what one unaligned 32-bit read gives.</summary>
    public const int LongestInterval = 25;

    /// <summary>The most replicas in a batch.</summary>
    public const int Batch = 12;

    /// <summary>A replica's vectors are its totals, its two carriers, and then its chips of each interval.</summary>
    private const int CarriersAt = IntervalSums.Count, WordsAt = CarriersAt + 4;

    private readonly PlaneBuffer vectors = new(Batch * (WordsAt + intervals) * ChipGrid.Lanes);
    private readonly int[] lengths = new int[Batch * intervals];

    /// <summary>For each replica, each carrier's turn over its shorter interval and over its longer one.</summary>
    private readonly float[] hops = new float[Batch * 8];
    private readonly (int L1Row, int L2Row, int Shortest)[] places = new (int, int, int)[Batch];
    private int count;

    /// <summary>Adds a replica to the batch, for the vector of lanes that the rows hold.</summary>
    /// <param name="code">The block's chips from its first, packed with the earliest in the lowest bit, and a word to spare.</param>
    /// <param name="chips">The intervals' lengths, which fill one lane. They take no more than two values.</param>
    /// <param name="l1">Where L1's replica lies. Its carrier is held constant over each interval.</param>
    /// <param name="l2">The same for L2.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add<T>(ReadOnlySpan<ulong> code, ReadOnlySpan<int> chips, BandSteering l1, BandSteering l2)
        where T : unmanaged, ILanes<T>
    {
        int perLane = rows.Grid.ChipsPerLane;
        ArgumentOutOfRangeException.ThrowIfLessThan(code.Length * 64, ChipGrid.Lanes * perLane + 32);
        ArgumentOutOfRangeException.ThrowIfNotEqual(chips.Length, intervals);
        chips.CopyTo(lengths.AsSpan(count * intervals, intervals));
        T* own = VectorsOf<T>(count);
        new Span<T>(own, IntervalSums.Count).Clear();
        (int shortest, int longest) = Spread<T>(code, chips, rows.Lanes.First * perLane, perLane, (uint*)(own + WordsAt));

        double middle = (perLane / (double)intervals - 1) / 2;
        (own[CarriersAt], own[CarriersAt + 1]) = rows.Conjugate<T>(0, l1, middle);
        (own[CarriersAt + 2], own[CarriersAt + 3]) = rows.Conjugate<T>(1, l2, middle);
        for (int k = 0; k < 4; k++)
        {
            Complex hop = Oscillator.Phasor(-(k % 2 == 0 ? l1 : l2).CyclesPerChip * (k < 2 ? shortest : longest));
            (hops[8 * count + 2 * k], hops[8 * count + 2 * k + 1]) = ((float)hop.Real, (float)hop.Imaginary);
        }

        places[count++] = (l1.Row - 1, l2.Row - 1, shortest);
    }

    /// <summary>Correlates the batch, adds each replica's sums to its result, and begins a new batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correlate<T>(Span<IntervalSums> results)
        where T : unmanaged, ILanes<T>
    {
        int* order = stackalloc int[Batch];
        SortByRow(order);
        T* l1 = rows.At<T>(0, 0);
        T* l2 = rows.At<T>(0, 1);
        int perChip = rows.Grid.RowsPerChip;
        fixed (float* turns = hops)
        {
            for (int interval = 0; interval < intervals; interval++)
            {
                for (int k = 0; k < count; k++)
                {
                    int i = order[k], length = lengths[i * intervals + interval];
                    ref (int L1Row, int L2Row, int Shortest) place = ref places[i];
                    T* own = VectorsOf<T>(i);
                    float* hop = turns + 8 * i + (length == place.Shortest ? 0 : 4);
                    Despread(l1 + place.L1Row, l2 + place.L2Row, perChip, length, own[WordsAt + interval], hop, own);
                    place.L1Row += length * perChip;
                    place.L2Row += length * perChip;
                }
            }
        }

        for (int i = 0; i < count; i++)
        {
            Span<double> values = IntervalSums.Values(ref results[i]);
            for (int k = 0; k < IntervalSums.Count; k++)
            {
                values[k] += T.Total(VectorsOf<T>(i)[k]);
            }
        }

        count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T* VectorsOf<T>(int replica)
        where T : unmanaged => (T*)vectors.Start + replica * (WordsAt + intervals);

    private void SortByRow(int* order)
    {
        for (int i = 0, k; i < count; order[k] = i++)
        {
            for (k = i; k > 0 && places[order[k - 1]].L1Row > places[i].L1Row; k--)
            {
                order[k] = order[k - 1];
            }
        }
    }

    /// <summary>Gives each lane its chips of each interval in one word, and returns the two lengths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static (int Shortest, int Longest) Spread<T>(
        ReadOnlySpan<ulong> code, ReadOnlySpan<int> lengths, int first, int perLane, uint* words)
        where T : unmanaged, ILanes<T>
    {
        (int shortest, int longest, int end) = (LongestInterval, 0, first + perLane);
        fixed (ulong* bits = code)
        {
            foreach (int length in lengths)
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThan(length, Math.Min(LongestInterval, end - first));
                for (nint k = 0, chip = first; k < T.Count; k++, chip += perLane)
                {
                    *words++ = Unsafe.ReadUnaligned<uint>((byte*)bits + (chip >> 3)) >> (int)(chip & 7);
                }

                (shortest, longest, first) = (Math.Min(shortest, length), Math.Max(longest, length), first + length);
            }
        }

        return (shortest, longest);
    }

    /// <summary>Sums one interval's chips times the code, takes the carriers off, and adds the products to a replica's totals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Despread<T>(T* x, T* y, nint stride, int length, T bits, float* hops, T* totals)
        where T : unmanaged, ILanes<T>
    {
        ChipSums<T> l1 = default;
        ChipSums<T> l2 = default;
        T inverted = default;
        nint strideBytes = stride * sizeof(T);
        for (T* end = x + length * stride; x < end; x = (T*)((byte*)x + strideBytes), y = (T*)((byte*)y + strideBytes))
        {
            T mask = T.MaskOfLowBit(bits);
            bits = T.DropLowBit(bits);
            inverted = T.PairSubtract(inverted, mask);
            l1.Add(x, mask);
            l2.Add(y, mask);
        }

        Turn(l1.With(inverted), totals + CarriersAt, hops, out T i1, out T q1, out T d1, out T s1);
        Turn(l2.With(inverted), totals + CarriersAt + 2, hops + 2, out T i2, out T q2, out T d2, out T s2);
        totals[0] = T.MultiplyAdd(i1, i2, totals[0]);
        totals[1] = T.MultiplyAdd(i1, q2, totals[1]);
        totals[2] = T.MultiplyAdd(i2, q2, totals[2]);
        totals[3] = T.MultiplyAdd(i1, i1, totals[3]);
        totals[4] = T.MultiplyAdd(q1, q1, totals[4]);
        totals[5] = T.MultiplyAdd(i2, i2, totals[5]);
        totals[6] = T.MultiplyAdd(q2, q2, totals[6]);
        totals[7] = T.MultiplyAdd(i1, d1, totals[7]);
        totals[8] = T.MultiplyAdd(i2, d1, totals[8]);
        totals[9] = T.MultiplyAdd(i1, d2, totals[9]);
        totals[10] = T.MultiplyAdd(i2, d2, totals[10]);
        totals[11] = T.MultiplyAdd(i2, s1, totals[11]);
        totals[12] = T.MultiplyAdd(i1, s2, totals[12]);
    }

    /// <summary>Takes a carrier off one band's sums, and moves it on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Turn<T>(ChipSums<T> sums, T* carrier, float* hop, out T i, out T q, out T d, out T s)
        where T : unmanaged, ILanes<T>
    {
        T cos = carrier[0];
        T sin = carrier[1];
        Lanes.Multiply(T.First(sums.Prompt), T.Second(sums.Prompt), cos, sin, out i, out q);
        T early = T.MultiplySubtract(T.Second(sums.Early), sin, T.First(sums.Early) * cos);
        T late = T.MultiplySubtract(T.Second(sums.Late), sin, T.First(sums.Late) * cos);
        d = late - early;
        s = late + early;
        Lanes.Multiply(cos, sin, T.All(hop[0]), T.All(hop[1]), out carrier[0], out carrier[1]);
    }
}
