using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CodelessSdr.Dsp;

/// <summary>
/// Correlates one signal with several codes at every circular shift, and adds up the power over several stretches of signal. Each code
/// has a vector lane of its own through the whole inverse FFT, which no FFT library offers and which makes a cold C/A search ten times
/// faster.
/// </summary>
internal sealed unsafe class CircularCorrelator
{
    private readonly int length;
    private readonly VectorWidth width;
    private readonly PlaneBuffer codes, work, twiddles;
    private readonly float[] power;

    /// <param name="length">The length of the spectra, a power of two.</param>
    /// <param name="width">The vector width.</param>
    public CircularCorrelator(int length, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(length, 1 << int.Log2(length));
        this.length = length;
        this.width = width.Resolve();
        Codes = this.width.Lanes();
        codes = new PlaneBuffer(length * Codes);
        work = new PlaneBuffer(length * Codes);
        twiddles = new PlaneBuffer(length);
        power = new float[length * Codes];
        new Oscillator(0, 1.0 / length).Fill(1, twiddles.All);
    }

    /// <summary>How many codes it takes, which is one to a lane.</summary>
    public int Codes { get; }

    /// <summary>Takes the spectrum of one of the codes.</summary>
    public void Load(int code, Complex[] spectrum)
    {
        Planes all = codes.All;
        for (int k = 0; k < length; k++)
        {
            all.Re[k * Codes + code] = (float)spectrum[k].Real / length;
            all.Im[k * Codes + code] = (float)-spectrum[k].Imaginary / length;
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
        ref float first = ref power[0];
        for (int lane = 0; lane < Codes; lane += Vector128<float>.Count)
        {
            Vector128<float> highest = default;
            Vector128<float> total = default;
            Vector128<int> places = default;
            for (int place = 0; place < length; place++)
            {
                Vector128<float> here = Vector128.LoadUnsafe(ref first, (nuint)(place * Codes + lane));
                places = Vector128.ConditionalSelect(Vector128.GreaterThan(here, highest).AsInt32(), Vector128.Create(place), places);
                highest = Vector128.MaxNative(highest, here);
                total += here;
            }

            for (int i = 0; i < Vector128<float>.Count; i++)
            {
                peaks[lane + i] = (ShiftAt(places[i]), highest[i], total[i] / length);
            }
        }

        Array.Clear(power);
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
        fixed (float* codeRe = codes.All.Re, codeIm = codes.All.Im, re = work.All.Re, im = work.All.Im, cos = twiddles.All.Re,
            sin = twiddles.All.Im, total = power)
        {
            for (int k = 0; k < length; k++)
            {
                int bin = (k + shiftBins) & (length - 1);
                T c = ((T*)codeRe)[k], d = ((T*)codeIm)[k];
                Lanes.Multiply(T.All(spectrum.Re[bin]), T.All(spectrum.Im[bin]), c, d, out ((T*)re)[k], out ((T*)im)[k]);
            }

            Invert((T*)re, (T*)im, length, cos, sin, 1, total);
        }
    }

    /// <summary>Radix-4 decimation in frequency, depth first to stay in cache. The last step, of radix 4 or 2, adds to the power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert<T>(T* re, T* im, int count, float* cos, float* sin, int stride, float* total)
        where T : unmanaged, ILanes<T>
    {
        int part = count / 4;
        for (nint k = 0, at = 0; k < part; k++, at += stride)
        {
            T* x = re + k, y = im + k;
            Butterfly(x, y, part, out T re0, out T im0, out T re1, out T im1, out T re2, out T im2, out T re3, out T im3);
            (*x, *y) = (re0, im0);
            Lanes.Multiply(re2, im2, T.All(cos[2 * at]), T.All(sin[2 * at]), out x[part], out y[part]);
            Lanes.Multiply(re1, im1, T.All(cos[at]), T.All(sin[at]), out x[2 * part], out y[2 * part]);
            Lanes.Multiply(re3, im3, T.All(cos[3 * at]), T.All(sin[3 * at]), out x[3 * part], out y[3 * part]);
        }

        for (int first = 0; first < count && part > 2; first += part)
        {
            Invert(re + first, im + first, part, cos, sin, 4 * stride, total + first * T.Count);
        }

        for (int n = 0; n < count && part == 1; n++)
        {
            AddPower(re[n], im[n], total + n * T.Count);
        }

        for (int n = 0; n < count && part == 2; n += 2)
        {
            AddPower(re[n] + re[n + 1], im[n] + im[n + 1], total + n * T.Count);
            AddPower(re[n] - re[n + 1], im[n] - im[n + 1], total + (n + 1) * T.Count);
        }
    }

    /// <summary>The inverse transform of four points that lie a step apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly<T>(
        T* re, T* im, nint step, out T re0, out T im0, out T re1, out T im1, out T re2, out T im2, out T re3, out T im3)
        where T : unmanaged, ILanes<T>
    {
        T aRe = re[0], aIm = im[0], bRe = re[step], bIm = im[step];
        T cRe = re[2 * step], cIm = im[2 * step], dRe = re[3 * step], dIm = im[3 * step];
        T sumRe = aRe + cRe, sumIm = aIm + cIm, otherRe = bRe + dRe, otherIm = bIm + dIm;
        T lessRe = aRe - cRe, lessIm = aIm - cIm, turnedRe = dIm - bIm, turnedIm = bRe - dRe;
        (re0, im0, re2, im2) = (sumRe + otherRe, sumIm + otherIm, sumRe - otherRe, sumIm - otherIm);
        (re1, im1, re3, im3) = (lessRe + turnedRe, lessIm + turnedIm, lessRe - turnedRe, lessIm - turnedIm);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPower<T>(T re, T im, float* total)
        where T : unmanaged, ILanes<T> => T.Store(T.MultiplyAdd(re, re, T.MultiplyAdd(im, im, T.Load(total))), total);
}
