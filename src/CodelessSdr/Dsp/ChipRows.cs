using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// One vector of lanes of a <see cref="ChipGrid"/>, for both bands. Each row is four vectors: L1's real and imaginary parts, then L2's.
/// </summary>
/// <remarks>An instance owns scratch memory and serves one thread.</remarks>
internal sealed unsafe class ChipRows(ChipGrid grid)
{
    public const int VectorsPerRow = 4;

    /// <summary>The samples are transposed and filtered this many at a time, so that they stay in the first-level cache.</summary>
    private const int ChunkRows = 64;

    /// <summary>One sample, as <see cref="Filter"/> counts its place: in phases of the filter, with 32 bits after the point.</summary>
    private const long Sample = (long)ChipGrid.Phases << 32;

    private readonly PlaneBuffer input = new((ChunkRows + grid.Taps + 4) * ChipGrid.Lanes * 2),
        output = new(grid.Rows * VectorsPerRow * ChipGrid.Lanes), mixers = new(grid.InputRows, 2);

    private readonly BandSamples[] bands = new BandSamples[2];

    /// <summary>Each lane is mixed as if the mixer began with it. These are the phases left out, by band and lane.</summary>
    private readonly Complex[] turns = new Complex[2 * ChipGrid.Lanes];

    public ChipGrid Grid => grid;

    /// <summary>The lanes of the block that hold signal, and the first lane that the rows hold now.</summary>
    public (int Used, int First) Lanes { get; private set; }

    /// <summary>Takes the samples for the blocks that follow.</summary>
    public void Tune(BandSamples l1, BandSamples l2)
    {
        (bands[0], bands[1]) = (l1, l2);
        (l1.Mixer with { PhaseCycles = 0 }).Fill(l1.Gain, mixers[0]);
        (l2.Mixer with { PhaseCycles = 0 }).Fill(l2.Gain, mixers[1]);
    }

    /// <summary>One band's real part in a row, which its imaginary part follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* At<T>(int row, int band)
        where T : unmanaged, ILanes<T> => (T*)Unsafe.AsPointer(ref output.All.Re[0]) + row * VectorsPerRow + 2 * band;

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
        nint chip = grid.RowsPerChip * VectorsPerRow;
        nint span = chips * chip;
        for (int row = 0; row < grid.RowsPerChip && chips > 1; row++)
        {
            T* x = At<T>(row, band);
            T re = default;
            T im = default;
            for (nint k = 0; k < span; k += chip)
            {
                re += x[k];
                im += x[k + 1];
            }

            for (T* end = At<T>(grid.Rows, band) - span; x < end; x += chip)
            {
                T nextRe = re + (x[span] - x[0]);
                T nextIm = im + (x[span + 1] - x[1]);
                x[0] = re;
                x[1] = im;
                re = nextRe;
                im = nextIm;
            }
        }
    }

    /// <summary>
    /// What takes a replica's carrier off a band's rows in each lane, some chips after its first. It is zero in a lane without signal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
        (Oscillator mixer, int first) = (bands[band].Mixer, (int)position - grid.Lead);
        int* starts = stackalloc int[T.Count];
        for (int k = 0; k < T.Count; k++)
        {
            starts[k] = grid.LaneStarts[Math.Min(Lanes.First + k, Lanes.Used - 1)];
            turns[band * ChipGrid.Lanes + k] =
                Lanes.First + k < Lanes.Used ? Oscillator.Phasor(mixer.PhaseCycles + mixer.StepCycles * (first + starts[k])) : 0;
        }

        SampleSpan samples = bands[band].Samples.Slice(first, starts[T.Count - 1] + grid.InputRows);
        T* from = (T*)Unsafe.AsPointer(ref input.All.Re[0]), to = At<T>(0, band);

        // The place starts half of a phase up, so that it rounds.
        long place = (long)((position - (int)position) * Sample) + (1L << 31), step = (long)Math.Round(grid.SamplesPerRow * Sample);
        for (int done = 0, held = 0, rows = 0; rows < grid.Rows;)
        {
            int count = Math.Min(ChunkRows, grid.InputRows - done);
            LaneGather.Mix(samples.Slice(done), starts, bands[band].Dc, mixers[band].Slice(done, count), from + 2 * held);
            (done, held) = (done + count, held + count);

            // Every row whose taps are all there is filtered, and what the next rows need of the samples moves to the front.
            int ready = (int)Math.Min(grid.Rows - rows, ((held - grid.Taps + 1) * Sample - place + step - 1) / step);
            Filter(from, place, step, to + rows * VectorsPerRow, ready);
            (rows, place) = (rows + ready, place + ready * step);
            int used = (int)Math.Min(place / Sample, held);
            new Span<T>(from + 2 * used, 2 * (held - used)).CopyTo(new Span<T>(from, 2 * held));
            (held, place) = (held - used, place - used * Sample);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Filter<T>(T* from, long position, long step, T* to, int rows)
        where T : unmanaged, ILanes<T>
    {
        nint taps = grid.Taps;
        float* table = (float*)Unsafe.AsPointer(ref grid.Weights.All.Re[Lanes.First]);
        for (T* end = to + rows * VectorsPerRow; to < end; to += VectorsPerRow, position += step)
        {
            nuint phases = (nuint)(position >> 32);
            T* x = from + phases / ChipGrid.Phases * 2;
            float* weights = table + (nint)(phases % ChipGrid.Phases) * taps * ChipGrid.Lanes;

            // There are never fewer than seven taps, and their number is odd.
            T w = T.Load(weights), re = w * x[0], im = w * x[1];
            AddTwoTaps(x, weights, ref re, ref im);
            AddTwoTaps(x + 4, weights + 2 * ChipGrid.Lanes, ref re, ref im);
            AddTwoTaps(x + 8, weights + 4 * ChipGrid.Lanes, ref re, ref im);
            for (nint tap = ChipGrid.LeastTaps - 1; tap < taps - 1; tap += 2)
            {
                AddTwoTaps(x + 2 * tap, weights + tap * ChipGrid.Lanes, ref re, ref im);
            }

            to[0] = re;
            to[1] = im;
        }
    }

    /// <summary>Adds the two taps after the one pointed to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTwoTaps<T>(T* x, float* weights, ref T re, ref T im)
        where T : unmanaged, ILanes<T>
    {
        T u = T.Load(weights + ChipGrid.Lanes), v = T.Load(weights + 2 * ChipGrid.Lanes);
        re = T.MultiplyAdd(v, x[4], T.MultiplyAdd(u, x[2], re));
        im = T.MultiplyAdd(v, x[5], T.MultiplyAdd(u, x[3], im));
    }
}
