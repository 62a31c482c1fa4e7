using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// One vector of lanes of a <see cref="ChipGrid"/>, for both bands. A band's row is one vector of complex pairs of 16-bit integers, which
/// take half the loads and the cache that floats would.
/// </summary>
/// <remarks>An instance owns scratch memory and serves one thread.</remarks>
internal sealed unsafe class ChipRows(ChipGrid grid)
{
    /// <summary>The samples are transposed and filtered this many at a time, so that they stay in the first-level cache.</summary>
    private const int ChunkRows = 128;

    /// <summary>One sample, as <see cref="Filter"/> counts its place: in phases of the filter, with 32 bits after the point.</summary>
    private const long Sample = (long)ChipGrid.Phases << 32;

    private readonly PlaneBuffer input = new((ChunkRows + grid.Taps + 4) * ChipGrid.Lanes);
    private readonly PlaneBuffer output = new(grid.Rows * ChipGrid.Lanes);
    private readonly LaneMixer[] mixers = [new(grid.InputRows), new(grid.InputRows)];
    private readonly int[] spans = new int[2];

    /// <summary>By band and lane: the phase that its mixer left out, times the scale from a pair's floats to the band's units.</summary>
    private readonly Complex[] turns = new Complex[2 * ChipGrid.Lanes];

    public ChipGrid Grid => grid;

    /// <summary>The lanes of the block that hold signal, and the first lane that the rows hold now.</summary>
    public (int Used, int First) Lanes { get; private set; }

    /// <summary>Takes the samples for the blocks that follow.</summary>
    public void Tune(BandSamples l1, BandSamples l2)
    {
        mixers[0].Tune(l1);
        mixers[1].Tune(l2);
    }

    /// <inheritdoc cref="LaneMixer.Unit"/>
    public double Unit(int band) => mixers[band].Unit;

    /// <summary>How many chips each of a band's rows adds up.</summary>
    public int Span(int band) => spans[band];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* At<T>(int row, int band)
        where T : unmanaged, ILanes<T> => (T*)output.Start + band * grid.Rows + row;

    /// <summary>Fills the rows with a vector of lanes of the block whose first row lies at a position in each band's samples.</summary>
    public void Load<T>((double L1, double L2) position, int usedLanes, int firstLane)
        where T : unmanaged, ILanes<T>
    {
        Lanes = (usedLanes, firstLane);
        Load<T>(0, position.L1);
        Load<T>(1, position.L2);
    }

    /// <summary>Makes each of a band's rows the sum of some chips from it on, which is the matched filter of a slower code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddUp<T>(int band, int chips)
        where T : unmanaged, ILanes<T>
    {
        spans[band] = chips;
        nint chip = grid.RowsPerChip;
        nint span = chips * chip;
        for (int row = 0; row < chip && chips > 1; row++)
        {
            T* x = At<T>(row, band);
            T sum = default;
            for (nint k = 0; k < span; k += chip)
            {
                sum = T.PairAdd(sum, x[k]);
            }

            for (T* end = At<T>(grid.Rows, band) - span; x < end; x += chip)
            {
                T change = T.PairSubtract(x[span], *x);
                *x = sum;
                sum = T.PairAdd(sum, change);
            }
        }
    }

    /// <summary>
    /// What takes a replica's carrier off a band's rows in each lane, some chips after its first. It multiplies a pair's
    /// <see cref="IIntegerLanes{T}.First"/> and <see cref="IIntegerLanes{T}.Second"/>, and is zero in a lane without signal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public (T Re, T Im) Conjugate<T>(int band, BandSteering steering, double chips)
        where T : unmanaged, ILanes<T>
    {
        float* parts = stackalloc float[2 * T.Count];
        Complex step = Oscillator.Phasor(-steering.CyclesPerChip * grid.ChipsPerLane);
        Complex carrier = Oscillator.Phasor(-steering.Cycles - steering.CyclesPerChip * (chips + Lanes.First * grid.ChipsPerLane));
        for (int k = 0; k < T.Count; k++, carrier *= step)
        {
            Complex both = carrier * turns[band * ChipGrid.Lanes + k];
            (parts[k], parts[T.Count + k]) = ((float)both.Real, (float)both.Imaginary);
        }

        return (T.Load(parts), T.Load(parts + T.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load<T>(int band, double position)
        where T : unmanaged, ILanes<T>
    {
        LaneMixer mixer = mixers[band];
        (double phaseCycles, double stepCycles) = mixer.Band.Mixer;
        int first = (int)position - grid.Lead;
        int* starts = stackalloc int[T.Count];
        spans[band] = 1;
        for (int k = 0; k < T.Count; k++)
        {
            starts[k] = grid.LaneStarts[Math.Min(Lanes.First + k, Lanes.Used - 1)];
            double scale = Lanes.First + k < Lanes.Used ? mixer.Unit / (1 << 16) : 0;
            turns[band * ChipGrid.Lanes + k] = scale * Oscillator.Phasor(phaseCycles + stepCycles * (first + starts[k]));
        }

        SampleSpan samples = mixer.Band.Samples.Slice(first, starts[T.Count - 1] + grid.InputRows);
        T* from = (T*)input.Start, to = At<T>(0, band);

        // The place starts half of a phase up, so that it rounds.
        long place = (long)((position - (int)position) * Sample) + (1L << 31), step = (long)Math.Round(grid.SamplesPerRow * Sample);
        for (int done = 0, held = 0, rows = 0; rows < grid.Rows;)
        {
            int count = Math.Min(ChunkRows, grid.InputRows - done);
            mixer.Mix(samples, starts, done, count, from + held);
            (done, held) = (done + count, held + count);

            // Every row whose taps are all there is filtered, and what the next rows need of the samples moves to the front.
            int ready = (int)Math.Min(grid.Rows - rows, ((held - grid.Taps + 1) * Sample - place + step - 1) / step);
            Filter(from, place, step, to + rows, ready);
            (rows, place) = (rows + ready, place + ready * step);
            int used = (int)Math.Min(place / Sample, held);
            new Span<T>(from + used, held - used).CopyTo(new Span<T>(from, held));
            (held, place) = (held - used, place - used * Sample);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Filter<T>(T* from, long position, long step, T* to, int rows)
        where T : unmanaged, ILanes<T>
    {
        nint taps = grid.Taps;
        nint perPhase = taps * ChipGrid.Lanes;
        float* table = grid.Weights.Start + Lanes.First;
        for (T* end = to + rows; to < end; to++, position += step)
        {
            T* x = from + (ulong)position / Sample;
            float* weights = table + ((position >> 32) & (ChipGrid.Phases - 1)) * perPhase;

            // There are never fewer than seven taps, and their number is odd.
            T sum = T.PairAdd(T.PairScale(*x, weights), TwoTaps(x, weights, 1));
            sum = T.PairAdd(sum, T.PairAdd(TwoTaps(x, weights, 3), TwoTaps(x, weights, 5)));
            for (nint tap = ChipGrid.LeastTaps; tap < taps; tap += 2)
            {
                sum = T.PairAdd(sum, TwoTaps(x, weights, tap));
            }

            *to = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T TwoTaps<T>(T* x, float* weights, nint tap)
        where T : unmanaged, ILanes<T> => T.PairAdd(
        T.PairScale(x[tap], weights + tap * ChipGrid.Lanes), T.PairScale(x[tap + 1], weights + (tap + 1) * ChipGrid.Lanes));
}
