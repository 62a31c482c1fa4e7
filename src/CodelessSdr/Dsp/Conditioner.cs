using System.Numerics;

namespace CodelessSdr.Dsp;

/// <summary>What the correlator must take out of one band of a frame, and what has been taken out already.</summary>
/// <param name="Dc">The offset to subtract.</param>
/// <param name="Gain">The factor that then gives unit power, so that a radio's gain changes do not matter.</param>
/// <param name="NotchCycles">Where interference was notched, in cycles per sample.</param>
/// <param name="Blanked">How many of the frame's own samples were blanked.</param>
internal readonly record struct Condition(Complex Dc, double Gain, double? NotchCycles, int Blanked)
{
    /// <summary>The power of what is left, in the units that the samples came in.</summary>
    public double Power { get; init; } = Gain > 0 ? 1 / (Gain * Gain) : 0;

    /// <summary>The power that the samples are expected to have throughout, while they have not been searched for pulses.</summary>
    public double? UncheckedPower { get; init; }
}

/// <summary>Measures a band's DC and power, and removes pulses, fill values and narrow-band interference in place.</summary>
internal sealed class Conditioner
{
    /// <summary>DC and power are measured on the samples last read, which are still in cache. What DC that leaves is 45 dB down.</summary>
    private const int MeasuredSamples = 32_768;

    private readonly Notch notch = new();
    private readonly PlaneBuffer scratch = new(MeasuredSamples);

    /// <summary>Blanks pulses and fill values, and gives the DC and the gain of the samples that are left.</summary>
    public static (Complex Dc, double Gain) Measure(Planes samples)
    {
        (Complex dc, double power, _, _) = Blank(samples, ..);
        return (dc, Gain(power));
    }

    /// <summary>
    /// The condition of a frame from a small part of it, unless that shows a tone or a fill. Most frames are clean, so pulses are looked
    /// for only afterwards, by <see cref="Confirm"/>.
    /// </summary>
    /// <param name="band">The samples.</param>
    /// <param name="own">Those that are not another frame's too, and are counted here.</param>
    public Condition Assess(BandBuffer band, Range own)
    {
        SampleSpan samples = band.Samples;
        (Complex dc, double power) = Level(samples.Slice(Math.Max(0, samples.Length - MeasuredSamples)).AsFloats(scratch.All), 0);
        return power is > 0 and < NoiseFloor.LargestPower && !PulseBlanker.MayHoldFill(samples)
            && !notch.Sees(samples.Slice(0, Math.Min(samples.Length, Notch.LeastSamples)).AsFloats(scratch.All), dc)
            ? new Condition(dc, Gain(power), null, 0) { UncheckedPower = power }
            : Examine(band.Widen(), own);
    }

    /// <summary>Cleans a frame whose power was not steady as the lanes loaded it. False if they must load it again.</summary>
    public bool Confirm(BandBuffer band, Range own, DumpLanes loaded, ref Condition condition)
    {
        Condition assumed = condition with { UncheckedPower = null };
        condition = condition.UncheckedPower is { } power && !PulseBlanker.IsSteady(loaded, power) ? Examine(band.Widen(), own) : assumed;
        return condition == assumed;
    }

    /// <summary>The envelope of a frame that has been cleaned.</summary>
    public Envelope EnvelopeOf(BandBuffer band, Condition condition) =>
        Envelope.Of(band.Samples, condition.Dc, condition.Power, scratch.All);

    /// <summary>Searches a whole frame, and cleans it.</summary>
    public Condition Examine(Planes samples, Range own)
    {
        (Complex dc, double power, int blanked, int counted) = Blank(samples, own);
        if (!notch.Sees(samples, dc))
        {
            return new Condition(dc, Gain(power), null, counted);
        }

        default(Oscillator).Mix(samples, dc, Gain(power), samples);
        double? cycles = notch.Clean(samples);
        double shareLeft = Level(samples, blanked).Power;
        return new Condition(0, Gain(shareLeft), cycles, counted) { Power = power * shareLeft };
    }

    private static (Complex Dc, double Power, int Blanked, int Counted) Blank(Planes samples, Range own)
    {
        (Complex dc, double power) = Level(samples, 0);
        (int blanked, int counted) = PulseBlanker.IsSteady(samples, dc, power) ? default : PulseBlanker.Blank(samples, own);
        if (blanked > 0)
        {
            (dc, power) = Level(samples, blanked);
        }

        return (dc, power, blanked, counted);
    }

    /// <summary>The DC, and the power of the samples that were not blanked.</summary>
    private static (Complex Dc, double Power) Level(Planes samples, int blanked)
    {
        Planes part = blanked > 0 ? samples : samples.Slice(Math.Max(0, samples.Length - MeasuredSamples));
        (Complex sum, double energy) = Sums.Moments(part);
        double power = energy / part.Length - (sum / part.Length).Power();
        return (sum / part.Length, blanked == part.Length ? 0 : power * (part.Length / (double)(part.Length - blanked)));
    }

    private static double Gain(double power) => power > 0 ? 1 / Math.Sqrt(power) : 0;
}
