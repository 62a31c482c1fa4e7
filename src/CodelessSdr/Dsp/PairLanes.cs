using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace CodelessSdr.Dsp;

/// <summary>
/// The raw rows of some <see cref="DumpLanes"/> for 8-bit samples, with two consecutive samples in each lane as 16-bit integers. One
/// instruction then multiplies both. The sums are exact, as those of the same samples as floats are while they stay under 2²⁴.
/// </summary>
internal sealed unsafe class PairLanes(DumpLanes lanes)
{
    /// <summary>Row n holds samples 2n and 2n + 1.</summary>
    private readonly PlaneBuffer rows = new(lanes.LaneLength / 2 * VectorWidths.MaxLanes);

    public float* Re => (float*)Unsafe.AsPointer(ref rows.All.Re[0]);

    public float* Im => (float*)Unsafe.AsPointer(ref rows.All.Im[0]);

    /// <summary>What Q must be multiplied by: −1 for a mirrored band.</summary>
    public float SignOfQ { get; private set; }

    public static bool Suits(SampleSpan samples) =>
        Sse2.IsSupported && samples.Layout is { Bits: 8, IsOffsetBinary: false, I: (1, 0), Q: (1 or -1, 0) };

    /// <summary>A vector of 32-bit integers as floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ToFloat<T>(T integers)
        where T : unmanaged, ILanes<T> => T.BitField(integers, default, 0, -1);

    /// <summary>Fills the rows with a vector of dumps, and gives the sum of each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public (T Re, T Im) Load<T>(SampleSpan samples, int firstDump)
        where T : unmanaged, ILanes<T>
    {
        samples = lanes.Begin<T>(samples, firstDump, raw: true);
        SignOfQ = samples.Layout!.Q.Scale;
        T* re = (T*)Re, im = (T*)Im;
        T ones = T.All(BitConverter.Int32BitsToSingle(0x0001_0001)), totalRe = default, totalIm = default;
        (float dcRe, float dcIm, nint stride) = ((float)lanes.RawDc.Real, (float)lanes.RawDc.Imaginary, lanes.DumpLength / 2);
        fixed (byte* first = samples.Bytes)
        {
            float* words = (float*)first;
            for (int block = 0; block < lanes.Powers.Blocks; block++)
            {
                int length = lanes.Powers.Length(block);
                T energy = default, sumRe = default, sumIm = default;
                for (float* end = words + length / 2; words < end; words += 4, re += 4, im += 4)
                {
                    DumpLanes.ReadColumns(words, stride, out T w0, out T w1, out T w2, out T w3);
                    Put(w0, ones, re, im, ref energy, ref sumRe, ref sumIm);
                    Put(w1, ones, re + 1, im + 1, ref energy, ref sumRe, ref sumIm);
                    Put(w2, ones, re + 2, im + 2, ref energy, ref sumRe, ref sumIm);
                    Put(w3, ones, re + 3, im + 3, ref energy, ref sumRe, ref sumIm);
                }

                // Σ |x − dc|² = Σ |x|² − 2 dc · Σ x + n |dc|²
                T x = ToFloat(sumRe), y = ToFloat(sumIm) * T.All(SignOfQ), across = x * T.All(2 * dcRe) + y * T.All(2 * dcIm);
                lanes.Powers.Set(block, firstDump, ToFloat(energy) - across + T.All(length * (dcRe * dcRe + dcIm * dcIm)));
                (totalRe, totalIm) = (totalRe + x, totalIm + y);
            }
        }

        return (totalRe, totalIm);
    }

    /// <summary>Moves every row but the last on by one sample, so that row n holds samples 2n + 1 and 2n + 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Advance<T>()
        where T : unmanaged, ILanes<T>
    {
        T* re = (T*)Re, im = (T*)Im;
        T x = *re, y = *im;
        for (T* last = re + lanes.LaneLength / 2 - 1; re < last; re++, im++)
        {
            *re = T.Straddle(x, x = re[1]);
            *im = T.Straddle(y, y = im[1]);
        }
    }

    /// <summary>Writes an even count of samples, from an even one on, into the same rows of the float lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void CopyToFloats<T>(int first, int count)
        where T : unmanaged, ILanes<T>
    {
        T* re = (T*)Re, im = (T*)Im, toRe = (T*)lanes.Re, toIm = (T*)lanes.Im;
        T scaleRe = T.All(1f / (1 << 16)), scaleIm = T.All(SignOfQ / (1 << 16));
        for (nint n = first; n < first + count; n += 2)
        {
            T x = re[n >> 1], y = im[n >> 1];
            toRe[n] = T.First(x) * scaleRe;
            toRe[n + 1] = T.Second(x) * scaleRe;
            toIm[n] = T.First(y) * scaleIm;
            toIm[n + 1] = T.Second(y) * scaleIm;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put<T>(T word, T ones, T* re, T* im, ref T energy, ref T sumRe, ref T sumIm)
        where T : unmanaged, ILanes<T>
    {
        T x = *re = T.SignedByte(word, 8), y = *im = T.SignedByte(word, 0);
        energy = T.PairMultiplyAdd(y, y, T.PairMultiplyAdd(x, x, energy));
        sumRe = T.PairMultiplyAdd(x, ones, sumRe);
        sumIm = T.PairMultiplyAdd(y, ones, sumIm);
    }
}
