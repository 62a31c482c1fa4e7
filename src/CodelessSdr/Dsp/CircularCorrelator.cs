using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// Correlates one signal with several codes at every circular shift, and adds up the power over several stretches of signal. Each code
/// has a vector lane of its own through the whole inverse FFT, which no FFT library offers and which makes a cold C/A search ten times
/// faster.
/// </summary>
internal sealed unsafe class CircularCorrelator
{
    /// <summary>The last two steps of a transform are taken together, on so many points.</summary>
    private const int LeastLength = 16;

    private readonly int length;
    private readonly VectorWidth width;

    /// <summary>For each point, a vector of real parts and then one of imaginary parts.</summary>
    private readonly PlaneBuffer codes, work;
    private readonly PlaneBuffer power;

    /// <summary>
    /// Each step's factors in the order of their use, from the first step on. In one table of all angles, those of the late steps would
    /// compete for one set of the cache.
    /// </summary>
    private readonly float[] twiddles;

    /// <param name="length">The length of the spectra, a power of two from 16 on.</param>
    /// <param name="width">The vector width.</param>
    public CircularCorrelator(int length, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(length, 1 << int.Log2(length));
        ArgumentOutOfRangeException.ThrowIfLessThan(length, LeastLength);
        this.length = length;
        this.width = width.Resolve();
        Codes = this.width.Lanes();
        codes = new PlaneBuffer(length * Codes);
        work = new PlaneBuffer(length * Codes);
        power = new PlaneBuffer(length * Codes / 2);
        twiddles = new float[2 * length];
        for (int count = length, at = 0, radix = FirstRadix; count >= LeastLength; count /= radix, radix = 4)
        {
            for (int k = 0; k < count / radix; k++)
            {
                for (int leg = 1; leg < radix; leg++)
                {
                    Complex factor = Oscillator.Phasor((double)leg * k / count);
                    twiddles[at++] = (float)factor.Real;
                    twiddles[at++] = (float)factor.Imaginary;
                }
            }
        }
    }

    /// <summary>How many codes it takes, which is one to a lane.</summary>
    public int Codes { get; }

    /// <summary>A length that is no power of four begins with a step of two.</summary>
    private int FirstRadix => int.Log2(length) % 2 == 0 ? 4 : 2;

