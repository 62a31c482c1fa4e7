using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// Holds a few consecutive dumps of one band, each in a vector lane of its own, and mixes them on the way in. Row n is sample n of every
/// dump, so a lag or a filter tap is an aligned load and nothing is added across lanes.
/// </summary>
/// <remarks>
/// Every dump is mixed as if the oscillator began with it, which halves the arithmetic. Whatever is then made of a dump must be
/// multiplied by that dump's <see cref="Turn"/>. An instance serves one thread.
/// </remarks>
internal sealed unsafe class DumpLanes
{
    /// <summary>Floats in 128 bits, within which shuffles are cheap on every processor.</summary>
    private const int Quad = 4;

    private readonly PlaneBuffer rows, within, turns;

    /// <summary>The mean power of each block of each dump. A dump's last block takes the rows that are left over too.</summary>
    private readonly float[] powers;
    private readonly int blocks;
    private Complex offset;
    private bool mixes;

    /// <param name="dumpLength">Samples per dump, a multiple of 16.</param>
    /// <param name="overhang">How many of the samples after a dump its lane holds too, a multiple of 16.</param>
    /// <param name="dumps">Dumps in all, a multiple of 16.</param>
    public DumpLanes(int dumpLength, int overhang, int dumps)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((dumpLength | overhang | dumps) % VectorWidths.MaxLanes, 0);
        (DumpLength, within, turns) = (dumpLength, new PlaneBuffer(dumpLength + overhang), new PlaneBuffer(dumps));
        rows = new PlaneBuffer(within.Length * VectorWidths.MaxLanes);
        blocks = Math.Max(1, within.Length / PulseBlanker.Block);
        powers = new float[blocks * dumps];
        Tune(default, 0, 1);
    }

    public int DumpLength { get; }

    public int Dumps => turns.Length;

    /// <summary>The samples that all the dumps read, with the last one's overhang.</summary>
    public int Reach => (Dumps - 1) * DumpLength + within.Length;

    /// <summary>The rows' real parts.</summary>
    public float* Re => (float*)Unsafe.AsPointer(ref rows.All.Re[0]);

    /// <summary>The rows' imaginary parts.</summary>
    public float* Im => (float*)Unsafe.AsPointer(ref rows.All.Im[0]);

    /// <summary>From now on, sample n stands for gain × (samples[n] − dc) × the oscillator at n.</summary>
    public void Tune(Oscillator oscillator, Complex dc, double gain)
    {
        (offset, mixes) = (dc, oscillator.StepCycles != 0);
        (oscillator with { PhaseCycles = 0 }).Fill(gain, within.All);
        (oscillator with { StepCycles = oscillator.StepCycles * DumpLength }).Fill(1, turns.All);
    }

    /// <summary>The oscillator at the starts of a vector of dumps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T Re, T Im) Turn<T>(int firstDump)
        where T : unmanaged, ILanes<T> =>
        (T.Load((float*)Unsafe.AsPointer(ref turns.All.Re[firstDump])), T.Load((float*)Unsafe.AsPointer(ref turns.All.Im[firstDump])));

    /// <summary>Fills the rows with a vector of dumps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load<T>(SampleSpan samples, int firstDump)
        where T : unmanaged, ILanes<T>
    {
        samples = samples.Slice(firstDump * DumpLength, (T.Count - 1) * DumpLength + within.Length);
        switch (samples.Layout?.Bits, mixes)
        {
            case (8, true): LoadIntegers<T, sbyte, Mixed>(samples.Bytes, samples.Layout!, firstDump); break;
            case (8, false): LoadIntegers<T, sbyte, ZeroIf>(samples.Bytes, samples.Layout!, firstDump); break;
            case (16, true): LoadIntegers<T, short, Mixed>(samples.Bytes, samples.Layout!, firstDump); break;
            case (16, false): LoadIntegers<T, short, ZeroIf>(samples.Bytes, samples.Layout!, firstDump); break;
            case (_, true): LoadFloats<T, Mixed>(samples.Floats, firstDump); break;
            default: LoadFloats<T, ZeroIf>(samples.Floats, firstDump); break;
        }
    }

    /// <summary>
    /// Whether the power about the DC lay in a range in every block of the dumps last loaded. It is summed on the way in, so that finding
    /// pulses needs no pass of its own.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool PowerIsWithin(double least, double most)
    {
        Vector<float> low = new((float)least), high = new((float)most);
        Vector<int> inside = Vector<int>.AllBitsSet;
        foreach (Vector<float> power in MemoryMarshal.Cast<float, Vector<float>>(powers))
        {
            inside &= Vector.GreaterThanOrEqual(power, low) & Vector.LessThanOrEqual(power, high);
        }

        return Vector.AllWhereAllBitsSet(inside);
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
        fixed (float* firstRe = samples.Re, firstIm = samples.Im, firstCos = within.All.Re, firstSin = within.All.Im, power = powers)
        {
            float* re = firstRe, im = firstIm, cos = firstCos, sin = firstSin;
            for (int block = 0; block < blocks; block++)
            {
                T even = default, odd = default;
                int length = BlockLength(block);
                for (float* end = cos + length; cos < end; re += Quad, im += Quad, cos += Quad, sin += Quad, toRe += Quad, toIm += Quad)
                {
                    ReadColumns(re, stride, out T x0, out T x1, out T x2, out T x3);
                    ReadColumns(im, stride, out T y0, out T y1, out T y2, out T y3);
                    Mix<T, TTuning>(x0 - dcRe, y0 - dcIm, cos, sin, toRe, toIm, 0, ref even);
                    Mix<T, TTuning>(x1 - dcRe, y1 - dcIm, cos, sin, toRe, toIm, 1, ref odd);
                    Mix<T, TTuning>(x2 - dcRe, y2 - dcIm, cos, sin, toRe, toIm, 2, ref even);
                    Mix<T, TTuning>(x3 - dcRe, y3 - dcIm, cos, sin, toRe, toIm, 3, ref odd);
                }

                T.Store((even + odd) * T.All(1f / length), power + block * Dumps + firstDump);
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
        var converter = new Converter<T, TComponent>(layout, offset);
        int perWord = 2 / sizeof(TComponent), step = Quad * perWord;
        nint stride = DumpLength / perWord;
        fixed (byte* first = samples)
        fixed (float* firstCos = within.All.Re, firstSin = within.All.Im, power = powers)
        {
            float* words = (float*)first, cos = firstCos, sin = firstSin;
            for (int block = 0; block < blocks; block++)
            {
                T even = default, odd = default;
                int length = BlockLength(block);
                for (float* end = cos + length; cos < end; words += Quad, cos += step, sin += step, toRe += step, toIm += step)
                {
                    ReadColumns(words, stride, out T w0, out T w1, out T w2, out T w3);
                    Mix<T, TTuning>(converter.I(w0, 0), converter.Q(w0, 0), cos, sin, toRe, toIm, 0, ref even);
                    Mix<T, TTuning>(converter.I(w1, 0), converter.Q(w1, 0), cos, sin, toRe, toIm, perWord, ref odd);
                    Mix<T, TTuning>(converter.I(w2, 0), converter.Q(w2, 0), cos, sin, toRe, toIm, 2 * perWord, ref even);
                    Mix<T, TTuning>(converter.I(w3, 0), converter.Q(w3, 0), cos, sin, toRe, toIm, 3 * perWord, ref odd);
                    if (sizeof(TComponent) == 1)
                    {
                        Mix<T, TTuning>(converter.I(w0, 1), converter.Q(w0, 1), cos, sin, toRe, toIm, 1, ref even);
                        Mix<T, TTuning>(converter.I(w1, 1), converter.Q(w1, 1), cos, sin, toRe, toIm, 3, ref odd);
                        Mix<T, TTuning>(converter.I(w2, 1), converter.Q(w2, 1), cos, sin, toRe, toIm, 5, ref even);
                        Mix<T, TTuning>(converter.I(w3, 1), converter.Q(w3, 1), cos, sin, toRe, toIm, 7, ref odd);
                    }
                }

                T.Store((even + odd) * T.All(1f / length), power + block * Dumps + firstDump);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BlockLength(int block) => block < blocks - 1 ? PulseBlanker.Block : within.Length - block * PulseBlanker.Block;

    /// <summary>Mixes one row into place, and adds up its energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mix<T, TTuning>(T x, T y, float* cos, float* sin, T* re, T* im, int row, ref T energy)
        where T : unmanaged, ILanes<T>
    {
        energy = T.MultiplyAdd(y, y, T.MultiplyAdd(x, x, energy));
        if (typeof(TTuning) == typeof(ZeroIf))
        {
            T gain = T.All(cos[row]);
            re[row] = x * gain;
            im[row] = y * gain;
        }
        else
        {
            Lanes.Multiply(x, y, T.All(cos[row]), T.All(sin[row]), out re[row], out im[row]);
        }
    }

    /// <summary>Lane r of row n becomes source[r × stride + n], for four rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReadColumns<T>(float* source, nint stride, out T r0, out T r1, out T r2, out T r3)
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

    private struct ZeroIf;

    /// <summary>Takes a component to the top of its word, where converting it is exact, and then scales it and subtracts the DC.</summary>
    private readonly struct Converter<T, TComponent>
        where T : unmanaged, ILanes<T>
        where TComponent : unmanaged
    {
        private readonly T signs, scaleI, scaleQ, addI, addQ;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Converter(IntegerLayout layout, Complex dc)
        {
            signs = T.All(BitConverter.Int32BitsToSingle(layout.SignBits));
            (scaleI, scaleQ) = (T.All(layout.I.Scale / (1 << (32 - Bits))), T.All(layout.Q.Scale / (1 << (32 - Bits))));
            (addI, addQ) = (T.All(layout.I.Bias - (float)dc.Real), T.All(layout.Q.Bias - (float)dc.Imaginary));
        }

        private static int Bits => 8 * sizeof(TComponent);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T I(T word, int sample) => T.MultiplyAdd(Top(word, 2 * sample), scaleI, addI);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Q(T word, int sample) => T.MultiplyAdd(Top(word, 2 * sample + 1), scaleQ, addQ);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private T Top(T word, int component) =>
            T.BitField(word, signs, 32 - Bits * (component + 1), component == 0 ? -1 : -1 << (32 - Bits));
    }
}
