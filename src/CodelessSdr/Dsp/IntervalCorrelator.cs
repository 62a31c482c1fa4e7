using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// The semi-codeless kernel. It takes a code out of both bands' chips, sums each over short intervals, and multiplies the sums. Lanes lie
/// a whole pattern of intervals apart, so intervals end in the same row of every lane, and nothing is added across lanes until the end.
/// </summary>
internal static unsafe class IntervalCorrelator
{
    /// <summary>An interval's chips must fit in what one unaligned 32-bit read gives.</summary>
    public const int LongestInterval = 25;

    /// <summary>Correlates the vector of lanes that the rows hold.</summary>
    /// <param name="rows">The chips.</param>
    /// <param name="code">The block's chips from its first, packed with the earliest in the lowest bit, and a word to spare.</param>
    /// <param name="lengths">The intervals' lengths in chips, which fill one lane. They take no more than two values.</param>
    /// <param name="l1">Where L1's replica lies. Its carrier is held constant over each interval.</param>
    /// <param name="l2">The same for L2.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static IntervalSums Correlate<T>(
        ChipRows rows, ReadOnlySpan<ulong> code, ReadOnlySpan<int> lengths, BandSteering l1, BandSteering l2)
        where T : unmanaged, ILanes<T>
    {
        ChipGrid grid = rows.Grid;
        ArgumentOutOfRangeException.ThrowIfLessThan(code.Length * 64, ChipGrid.Lanes * grid.ChipsPerLane + 32);
        uint* words = stackalloc uint[lengths.Length * T.Count];
        (int shortest, int longest) = Spread<T>(code, lengths, rows.Lanes.First * grid.ChipsPerLane, grid.ChipsPerLane, words);

        T* totals = stackalloc T[IntervalSums.Count], sums = stackalloc T[12], carriers = stackalloc T[4];
        double middle = (grid.ChipsPerLane / (double)lengths.Length - 1) / 2;
        (carriers[0], carriers[1]) = rows.Conjugate<T>(0, l1, middle);
        (carriers[2], carriers[3]) = rows.Conjugate<T>(1, l2, middle);
        float* hops = stackalloc float[8];
        for (int k = 0; k < 4; k++)
        {
            Complex hop = Oscillator.Phasor(-(k % 2 == 0 ? l1 : l2).CyclesPerChip * (k < 2 ? shortest : longest));
            (hops[2 * k], hops[2 * k + 1]) = ((float)hop.Real, (float)hop.Imaginary);
        }

        T* first = rows.At<T>(l1.Row - 1, 0), second = rows.At<T>(l2.Row - 1, 1);
        nint stride = grid.RowsPerChip * ChipRows.VectorsPerRow;
        foreach (int length in lengths)
        {
            Despread(first, second, stride, length, T.Load((float*)words), sums);
            Multiply(sums, carriers, length == shortest ? hops : hops + 4, totals);
            first += length * stride;
            second += length * stride;
            words += T.Count;
        }

        IntervalSums result = default;
        for (int k = 0; k < IntervalSums.Count; k++)
        {
            IntervalSums.Values(ref result)[k] = T.Total(totals[k]);
        }

        return result;
    }

    /// <summary>
    /// The same sums for a whole block, straight from the samples by the plain formula: the twin that every width is tested against.
    /// </summary>
    public static IntervalSums CorrelateScalar(
        ChipGrid grid, BandSamples x1, BandSamples x2, (double L1, double L2) position, int lanes, ulong[] code,
        int[] lengths, BandSteering l1, BandSteering l2)
    {
        (double I, double Q, double D, double S) Sum(BandSamples x, double start, BandSteering steering, int firstChip, int length)
        {
            Complex[] three = new Complex[3];
            for (int chip = firstChip; chip < firstChip + length; chip++)
            {
                int sign = 1 - 2 * (int)(code[chip >> 6] >> chip & 1);
                for (int tap = 0; tap < 3; tap++)
                {
                    three[tap] += sign
                        * Filtered(grid, x, start + (steering.Row + tap - 1 + chip * grid.RowsPerChip) * grid.SamplesPerRow);
                }
            }

            Complex turn = Oscillator.Phasor(-steering.Cycles - steering.CyclesPerChip * (firstChip + (length - 1) / 2.0));
            (Complex early, Complex prompt, Complex late) = (three[0] * turn, three[1] * turn, three[2] * turn);
            return (prompt.Real, prompt.Imaginary, (late - early).Real, (late + early).Real);
        }

        IntervalSums total = default;
        for (int interval = 0, chip = 0; interval < lanes * lengths.Length; chip += lengths[interval++ % lengths.Length])
        {
            (double i1, double q1, double d1, double s1) = Sum(x1, position.L1, l1, chip, lengths[interval % lengths.Length]);
            (double i2, double q2, double d2, double s2) = Sum(x2, position.L2, l2, chip, lengths[interval % lengths.Length]);
            total += new IntervalSums(
                i1 * i2, i1 * q2, i2 * q2, i1 * i1, q1 * q1, i2 * i2, q2 * q2, i1 * d1, i2 * d1, i1 * d2, i2 * d2, i2 * s1, i1 * s2);
        }

        return total;
    }

    /// <summary>The chip-matched filter's output at a position in the samples, by the plain formula.</summary>
    public static Complex Filtered(ChipGrid grid, BandSamples x, double position)
    {
        Complex total = 0;
        var scratch = new Planes(stackalloc float[1], stackalloc float[1]);
        for (int n = (int)position - grid.Lead; n <= (int)position + grid.Lead + 1; n++)
        {
            Planes sample = x.Samples.Slice(n, 1).AsFloats(scratch);
            total += grid.Response(n - position) * x.Gain * (new Complex(sample.Re[0], sample.Im[0]) - x.Dc)
                * Oscillator.Phasor(x.Mixer.PhaseCycles + n * x.Mixer.StepCycles);
        }

        return total;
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

    /// <summary>Sums one interval's chips times the code: early, prompt and late, real and imaginary, for each band.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Despread<T>(T* x, T* y, nint stride, int length, T bits, T* sums)
        where T : unmanaged, ILanes<T>
    {
        T a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
        T b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;
        for (T* end = x + length * stride; x < end; x += stride, y += stride)
        {
            T sign = T.SignOfLowBit(bits);
            bits = T.DropLowBit(bits);
            a0 = T.MultiplyAdd(sign, x[0], a0);
            a1 = T.MultiplyAdd(sign, x[1], a1);
            a2 = T.MultiplyAdd(sign, x[4], a2);
            a3 = T.MultiplyAdd(sign, x[5], a3);
            a4 = T.MultiplyAdd(sign, x[8], a4);
            a5 = T.MultiplyAdd(sign, x[9], a5);
            b0 = T.MultiplyAdd(sign, y[0], b0);
            b1 = T.MultiplyAdd(sign, y[1], b1);
            b2 = T.MultiplyAdd(sign, y[4], b2);
            b3 = T.MultiplyAdd(sign, y[5], b3);
            b4 = T.MultiplyAdd(sign, y[8], b4);
            b5 = T.MultiplyAdd(sign, y[9], b5);
        }

        (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]) = (a2, a3, a4 - a0, a5 - a1, a4 + a0, a5 + a1);
        (sums[6], sums[7], sums[8], sums[9], sums[10], sums[11]) = (b2, b3, b4 - b0, b5 - b1, b4 + b0, b5 + b1);
    }

    /// <summary>Takes the carriers off one interval's sums, adds their products to the totals, and moves the carriers on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply<T>(T* sums, T* carriers, float* hops, T* totals)
        where T : unmanaged, ILanes<T>
    {
        Turn(sums, carriers, hops, out T i1, out T q1, out T d1, out T s1);
        Turn(sums + 6, carriers + 2, hops + 2, out T i2, out T q2, out T d2, out T s2);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Turn<T>(T* sums, T* carrier, float* hop, out T i, out T q, out T d, out T s)
        where T : unmanaged, ILanes<T>
    {
        T cos = carrier[0], sin = carrier[1];
        Lanes.Multiply(sums[0], sums[1], cos, sin, out i, out q);
        d = T.MultiplySubtract(sums[3], sin, sums[2] * cos);
        s = T.MultiplySubtract(sums[5], sin, sums[4] * cos);
        Lanes.Multiply(cos, sin, T.All(hop[0]), T.All(hop[1]), out carrier[0], out carrier[1]);
    }
}
