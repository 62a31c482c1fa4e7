using System.Numerics;
using System.Runtime.CompilerServices;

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
    private Complex offset;

    /// <param name="dumpLength">Samples per dump, a multiple of 16.</param>
    /// <param name="overhang">How many of the samples after a dump its lane holds too, a multiple of 16.</param>
    /// <param name="dumps">Dumps in all, a multiple of 16.</param>
    public DumpLanes(int dumpLength, int overhang, int dumps)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((dumpLength | overhang | dumps) % VectorWidths.MaxLanes, 0);
        (DumpLength, within, turns) = (dumpLength, new PlaneBuffer(dumpLength + overhang), new PlaneBuffer(dumps));
        rows = new PlaneBuffer(within.Length * VectorWidths.MaxLanes);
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
        offset = dc;
        (oscillator with { PhaseCycles = 0 }).Fill(gain, within.All);
        (oscillator with { StepCycles = oscillator.StepCycles * DumpLength }).Fill(1, turns.All);
    }

    /// <summary>The oscillator at the starts of a vector of dumps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T Re, T Im) Turn<T>(int firstDump)
        where T : unmanaged, ILanes<T> =>
        (T.Load((float*)Unsafe.AsPointer(ref turns.All.Re[firstDump])), T.Load((float*)Unsafe.AsPointer(ref turns.All.Im[firstDump])));

    /// <summary>Fills the rows with a vector of dumps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Load<T>(Planes samples, int firstDump)
        where T : unmanaged, ILanes<T>
    {
        samples = samples.Slice(firstDump * DumpLength, (T.Count - 1) * DumpLength + within.Length);
        T* toRe = (T*)Re, toIm = (T*)Im;
        T dcRe = T.All((float)offset.Real), dcIm = T.All((float)offset.Imaginary);
        nint stride = DumpLength;
        fixed (float* firstRe = samples.Re, firstIm = samples.Im, firstCos = within.All.Re, firstSin = within.All.Im)
        {
            float* re = firstRe, im = firstIm, cos = firstCos, sin = firstSin, end = cos + within.Length;
            for (; cos < end; re += Quad, im += Quad, cos += Quad, sin += Quad, toRe += Quad, toIm += Quad)
            {
                ReadColumns(re, stride, out T x0, out T x1, out T x2, out T x3);
                ReadColumns(im, stride, out T y0, out T y1, out T y2, out T y3);
                Lanes.Multiply(x0 - dcRe, y0 - dcIm, T.All(cos[0]), T.All(sin[0]), out toRe[0], out toIm[0]);
                Lanes.Multiply(x1 - dcRe, y1 - dcIm, T.All(cos[1]), T.All(sin[1]), out toRe[1], out toIm[1]);
                Lanes.Multiply(x2 - dcRe, y2 - dcIm, T.All(cos[2]), T.All(sin[2]), out toRe[2], out toIm[2]);
                Lanes.Multiply(x3 - dcRe, y3 - dcIm, T.All(cos[3]), T.All(sin[3]), out toRe[3], out toIm[3]);
            }
        }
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
}
