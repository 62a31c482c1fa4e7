using System.Numerics;
using CodelessSdr.Dsp;
using MathNet.Numerics;

namespace CodelessSdr.Monitoring;

/// <summary>Fits the power law T f^−p to a minute of detrended phase, in octaves from 0.1 Hz up to 25 Hz or to thermal noise.</summary>
internal sealed class PhaseSpectrum(int windowSamples, double sampleSeconds)
{
    private const double HighestHz = 25;

    /// <summary>An octave is used while it is this many times the noise, so that an error in C/N0 cannot tilt the fit.</summary>
    private const double LeastOverNoise = 2;

    /// <summary>Two points always lie on a line.</summary>
    private const int LeastOctaves = 3;

    /// <summary>The mean square of a Hann window.</summary>
    private const double WindowPower = 3.0 / 8;

    private readonly Spectrum spectrum = new((int)BitOperations.RoundUpToPowerOf2((uint)windowSamples));
    private readonly double[] window = Window.HannPeriodic(windowSamples);

    /// <summary>p, and the two-sided T in rad²/Hz. Both are NaN where too little of the spectrum stands above the noise.</summary>
    /// <param name="radians">The phase, in order of time.</param>
    /// <param name="noiseVariance">The variance of the white noise in it.</param>
    public (double Slope, double Strength) Fit(ReadOnlySpan<float> radians, double noiseVariance)
    {
        for (int n = 0; n < windowSamples; n++)
        {
            spectrum.Bins[n] = radians[n] * window[n];
        }

        spectrum.Transform(windowSamples);
        double binHz = 1 / (spectrum.Bins.Length * sampleSeconds), noise = noiseVariance * sampleSeconds;
        double topHz = Math.Min(HighestHz, 0.5 / sampleSeconds);
        List<(double X, double Y, double Weight)> octaves = [];
        for (double hz = ScintillationMeter.CutoffHz; hz * Math.Sqrt(2) < topHz; hz *= 2)
        {
            (int from, int to) = ((int)Math.Ceiling(hz / binHz), (int)Math.Ceiling(Math.Min(2 * hz, topHz) / binHz));
            double density = Enumerable.Range(from, to - from).Average(bin => spectrum.Power(bin) / FilterPower(bin * binHz))
                * sampleSeconds / (windowSamples * WindowPower);
            if (density < LeastOverNoise * noise)
            {
                break;
            }

            // The variance of an octave's logarithm falls with its bins, and rises as noise takes a larger part.
            double middleHz = binHz * Math.Sqrt((from - 0.5) * (to - 0.5)), share = 1 - noise / density;
            octaves.Add((Math.Log(middleHz), Math.Log(density - noise), (to - from) * share * share));
        }

        if (octaves.Count < LeastOctaves)
        {
            return (double.NaN, double.NaN);
        }

        double[] line = MathNet.Numerics.Fit.PolynomialWeighted(
            [.. octaves.Select(one => one.X)], [.. octaves.Select(one => one.Y)], [.. octaves.Select(one => one.Weight)], order: 1);
        return (-line[1], Math.Exp(line[0]));
    }

    /// <summary>The power gain of the sixth-order Butterworth high-pass.</summary>
    private static double FilterPower(double hz) => 1 / (1 + Math.Pow(ScintillationMeter.CutoffHz / hz, 12));
}
