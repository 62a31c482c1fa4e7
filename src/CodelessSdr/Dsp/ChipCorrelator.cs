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

    /// <summary>Reads 32 chips from each of evenly spaced places in the block, into words that lie a stride apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Read(int chip, int spacing, int count, uint* words, int stride)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(bits.Length, PackedBits.Words(length) + 1);
        fixed (ulong* first = bits)
        {
            nuint period = (nuint)length;
            nuint at = (nuint)(start + chip);
            for (uint* end = words + count * stride; words < end; words += stride, at += (nuint)spacing)
            {
                at = at < period ? at : (uint)at % (uint)period;
                *words = (uint)(Unsafe.ReadUnaligned<ulong>((byte*)first + at / 8) >> (int)(at % 8));
            }
        }
    }
}

/// <summary>Correlates one band's chips with a code that is known whole. Each lane gives sums of its own.</summary>
internal static unsafe class ChipCorrelator
{
    private const int ChipsPerWord = 32;

    /// <summary>The carrier is held constant while it turns by no more than this, which loses 0.014 dB.</summary>
    private const double MostHeldCycles = 1.0 / 32;

    /// <summary>How many of a code's chips are summed as integers, before the carrier is taken off their sum.</summary>
    public static int RunLength(ChipRows rows, int band, double cyclesPerCodeChip) =>
        (int)Math.Max(1, Math.Min(MostHeldCycles / Math.Abs(cyclesPerCodeChip), LaneMixer.MostSummed / rows.Span(band)));

    /// <summary>Correlates the vector of lanes that the rows hold, and writes those lanes of a block's results.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Correlate<T>(ChipRows rows, int band, BandSteering steering, PeriodicCode code, Span<EarlyPromptLate> lanes)
        where T : unmanaged, ILanes<T>
    {
        ChipGrid grid = rows.Grid;
        int chips = grid.ChipsPerLane / code.Every;
        int run = RunLength(rows, band, steering.CyclesPerChip * code.Every);

        // A word holds whole runs, and so is more than half full.
        int perWord = ChipsPerWord / run * run;
        int wordCount = (chips + perWord - 1) / perWord;
        T* words = stackalloc T[wordCount];
        for (int k = 0; k < T.Count; k++)
        {
            code.Read((rows.Lanes.First + k) * chips, perWord, wordCount, (uint*)words + k, T.Count);
        }

        // A lane's last run may be short, and its carrier then comes late. All come a little early, so that the mean phase is right.
        int rest = chips % run;
        double middle = (run - 1 - (double)rest * (run - rest) / chips) / 2;
        T* totals = stackalloc T[7];
        Despread(
            rows.At<T>(steering.Row - 1 + code.Skip * grid.RowsPerChip, band), code.Every * grid.RowsPerChip, (chips, perWord, run), words,
            rows.Conjugate<T>(band, steering, code.Skip + middle * code.Every),
            Oscillator.Phasor(-steering.CyclesPerChip * code.Every * run), totals);
        double unitPower = rows.Unit(band) * rows.Unit(band);
        for (int k = 0; k < T.Count; k++)
        {
            float* lane = (float*)totals + k;
            lanes[rows.Lanes.First + k] = new EarlyPromptLate(
                new Complex(lane[0], lane[T.Count]), new Complex(lane[2 * T.Count], lane[3 * T.Count]),
                new Complex(lane[4 * T.Count], lane[5 * T.Count]), lane[6 * T.Count] * unitPower);
        }
    }

    /// <summary>Writes the real and imaginary sums of early, prompt and late, and then the energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Despread<T>(
        T* x, nint stride, (int Lane, int Word, int Run) chips, T* words, (T Re, T Im) carrier, Complex hop, T* totals)
        where T : unmanaged, ILanes<T>
    {
        new Span<T>(totals, 7).Clear();
        (T cos, T sin) = carrier;
        T hopRe = T.All((float)hop.Real);
        T hopIm = T.All((float)hop.Imaginary);
        nint strideBytes = stride * sizeof(T);
        for (T* laneEnd = x + chips.Lane * stride; x < laneEnd; words++)
        {
            T bits = *words;
            for (T* wordEnd = Earlier(x + chips.Word * stride, laneEnd); x < wordEnd;)
            {
                ChipSums<T> sums = default;
                T inverted = default;
                T energy = default;
                for (T* runEnd = Earlier(x + chips.Run * stride, wordEnd); x < runEnd; x = (T*)((byte*)x + strideBytes))
                {
                    T mask = T.MaskOfLowBit(bits);
                    bits = T.DropLowBit(bits);
                    inverted = T.PairSubtract(inverted, mask);
                    sums.Add(x, mask);
                    energy = T.PairMultiplyAdd(x[1], x[1], energy);
                }

                sums = sums.With(inverted);
                Add(sums.Early, cos, sin, totals);
                Add(sums.Prompt, cos, sin, totals + 2);
                Add(sums.Late, cos, sin, totals + 4);
                totals[6] += PairLanes.ToFloat(energy);
                Lanes.Multiply(cos, sin, hopRe, hopIm, out cos, out sin);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T* Earlier<T>(T* a, T* b)
        where T : unmanaged => a < b ? a : b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(T pairs, T cos, T sin, T* total)
        where T : unmanaged, ILanes<T>
    {
        T re = T.First(pairs);
        T im = T.Second(pairs);
        total[0] = T.MultiplySubtract(im, sin, T.MultiplyAdd(re, cos, total[0]));
        total[1] = T.MultiplyAdd(im, cos, T.MultiplyAdd(re, sin, total[1]));
    }
}
