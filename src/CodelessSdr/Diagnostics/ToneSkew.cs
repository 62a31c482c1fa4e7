using CodelessSdr.Alignment;
using CodelessSdr.Dsp;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Diagnostics;

/// <summary>Looks for the tones beyond the usual lag window, in a recording whose bands are some microseconds apart.</summary>
internal static class ToneSkew
{
    public const double ReachSeconds = 50e-6;

    /// <summary>Decimating 24 MS/s to 6 costs the product about 2 dB, and makes the search sixteen times cheaper.</summary>
    private const double LeastRateHz = 4e6;

    /// <summary>Lags searched in one pass. Their delay bins take 2.8 MB each.</summary>
    private const int LagsPerPass = 16;

    /// <summary>Spurs pass the coarse search at every delay, so only so many finds are checked.</summary>
    private const int MostFinds = 3;

    /// <summary>The lag window's middle lies this far above the delay that it is given.</summary>
    private const double WindowMiddleNs = 70;

    /// <summary>Whole samples may leave a delay in this range, which lies well inside the lag window.</summary>
    private const double LeastResidualNs = -60, MostResidualNs = 200;

    /// <summary>A re-centred search must be this much stronger to count as another peak, and not as noise on the same one.</summary>
    private const double StrongerRatio = 1.1;

    /// <summary>Fewer frames cannot show a tone's frequency.</summary>
    private const int LeastFrames = 4;

    /// <summary>
    /// Searches ±50 µs outwards from zero. It gives the L2 delay that brings the strongest satellite into the window, in whole samples
    /// so that the ionosphere's share stays in the result, or null if it finds none. The source is opened afresh to check a find.
    /// </summary>
    public static double? Find(Func<ISampleSource> open, CancellationToken stop = default)
    {
        foreach (double coarseSeconds in Coarse(open, stop).Take(MostFinds))
        {
            using ISampleSource source = open();
            double sampleNs = 1e9 / source.Info.RateHz;
            if (ToneProbe.Look(source, coarseSeconds * 1e9 - WindowMiddleNs, stop) is [ToneSighting strongest, ..])
            {
                double wholeNs = Math.Floor((strongest.DelayNs + Math.Min(sampleNs / 2, -LeastResidualNs)) / sampleNs) * sampleNs;
                return strongest.DelayNs - wholeNs < MostResidualNs ? wholeNs : Math.Round(strongest.DelayNs);
            }
        }

        return null;
    }

    /// <summary>The delay of the strongest satellite in each stretch of lags that has one.</summary>
    private static IEnumerable<double> Coarse(Func<ISampleSource> open, CancellationToken stop)
    {
        Snapshot copy = Copy(open);
        double rateHz = copy.RateHz;
        double half = LagsPerPass / rateHz / 2;
        var pool = new DumpPool(new LagWindow(rateHz, -half, half), DumpPool.DumpLengthAt(rateHz), chipLines: false);
        FrameLayout layout = pool.Layout;
        var search = new BlindSearch(layout);
        for (int pass = 0; (pass + 1) / 2 * 2 * half < ReachSeconds + half && !stop.IsCancellationRequested; pass++)
        {
            int shift = (pass % 2 == 0 ? -1 : 1) * ((pass + 1) / 2) * LagsPerPass;
            if (Strongest(shift) is (double delay, _))
            {
                // It may be a sidelobe of a peak in the next stretch, so move on while that gives more.
                (double Delay, double Amplitude) best = (delay, 0);
                while (Strongest((int)Math.Round(best.Delay * rateHz)) is var (centred, amplitude)
                    && amplitude > StrongerRatio * best.Amplitude)
                {
                    best = (centred, amplitude);
                }

                yield return best.Delay;
            }
        }

        (double DelaySeconds, double Amplitude)? Strongest(int shift)
        {
            var correlator = new SampleCorrelator(copy.Play(shift), pool);
            correlator.Configure(new FrameRequest(layout.Lags));
            List<DelayBins> frames = [];
            foreach (Frame frame in correlator.Frames(stop))
            {
                frames.Add(frame.Products.Bins());
                frame.Dispose();
            }

            Detection? found = frames.Count < LeastFrames ? null : search.Run(frames, 0, new KnownTones()).FirstOrDefault();
            frames.ForEach(kept => kept.Dispose());
            return found is null ? null : (shift / rateHz + layout.Lags.BinDelays[found.DelayBin], found.Amplitude);
        }
    }

    private static Snapshot Copy(Func<ISampleSource> open)
    {
        using ISampleSource source = open();
        SampleCorrelator.CheckRate(source.Info);
        return Snapshot.Of(source, Searcher.DwellSeconds, TriangleDecimator.FactorFor(source.Info.RateHz, LeastRateHz));
    }
}
