using System.Numerics.Tensors;
using CodelessSdr.Dsp;

namespace CodelessSdr.Monitoring;

/// <summary>The last minute of one signal's intensity, divided by its own 0.1 Hz low-pass.</summary>
/// <param name="coherentSeconds">The time over which each measurement is summed coherently.</param>
/// <param name="averaged">How many measurements make one sample of the window.</param>
internal sealed class IntensityWindow(double coherentSeconds, int averaged)
{
    /// <summary>How long the filter takes to forget its start.</summary>
    private const int SettleSeconds = 15;

    /// <summary>The SI index takes the third highest and the third lowest intensity, so that one spike does not set it.</summary>
    private const int SiRank = 3;

    private readonly Butterworth trend = new(ScintillationMeter.CutoffHz * coherentSeconds * averaged, highPass: false);
    private readonly float[] detrended = new float[(int)Math.Round(ScintillationMeter.WindowSeconds / (coherentSeconds * averaged))];
    private readonly float[] raw = new float[(int)Math.Round(ScintillationMeter.WindowSeconds / (coherentSeconds * averaged))];
    private double? first;
    private double pending;
    private long count;

    /// <summary>The latest sample, not detrended; NaN before the first.</summary>
    public double Latest { get; private set; } = double.NaN;

    /// <summary>S4 with thermal noise in it, or NaN until there is a whole window.</summary>
    public double TotalS4 => IsFull ? S4Of(Steadier) : double.NaN;

    /// <summary>
    /// Deep, slow fades pass the low-pass, and dividing by it then adds fluctuations. The minute's mean is the trend instead.
    /// </summary>
    private float[] Steadier => S4Of(detrended) is >= 0 and var s4 && s4 <= S4Of(raw) ? detrended : raw;

    private bool IsFull => count * coherentSeconds >= SettleSeconds + ScintillationMeter.WindowSeconds;

    /// <summary>The S4 of thermal noise alone. At a signal-to-noise ratio s, one measurement's is the root of (2s + 1) / s².</summary>
    public double NoiseS4(double cn0Hz) =>
        cn0Hz * coherentSeconds is var snr && IsFull ? Math.Sqrt((2 * snr + 1) / averaged) / snr : double.NaN;

    /// <summary>(Pmax − Pmin) / (Pmax + Pmin) with both in dB-Hz, and its numerator (Whitney, Aarons and Malik, 1969).</summary>
    public (double Index, double NumeratorDb) Si(double cn0Hz)
    {
        if (!IsFull)
        {
            return (double.NaN, double.NaN);
        }

        float mean = TensorPrimitives.Average<float>(Steadier);
        float[] sorted = Array.ConvertAll(Steadier, value => value / mean);
        Array.Sort(sorted);
        double high = 10 * Math.Log10(sorted[^SiRank] * cn0Hz);

        // At the bottom of a deep fade the power less noise may be negative.
        double low = 10 * Math.Log10(Math.Max(1, sorted[SiRank - 1] * cn0Hz));
        return ((high - low) / (high + low), high - low);
    }

    private static double S4Of(float[] window) => TensorPrimitives.StdDev<float>(window) / TensorPrimitives.Average<float>(window);

    /// <summary>Takes the signal's power, less noise, on any steady scale.</summary>
    public void Add(double power)
    {
        pending += power / averaged;
        if (++count % averaged == 0)
        {
            Latest = pending;
            pending = 0;
            first ??= Latest;
            raw[count / averaged % raw.Length] = (float)Latest;
            detrended[count / averaged % detrended.Length] = (float)(Latest / (first.Value + trend.Next(Latest - first.Value)));
        }
    }
}
