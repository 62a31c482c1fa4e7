using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace CodelessSdr.Dsp;

/// <summary>One band's samples as they were read. Sample n stands for gain × (sample − dc) × the mixer at n.</summary>
internal readonly record struct BandSamples(PlaneBuffer Buffer, int Row, int Start, int Length, Oscillator Mixer, Complex Dc, double Gain)
{
    public Planes Planes => Buffer[Row].Slice(Start, Length);

    public BandSamples Skip(int count) => this with
    {
        Start = Start + count,
        Length = Length - count,
        Mixer = Mixer with { PhaseCycles = Mixer.PhaseCycles + count * Mixer.StepCycles },
    };
}

/// <summary>
/// One vector of lanes of a <see cref="ChipGrid"/>, for both bands. Each row is four vectors: L1's real and imaginary parts, then L2's.
/// </summary>
/// <remarks>An instance owns scratch memory and serves one thread.</remarks>
internal sealed unsafe class ChipRows(ChipGrid grid)
{
    public const int VectorsPerRow = 4;

    /// <summary>The samples are transposed and filtered this many at a time, so that they stay in the first-level cache.</summary>
    private const int ChunkRows = 64;

    private readonly PlaneBuffer input = new((ChunkRows + grid.Taps + 4) * VectorsPerRow * ChipGrid.Lanes),
        output = new(grid.Rows * VectorsPerRow * ChipGrid.Lanes), mixers = new(grid.InputRows, 2);

    private const long Sample = (long)ChipGrid.Phases << 32;

    private (BandSamples L1, BandSamples L2) bands;

    public ChipGrid Grid => grid;

    /// <summary>The lanes of the block that hold signal, and the first lane that the rows hold now.</summary>
    public (int Used, int First) Lanes { get; private set; }

    /// <summary>Takes the samples for the blocks that follow.</summary>
    public void Tune(BandSamples l1, BandSamples l2)
    {
        bands = (l1, l2);
        (l1.Mixer with { PhaseCycles = 0 }).Fill(l1.Gain, mixers[0]);
        (l2.Mixer with { PhaseCycles = 0 }).Fill(l2.Gain, mixers[1]);
    }

    /// <summary>One band's real part in a row, which its imaginary part follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* At<T>(int row, int band)
        where T : unmanaged, ILanes<T> => (T*)Unsafe.AsPointer(ref output.All.Re[0]) + row * VectorsPerRow + 2 * band;

    /// <summary>Fills the rows with a vector of lanes of the block whose first row lies at a position in both bands' samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load<T>(double position, int usedLanes, int firstLane)
        where T : unmanaged, ILanes<T>
    {
        Lanes = (usedLanes, firstLane);
        int first = (int)position - grid.Lead;
        int* starts = stackalloc int[T.Count];
        for (int k = 0; k < T.Count; k++)
        {
            starts[k] = first + grid.LaneStarts[Math.Min(firstLane + k, usedLanes - 1)];
        }

        T* turns = stackalloc T[4], from = (T*)Unsafe.AsPointer(ref input.All.Re[0]), to = At<T>(0, 0);
        StartMixer(bands.L1, starts, turns);
        StartMixer(bands.L2, starts, turns + 2);

        // The place counts phases of the filter, with 32 bits after the point, and starts half of one up so that it rounds.
        long place = (long)((position - (int)position) * Sample) + (1L << 31), step = (long)Math.Round(grid.SamplesPerRow * Sample);
        for (int done = 0, held = 0, rows = 0; rows < grid.Rows;)
        {
            int count = Math.Min(ChunkRows, grid.InputRows - done);
            Transpose(bands.L1, mixers[0].Slice(done, count), done, starts, turns, from + held * VectorsPerRow);
            Transpose(bands.L2, mixers[1].Slice(done, count), done, starts, turns + 2, from + held * VectorsPerRow + 2);
            (done, held) = (done + count, held + count);

            // Every row whose taps are all there is filtered, and what the next rows need of the samples moves to the front.
            int ready = (int)Math.Min(grid.Rows - rows, ((held - grid.Taps + 1) * Sample - place + step - 1) / step);
            Filter(from, place, step, to + rows * VectorsPerRow, ready);
            (rows, place) = (rows + ready, place + ready * step);
            int used = (int)Math.Min(place / Sample, held);
            new Span<T>(from + used * VectorsPerRow, (held - used) * VectorsPerRow).CopyTo(new Span<T>(from, held * VectorsPerRow));
            (held, place) = (held - used, place - used * Sample);
        }
    }

