using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// Pulse blanking: replaces pulses, runs of a fill value and samples that are not numbers with the DC level, so that they add nothing to
/// any correlation. It keeps no state, so stretches of samples can be cleaned on any thread in any order.
/// </summary>
internal static class PulseBlanker
{
    /// <summary>Samples whose mean power is tested together.</summary>
    public const int Block = 64;

    /// <summary>Noise does not repeat for this long, even with one bit and a filter of a twentieth of the rate.</summary>
    public const int ShortestFill = 512;

    /// <summary>
    /// Inside a block that holds a pulse, a sample this far over the noise power belongs to it. One noise sample in 10⁵ does.
    /// </summary>
    private const double SampleRatio = 12;

    /// <summary>If what is left of that block is still this far over the noise power, the pulse covers all of it.</summary>
    private const double RemainderRatio = 2;

    /// <summary>
    /// Whether every block is near some power, and none is a fill. There is then nothing to blank. The lower limit catches a pulse so long
    /// that it has set the power.
    /// </summary>
    public static bool IsSteady(Planes samples, Complex dc, double power) =>
        power < NoiseFloor.LargestPower
        && FindSuspect(samples, 0, dc, power / NoiseFloor.LeastPulseRatio, power * NoiseFloor.LeastPulseRatio) < 0;

    /// <summary>The same test of power, on what some lanes have just loaded.</summary>
    public static bool IsSteady(DumpLanes loaded, double power) =>
        loaded.Powers.AreWithin(power / NoiseFloor.LeastPulseRatio, power * NoiseFloor.LeastPulseRatio);

