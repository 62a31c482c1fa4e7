using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CodelessSdr.Dsp;

/// <summary>
/// Correlates one signal with sixteen codes at every circular shift, and adds up the power over several stretches of signal. Each code
/// has a vector lane of its own through the whole inverse FFT, which no FFT library offers and which makes a cold C/A search ten times
/// faster.
/// </summary>
internal sealed unsafe class CircularCorrelator
{
    public const int Codes = VectorWidths.MaxLanes;

    private readonly int length;
    private readonly VectorWidth width;
    private readonly PlaneBuffer codes, work, twiddles;
    private readonly float[] power;

    /// <param name="spectra">The spectra of up to sixteen codes, all of one power-of-two length.</param>
    /// <param name="width">The vector width.</param>
    public CircularCorrelator(IReadOnlyList<Complex[]> spectra, VectorWidth width = VectorWidth.Best)
    {
        (length, this.width) = (spectra[0].Length, width.Resolve());
        (codes, work, twiddles, power) =
            (new PlaneBuffer(length * Codes), new PlaneBuffer(length * Codes), new PlaneBuffer(length), new float[length * Codes]);
        new Oscillator(0, 1.0 / length).Fill(1, twiddles.All);
        Planes all = codes.All;
        for (int code = 0; code < spectra.Count; code++)
        {
            for (int k = 0; k < length; k++)
            {
                (all.Re[k * Codes + code], all.Im[k * Codes + code]) =
                    ((float)spectra[code][k].Real / length, (float)-spectra[code][k].Imaginary / length);
            }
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
        float[] most = new float[Codes], total = new float[Codes];
        for (int lane = 0; lane < Codes; lane += Vector128<float>.Count)
        {
            Vector128<float> highest = default, all = default;
            for (int n = lane; n < power.Length; n += Codes)
            {
                Vector128<float> here = Vector128.LoadUnsafe(ref power[n]);
                (highest, all) = (Vector128.MaxNative(highest, here), all + here);
            }

            highest.CopyTo(most, lane);
            all.CopyTo(total, lane);
        }

        var peaks = new (int, float, float)[Codes];
        for (int code = 0; code < Codes; code++)
        {
            int place = 0, shift = 0;
            while (place < length - 1 && power[place * Codes + code] != most[code])
            {
                place++;
            }

            // The transform leaves its output in bit-reversed order.
            for (int bit = 1; bit < length; bit *= 2, place /= 2)
            {
                shift = 2 * shift + place % 2;
            }

            peaks[code] = (shift, most[code], total[code] / length);
        }

        Array.Clear(power);
        return peaks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add<T>(Planes spectrum, int shiftBins)
        where T : unmanaged, ILanes<T>
    {
        fixed (float* codeRe = codes.All.Re, codeIm = codes.All.Im, re = work.All.Re, im = work.All.Im, cos = twiddles.All.Re,
            sin = twiddles.All.Im, total = power)
        {
            for (int lane = 0; lane < Codes; lane += T.Count)
            {
                for (int k = 0; k < length; k++)
                {
                    int bin = (k + shiftBins) & (length - 1);
                    T a = T.All(spectrum.Re[bin]), b = T.All(spectrum.Im[bin]), c = T.Load(codeRe + k * Codes + lane),
                        d = T.Load(codeIm + k * Codes + lane);
                    ((T*)re)[k] = a * c - b * d;
                    ((T*)im)[k] = T.MultiplyAdd(a, d, b * c);
                }

                Invert((T*)re, (T*)im, length, cos, sin, 1, total + lane);
            }
        }
    }

    /// <summary>Decimation in frequency, depth first so that the small transforms stay in cache. The last step adds to the power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert<T>(T* re, T* im, int count, float* cos, float* sin, int stride, float* total)
        where T : unmanaged, ILanes<T>
    {
        if (count == 4)
        {
            T sumRe = re[0] + re[2], sumIm = im[0] + im[2], otherRe = re[1] + re[3], otherIm = im[1] + im[3];
            T lessRe = re[0] - re[2], lessIm = im[0] - im[2], turnedRe = im[3] - im[1], turnedIm = re[1] - re[3];
            AddPower(sumRe + otherRe, sumIm + otherIm, total);
            AddPower(sumRe - otherRe, sumIm - otherIm, total + Codes);
            AddPower(lessRe + turnedRe, lessIm + turnedIm, total + 2 * Codes);
            AddPower(lessRe - turnedRe, lessIm - turnedIm, total + 3 * Codes);
            return;
        }

        int half = count / 2;
        for (nint k = 0; k < half; k++)
        {
            T aRe = re[k], aIm = im[k], bRe = re[k + half], bIm = im[k + half], c = T.All(cos[k * stride]), s = T.All(sin[k * stride]);
            T x = aRe - bRe, y = aIm - bIm;
            re[k] = aRe + bRe;
            im[k] = aIm + bIm;
            re[k + half] = x * c - y * s;
            im[k + half] = T.MultiplyAdd(x, s, y * c);
        }

        Invert(re, im, half, cos, sin, 2 * stride, total);
        Invert(re + half, im + half, half, cos, sin, 2 * stride, total + half * Codes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPower<T>(T re, T im, float* total)
        where T : unmanaged, ILanes<T> => T.Store(T.MultiplyAdd(re, re, T.MultiplyAdd(im, im, T.Load(total))), total);
}