    /// <summary>Takes the spectrum of one of the codes.</summary>
    public void Load(int code, Complex[] spectrum)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)code, (uint)Codes);
        float* lane = codes.Start + code;
        for (int k = 0; k < length; k++, lane += 2 * Codes)
        {
            lane[0] = (float)spectrum[k].Real / length;
            lane[Codes] = (float)-spectrum[k].Imaginary / length;
        }
    }

    /// <summary>Adds the power of a signal's correlation, after moving its spectrum down by some bins.</summary>
    public void Add(Planes spectrum, int shiftBins)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(spectrum.Length, length);
        switch (width)
        {
            case VectorWidth.Bits512: Add<Lanes512>(spectrum, shiftBins); break;
            case VectorWidth.Bits256: Add<Lanes256>(spectrum, shiftBins); break;
            default: Add<Lanes128>(spectrum, shiftBins); break;
        }
    }

    /// <summary>For each code, the shift with the most power so far, that power and the mean power. It then starts afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Shift, float Peak, float Mean)[] TakePeaks()
    {
        var peaks = new (int, float, float)[Codes];
        int together = Math.Min(Codes, Vector<float>.Count);
        for (int lane = 0; lane < Codes; lane += together)
        {
            Vector<float> highest = default;
            Vector<float> total = default;
            Vector<int> places = default;
            float* row = power.Start + lane;
            for (int place = 0; place < length; place++, row += Codes)
            {
                Vector<float> here = Vector.Load(row);
                places = Vector.ConditionalSelect(Vector.GreaterThan(here, highest), new Vector<int>(place), places);
                highest = Vector.MaxNative(highest, here);
                total += here;
            }

            for (int i = 0; i < together; i++)
            {
                peaks[lane + i] = (ShiftAt(places[i]), highest[i], total[i] / length);
            }
        }

        new Span<float>(power.Start, length * Codes).Clear();
        return peaks;
    }

    /// <summary>The transform leaves its output in bit-reversed order.</summary>
    private int ShiftAt(int place)
    {
        int shift = 0;
        for (int bit = 1; bit < length; bit *= 2, place /= 2)
        {
            shift = 2 * shift + place % 2;
        }

        return shift;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add<T>(Planes spectrum, int shiftBins)
        where T : unmanaged, ILanes<T>
    {
        T* code = (T*)codes.Start;
        T* x = (T*)work.Start;
        T* total = (T*)power.Start;
        int half = length / 2;
        bool halving = FirstRadix == 2;
        fixed (float* re = spectrum.Re, im = spectrum.Im, factors = twiddles)
        {
            for (nint k = 0, mask = length - 1; k < half; k++)
            {
                (nint low, nint high) = ((k + shiftBins) & mask, (k + half + shiftBins) & mask);
                Lanes.Multiply(T.All(re[low]), T.All(im[low]), code[2 * k], code[2 * k + 1], out T a, out T b);
                Lanes.Multiply(T.All(re[high]), T.All(im[high]), code[2 * (k + half)], code[2 * (k + half) + 1], out T c, out T d);
                if (halving)
                {
                    Put(a + c, b + d, x + 2 * k);
                    PutTurned(a - c, b - d, factors + 2 * k, x + 2 * (k + half));
                }
                else
                {
                    Put(a, b, x + 2 * k);
                    Put(c, d, x + 2 * (k + half));
                }
            }

            if (halving)
            {
                Invert(x, half, factors + length, total);
                Invert(x + length, half, factors + length, total + half);
            }
            else
            {
                Invert(x, length, factors, total);
            }
        }
    }

    /// <summary>Radix-4 decimation in frequency, depth first to stay in cache. The last step adds to the power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert<T>(T* points, nint count, float* factors, T* total)
        where T : unmanaged, ILanes<T>
    {
        nint part = count / 4;
        for (T* x = points, end = points + 2 * part; x < end; x += 2, factors += 6)
        {
            Butterfly(x, 2 * part, out T re0, out T im0, out T re1, out T im1, out T re2, out T im2, out T re3, out T im3);
            Put(re0, im0, x);
            PutTurned(re2, im2, factors + 2, x + 2 * part);
            PutTurned(re1, im1, factors, x + 4 * part);
            PutTurned(re3, im3, factors + 4, x + 6 * part);
        }

        if (count > LeastLength)
        {
            for (nint first = 0; first < count; first += part)
            {
                Invert(points + 2 * first, part, factors, total + first);
            }

            return;
        }

        for (T* end = total + count; total < end; total += 4, points += 8)
        {
            Butterfly(points, 2, out T re0, out T im0, out T re1, out T im1, out T re2, out T im2, out T re3, out T im3);
            AddPower(re0, im0, total);
            AddPower(re2, im2, total + 1);
            AddPower(re1, im1, total + 2);
            AddPower(re3, im3, total + 3);
        }
    }

    /// <summary>The inverse transform of four points that lie a step of vectors apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly<T>(
        T* a, nint step, out T re0, out T im0, out T re1, out T im1, out T re2, out T im2, out T re3, out T im3)
        where T : unmanaged, ILanes<T>
    {
        T* b = a + step, c = b + step, d = c + step;
        T sumRe = a[0] + c[0], sumIm = a[1] + c[1], otherRe = b[0] + d[0], otherIm = b[1] + d[1];
        T lessRe = a[0] - c[0], lessIm = a[1] - c[1], turnedRe = d[1] - b[1], turnedIm = b[0] - d[0];
        (re0, im0, re2, im2) = (sumRe + otherRe, sumIm + otherIm, sumRe - otherRe, sumIm - otherIm);
        (re1, im1, re3, im3) = (lessRe + turnedRe, lessIm + turnedIm, lessRe - turnedRe, lessIm - turnedIm);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put<T>(T re, T im, T* point)
        where T : unmanaged, ILanes<T>
    {
        point[0] = re;
        point[1] = im;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PutTurned<T>(T re, T im, float* factor, T* point)
        where T : unmanaged, ILanes<T> => Lanes.Multiply(re, im, T.All(factor[0]), T.All(factor[1]), out point[0], out point[1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPower<T>(T re, T im, T* total)
        where T : unmanaged, ILanes<T> => *total = T.MultiplyAdd(re, re, T.MultiplyAdd(im, im, *total));
}
