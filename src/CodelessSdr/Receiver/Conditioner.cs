using System.Numerics;
using CodelessSdr.Dsp;

namespace CodelessSdr.Receiver;

/// <summary>What the correlator must take out of one band of a frame, and what has been taken out already.</summary>
/// <param name="Dc">The offset to subtract.</param>
/// <param name="Gain">The factor that then gives unit power, so that a radio's gain changes do not matter.</param>
/// <param name="NotchCycles">Where interference was notched, in cycles per sample.</param>
internal readonly record struct Condition(Complex Dc, double Gain, double? NotchCycles);

/// <summary>Measures a band's DC and power, and removes any narrow-band interference in place.</summary>
internal sealed class Conditioner
{
    /// <summary>DC and power are measured on the samples last read, which are still in cache. What DC that leaves is 45 dB down.</summary>
    private const int MeasuredSamples = 32_768;

    private readonly Notch notch = new();

    public static (Complex Dc, double Gain) Measure(Planes samples)
    {
        Planes part = samples.Slice(Math.Max(0, samples.Length - MeasuredSamples));
        (Complex sum, double energy) = Sums.Moments(part);
        double power = energy / part.Length - (sum / part.Length).Power();
        return (sum / part.Length, !double.IsFinite(power) ? double.NaN : power > 0 ? 1 / Math.Sqrt(power) : 0);
    }

    public Condition Examine(Planes samples)
    {
        (Complex dc, double gain) = Measure(samples);
        if (!notch.Sees(samples, dc))
        {
            return new Condition(dc, gain, null);
        }

        default(Oscillator).Mix(samples, dc, gain, samples);
        double? cycles = notch.Clean(samples);
        return new Condition(0, Measure(samples).Gain, cycles);
    }
}
