using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Diagnostics;

/// <summary>A satellite's tones, as one blind search saw them.</summary>
/// <param name="DopplerL1Hz">The Doppler shift, scaled to L1.</param>
/// <param name="Cn0DbHz">The product's C/N0.</param>
/// <param name="DelayNs">How much later L2 is than L1, the ionosphere's share included.</param>
/// <param name="DelaySigmaNs">The noise of that delay.</param>
internal sealed record ToneSighting(double DopplerL1Hz, double Cn0DbHz, double DelayNs, double DelaySigmaNs);

/// <summary>One blind search on the first two seconds of a source.</summary>
internal static class ToneProbe
{
    /// <summary>The satellites within the usual lag window around a skew, strongest first.</summary>
    public static List<ToneSighting> Look(ISampleSource source, double skewNs = 0, CancellationToken stop = default)
    {
        SampleCorrelator.CheckRate(source.Info);

        // Probes come in series, and the pinned frames of the last one are freed only by a full collection.
        GC.Collect();
        var correlator = new SampleCorrelator(source);
        FrameLayout layout = correlator.Configure(new FrameRequest(LagWindow.Around(source.Info.RateHz, skewNs * 1e-9)));
        List<Frame> frames = [.. correlator.Frames(stop).TakeWhile((frame, i) => i == 0 || frame.Gap is null).Take(
            (int)(Searcher.DwellSeconds / layout.FrameSeconds))];
        List<ToneSighting> sightings = [];
        foreach (Detection found in frames.Count < 4
            ? []
            : new BlindSearch(layout).Run(frames.ConvertAll(frame => frame.Products.Bins()), 0, new KnownTones()))
        {
            if (LagProfile.Measure(layout, frames, found) is { Flat: false, Outside: false } profile)
            {
                // A peak's place is uncertain by its width over the signal-to-noise ratio in amplitude.
                var peak = new CorrelationPeak(layout, found, profile);
                double sigma = 1 / Math.Sqrt(4 * found.Snr * peak.Sharpness);
                sightings.Add(new ToneSighting(
                    found.Sum.After(found.DwellSeconds / 2).Hz / Tones.SumPerL1, 10 * Math.Log10(peak.Cn0Hz), peak.DelaySeconds * 1e9,
                        sigma * 1e9));
            }
        }

        return [.. sightings.OrderByDescending(sighting => sighting.Cn0DbHz)];
    }
}
