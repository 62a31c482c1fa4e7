using System.Numerics;
using System.Numerics.Tensors;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>One satellite's C/A code at a sample rate, tabulated at sixteen fractions of a sample, and correlation against it.</summary>
internal sealed class MasterReplica
{
    private const int Phases = 16, Margin = 2;

    /// <summary>How far the early and late replicas lie from the prompt one.</summary>
    private const double SpacingChips = 0.35;

    private readonly float[][] table = new float[Phases][], slopes = new float[Phases + 1][];
    private readonly int length, spacing;
    private readonly double samplesPerSlope;

    public MasterReplica(SatelliteId satellite, double rateHz)
    {
        (Satellite, RateHz) = (satellite, rateHz);
        double chipsPerSample = CaCode.ChipHz / rateHz;
        length = (int)PeriodSamples / VectorWidths.MaxLanes * VectorWidths.MaxLanes;
        spacing = (int)Math.Round(SpacingChips / chipsPerSample * Phases);
        samplesPerSlope = (1 - spacing * chipsPerSample / Phases / 2) / (2 * chipsPerSample);

        // Each value is the code's mean over one sample, from the code's running integral. That keeps the edges' places between samples.
        sbyte[] chips = CaCode.Description.Waveform(satellite);
        double[] integral = new double[3 * CaCode.Length + 1];
        for (int i = 0; i < 3 * CaCode.Length; i++)
        {
            integral[i + 1] = integral[i] + chips[i % CaCode.Length];
        }

        double Integral(double sample)
        {
            double chip = CaCode.Length + sample * chipsPerSample;
            return double.Lerp(integral[(int)chip], integral[(int)chip + 1], chip - (int)chip);
        }

        for (int phase = 0; phase < Phases; phase++)
        {
            float[] row = table[phase] = new float[length + 3 * Margin];
            double start = (double)phase / Phases - Margin - 0.5, before = Integral(start);
            for (int n = 0; n < row.Length; n++)
            {
                double after = Integral(start + n + 1);
                (row[n], before) = ((float)((after - before) / chipsPerSample), after);
            }
        }

        for (int phase = 0; phase <= Phases; phase++)
        {
            TensorPrimitives.Subtract(Row(phase + spacing)[..length], Row(phase - spacing)[..length], slopes[phase] = new float[length]);
        }
    }

    public SatelliteId Satellite { get; }

    public double RateHz { get; }

    public double PeriodSamples => RateHz * CaCode.PeriodSeconds;

    /// <summary>The length of a code period whose carrier has a Doppler shift.</summary>
    public double PeriodAt(double hz) => PeriodSamples * (1 - hz / Signal.L1Hz);

    /// <summary>
    /// Correlates the code period that starts at a position in the samples, against a carrier whose phase is given at its middle.
    /// </summary>
    public CodePeriod Correlate(Planes samples, double start, double cycles, double hz)
    {
        int first = (int)Math.Ceiling(start), phase = (int)Math.Round((first - start) * Phases);
        double step = hz / RateHz;
        var carrier = new Oscillator(step * (start + PeriodSamples / 2 - first) - cycles, -step);
        (Complex prompt, Complex slope) = CodeCorrelator.Correlate(samples.Slice(first, length), carrier, Row(phase), slopes[phase]);

        // The table's nearest phase is not quite the one asked for, by a known amount.
        return new CodePeriod(prompt, (first - start - (double)phase / Phases) * prompt.Power() + DotProductDiscriminator(prompt, slope));
    }

    /// <summary>
    /// The dot-product DLL discriminator, (L − E) · P, in samples times the signal's power (Kaplan and Hegarty, chapter 5).
    /// </summary>
    private double DotProductDiscriminator(Complex prompt, Complex earlyLessLate) =>
        -(earlyLessLate * Complex.Conjugate(prompt)).Real * samplesPerSlope;

    private ReadOnlySpan<float> Row(int phase) => table[phase & (Phases - 1)].AsSpan((phase + Margin * Phases) / Phases);
}

/// <summary>One code period's correlation.</summary>
/// <param name="Prompt">The mean complex amplitude.</param>
/// <param name="CodeError">How many samples later the code starts than was assumed, times the signal's power.</param>
internal readonly record struct CodePeriod(Complex Prompt, double CodeError);
