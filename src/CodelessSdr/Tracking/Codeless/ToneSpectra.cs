using System.Numerics;
using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>The spectrum of one product, over the receiver's first search.</summary>
/// <param name="Hz">The tone's own frequency (not scaled to L1), ascending.</param>
/// <param name="SnrDb">The strongest bin near each frequency, over the mean noise in a bin.</param>
internal sealed record ToneSpectrum(double[] Hz, double[] SnrDb);

/// <summary>The two products' spectra as a person wants to see them: the strongest delay bin, thinned to the peaks.</summary>
internal static class ToneSpectra
{
    private const int Points = 1024;

    /// <summary>A longer look would smear the sum tone, whose Doppler rate is not taken out here.</summary>
    private const double MostSeconds = 1.35;

    public static (ToneSpectrum Sum, ToneSpectrum Difference) Measure(FrameLayout layout, List<DelayBins> dwell)
    {
        dwell = dwell[..Math.Min(dwell.Count, (int)(MostSeconds / layout.FrameSeconds))];
        return (Measure(layout, dwell, DelayBins.SumSamples, (delayBins, delayBin, samples) => delayBins.ReadSum(delayBin, samples)),
            Measure(
                layout, dwell, DelayBins.DifferenceSamples, (delayBins, delayBin, samples) => delayBins.ReadDifference(delayBin, samples)));
    }

    private static ToneSpectrum Measure(FrameLayout layout, List<DelayBins> dwell, int perFrame, Action<DelayBins, int, Span<Complex>> read)
    {
        int length = dwell.Count * perFrame;
        var spectrum = new Spectrum(Math.Max(Points, (int)BitOperations.RoundUpToPowerOf2((uint)length)));
        int group = spectrum.Bins.Length / Points;
        double[] most = new double[Points];
        for (int delayBin = 0; delayBin < layout.Lags.BinDelays.Length; delayBin++)
        {
            for (int i = 0; i < dwell.Count; i++)
            {
                read(dwell[i], delayBin, spectrum.Bins.AsSpan(i * perFrame, perFrame));
            }

            spectrum.Transform(length);
            double noise = Math.Max(spectrum.NoisePower(), double.Epsilon);
            for (int bin = 0; bin < spectrum.Bins.Length; bin++)
            {
                most[bin / group] = Math.Max(most[bin / group], spectrum.Power(bin - spectrum.Bins.Length / 2) / noise);
            }
        }

        double spanHz = perFrame / layout.FrameSeconds;
        return new ToneSpectrum(
            [.. Enumerable.Range(0, Points).Select(point => ((point + 0.5) / Points - 0.5) * spanHz)],
            [.. most.Select(snr => 10 * Math.Log10(Math.Max(snr, 1)))]);
    }
}
