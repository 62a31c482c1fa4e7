using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// Holds a few consecutive dumps of one band, each in a vector lane of its own, and mixes them on the way in. Row n is sample n of every
/// dump, so a lag or a filter tap is an aligned load and nothing is added across lanes.
/// </summary>
/// <remarks>
/// Every dump is mixed as if the oscillator began with it, which halves the arithmetic. Whatever is then made of a dump must be
/// multiplied by that dump's <see cref="Turn"/>. At zero IF the rows may also be loaded raw, which leaves the DC to the caller and the gain
/// to the turn. An instance serves one thread.
/// </remarks>
internal sealed unsafe class DumpLanes
{
    /// <summary>Floats in 128 bits, within which shuffles are cheap on every processor.</summary>
    private const int Quad = 4;

    /// <summary>Raw sums lose no precision that matters while the DC is under this many times the rms.</summary>
    private const double MostRawDc = 4;

    private readonly PlaneBuffer rows, within, turns;
    private Complex offset;
    private float gain;
    private bool raw;

    /// <param name="dumpLength">Samples per dump, a multiple of 16.</param>
    /// <param name="overhang">How many of the samples after a dump its lane holds too, a multiple of 16.</param>
    /// <param name="dumps">Dumps in all, a multiple of 16.</param>
    public DumpLanes(int dumpLength, int overhang, int dumps)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((dumpLength | overhang | dumps) % VectorWidths.MaxLanes, 0);
        (DumpLength, within, turns) = (dumpLength, new PlaneBuffer(dumpLength + overhang), new PlaneBuffer(dumps));
        rows = new PlaneBuffer(within.Length * VectorWidths.MaxLanes);
        Powers = new BlockPowers(within.Length, dumps);
        Tune(default, 0, 1);
    }

    public int DumpLength { get; }

    public int Dumps => turns.Length;

    /// <summary>The samples that all the dumps read, with the last one's overhang.</summary>
    public int Reach => (Dumps - 1) * DumpLength + within.Length;

    /// <summary>The samples in a lane: a dump and its overhang.</summary>
    public int LaneLength => within.Length;

    /// <summary>The powers about the DC of the dumps last loaded.</summary>
    public BlockPowers Powers { get; }

    /// <summary>Whether the tuning lets the rows be loaded raw.</summary>
    public bool CanBeRaw { get; private set; }

    /// <summary>The DC that is still in the rows.</summary>
    public Complex RawDc => raw ? offset : 0;

    /// <summary>The rows' real parts.</summary>
    public float* Re => (float*)Unsafe.AsPointer(ref rows.All.Re[0]);

    /// <summary>The rows' imaginary parts.</summary>
    public float* Im => (float*)Unsafe.AsPointer(ref rows.All.Im[0]);

    /// <summary>From now on, sample n stands for gain × (samples[n] − dc) × the oscillator at n.</summary>
    public void Tune(Oscillator oscillator, Complex dc, double gain)
    {
        (offset, this.gain, CanBeRaw) = (dc, (float)gain, oscillator.StepCycles == 0 && dc.Magnitude * gain <= MostRawDc);
        (oscillator with { PhaseCycles = 0 }).Fill(gain, within.All);
        (oscillator with { StepCycles = oscillator.StepCycles * DumpLength }).Fill(1, turns.All);
    }

    /// <summary>The oscillator at the starts of a vector of dumps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T Re, T Im) Turn<T>(int firstDump)
        where T : unmanaged, ILanes<T>
    {
        T scale = T.All(raw ? gain : 1);
        return (
            scale * T.Load((float*)Unsafe.AsPointer(ref turns.All.Re[firstDump])),
            scale * T.Load((float*)Unsafe.AsPointer(ref turns.All.Im[firstDump])));
    }

    /// <summary>Fills the rows with a vector of dumps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load<T>(SampleSpan samples, int firstDump, bool raw = false)
        where T : unmanaged, ILanes<T>
    {
        samples = Begin<T>(samples, firstDump, raw);
        switch (samples.Layout?.Bits, raw)
        {
            case (8, false): LoadIntegers<T, sbyte, Mixed>(samples.Bytes, samples.Layout!, firstDump); break;
            case (8, true): LoadIntegers<T, sbyte, Raw>(samples.Bytes, samples.Layout!, firstDump); break;
            case (16, false): LoadIntegers<T, short, Mixed>(samples.Bytes, samples.Layout!, firstDump); break;
            case (16, true): LoadIntegers<T, short, Raw>(samples.Bytes, samples.Layout!, firstDump); break;
            case (_, false): LoadFloats<T, Mixed>(samples.Floats, firstDump); break;
            default: LoadFloats<T, Raw>(samples.Floats, firstDump); break;
        }
    }

    /// <summary>Starts a load, and gives the samples that a vector of dumps covers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SampleSpan Begin<T>(SampleSpan samples, int firstDump, bool raw)
        where T : unmanaged, ILanes<T>
    {
        this.raw = raw;
        return samples.Slice(firstDump * DumpLength, (T.Count - 1) * DumpLength + within.Length);
    }

    /// <summary>The sum of each lane's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (T Re, T Im) Total<T>()
        where T : unmanaged, ILanes<T>
    {
        T a = default, b = default, c = default, d = default;
        for (T* re = (T*)Re, im = (T*)Im, end = re + LaneLength; re < end; re += Quad, im += Quad)
        {
            (a, b, c, d) = (a + (re[0] + re[1]), b + (re[2] + re[3]), c + (im[0] + im[1]), d + (im[2] + im[3]));
        }

        return (a + b, c + d);
    }

    /// <summary>
    /// Puts the first rows back in the order of time, as a vector of dumps that have a count of samples each. The count is at least 4.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Unload<T>(int count, Planes destination, int firstDump)
        where T : unmanaged, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, Quad);
        destination = destination.Slice(firstDump * count, T.Count * count);
        T* re = (T*)Re, im = (T*)Im;
        fixed (float* toRe = destination.Re, toIm = destination.Im)
        {
            for (int next = 0; next < count; next += Quad)
            {
                int n = Math.Min(next, count - Quad);
                WriteColumns(re + n, toRe + n, count);
                WriteColumns(im + n, toIm + n, count);

                // The next vector of dumps goes to memory that is not in the cache.
                for (int ahead = 0; ahead < Quad * T.Count; ahead += VectorWidths.MaxLanes)
                {
                    LagSums.Fetch((byte*)(toRe + (count + next) * T.Count + ahead));
                    LagSums.Fetch((byte*)(toIm + (count + next) * T.Count + ahead));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void LoadFloats<T, TTuning>(Planes samples, int firstDump)
        where T : unmanaged, ILanes<T>
        where TTuning : struct
    {
        T* toRe = (T*)Re, toIm = (T*)Im;
        T dcRe = T.All((float)offset.Real), dcIm = T.All((float)offset.Imaginary);
        nint stride = DumpLength;
        fixed (float* firstRe = samples.Re, firstIm = samples.Im, firstCos = within.All.Re, firstSin = within.All.Im)
        {
            float* re = firstRe, im = firstIm, cos = firstCos, sin = firstSin;
            for (int block = 0; block < Powers.Blocks; block++)
            {
                T even = default, odd = default;
                float* end = cos + Powers.Length(block);
                for (; cos < end; re += Quad, im += Quad, cos += Quad, sin += Quad, toRe += Quad, toIm += Quad)
                {
                    ReadColumns(re, stride, out T x0, out T x1, out T x2, out T x3);
                    ReadColumns(im, stride, out T y0, out T y1, out T y2, out T y3);
                    Put<T, TTuning>(x0, y0, dcRe, dcIm, cos, sin, toRe, toIm, 0, ref even);
                    Put<T, TTuning>(x1, y1, dcRe, dcIm, cos, sin, toRe, toIm, 1, ref odd);
                    Put<T, TTuning>(x2, y2, dcRe, dcIm, cos, sin, toRe, toIm, 2, ref even);
                    Put<T, TTuning>(x3, y3, dcRe, dcIm, cos, sin, toRe, toIm, 3, ref odd);
                }

                Powers.Set(block, firstDump, even + odd);
            }
        }
    }

    /// <summary>Transposes the stored words, which hold one or two samples each, and only then makes floats of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void LoadIntegers<T, TComponent, TTuning>(ReadOnlySpan<byte> samples, IntegerLayout layout, int firstDump)
        where T : unmanaged, ILanes<T>
        where TComponent : unmanaged
        where TTuning : struct
    {
        T* toRe = (T*)Re, toIm = (T*)Im;
        var converter = new IntegerConverter<T, TComponent>(layout);
        T dcRe = T.All((float)offset.Real), dcIm = T.All((float)offset.Imaginary);
        int perWord = 2 / sizeof(TComponent), step = Quad * perWord;
        nint stride = DumpLength / perWord;
        fixed (byte* first = samples)
        fixed (float* firstCos = within.All.Re, firstSin = within.All.Im)
        {
            float* words = (float*)first, cos = firstCos, sin = firstSin;
            for (int block = 0; block < Powers.Blocks; block++)
            {
                T even = default, odd = default;
                float* end = cos + Powers.Length(block);
                for (; cos < end; words += Quad, cos += step, sin += step, toRe += step, toIm += step)
                {
                    ReadColumns(words, stride, out T w0, out T w1, out T w2, out T w3);
                    Put<T, TTuning>(converter.I(w0, 0), converter.Q(w0, 0), dcRe, dcIm, cos, sin, toRe, toIm, 0, ref even);
                    Put<T, TTuning>(converter.I(w1, 0), converter.Q(w1, 0), dcRe, dcIm, cos, sin, toRe, toIm, perWord, ref odd);
                    Put<T, TTuning>(converter.I(w2, 0), converter.Q(w2, 0), dcRe, dcIm, cos, sin, toRe, toIm, 2 * perWord, ref even);
                    Put<T, TTuning>(converter.I(w3, 0), converter.Q(w3, 0), dcRe, dcIm, cos, sin, toRe, toIm, 3 * perWord, ref odd);
                    if (sizeof(TComponent) == 1)
                    {
                        Put<T, TTuning>(converter.I(w0, 1), converter.Q(w0, 1), dcRe, dcIm, cos, sin, toRe, toIm, 1, ref even);
                        Put<T, TTuning>(converter.I(w1, 1), converter.Q(w1, 1), dcRe, dcIm, cos, sin, toRe, toIm, 3, ref odd);
                        Put<T, TTuning>(converter.I(w2, 1), converter.Q(w2, 1), dcRe, dcIm, cos, sin, toRe, toIm, 5, ref even);
                        Put<T, TTuning>(converter.I(w3, 1), converter.Q(w3, 1), dcRe, dcIm, cos, sin, toRe, toIm, 7, ref odd);
                    }
                }

                Powers.Set(block, firstDump, even + odd);
            }
        }
    }

    /// <summary>Puts one row into place, and adds up its energy about the DC.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put<T, TTuning>(T x, T y, T dcRe, T dcIm, float* cos, float* sin, T* re, T* im, int row, ref T energy)
        where T : unmanaged, ILanes<T>
    {
        T a = x - dcRe, b = y - dcIm;
        energy = T.MultiplyAdd(b, b, T.MultiplyAdd(a, a, energy));
        if (typeof(TTuning) == typeof(Raw))
        {
            re[row] = x;
            im[row] = y;
        }
        else
        {
            Lanes.Multiply(a, b, T.All(cos[row]), T.All(sin[row]), out re[row], out im[row]);
        }
    }

    /// <summary>Lane r of row n becomes source[r × stride + n], for four rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ReadColumns<T>(float* source, nint stride, out T r0, out T r1, out T r2, out T r3)
        where T : unmanaged, ILanes<T> => Lanes.Transpose(
        T.LoadQuads(source, Quad * stride), T.LoadQuads(source + stride, Quad * stride), T.LoadQuads(source + 2 * stride, Quad * stride),
        T.LoadQuads(source + 3 * stride, Quad * stride), out r0, out r1, out r2, out r3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteColumns<T>(T* rows, float* destination, nint stride)
        where T : unmanaged, ILanes<T>
    {
        Lanes.Transpose(rows[0], rows[1], rows[2], rows[3], out T a, out T b, out T c, out T d);
        T.StoreQuads(a, destination, Quad * stride);
        T.StoreQuads(b, destination + stride, Quad * stride);
        T.StoreQuads(c, destination + 2 * stride, Quad * stride);
        T.StoreQuads(d, destination + 3 * stride, Quad * stride);
    }

    /// <summary>These two choose a copy of a loop with or without the mixer.</summary>
    private struct Mixed;

    private struct Raw;
}
