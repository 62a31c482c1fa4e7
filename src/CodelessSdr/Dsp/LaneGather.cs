using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace CodelessSdr.Dsp;

/// <summary>Puts stretches of one band that start anywhere into vector lanes, and takes out their DC and mixes them on the way.</summary>
internal static unsafe class LaneGather
{
    private const int LineBytes = 64;

    /// <summary>Gives a vector of real parts and one of imaginary parts for each of the mixer's samples.</summary>
    /// <param name="samples">The band, which must hold every lane's samples.</param>
    /// <param name="starts">Where each lane starts in it, in rising order.</param>
    /// <param name="dc">What to subtract.</param>
    /// <param name="mixer">What to multiply each lane by. Its length is a multiple of 8.</param>
    /// <param name="to">The destination.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Mix<T>(SampleSpan samples, int* starts, Complex dc, Planes mixer, T* to)
        where T : unmanaged, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(starts[T.Count - 1] + mixer.Length, samples.Length);
        int size = samples.Layout?.SampleBytes ?? sizeof(float);
        int* offsets = stackalloc int[T.Count];
        fixed (byte* first = samples.FirstPlane, second = samples.SecondPlane)
        fixed (float* cos = mixer.Re, sin = mixer.Im)
        {
            for (int k = 0; k < T.Count; k++)
            {
                // The lanes are more streams than a processor follows by itself, so the samples for the next call are asked for.
                offsets[k] = starts[k] * size;
                for (int ahead = mixer.Length * size; ahead < 2 * mixer.Length * size && Sse.IsSupported; ahead += LineBytes)
                {
                    Sse.Prefetch1(first + offsets[k] + ahead);
                    Sse.Prefetch1(second + offsets[k] + ahead);
                }
            }

            switch (samples.Layout?.Bits)
            {
                case 8: MixIntegers<T, sbyte>(first, samples.Layout, offsets, dc, cos, sin, mixer.Length, to); break;
                case 16: MixIntegers<T, short>(first, samples.Layout, offsets, dc, cos, sin, mixer.Length, to); break;
                default: MixFloats(first, second, offsets, dc, cos, sin, mixer.Length, to); break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void MixFloats<T>(byte* re, byte* im, int* offsets, Complex dc, float* cos, float* sin, int count, T* to)
        where T : unmanaged, ILanes<T>
    {
        T dcRe = T.All((float)dc.Real), dcIm = T.All((float)dc.Imaginary);
        for (float* end = cos + count; cos < end; re += 16, im += 16, cos += 4, sin += 4, to += 8)
        {
            ReadColumns(re, offsets, out T x0, out T x1, out T x2, out T x3);
            ReadColumns(im, offsets, out T y0, out T y1, out T y2, out T y3);
            Put(x0 - dcRe, y0 - dcIm, cos, sin, to, 0);
            Put(x1 - dcRe, y1 - dcIm, cos, sin, to, 1);
            Put(x2 - dcRe, y2 - dcIm, cos, sin, to, 2);
            Put(x3 - dcRe, y3 - dcIm, cos, sin, to, 3);
        }
    }

    /// <summary>Transposes the stored words, which hold one or two samples each, and only then makes floats of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void MixIntegers<T, TComponent>(
        byte* words, IntegerLayout layout, int* offsets, Complex dc, float* cos, float* sin, int count, T* to)
        where T : unmanaged, ILanes<T>
        where TComponent : unmanaged
    {
        var converter = new IntegerConverter<T, TComponent>(layout, dc);
        int perWord = 2 / sizeof(TComponent), step = 4 * perWord;
        for (float* end = cos + count; cos < end; words += 16, cos += step, sin += step, to += 2 * step)
        {
            ReadColumns(words, offsets, out T w0, out T w1, out T w2, out T w3);
            Put(converter.I(w0, 0), converter.Q(w0, 0), cos, sin, to, 0);
            Put(converter.I(w1, 0), converter.Q(w1, 0), cos, sin, to, perWord);
            Put(converter.I(w2, 0), converter.Q(w2, 0), cos, sin, to, 2 * perWord);
            Put(converter.I(w3, 0), converter.Q(w3, 0), cos, sin, to, 3 * perWord);
            if (sizeof(TComponent) == 1)
            {
                Put(converter.I(w0, 1), converter.Q(w0, 1), cos, sin, to, 1);
                Put(converter.I(w1, 1), converter.Q(w1, 1), cos, sin, to, 3);
                Put(converter.I(w2, 1), converter.Q(w2, 1), cos, sin, to, 5);
                Put(converter.I(w3, 1), converter.Q(w3, 1), cos, sin, to, 7);
            }
        }
    }

    /// <summary>The first four 32-bit words of every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReadColumns<T>(byte* source, int* offsets, out T r0, out T r1, out T r2, out T r3)
        where T : unmanaged, ILanes<T> => Lanes.Transpose(
        T.GatherQuads(source, offsets), T.GatherQuads(source, offsets + 1), T.GatherQuads(source, offsets + 2),
        T.GatherQuads(source, offsets + 3), out r0, out r1, out r2, out r3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put<T>(T re, T im, float* cos, float* sin, T* to, int row)
        where T : unmanaged, ILanes<T> => Lanes.Multiply(re, im, T.All(cos[row]), T.All(sin[row]), out to[2 * row], out to[2 * row + 1]);
}
