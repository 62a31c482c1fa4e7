using CodelessSdr.Alignment;
using CodelessSdr.Navigation;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Open;

namespace CodelessSdr.Receiver;

/// <summary>
/// Finds the skew from one satellite's open codes, which works at the strengths of a real sky. Acquiring each band alone gives it modulo a
/// millisecond. With that taken out the receiver's own channels lock, and the second signal's long code tells its time. The navigation
/// message has told the time on L1, and the difference is the rest.
/// </summary>
internal static class OpenCodeSkew
{
    /// <summary>How far the second band may lie from L1's Doppler. An RTL-SDR's synthesizer rounds by up to 220 Hz on each band.</summary>
    private const double LoReachHz = 600;

    /// <summary>The dwell on both bands, which must be the same, since the codes move during it.</summary>
    private const int DwellMilliseconds = 80;

    /// <summary>Fewer frames than this give too rough a delay.</summary>
    private const int LeastFrames = 8;

    /// <summary>How many samples later the second band lies than L1, the ionosphere's delay included, or null.</summary>
    /// <param name="snapshot">The samples.</param>
    /// <param name="sighting">The satellite on L1 at the first of them, to within a few chips.</param>
    public static double? Find(Snapshot snapshot, TransmitTime sighting)
    {
        OpenPair pair = BandPlan.L2.PairOf(sighting.Satellite);
        double predictedHz = sighting.DopplerHz * pair.Second.Band.PerL1;
        if (Acquire(snapshot, 0, pair.First, sighting.Satellite, sighting.DopplerHz, 0) is not [Candidate first]
            || Acquire(snapshot, 1, pair.Second, sighting.Satellite, predictedHz, LoReachHz) is not [Candidate second])
        {
            return null;
        }

        int shift = (int)Math.Round(Math.IEEERemainder(second.Start - first.Start, snapshot.RateHz * Signal.Millisecond));
        List<(double Seconds, PairMeasurement Value)> frames = Track(snapshot.Play(shift, second.Hz - predictedHz), sighting.Satellite);
        if (frames.Count < LeastFrames)
        {
            return null;
        }

        (double seconds, PairMeasurement last) = frames[^1];
        double onL1 = sighting.After(seconds + Math.Max(0, -shift) / snapshot.RateHz).SentSeconds / Signal.Millisecond;
        double later = Math.Round(Math.IEEERemainder(onL1 - last.PeriodZero - last.Master.Milliseconds, pair.Second.LongMilliseconds));
        double wholeSeconds = later * Signal.Millisecond / (1 + last.Master.Carrier.Hz / Signal.L1Hz);
        return shift + (wholeSeconds + frames.Average(one => one.Value.DelaySeconds)) * snapshot.RateHz;
    }

    private static List<Candidate> Acquire(Snapshot snapshot, int band, OpenSignal signal, SatelliteId satellite, double hz, double reachHz) =>
        new Acquirer(signal, snapshot.RateHz, DwellMilliseconds)
            .Search(snapshot.Start(band, (DwellMilliseconds + 1) * Signal.Millisecond), [satellite], hz - reachHz, hz + reachHz);

    /// <summary>The settled frames of the satellite's last channel of open codes.</summary>
    private static List<(double Seconds, PairMeasurement Value)> Track(ISampleSource source, SatelliteId satellite)
    {
        var correlator = new SampleCorrelator(source);
        correlator.Configure(new FrameRequest(LagWindow.Around(source.Info.RateHz, 0), Mode: ReceiverMode.Auto, Threads: 1));
        List<(double Seconds, PairMeasurement Value)> frames = [];
        foreach (Frame frame in correlator.Frames(CancellationToken.None))
        {
            frames.AddRange(frame.Pairs
                .Where(one => one is { Channel.Technique: Technique.OpenCodes, Settled: true } && one.Master.Satellite == satellite)
                .Select(one => (frame.Seconds, one)));
            frame.Dispose();
        }

        return frames.FindAll(one => one.Value.Channel == frames[^1].Value.Channel);
    }
}
