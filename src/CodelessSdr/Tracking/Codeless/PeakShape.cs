using System.Collections.Concurrent;
using CodelessSdr.Signals;
using MathNet.Numerics;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>The product's amplitude against lag from its peak, behind some front end, for a P code of unit power before it.</summary>
internal sealed class PeakShape
{
    /// <summary>The nominal front end passes all below this fraction of the rate, and nothing at half the rate.</summary>
    private const double FlatFraction = 0.27;

    /// <summary>
    /// Weights cut off sooner than this beyond a chip spill over half the rate, and that aliasing biases the delay between lags.
    /// </summary>
    private const double ReachSamples = 10;
    private static readonly ConcurrentDictionary<double, PeakShape> Known = new();

    /// <param name="gain">The front end's amplitude gain against frequency from the carrier.</param>
    /// <param name="rateHz">The sample rate.</param>
    /// <param name="reachSeconds">How far from the peak the curves go.</param>
    public PeakShape(Func<double, double> gain, double rateHz, double reachSeconds)
    {
        double Chip(double hz) =>
            Math.Abs(hz) < rateHz / 2 ? Trig.Sinc(hz / Signal.ChipHz) * gain(Math.Abs(hz)) / Math.Sqrt(Signal.ChipHz) : 0;

        Peak = TabulatedFunction.FromSpectrum(hz => Math.Pow(Chip(hz), 2), rateHz, reachSeconds);
        Slope = Peak.Derivative();
        Curvature = Slope.Derivative();
        ChipLine = TabulatedFunction.FromSpectrum(hz => Chip(hz + Signal.ChipHz / 2) * Chip(hz - Signal.ChipHz / 2), rateHz, reachSeconds);
    }

    /// <summary>The tones' amplitude.</summary>
    public TabulatedFunction Peak { get; }

    /// <summary>The first derivative of <see cref="Peak"/>, per second.</summary>
    public TabulatedFunction Slope { get; }

    /// <summary>The second derivative of <see cref="Peak"/>, per second squared.</summary>
    public TabulatedFunction Curvature { get; }

    /// <summary>The amplitude of the product's lines at ±10.23 MHz, whose phase is zero in the middle of a chip.</summary>
    public TabulatedFunction ChipLine { get; }

    /// <summary>
    /// The receiver's weights over lag. They depend on the rate alone, so that a calibration stays valid. Being even and band-limited,
    /// they find the centre of any even peak between lags without bias, whatever its true shape.
    /// </summary>
    public static PeakShape Nominal(double rateHz) => Known.GetOrAdd(rateHz, rate => new PeakShape(
        hz => double.CosPi(Math.Clamp((hz / rate - FlatFraction) / (0.5 - FlatFraction), 0, 1) / 2),
        rate,
        1 / Signal.ChipHz + ReachSamples / rate));
}
