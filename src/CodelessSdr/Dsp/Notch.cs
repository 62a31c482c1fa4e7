using System.Numerics;
using System.Numerics.Tensors;

namespace CodelessSdr.Dsp;

/// <summary>
/// Finds narrow-band interference in a stretch of samples and subtracts it. It keeps no state between stretches, so that they can be
/// cleaned on any thread in any order.
/// </summary>
internal sealed class Notch
{
    /// <summary>Fewer samples than this are left as they are.</summary>
    public const int LeastSamples = 4 * Block;

    /// <summary>Samples over which a tone is taken as steady. The notch is one part in this of the band.</summary>
    private const int Block = 1024;
    private const int MaxTones = 6;

    /// <summary>A bin this far over its neighbours is a tone. It then holds 6% of the noise power, and costs the product 0.25 dB.</summary>
    private const double Threshold = 40;
    private const int NearestNeighbour = 4, Neighbours = 16;

    private static readonly double[] Window = MathNet.Numerics.Window.HannPeriodic(Block);
    private readonly Spectrum spectrum = new(Block);
    private readonly PlaneBuffer tone = new(Block), conjugate = new(Block);

    /// <summary>Whether there is a tone in the first of some samples, other than their DC.</summary>
    public bool Sees(Planes samples, Complex dc) =>
        samples.Length >= LeastSamples && FindTone(samples.Slice(FirstUnblanked(samples)), dc) is not null;

    /// <summary>Cleans samples in place, and gives the strongest tone's frequency in cycles per sample, if there was one.</summary>
    public double? Clean(Planes samples)
    {
        double? strongest = null;
        Planes examined = samples.Slice(FirstUnblanked(samples));
        for (int pass = 0; pass < MaxTones && samples.Length >= LeastSamples && FindTone(examined, 0) is double coarse; pass++)
        {
            double step = Refine(examined, coarse);
            Subtract(samples, step);
            strongest ??= step;
        }

        return strongest;
    }

    /// <summary>Blanked samples would hide a tone, and having no noise would make one of what is left of their DC.</summary>
    private static int FirstUnblanked(Planes samples)
    {
        int start = 0;
        while (start + Block + LeastSamples <= samples.Length && PulseBlanker.IsFill(samples, start + Block / 2))
        {
            start += Block;
        }

        return start;
    }

    private double? FindTone(Planes samples, Complex dc)
    {
        for (int n = 0; n < Block; n++)
        {
            spectrum.Bins[n] = (new Complex(samples.Re[n], samples.Im[n]) - dc) * Window[n];
        }

        spectrum.Transform(Block);
        int peak = 0;
        double most = 0;
        for (int bin = -Block / 2; bin < Block / 2; bin++)
        {
            double power = spectrum.Power(bin);
            (peak, most) = power > most ? (bin, power) : (peak, most);
        }

        // Against its neighbours, so that neither a filter's shape nor a strong C/A hump counts; by their median, for tones that wander.
        Span<double> around = stackalloc double[2 * Neighbours];
        for (int k = 0; k < Neighbours; k++)
        {
            around[2 * k] = spectrum.Power(peak + NearestNeighbour + k);
            around[2 * k + 1] = spectrum.Power(peak - NearestNeighbour - k);
        }

        around.Sort();
        double left = Math.Sqrt(spectrum.Power(peak - 1)), right = Math.Sqrt(spectrum.Power(peak + 1));
        return most > Threshold * around[Neighbours] / Math.Log(2)
            ? (peak + 2 * (right - left) / (left + 2 * Math.Sqrt(most) + right)) / Block
            : null;
    }

    /// <summary>Sharpens a frequency by the phase that the tone gains from one block to the next.</summary>
    private double Refine(Planes samples, double step)
    {
        new Oscillator(0, -step).Fill(1, conjugate.All);
        Complex previous = 0, turn = 0;
        for (int start = 0; start + Block <= Math.Min(samples.Length, 32 * Block); start += Block)
        {
            Complex now = Sums.Dot(samples.Slice(start, Block), conjugate.All);
            turn += now * Complex.Conjugate(previous);
            previous = now;
        }

        return step + (turn * Oscillator.Phasor(-step * Block)).Phase / Math.Tau / Block;
    }

    private void Subtract(Planes samples, double step)
    {
        new Oscillator(0, -step).Fill(1, conjugate.All);
        new Oscillator(0, step).Fill(1, tone.All);
        Complex amplitude = 0;
        for (int start = 0; start < samples.Length; start += Block)
        {
            // A last, short block is too short to measure the tone in, and carries on from the one before.
            Planes block = samples.Slice(start, Math.Min(Block, samples.Length - start)), unit = tone.All.Slice(0, block.Length);
            amplitude = block.Length == Block ? Sums.Dot(block, conjugate.All) / Block : amplitude * Oscillator.Phasor(step * Block);
            TensorPrimitives.MultiplyAdd(unit.Re, (float)-amplitude.Real, block.Re, block.Re);
            TensorPrimitives.MultiplyAdd(unit.Im, (float)amplitude.Imaginary, block.Re, block.Re);
            TensorPrimitives.MultiplyAdd(unit.Im, (float)-amplitude.Real, block.Im, block.Im);
            TensorPrimitives.MultiplyAdd(unit.Re, (float)-amplitude.Imaginary, block.Im, block.Im);
        }
    }
}
