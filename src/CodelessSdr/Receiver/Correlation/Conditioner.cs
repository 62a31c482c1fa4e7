using System.Numerics;
using CodelessSdr.Dsp;

namespace CodelessSdr.Receiver;

/// <summary>
/// Readies one band of a frame for the correlator, in place and as far as it is needed: it removes DC and interference, moves the carrier
/// to zero, and scales to unit power so that gain changes do not matter.
/// </summary>
internal sealed class Conditioner(PlaneBuffer samples, int band, double offsetHz, double rateHz)
{
    /// <summary>DC and power are measured on the samples last read, which are still in cache. What DC that leaves is 45 dB down.</summary>
    private const int MeasuredSamples = 32_768;

    private readonly Notch notch = new();
    private Complex mean;
    private double gain;
    private long index;
    private int done;

    /// <summary>
    /// Begins a frame that starts at a sample index, and gives the frequency of any interference in it, from the carrier.
    /// </summary>
    public double? Begin(long firstIndex)
    {
        (index, done) = (firstIndex, 0);
        (mean, gain) = Measure();
        ReadyUpTo(Notch.LeastSamples);
        if (!notch.Sees(samples[band].Slice(0, done)))
        {
            return null;
        }

        ReadyUpTo(samples.Length);
        double? cycles = notch.Clean(samples[band]);
        default(Oscillator).Mix(samples[band], 0, Measure().Gain, samples[band]);
        return cycles * rateHz;
    }

    /// <summary>Makes sure that a count of samples, a multiple of 16, is ready.</summary>
    public void ReadyUpTo(int count)
    {
        if (Math.Min(count, samples.Length) - done is > 0 and int fresh)
        {
            Planes part = samples[band].Slice(done, fresh);
            Oscillator.FromIndex(-offsetHz, rateHz, index + done).Mix(part, mean, gain, part);
            done += fresh;
        }
    }

    private (Complex Mean, double Gain) Measure()
    {
        Planes part = samples[band].Slice(Math.Max(0, samples.Length - MeasuredSamples));
        (Complex sum, double energy) = Sums.Moments(part);
        double power = energy / part.Length - (sum / part.Length).Power();
        return (sum / part.Length, !double.IsFinite(power) ? double.NaN : power > 0 ? 1 / Math.Sqrt(power) : 0);
    }
}
