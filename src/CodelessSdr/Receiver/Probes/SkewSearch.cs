using CodelessSdr.Samples;
using CodelessSdr.Tones;

namespace CodelessSdr.Receiver;

/// <summary>Finds how far the bands are skewed, when the peak is not in the usual lag window.</summary>
internal static class SkewSearch
{
    public const double ReachSeconds = 50e-6;

    /// <summary>Lags searched in one pass over the source. Each costs 1.5 MB, and its share of the beams as much again.</summary>
    private const int LagsPerPass = 40;

    /// <summary>
    /// Searches ±50 µs outwards from zero, opening the source afresh for each stretch. It gives the --l2-delay that brings the strongest
    /// satellite into the window, in whole samples so that the ionosphere's share stays in the result, or null if it finds none.
    /// </summary>
    public static double? Find(Func<ISampleSource> open, CancellationToken stop = default)
    {
        double rateHz;
        using (ISampleSource source = open())
        {
            SampleCorrelator.CheckRate(source.Info);
            rateHz = source.Info.RateHz;
        }

        double width = LagsPerPass / rateHz;
        for (int pass = 0; (pass + 1) / 2 * width < ReachSeconds + width / 2 && !stop.IsCancellationRequested; pass++)
        {
            double centre = (pass % 2 == 0 ? -1 : 1) * ((pass + 1) / 2) * width;
            if (Strongest(centre) is ToneSighting first)
            {
                // Near the end of a stretch it may be a sidelobe, so look again with the peak in the middle.
                double delayNs = (Strongest(first.DelayNs * 1e-9) ?? first).DelayNs;
                return Math.Floor(delayNs * 1e-9 * rateHz + Math.Min(0.5, 60e-9 * rateHz)) / rateHz * 1e9 is var whole && delayNs - whole < 200
                    ? whole
                    : Math.Round(delayNs);
            }

            GC.Collect();
        }

        return null;

        ToneSighting? Strongest(double centreSeconds)
        {
            using ISampleSource source = open();
            return ToneProbe.Look(source, new LagWindow(rateHz, centreSeconds - width / 2, centreSeconds + width / 2), stop).FirstOrDefault();
        }
    }
}
