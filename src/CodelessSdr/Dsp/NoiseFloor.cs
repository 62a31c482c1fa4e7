using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>The level of a stretch of samples apart from its pulses and fills, from the medians of blocks spread over it.</summary>
/// <param name="Dc">The mean.</param>
/// <param name="Power">The mean of |x − DC|².</param>
/// <param name="PulsePower">The mean power over a block above which the block holds a pulse.</param>
internal readonly record struct NoiseFloor(Complex Dc, double Power, double PulsePower)
{
    /// <summary>No converter gives a larger value, and the product of two such samples still fits a float many times over.</summary>
    public const double LargestSample = 1e12, LargestPower = LargestSample * LargestSample;

    private const int Block = PulseBlanker.Block, Probes = 48;

    /// <summary>
    /// A pulse is at least this far over the noise. A weaker one that is a block long adds less than a frame's own noise.
    /// </summary>
    public const double LeastPulseRatio = 3;

    /// <summary>
    /// A pulse is also this many standard deviations over it, on the cube root of power, which is close to normal (Wilson and Hilferty,
    /// 1931). This decides for narrow filters, whose blocks scatter widely. The margin covers the error of the scatter's estimate.
    /// </summary>
    private const double PulseDeviations = 12, DeviationPerMad = 1.4826;

    /// <summary>So many quiet blocks are enough to give the level, when pulses cover most of the stretch.</summary>
    private const int LeastQuietProbes = 5;

    /// <summary>Steps of the golden ratio fall in step with no periodic interference.</summary>
    private const double ProbeStep = 0.6180339887498949;

    /// <summary>Null if the stretch is all fill values, or nearly so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NoiseFloor? Estimate(Planes samples)
    {
        Span<float> variance = stackalloc float[Probes], re = stackalloc float[Probes], im = stackalloc float[Probes];
        Span<float> sorted = stackalloc float[Probes];
        int count = 0;
        for (int probe = 0; probe < Probes; probe++)
        {
            double place = probe * ProbeStep;
            int start = Block * (int)((place - Math.Floor(place)) * (samples.Length / Block));
            Complex mean = Sums.Moments(samples.Slice(start, Block)).Sum / Block;
            (re[count], im[count]) = ((float)mean.Real, (float)mean.Imaginary);
            variance[count] = PulseBlanker.Energy(samples, start, mean) / Block;
            bool usable = variance[count] > 0 && variance[count] + mean.Power() < LargestPower;
            count += usable && !PulseBlanker.IsFill(samples, start) ? 1 : 0;
        }

        if (count == 0)
        {
            return null;
        }

        // Pulses stand apart from the noise by a step in the sorted powers. Interference that only beats or fades leaves no step.
        Sort(variance[..count], sorted);
        int quiet = Math.Min(LeastQuietProbes, count);
        while (quiet < count && sorted[quiet] < LeastPulseRatio * sorted[quiet - 1])
        {
            quiet++;
        }

        int kept = 0;
        for (int n = 0; n < count; n++)
        {
            (variance[kept], re[kept], im[kept]) = (variance[n], re[n], im[n]);
            kept += variance[kept] <= sorted[quiet - 1] ? 1 : 0;
        }

        var dc = new Complex(Median(re[..kept], sorted), Median(im[..kept], sorted));
        Span<float> roots = variance[..kept];
        for (int n = 0; n < kept; n++)
        {
            roots[n] = MathF.Cbrt(variance[n] + (float)(new Complex(re[n], im[n]) - dc).Power());
        }

        float middle = Median(roots, sorted);
        foreach (ref float root in roots)
        {
            root = Math.Abs(root - middle);
        }

        double power = Math.Pow(middle, 3), scatter = DeviationPerMad * Median(roots, sorted);
        return new NoiseFloor(dc, power, Math.Max(LeastPulseRatio * power, Math.Pow(middle + PulseDeviations * scatter, 3)));
    }

    private static float Median(ReadOnlySpan<float> values, Span<float> scratch)
    {
        Sort(values, scratch);
        return scratch[values.Length / 2];
    }

    private static void Sort(ReadOnlySpan<float> values, Span<float> destination)
    {
        values.CopyTo(destination);
        destination[..values.Length].Sort();
    }
}
