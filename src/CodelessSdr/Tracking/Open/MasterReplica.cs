using System.Numerics;
using System.Numerics.Tensors;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>One millisecond's correlation.</summary>
/// <param name="Prompt">The mean complex amplitude.</param>
/// <param name="CodeError">How many samples later the code starts than was assumed, times the signal's power.</param>
internal readonly record struct Correlation(Complex Prompt, double CodeError);

/// <summary>One satellite's code on L1, tabulated at fractions of a sample, and correlation against it a millisecond at a time.</summary>
internal sealed class MasterReplica
{
    /// <summary>Samples to spare at each end of a row, for early and late.</summary>
    private const int Margin = 4;

    /// <summary>How far the early and late replicas lie from the prompt one.</summary>
    private const double SpacingElements = 0.35;

    /// <summary>The fractions of a sample. A code of several milliseconds has fewer, to keep its tables small.</summary>
    private readonly int phases;

    /// <summary>By millisecond of the code and by fraction: the code, and early less late.</summary>
    private readonly float[][] table;
    private readonly float[][] slopes;
    private readonly int length;
    private readonly double samplesPerSlope;

    public MasterReplica(SatelliteId satellite, OpenPair pair, double rateHz)
    {
        Satellite = satellite;
        Pair = pair;
        RateHz = rateHz;
        phases = Milliseconds == 1 ? 16 : 4;
        length = (int)MillisecondSamples / VectorWidths.MaxLanes * VectorWidths.MaxLanes;
        double elementsPerSample = pair.First.ElementHz / rateHz;
        int spacing = (int)Math.Round(SpacingElements / elementsPerSample * phases);

        // The peak falls by this for each element of delay.
        double fall = pair.First.Modulation == Modulation.Boc ? 1.5 : 1;
        samplesPerSlope = (1 - fall * spacing * elementsPerSample / phases / 2) / (2 * fall * elementsPerSample);
        table = Tabulate(pair.First.Waveform(satellite), elementsPerSample);
        slopes = new float[Milliseconds * (phases + 1)][];
        for (int i = 0; i < slopes.Length; i++)
        {
            (int millisecond, int phase) = Math.DivRem(i, phases + 1);
            slopes[i] = new float[length];
            TensorPrimitives.Subtract(Row(millisecond, phase + spacing), Row(millisecond, phase - spacing), slopes[i]);
        }
    }

    public SatelliteId Satellite { get; }

    public OpenPair Pair { get; }

    public double RateHz { get; }

    /// <summary>The code's period.</summary>
    public int Milliseconds => Pair.First.ShortMilliseconds;

    /// <summary>How far to each side of its main peak a BOC signal has a false one.</summary>
    public double? SidePeakSamples => Pair.First.Modulation == Modulation.Boc ? RateHz / Pair.First.ElementHz : null;

    public double MillisecondSamples => RateHz * Signal.Millisecond;

    /// <summary>The length of a millisecond of code whose carrier has a Doppler shift.</summary>
    public double SamplesAt(double hz) => MillisecondSamples * (1 - hz / Signal.L1Hz);

    /// <summary>Correlates one millisecond of the code.</summary>
    /// <param name="samples">The samples.</param>
    /// <param name="start">Where in them it starts.</param>
    /// <param name="count">The milliseconds before it, from any start of the code.</param>
    /// <param name="carrier">The carrier at its middle.</param>
    public Correlation Correlate(Planes samples, double start, long count, NcoState carrier)
    {
        int millisecond = (int)(count % Milliseconds);
        int first = (int)Math.Ceiling(start);
        int phase = (int)Math.Round((first - start) * phases);
        double step = carrier.Hz / RateHz;
        var mixer = new Oscillator(step * (start + MillisecondSamples / 2 - first) - carrier.Cycles, -step);
        (Complex prompt, Complex earlyLessLate) = CodeCorrelator.Correlate(
            samples.Slice(first, length), mixer, Row(millisecond, phase), slopes[millisecond * (phases + 1) + phase]);

        // The dot-product DLL discriminator, (L − E) · P (Kaplan and Hegarty, chapter 5).
        double error = -(earlyLessLate * Complex.Conjugate(prompt)).Real * samplesPerSlope;

        // The table's nearest phase is not quite the one asked for, by a known amount.
        return new Correlation(prompt, (first - start - (double)phase / phases) * prompt.Power() + error);
    }

    /// <summary>Each value is the code's mean over one sample, from its running integral. That keeps the edges between samples.</summary>
    private float[][] Tabulate(sbyte[] elements, double elementsPerSample)
    {
        double[] integral = new double[3 * elements.Length + 1];
        for (int i = 0; i < 3 * elements.Length; i++)
        {
            integral[i + 1] = integral[i] + elements[i % elements.Length];
        }

        double Integral(double sample)
        {
            double element = elements.Length + sample * elementsPerSample;
            return double.Lerp(integral[(int)element], integral[(int)element + 1], element - (int)element);
        }

        var rows = new float[Milliseconds * phases][];
        for (int i = 0; i < rows.Length; i++)
        {
            float[] row = rows[i] = new float[length + 3 * Margin];
            double start = i / phases * MillisecondSamples + (double)(i % phases) / phases - Margin - 0.5;
            double before = Integral(start);
            for (int n = 0; n < row.Length; n++)
            {
                double after = Integral(start + n + 1);
                row[n] = (float)((after - before) / elementsPerSample);
                before = after;
            }
        }

        return rows;
    }

    private ReadOnlySpan<float> Row(int millisecond, int phase) =>
        table[millisecond * phases + (phase & (phases - 1))].AsSpan((phase + Margin * phases) / phases, length);
}
