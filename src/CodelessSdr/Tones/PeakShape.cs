using System.Collections.Concurrent;
using CodelessSdr.Gps;
using MathNet.Numerics;

namespace CodelessSdr.Tones;

/// <summary>
/// The weights over lag: the P code's correlation behind a nominal front end. They depend on the rate alone, so that a calibration
/// stays valid. Being even and band-limited, they find the centre of any even peak between lags without bias, whatever its true shape.
/// </summary>
internal sealed class PeakShape
{
    /// <summary>The nominal front end passes all below this fraction of the rate, and nothing at half the rate.</summary>
    private const double FlatFraction = 0.27;
    private const int StepsPerSample = 128, Frequencies = 96;
    private static readonly ConcurrentDictionary<double, PeakShape> Known = new();

    private readonly double rateHz;

    private PeakShape(double rateHz)
    {
        this.rateHz = rateHz;
        ReachSeconds = Math.Max(1 / Signal.ChipHz + 1.85 / rateHz, 3.5 / rateHz);
        Peak = FromSpectrum(hz => Chip(hz) * Chip(hz));
        Slope = Peak.Derivative();
        Bend = Slope.Derivative();
        ChipLine = FromSpectrum(hz => Chip(hz + Signal.ChipHz / 2) * Chip(hz - Signal.ChipHz / 2));
    }

    /// <summary>The weights are zero farther than this from the peak.</summary>
    public double ReachSeconds { get; }

    /// <summary>The tones' amplitude against lag from the peak.</summary>
    public Curve Peak { get; }

    /// <summary>The first derivative of <see cref="Peak"/>, per second.</summary>
    public Curve Slope { get; }

    /// <summary>The second derivative of <see cref="Peak"/>, per second squared.</summary>
    public Curve Bend { get; }

    /// <summary>The amplitude of the product's lines at ±10.23 MHz against lag from the peak.</summary>
    public Curve ChipLine { get; }

    public static PeakShape For(double rateHz) => Known.GetOrAdd(rateHz, rate => new PeakShape(rate));

    /// <summary>A chip's amplitude spectrum behind the nominal front end.</summary>
    private double Chip(double hz)
    {
        double edge = Math.Clamp((Math.Abs(hz) / rateHz - FlatFraction) / (0.5 - FlatFraction), 0, 1);
        return Trig.Sinc(hz / Signal.ChipHz) * double.CosPi(edge / 2);
    }

    private Curve FromSpectrum(Func<double, double> spectrum)
    {
        double step = 1 / (rateHz * StepsPerSample), spacing = rateHz / 2 / Frequencies;
        int half = (int)(ReachSeconds / step) + 2;
        double[] values = new double[2 * half + 1];
        double[] density = [.. Enumerable.Range(0, Frequencies).Select(i => spectrum((i + 0.5) * spacing) * 2 * spacing / Signal.ChipHz)];
        for (int n = 0; n <= half; n++)
        {
            // Σ density[i] cos((i + ½) θ), by the cosine's three-term recurrence.
            double theta = Math.Tau * spacing * n * step, twice = 2 * Math.Cos(theta), now = Math.Cos(theta / 2), before = now, total = 0;
            foreach (double share in density)
            {
                total += share * now;
                (before, now) = (now, twice * now - before);
            }

            double outer = Math.Clamp(2 * n * step / ReachSeconds - 1, 0, 1);
            values[half + n] = values[half - n] = total * (1 + double.CosPi(outer)) / 2;
        }

        return new Curve(values, step);
    }
}

/// <summary>A function of time, tabulated evenly around zero and zero outside its table.</summary>
internal sealed class Curve(double[] values, double stepSeconds)
{
    public double At(double seconds)
    {
        double position = seconds / stepSeconds + values.Length / 2;
        if (!(position >= 0 && position < values.Length - 1))
        {
            return 0;
        }

        int index = (int)position;
        return double.Lerp(values[index], values[index + 1], position - index);
    }

    public Curve Derivative()
    {
        double[] slopes = new double[values.Length];
        for (int n = 1; n < values.Length - 1; n++)
        {
            slopes[n] = (values[n + 1] - values[n - 1]) / (2 * stepSeconds);
        }

        return new Curve(slopes, stepSeconds);
    }
}
