using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CodelessSdr.Dsp;

/// <summary>
/// Puts stretches of one band that start anywhere into vector lanes, and takes out their DC and mixes them on the way. A mixed sample is
/// a pair of 16-bit integers, the real part first. Each lane is mixed as if the mixer began with it.
/// </summary>
/// <remarks>An instance owns its tables and serves one thread.</remarks>
/// <param name="length">The samples in a lane, a multiple of 16.</param>
internal sealed unsafe class LaneMixer(int length)
{
    /// <summary>The 16-bit factor that stands for one, were it to fit.</summary>
    public const int One = 1 << 15;

    /// <summary>So many chips may be summed in 16 bits. A signal with all of the band's power then fills half of the range.</summary>
    public const int MostSummed = 32;

    /// <summary>The RMS of the mixed samples. Rounding then stays 50 dB under the noise at 24 MS/s, and 35 dB at 130 MS/s.</summary>
    private const double Rms = One / 2 / MostSummed;

    /// <summary>Before the mixer a sample wraps at no less than this many times the RMS, far above where pulses are blanked.</summary>
    private const double Headroom = 32;

    /// <summary>The mixer's factors must stay under one.</summary>
    private const double MostFactor = 0.99;

    private const int LineBytes = 64;

    /// <summary>A place in a shuffle that gives zero.</summary>
    private const uint Zero = 0x80;

    private readonly PlaneBuffer phasors = new(length);

    /// <summary>For each sample: the pairs that its I and its Q are multiplied by, and the pair that is then added.</summary>
    private readonly uint[] table = GC.AllocateArray<uint>(3 * length, pinned: true);

    private double stepCycles = double.NaN;

    /// <summary>The bits by which 16-bit samples are shifted up before the mixer.</summary>
    private int shift;

    public BandSamples Band { get; private set; }

    /// <summary>What one step of a mixed sample stands for, in units of the band's RMS.</summary>
    public double Unit { get; private set; }

    /// <summary>Floats are multiplied by this, and then taken as integers.</summary>
    private double FloatScale => Band.Gain * One / Headroom;

    public void Tune(BandSamples band)
    {
        Band = band;
        if (band.Mixer.StepCycles != stepCycles)
        {
            stepCycles = band.Mixer.StepCycles;
            new Oscillator(0, stepCycles).Fill(1, phasors.All);
        }

        // What a step of I and of Q, and a sample of zero, stand for when they come to the mixer.
        (double i, double q, Complex zero) = (Headroom / One, Headroom / One, 0);
        if (band.Samples.Layout is IntegerLayout layout)
        {
            zero = band.Gain * (new Complex(layout.I.Bias, layout.Q.Bias) - band.Dc);
            double most = (zero.Magnitude + Headroom) / Math.Abs(band.Gain * layout.I.Scale);
            shift = layout.Bits == 8 ? 8 : Math.Clamp(Math.ILogB(One / most), 0, 15);
            i = band.Gain * layout.I.Scale / (1 << shift);
            q = band.Gain * layout.Q.Scale / (1 << shift);
        }

        Unit = Math.Max(1 / Rms, Math.Max(Math.Abs(i), Math.Abs(q)) / MostFactor);
        Tabulate(new Complex(i * One / Unit, 0), table.AsSpan(0, length));
        Tabulate(new Complex(0, q * One / Unit), table.AsSpan(length, length));
        Tabulate(zero / Unit, table.AsSpan(2 * length, length));
    }

