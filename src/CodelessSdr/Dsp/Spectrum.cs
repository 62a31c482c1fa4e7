using System.Numerics;
using FftFlat;
using MathNet.Numerics.Statistics;

namespace CodelessSdr.Dsp;

/// <summary>A reusable forward FFT with its own buffer, and the statistics of its bins.</summary>
internal sealed class Spectrum(int length)
{
    private const int NoiseSamples = 2048;
    private readonly FastFourierTransform fft = new(length);
    private readonly double[] powers = new double[Math.Min(length, NoiseSamples)];

    /// <summary>The input before <see cref="Transform"/>, and the bins after it.</summary>
    public Complex[] Bins { get; } = new Complex[length];

    /// <summary>A spectrum long enough to pad some samples at least twice over, which keeps the loss between bins under 0.9 dB.</summary>
    public static Spectrum Padded(int samples, ref Spectrum? cached)
    {
        int length = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * samples));
        return cached?.Bins.Length == length ? cached : cached = new Spectrum(length);
    }

    /// <summary>Transforms the first samples of the buffer, padded with zeros.</summary>
    public void Transform(int samples)
    {
        Bins.AsSpan(samples).Clear();
        fft.Forward(Bins);
    }

    /// <summary>The power of a bin, numbered from minus half the length.</summary>
    public double Power(int bin) => Bins[bin & (Bins.Length - 1)].Power();

    /// <summary>The mean power of a noise bin, from the median, which tones do not move.</summary>
    public double NoisePower()
    {
        for (int i = 0; i < powers.Length; i++)
        {
            powers[i] = Power(i * (Bins.Length / powers.Length));
        }

        return ArrayStatistics.OrderStatisticInplace(powers, powers.Length / 2 + 1) / Math.Log(2);
    }
}
