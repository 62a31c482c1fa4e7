using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>The lags that are correlated, the delays that they can measure, and the weights that measure them.</summary>
internal sealed class LagWindow
{
    /// <summary>The most that TEC and hardware delay may add up to, either way, around the stated skew.</summary>
    private const double MaxTecu = 400, HardwareSeconds = 100e-9;

    /// <summary>
    /// The spacing at which a search loses at most 1 dB between delay bins: in time for a wide band, in samples for a narrow one.
    /// </summary>
    private const double BinSeconds = 57e-9, BinSamples = 0.6;

    /// <summary>
    /// Lags go on for a chip beyond the delays, and some samples more for the filter's ringing. A band that cuts into the code's main
    /// lobe rings longer, and a calibrated bench needs the last picoseconds.
    /// </summary>
    private const double WideRateHz = 22e6, WideRingSamples = 1.85, ExactingRingSamples = 3.5, NarrowRingSamples = 4.5;

    public LagWindow(double rateHz, double minDelaySeconds, double maxDelaySeconds, bool exacting = false)
    {
        (RateHz, MinDelaySeconds, MaxDelaySeconds) = (rateHz, minDelaySeconds, maxDelaySeconds);
        Shape = PeakShape.Nominal(rateHz);
        double margin = 1 / Signal.ChipHz
            + (rateHz < WideRateHz ? NarrowRingSamples : exacting ? ExactingRingSamples : WideRingSamples) / rateHz;
        int first = (int)Math.Ceiling((minDelaySeconds - margin) * rateHz);
        int needed = (int)Math.Floor((maxDelaySeconds + margin) * rateHz) - first + 1;
        Count = (needed + LagCorrelator.LagGroup - 1) / LagCorrelator.LagGroup * LagCorrelator.LagGroup;
        First = first - (Count - needed) / 2;

        double span = maxDelaySeconds - minDelaySeconds;
        int delayBins = (int)Math.Ceiling(span / Math.Max(BinSeconds, BinSamples / rateHz));
        BinDelays = [.. Enumerable.Range(0, delayBins).Select(delayBin => minDelaySeconds + (delayBin + 0.5) * span / delayBins)];
        BinWeights = [.. BinDelays.Select(delay => Weights(Shape.Peak, delay))];
    }

    public double RateHz { get; }

    public double MinDelaySeconds { get; }

    public double MaxDelaySeconds { get; }

    /// <summary>The delay of a typical satellite, 60 TECU beyond the stated skew.</summary>
    public double UsualDelaySeconds => Math.Min(MinDelaySeconds + HardwareSeconds + 60 * Signal.DelaySecondsPerTecu, MaxDelaySeconds);

    /// <summary>The earliest lag, in samples by which L2 is later.</summary>
    public int First { get; }

    public int Count { get; }

    public PeakShape Shape { get; }

    /// <summary>The delays that a search tries. A delay bin is the lags weighted for one of them.</summary>
    public double[] BinDelays { get; }

    public double[][] BinWeights { get; }

    /// <summary>The window for 0 to 400 TECU and ±100 ns of hardware delay, on top of a known skew.</summary>
    public static LagWindow Around(double rateHz, double skewSeconds, bool exacting = false) =>
        new(rateHz, skewSeconds - HardwareSeconds, skewSeconds + HardwareSeconds + MaxTecu * Signal.DelaySecondsPerTecu, exacting);

    public double Seconds(int index) => (First + index) / RateHz;

    /// <summary>A curve at each lag, when it is centred on a delay.</summary>
    public double[] Weights(TabulatedFunction curve, double delaySeconds)
    {
        double[] weights = new double[Count];
        Fill(curve, delaySeconds, weights);
        return weights;
    }

    public void Fill(TabulatedFunction curve, double delaySeconds, Span<double> weights)
    {
        for (int k = 0; k < Count; k++)
        {
            weights[k] = curve.At(Seconds(k) - delaySeconds);
        }
    }

    /// <summary>Σ profile[k] × curve(lag k − delay).</summary>
    public double Weigh(ReadOnlySpan<double> profile, TabulatedFunction curve, double delaySeconds)
    {
        double total = 0;
        for (int k = 0; k < Count; k++)
        {
            total += profile[k] * curve.At(Seconds(k) - delaySeconds);
        }

        return total;
    }
}