    /// <summary>Gives a vector for each of some samples of the lanes.</summary>
    /// <param name="samples">The band, which must hold every lane's samples.</param>
    /// <param name="starts">Where each lane starts in it, in rising order.</param>
    /// <param name="first">The first sample of each lane to mix.</param>
    /// <param name="count">How many to mix, a multiple of 8.</param>
    /// <param name="to">The destination.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mix<T>(SampleSpan samples, int* starts, int first, int count, T* to)
        where T : unmanaged, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(first + count, Math.Min(length, samples.Length - starts[T.Count - 1]));
        int size = samples.Layout?.SampleBytes ?? sizeof(float);
        int* offsets = stackalloc int[T.Count];
        fixed (byte* re = samples.FirstPlane, im = samples.SecondPlane)
        fixed (uint* factors = &table[first])
        {
            for (int k = 0; k < T.Count; k++)
            {
                // The lanes are more streams than a processor follows by itself, so the samples for the next call are asked for.
                offsets[k] = (starts[k] + first) * size;
                for (int ahead = count * size; ahead < 2 * count * size && Sse.IsSupported; ahead += LineBytes)
                {
                    Sse.Prefetch1(re + offsets[k] + ahead);
                    Sse.Prefetch1(im + offsets[k] + ahead);
                }
            }

            switch (samples.Layout?.Bits)
            {
                case 8: MixBytes(re, samples.Layout.SignBits, offsets, (float*)factors, count, to); break;
                case 16: MixShorts(re, samples.Layout.SignBits, offsets, (float*)factors, count, to); break;
                default: MixFloats(re, im, offsets, (float*)factors, count, to); break;
            }
        }
    }

    /// <summary>The shuffle that puts two bytes of each word into both halves of that word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Twice<T>(uint low, uint high)
        where T : unmanaged, ILanes<T>
    {
        const uint NextWord = 0x0404_0404;
        uint first = (low | high << 8) * 0x0001_0001;
        Vector128<uint> places = Vector128.CreateSequence(first, NextWord);
        return T.LoadQuads((float*)&places, 0);
    }

    /// <summary>The first four 32-bit words of every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReadColumns<T>(byte* source, int* offsets, out T r0, out T r1, out T r2, out T r3)
        where T : unmanaged, ILanes<T> => Lanes.Transpose(
        T.GatherQuads(source, offsets), T.GatherQuads(source, offsets + 1), T.GatherQuads(source, offsets + 2),
        T.GatherQuads(source, offsets + 3), out r0, out r1, out r2, out r3);

    /// <summary>Mixes one sample of every lane, whose I and Q each fill both halves of a lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Mixed<T>(T i, T q, float* factors, nint plane)
        where T : unmanaged, ILanes<T> =>
        T.PairAdd(T.PairAdd(T.PairScale(i, T.All(*factors)), T.PairScale(q, T.All(factors[plane]))), T.All(factors[2 * plane]));

    /// <summary>Mixes the sample that two shuffles take from a vector of words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Mixed<T>(T words, T placesOfI, T placesOfQ, float* factors, nint plane)
        where T : unmanaged, ILanes<T> => Mixed(T.Shuffle(words, placesOfI), T.Shuffle(words, placesOfQ), factors, plane);

    /// <summary>Writes the mixer times a constant, as pairs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(Complex constant, Span<uint> destination)
    {
        ReadOnlySpan<Vector<float>> cos = MemoryMarshal.Cast<float, Vector<float>>(phasors.All.Re);
        ReadOnlySpan<Vector<float>> sin = MemoryMarshal.Cast<float, Vector<float>>(phasors.All.Im);
        Span<Vector<int>> pairs = MemoryMarshal.Cast<uint, Vector<int>>(destination);
        (Vector<float> a, Vector<float> b) = (new((float)constant.Real), new((float)constant.Imaginary));
        for (int n = 0; n < pairs.Length; n++)
        {
            Vector<int> re = Vector.ConvertToInt32Native(Vector.Round(a * cos[n] - b * sin[n]));
            Vector<int> im = Vector.ConvertToInt32Native(Vector.Round(a * sin[n] + b * cos[n]));
            pairs[n] = re & new Vector<int>(ushort.MaxValue) | im << 16;
        }
    }

    /// <summary>A word holds two samples. Each of their bytes becomes the high byte of a 16-bit integer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MixBytes<T>(byte* words, int signBits, int* offsets, float* factors, int count, T* to)
        where T : unmanaged, ILanes<T>
    {
        T signs = T.All(BitConverter.Int32BitsToSingle(signBits));
        (T i0, T q0, T i1, T q1) = (Twice<T>(Zero, 0), Twice<T>(Zero, 1), Twice<T>(Zero, 2), Twice<T>(Zero, 3));
        nint plane = length;
        for (T* end = to + count; to < end; words += 16, factors += 8, to += 8)
        {
            ReadColumns(words, offsets, out T w0, out T w1, out T w2, out T w3);
            to[0] = Mixed(w0 ^= signs, i0, q0, factors, plane);
            to[1] = Mixed(w0, i1, q1, factors + 1, plane);
            to[2] = Mixed(w1 ^= signs, i0, q0, factors + 2, plane);
            to[3] = Mixed(w1, i1, q1, factors + 3, plane);
            to[4] = Mixed(w2 ^= signs, i0, q0, factors + 4, plane);
            to[5] = Mixed(w2, i1, q1, factors + 5, plane);
            to[6] = Mixed(w3 ^= signs, i0, q0, factors + 6, plane);
            to[7] = Mixed(w3, i1, q1, factors + 7, plane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MixShorts<T>(byte* words, int signBits, int* offsets, float* factors, int count, T* to)
        where T : unmanaged, ILanes<T>
    {
        T signs = T.All(BitConverter.Int32BitsToSingle(signBits));
        (T i, T q) = (Twice<T>(0, 1), Twice<T>(2, 3));
        (nint plane, int up) = (length, shift);
        for (T* end = to + count; to < end; words += 16, factors += 4, to += 4)
        {
            ReadColumns(words, offsets, out T w0, out T w1, out T w2, out T w3);
            to[0] = Mixed(T.PairShift(w0 ^ signs, up), i, q, factors, plane);
            to[1] = Mixed(T.PairShift(w1 ^ signs, up), i, q, factors + 1, plane);
            to[2] = Mixed(T.PairShift(w2 ^ signs, up), i, q, factors + 2, plane);
            to[3] = Mixed(T.PairShift(w3 ^ signs, up), i, q, factors + 3, plane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MixFloats<T>(byte* re, byte* im, int* offsets, float* factors, int count, T* to)
        where T : unmanaged, ILanes<T>
    {
        T scale = T.All((float)FloatScale);
        T zeroRe = T.All((float)(-Band.Dc.Real * FloatScale));
        T zeroIm = T.All((float)(-Band.Dc.Imaginary * FloatScale));
        T low = Twice<T>(0, 1);
        nint plane = length;
        for (T* end = to + count; to < end; re += 16, im += 16, factors += 4, to += 4)
        {
            ReadColumns(re, offsets, out T x0, out T x1, out T x2, out T x3);
            ReadColumns(im, offsets, out T y0, out T y1, out T y2, out T y3);
            to[0] = Mixed(Whole(x0, scale, zeroRe, low), Whole(y0, scale, zeroIm, low), factors, plane);
            to[1] = Mixed(Whole(x1, scale, zeroRe, low), Whole(y1, scale, zeroIm, low), factors + 1, plane);
            to[2] = Mixed(Whole(x2, scale, zeroRe, low), Whole(y2, scale, zeroIm, low), factors + 2, plane);
            to[3] = Mixed(Whole(x3, scale, zeroRe, low), Whole(y3, scale, zeroIm, low), factors + 3, plane);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static T Whole(T x, T scale, T zero, T low) => T.Shuffle(T.Truncate(T.MultiplyAdd(x, scale, zero)), low);
    }
}
