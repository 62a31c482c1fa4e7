using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Diagnostics;

/// <summary>
/// A band's averaged spectrum without its DC, its floor, and the spurs that stand on it. Frequencies are from the carrier.
/// </summary>
internal sealed class BandSpectrum
{
    public const int Bins = 1024;

    private const int MostBlocks = 1000, FloorReach = 12, MostSpurs = 5;

    /// <summary>The floor within this of its highest level is in the pass band, where signal and noise are filtered alike.</summary>
    private const double PassBandRatio = 0.1;

    private readonly double rateHz, offsetHz;
    private readonly double[] power = new double[Bins], floor = new double[Bins];
    private readonly double top;

    /// <summary>Measures at least <see cref="Bins"/> complex samples, in which the carrier lies at an offset.</summary>
    public BandSpectrum(float[] i, float[] q, double rateHz, double offsetHz)
    {
        (this.rateHz, this.offsetHz) = (rateHz, offsetHz);
        int blocks = Math.Min(MostBlocks, i.Length / Bins);
        double Mean(float[] values) => values.Take(blocks * Bins).Average(value => (double)value);
        var mean = new Complex(Mean(i), Mean(q));
        double[] window = MathNet.Numerics.Window.HannPeriodic(Bins);
        var spectrum = new Spectrum(Bins);
        for (int start = 0; start < blocks * Bins; start += Bins)
        {
            for (int n = 0; n < Bins; n++)
            {
                spectrum.Bins[n] = (new Complex(i[start + n], q[start + n]) - mean) * window[n];
            }

            spectrum.Transform(Bins);
            for (int bin = 0; bin < Bins; bin++)
            {
                power[bin] += spectrum.Power(bin - (Bins / 2));
            }
        }

        IEnumerable<double> Around(int bin, int reach) => Enumerable.Range(bin - reach, (2 * reach) + 1).Select(n => power[n & (Bins - 1)]);
        for (int bin = 0; bin < Bins; bin++)
        {
            floor[bin] = Around(bin, FloorReach).Order().ElementAt(FloorReach);
        }

        // A high percentile, not the maximum, which may be the hump of strong C/A signals.
        top = floor.Order().ElementAt(Bins * 95 / 100);

        // A noise bin scatters by 1/√blocks of itself.
        double threshold = 2 + (8 / Math.Sqrt(blocks)), noise = floor.Sum();
        Spurs = [.. Enumerable.Range(0, Bins).Where(bin => power[bin] > threshold * floor[bin] && power[bin] == Around(bin, 3).Max())
            .Select(bin => (Hz: Hz(bin), Db: 10 * Math.Log10((Around(bin, 2).Sum() - (5 * floor[bin])) / noise)))
            .Where(spur => spur.Db > -40).OrderByDescending(spur => spur.Db).Take(MostSpurs)];
    }

    /// <summary>The strongest narrow lines, each with its power over that of all the noise.</summary>
    public IReadOnlyList<(double Hz, double Db)> Spurs { get; }

    public double PassBandHz => floor.Count(level => level > PassBandRatio * top) * rateHz / Bins;

    /// <summary>Each bin's power over the pass band's floor.</summary>
    public IEnumerable<(double Hz, double Db)> Points => power.Select((level, bin) => (Hz(bin), 10 * Math.Log10(level / top)));

    /// <summary>
    /// ∫G² df over the frequencies that every band passes, in seconds, with G the P code's spectrum. The product's C/N0 is this times
    /// the two bands' own.
    /// </summary>
    public static double ProductSeconds(IReadOnlyList<BandSpectrum> bands) => Enumerable.Range(0, Bins).Select(bands[0].Hz)
        .Where(hz => bands.All(band => band.Passes(hz)))
        .Sum(hz => Math.Pow(MathNet.Numerics.Trig.Sinc(hz / Signal.ChipHz), 4)) * bands[0].rateHz / Bins / (Signal.ChipHz * Signal.ChipHz);

    public bool Passes(double hz) =>
        (int)Math.Round(((hz + offsetHz) / rateHz * Bins) + (Bins / 2)) is >= 0 and < Bins and var bin && floor[bin] > PassBandRatio * top;

    private double Hz(int bin) => ((bin - (Bins / 2)) * rateHz / Bins) - offsetHz;
}
