using System.Numerics;
using CodelessSdr.Dsp;

namespace CodelessSdr.Diagnostics.Alignment;

/// <summary>
/// A stretch of one band with its carrier wiped off, held as a running sum. The integral over any chip is then one subtraction, so the cost
/// of a correlation does not depend on the sample rate.
/// </summary>
internal sealed class ChipIntegrator(Snapshot snapshot, int band)
{
    private Complex[] sums = [];
    private int first;

    /// <summary>Moves to a stretch of samples. The carrier's phase counts from the snapshot's start.</summary>
    public void Load(double fromSample, double samples, double dopplerHz)
    {
        (first, int count) = ((int)fromSample - 1, (int)samples + 4);
        sums = sums.Length > count ? sums : new Complex[count + 1];
        double cyclesPerSample = -dopplerHz / snapshot.RateHz;
        Complex carrier = Oscillator.Phasor(cyclesPerSample * first), step = Oscillator.Phasor(cyclesPerSample);
        for (int n = 0; n < count; n++, carrier *= step)
        {
            sums[n + 1] = sums[n] + snapshot.At(band, first + n) * carrier;
        }
    }

    /// <summary>The integral from one instant to another, both in samples from the snapshot's start.</summary>
    public Complex Between(double from, double to) => UpTo(to) - UpTo(from);

    /// <summary>The correlation with chips that start at an instant, lie <paramref name="spacing"/> apart and are so wide.</summary>
    public Complex Correlate(ReadOnlySpan<sbyte> chips, double start, double spacing, double width)
    {
        Complex total = default;
        for (int k = 0; k < chips.Length; k++)
        {
            total += Between(start + k * spacing, start + k * spacing + width) * (double)chips[k];
        }

        return total;
    }

    /// <summary>Sample n stands for the time from n − ½ to n + ½.</summary>
    private Complex UpTo(double instant)
    {
        double place = instant + 0.5 - first;
        int whole = (int)place;
        return sums[whole] + (sums[whole + 1] - sums[whole]) * (place - whole);
    }
}
