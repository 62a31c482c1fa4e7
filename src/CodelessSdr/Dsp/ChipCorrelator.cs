using System.Numerics;
using System.Runtime.CompilerServices;
using CodelessSdr.Signals;

namespace CodelessSdr.Dsp;

/// <summary>A code's correlations at three delays, and the energy of the prompt chips, which is the noise power of each.</summary>
internal readonly record struct EarlyPromptLate(Complex Early, Complex Prompt, Complex Late, double Energy)
{
    public static EarlyPromptLate operator +(EarlyPromptLate a, EarlyPromptLate b) =>
        new(a.Early + b.Early, a.Prompt + b.Prompt, a.Late + b.Late, a.Energy + b.Energy);

    /// <summary>The same with the signal turned by a unit phasor.</summary>
    public EarlyPromptLate Turned(Complex turn) => new(Early * turn, Prompt * turn, Late * turn, Energy);
}

/// <summary>A periodic code, packed, with a word to spare that runs on into its next period.</summary>
/// <param name="bits">The chips.</param>
/// <param name="length">The period.</param>
/// <param name="first">The chip at which a block begins.</param>
/// <param name="every">The grid's chips from one of its own to the next.</param>
/// <param name="skip">How many of the grid's chips come before its first.</param>
internal readonly ref struct PeriodicCode(ReadOnlySpan<ulong> bits, int length, long first, int every = 1, int skip = 0)
{
    private readonly ReadOnlySpan<ulong> bits = bits;
    private readonly int start = (int)((first % length + length) % length);

    public int Every => every;

    public int Skip => skip;

    /// <summary>32 chips, from some way into the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Word(int chip) => (uint)PackedBits.Word(bits, start + chip < length ? start + chip : (start + chip) % length);
}

/// <summary>Correlates one band's chips with a code that is known whole. Each lane gives sums of its own.</summary>
internal static unsafe class ChipCorrelator
{
    private const int ChipsPerWord = 32;

    /// <summary>Correlates the vector of lanes that the rows hold, and writes those lanes of a block's results.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Correlate<T>(ChipRows rows, int band, BandSteering steering, PeriodicCode code, Span<EarlyPromptLate> lanes)
        where T : unmanaged, ILanes<T>
    {
        ChipGrid grid = rows.Grid;
        int chips = grid.ChipsPerLane / code.Every;
        (T cos, T sin) = rows.Conjugate<T>(band, steering, code.Skip);
        Complex hop = Oscillator.Phasor(-steering.CyclesPerChip * code.Every);
        T hopRe = T.All((float)hop.Real), hopIm = T.All((float)hop.Imaginary);
        T* x = rows.At<T>(steering.Row - 1 + code.Skip * grid.RowsPerChip, band);
        T earlyRe = default, earlyIm = default, promptRe = default, promptIm = default, lateRe = default, lateIm = default;
        T energy = default;
        nint stride = code.Every * grid.RowsPerChip * ChipRows.VectorsPerRow;
        uint* words = stackalloc uint[T.Count];
        for (int done = 0; done < chips; done += ChipsPerWord)
        {
            for (int k = 0, chip = rows.Lanes.First * chips + done; k < T.Count; k++, chip += chips)
            {
                words[k] = code.Word(chip);
            }

            T bits = T.Load((float*)words);
            for (T* end = x + Math.Min(ChipsPerWord, chips - done) * stride; x < end; x += stride, bits = T.DropLowBit(bits))
            {
                T sign = T.SignOfLowBit(bits), re = sign * cos, im = sign * sin;
                Add(x, re, im, ref earlyRe, ref earlyIm);
                Add(x + ChipRows.VectorsPerRow, re, im, ref promptRe, ref promptIm);
                Add(x + 2 * ChipRows.VectorsPerRow, re, im, ref lateRe, ref lateIm);
                energy += T.MultiplyAdd(x[4], x[4], x[5] * x[5]);
                Lanes.Multiply(cos, sin, hopRe, hopIm, out cos, out sin);
            }
        }

        T* totals = stackalloc T[] { earlyRe, earlyIm, promptRe, promptIm, lateRe, lateIm, energy };
        for (int k = 0; k < T.Count; k++)
        {
            float* lane = (float*)totals + k;
            lanes[rows.Lanes.First + k] = new EarlyPromptLate(
                new Complex(lane[0], lane[T.Count]), new Complex(lane[2 * T.Count], lane[3 * T.Count]),
                new Complex(lane[4 * T.Count], lane[5 * T.Count]), lane[6 * T.Count]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(T* x, T re, T im, ref T totalRe, ref T totalIm)
        where T : unmanaged, ILanes<T>
    {
        totalRe = T.MultiplySubtract(x[1], im, T.MultiplyAdd(x[0], re, totalRe));
        totalIm = T.MultiplyAdd(x[1], re, T.MultiplyAdd(x[0], im, totalIm));
    }
}
