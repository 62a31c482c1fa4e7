using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Receiver;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>The two products' spectra as a person wants to see them: the strongest beam, thinned to the peaks.</summary>
internal static class ToneSpectra
{
    private const int Points = 1024;

    /// <summary>A longer look would smear the sum tone, whose Doppler rate is not taken out here.</summary>
    private const double MostSeconds = 1.35;

    public static (ToneSpectrum Sum, ToneSpectrum Difference) Measure(ToneLayout layout, List<ToneBeams> dwell)
    {
        dwell = dwell[..Math.Min(dwell.Count, (int)(MostSeconds / layout.FrameSeconds))];
        return (Measure(layout, dwell, ToneBeams.SumSamples, (beams, beam, samples) => beams.ReadSum(beam, samples)),
            Measure(layout, dwell, ToneBeams.DifferenceSamples, (beams, beam, samples) => beams.ReadDifference(beam, samples)));
    }

    private static ToneSpectrum Measure(ToneLayout layout, List<ToneBeams> dwell, int perFrame, Action<ToneBeams, int, Span<Complex>> read)
    {
        int length = dwell.Count * perFrame;
        var spectrum = new Spectrum(Math.Max(Points, (int)BitOperations.RoundUpToPowerOf2((uint)length)));
        int group = spectrum.Bins.Length / Points;
        double[] most = new double[Points];
        for (int beam = 0; beam < layout.Lags.BeamDelays.Length; beam++)
        {
            for (int i = 0; i < dwell.Count; i++)
            {
                read(dwell[i], beam, spectrum.Bins.AsSpan(i * perFrame, perFrame));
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