    /// <summary>
    /// The conjugate of a replica's carrier in each lane, some chips after its first. It is zero in a lane without signal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (T Re, T Im) Conjugate<T>(BandSteering steering, double chips)
        where T : unmanaged, ILanes<T>
    {
        float* parts = stackalloc float[2 * T.Count];
        Complex step = Oscillator.Phasor(-steering.CyclesPerChip * grid.ChipsPerLane);
        Complex turn = Oscillator.Phasor(-steering.Cycles - steering.CyclesPerChip * (chips + Lanes.First * grid.ChipsPerLane));
        for (int k = 0; k < T.Count; k++, turn *= step)
        {
            (parts[k], parts[T.Count + k]) = Lanes.First + k < Lanes.Used ? ((float)turn.Real, (float)turn.Imaginary) : (0, 0);
        }

        return (T.Load(parts), T.Load(parts + T.Count));
    }

    /// <summary>Checks that a band has each lane's samples, and gives its mixer at their starts.</summary>
    private void StartMixer<T>(BandSamples band, int* starts, T* turn)
        where T : unmanaged, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(starts[0]);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(starts[T.Count - 1] + grid.InputRows, band.Length);
        for (int k = 0; k < T.Count; k++)
        {
            Complex phasor = Oscillator.Phasor(band.Mixer.PhaseCycles + band.Mixer.StepCycles * starts[k]);
            (((float*)turn)[k], ((float*)turn)[T.Count + k]) = ((float)phasor.Real, (float)phasor.Imaginary);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Transpose<T>(BandSamples band, Planes mixer, int skip, int* starts, T* turn, T* to)
        where T : unmanaged, ILanes<T>
    {
        Planes samples = band.Planes.Slice(skip);
        T turnRe = turn[0], turnIm = turn[1], dcRe = T.All((float)band.Dc.Real), dcIm = T.All((float)band.Dc.Imaginary);
        fixed (float* firstRe = samples.Re, firstIm = samples.Im, firstCos = mixer.Re, firstSin = mixer.Im)
        {
            float* re = firstRe, im = firstIm, cos = firstCos, sin = firstSin;

            // The lanes are more streams than a processor follows by itself, so each one's next chunk is asked for.
            for (int k = 0; k < T.Count && Sse.IsSupported; k++)
            {
                for (int n = ChunkRows; n < 2 * ChunkRows; n += VectorWidths.MaxLanes)
                {
                    Sse.Prefetch1(re + starts[k] + n);
                    Sse.Prefetch1(im + starts[k] + n);
                }
            }

            for (float* end = cos + mixer.Length; cos < end; re += 4, im += 4, cos += 4, sin += 4, to += 4 * VectorsPerRow)
            {
                Dsp.Lanes.Transpose(
                    T.GatherQuads(re, starts), T.GatherQuads(re, starts + 1), T.GatherQuads(re, starts + 2), T.GatherQuads(re, starts + 3),
                    out T x0, out T x1, out T x2, out T x3);
                Dsp.Lanes.Transpose(
                    T.GatherQuads(im, starts), T.GatherQuads(im, starts + 1), T.GatherQuads(im, starts + 2), T.GatherQuads(im, starts + 3),
                    out T y0, out T y1, out T y2, out T y3);
                Mix(x0 - dcRe, y0 - dcIm, turnRe, turnIm, cos[0], sin[0], to);
                Mix(x1 - dcRe, y1 - dcIm, turnRe, turnIm, cos[1], sin[1], to + VectorsPerRow);
                Mix(x2 - dcRe, y2 - dcIm, turnRe, turnIm, cos[2], sin[2], to + 2 * VectorsPerRow);
                Mix(x3 - dcRe, y3 - dcIm, turnRe, turnIm, cos[3], sin[3], to + 3 * VectorsPerRow);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mix<T>(T re, T im, T turnRe, T turnIm, float cos, float sin, T* to)
        where T : unmanaged, ILanes<T>
    {
        Dsp.Lanes.Multiply(re, im, turnRe, turnIm, out T a, out T b);
        Dsp.Lanes.Multiply(a, b, T.All(cos), T.All(sin), out to[0], out to[1]);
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
            T* x = from + phases / ChipGrid.Phases * VectorsPerRow;
            float* weights = table + (nint)(phases % ChipGrid.Phases) * taps * ChipGrid.Lanes;
            T w = T.Load(weights), a = w * x[0], b = w * x[1], c = w * x[2], d = w * x[3];
            for (T* last = x + (taps - 1) * VectorsPerRow; x < last; x += 2 * VectorsPerRow, weights += 2 * ChipGrid.Lanes)
            {
                T u = T.Load(weights + ChipGrid.Lanes), v = T.Load(weights + 2 * ChipGrid.Lanes);
                a = T.MultiplyAdd(v, x[8], T.MultiplyAdd(u, x[4], a));
                b = T.MultiplyAdd(v, x[9], T.MultiplyAdd(u, x[5], b));
                c = T.MultiplyAdd(v, x[10], T.MultiplyAdd(u, x[6], c));
                d = T.MultiplyAdd(v, x[11], T.MultiplyAdd(u, x[7], d));
            }

            to[0] = a;
            to[1] = b;
            to[2] = c;
            to[3] = d;
        }
    }
}