    /// <summary>False if there is no fill. It reads only a few bytes in each <see cref="ShortestFill"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool MayHoldFill(SampleSpan samples)
    {
        ReadOnlySpan<byte> bytes = samples.FirstPlane;
        int size = bytes.Length / samples.Length, probe = 2 * Block * size, period = 2 * size;
        for (int at = 0; at + probe <= bytes.Length; at += ShortestFill * size - probe)
        {
            if (MemoryMarshal.Read<Int128>(bytes[at..]) == MemoryMarshal.Read<Int128>(bytes[(at + period)..])
                && bytes.Slice(at, probe - period).SequenceEqual(bytes.Slice(at + period, probe - period)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Blanks samples in place.</summary>
    /// <param name="samples">At least one <see cref="Block"/>.</param>
    /// <param name="counted">The part that is the caller's own, where its stretches overlap. The default is empty.</param>
    /// <returns>How many were blanked in all, and how many in that part.</returns>
    public static (int All, int Counted) Blank(Planes samples, Range counted = default)
    {
        (int firstCounted, int length) = counted.GetOffsetAndLength(samples.Length);
        if (NoiseFloor.Estimate(samples) is not { } floor)
        {
            samples.Re.Clear();
            samples.Im.Clear();
            return (samples.Length, length);
        }

        (int all, int own, int done) = (0, 0, 0);
        while (done < samples.Length && FindSuspect(samples, done, floor.Dc, 0, floor.PulsePower) is >= 0 and int start)
        {
            (int from, int to) = FillAround(samples, start, done);
            bool whole = to - from >= ShortestFill;
            if (!whole)
            {
                (from, to) = (Math.Max(start, done), start + Block);
                if (Energy(samples, start, floor.Dc) <= Block * floor.PulsePower)
                {
                    done = to;
                    continue;
                }

                whole = RemainderIsStrong(samples.Slice(start, Block), floor);
            }

            for (done = from; done < to; done++)
            {
                if (whole || !(Power(samples, done, floor.Dc) <= SampleRatio * floor.Power))
                {
                    (samples.Re[done], samples.Im[done]) = ((float)floor.Dc.Real, (float)floor.Dc.Imaginary);
                    (all, own) = (all + 1, own + ((uint)(done - firstCounted) < length ? 1 : 0));
                }
            }
        }

        return (all, own);
    }

    /// <summary>
    /// Whether the block at an index is a fill. A fill repeats every second sample, since a constant comes out of the filter for real
    /// samples with alternating signs.
    /// </summary>
    public static bool IsFill(Planes samples, int start) =>
        samples.Re.Slice(start, Block - 2).SequenceEqual(samples.Re.Slice(start + 2, Block - 2))
        && samples.Im.Slice(start, Block - 2).SequenceEqual(samples.Im.Slice(start + 2, Block - 2));

    /// <summary>Σ |x − dc|² over the block at an index.</summary>
    public static float Energy(Planes samples, int start, Complex dc)
    {
        Planes block = samples.Slice(start, Block);
        return Energy(ref block.Re[0], ref block.Im[0], new((float)dc.Real), new((float)dc.Imaginary));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Energy(ref float re, ref float im, Vector<float> dcRe, Vector<float> dcIm)
    {
        Vector<float> a = default, b = default, c = default, d = default;
        for (nuint n = 0, next = (nuint)Vector<float>.Count; n < Block; n += 2 * next)
        {
            Vector<float> w = Vector.LoadUnsafe(ref re, n) - dcRe, x = Vector.LoadUnsafe(ref re, n + next) - dcRe;
            Vector<float> y = Vector.LoadUnsafe(ref im, n) - dcIm, z = Vector.LoadUnsafe(ref im, n + next) - dcIm;
            a = Vector.MultiplyAddEstimate(w, w, a);
            b = Vector.MultiplyAddEstimate(x, x, b);
            c = Vector.MultiplyAddEstimate(y, y, c);
            d = Vector.MultiplyAddEstimate(z, z, d);
        }

        return Vector.Sum(a + b + (c + d));
    }

    /// <summary>The start of the next block that has a power out of range or that ends as it begins, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FindSuspect(Planes samples, int from, Complex dc, double leastPower, double mostPower)
    {
        Vector<float> dcRe = new((float)dc.Real), dcIm = new((float)dc.Imaginary);
        float least = (float)(Block * leastPower), most = (float)(Block * mostPower);
        nuint tail = (nuint)(Block - Vector<float>.Count);
        for (int next = from, last = samples.Length - Block; next < samples.Length; next += Block)
        {
            int start = Math.Min(next, last);
            ref float re = ref Unsafe.Add(ref MemoryMarshal.GetReference(samples.Re), start);
            ref float im = ref Unsafe.Add(ref MemoryMarshal.GetReference(samples.Im), start);
            Vector<int> same = Vector.Equals(Vector.LoadUnsafe(ref re), Vector.LoadUnsafe(ref re, tail))
                & Vector.Equals(Vector.LoadUnsafe(ref im), Vector.LoadUnsafe(ref im, tail));
            float energy = Energy(ref re, ref im, dcRe, dcIm);
            if (!(energy >= least && energy <= most) || Vector.AllWhereAllBitsSet(same))
            {
                return start;
            }
        }

        return -1;
    }

    /// <summary>The extent of the fill that holds a block, from no earlier than some index. It is empty if the block is no fill.</summary>
    private static (int From, int To) FillAround(Planes samples, int start, int earliest)
    {
        if (start < earliest || !IsFill(samples, start))
        {
            return default;
        }

        (int from, int to) = (start, start + Block);
        while (from > earliest && Repeats(samples, from - 1))
        {
            from--;
        }

        while (to < samples.Length && Repeats(samples, to - 2))
        {
            to++;
        }

        return (from, to);
    }

    private static bool Repeats(Planes samples, int n) => samples.Re[n] == samples.Re[n + 2] && samples.Im[n] == samples.Im[n + 2];

    private static bool RemainderIsStrong(Planes block, NoiseFloor floor)
    {
        double excess = 0;
        for (int n = 0; n < Block; n++)
        {
            double ratio = Power(block, n, floor.Dc) / floor.Power;
            excess += ratio <= SampleRatio ? ratio : 0;
        }

        return excess > RemainderRatio * Block;
    }

    private static double Power(Planes samples, int n, Complex dc) => (new Complex(samples.Re[n], samples.Im[n]) - dc).Power();
}
