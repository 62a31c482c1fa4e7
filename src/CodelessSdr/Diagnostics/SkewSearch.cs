using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Diagnostics;

/// <summary>Finds how far the bands are skewed, when the peak is not in the usual lag window.</summary>
internal static class SkewSearch
{
    public const double ReachSeconds = 50e-6;

    /// <summary>Lags searched in one pass. Their delay bins take 2.8 MB each.</summary>
    private const int LagsPerPass = 16;

    /// <summary>
    /// Searches ±50 µs outwards from zero. It gives the --l2-delay that brings the strongest satellite into the window, in whole samples
    /// so that the ionosphere's share stays in the result, or null if it finds none. The source is opened afresh to check a find.
    /// </summary>
    public static double? Find(Func<ISampleSource> open, CancellationToken stop = default)
    {
        // Spurs pass the coarse search at every delay, so only the first few finds are checked.
        foreach (double coarseSeconds in Coarse(open, stop).Take(3))
        {
            using ISampleSource source = open();
            double sampleNs = 1e9 / source.Info.RateHz;
            if (ToneProbe.Look(source, coarseSeconds * 1e9 - 70, stop) is [ToneSighting strongest, ..])
            {
                double wholeNs = Math.Floor((strongest.DelayNs + Math.Min(sampleNs / 2, 60)) / sampleNs) * sampleNs;
                return strongest.DelayNs - wholeNs < 200 ? wholeNs : Math.Round(strongest.DelayNs);
            }
        }

        return null;
    }

    /// <summary>The delay of the strongest satellite in each stretch of lags that has one.</summary>
    private static IEnumerable<double> Coarse(Func<ISampleSource> open, CancellationToken stop)
    {
        using NarrowCopy copy = Copy(open);
        double rateHz = copy.Info.RateHz, half = LagsPerPass / rateHz / 2;
        var correlator = new SampleCorrelator(copy);
        FrameLayout layout = correlator.Configure(new FrameRequest(new LagWindow(rateHz, -half, half)));
        var search = new BlindSearch(layout);
        for (int pass = 0; (pass + 1) / 2 * 2 * half < ReachSeconds + half && !stop.IsCancellationRequested; pass++)
        {
            int shift = (pass % 2 == 0 ? -1 : 1) * ((pass + 1) / 2) * LagsPerPass;
            if (Strongest(shift) is (double delay, _))
            {
                // It may be a sidelobe of a peak in the next stretch, so move on while that gives more.
                (double Delay, double Amplitude) best = (delay, 0);
                while (Strongest((int)Math.Round(best.Delay * rateHz)) is var (centred, amplitude) && amplitude > 1.1 * best.Amplitude)
                {
                    best = (centred, amplitude);
                }

                yield return best.Delay;
            }
        }

        (double DelaySeconds, double Amplitude)? Strongest(int shift)
        {
            copy.Rewind(shift);
            List<DelayBins> beams = [];
            foreach (Frame frame in correlator.Frames(stop))
            {
                beams.Add(frame.Products.Bins());
                frame.Dispose();
            }

            Detection? found = beams.Count < 4 ? null : search.Run(beams, 0, new KnownTones()).FirstOrDefault();
            beams.ForEach(kept => kept.Dispose());
            return found is null ? null : (shift / rateHz + layout.Lags.BinDelays[found.DelayBin], found.Amplitude);
        }
    }

    private static NarrowCopy Copy(Func<ISampleSource> open)
    {
        using ISampleSource source = open();
        SampleCorrelator.CheckRate(source.Info);
        return new NarrowCopy(source, Searcher.DwellSeconds);
    }
}
