using CodelessSdr.Alignment;
using CodelessSdr.Navigation;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Open;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace CodelessSdr.Receiver;

/// <summary>
/// Finds the skew from the open codes, which works at the strengths of a real sky. Acquiring one satellite on each band alone gives it
/// modulo a millisecond. With that taken out the receiver's own channels lock, and the second signal's long code tells its time. The
/// navigation message has told the time on L1, and the difference is the rest, modulo that code's period.
/// </summary>
internal static class OpenCodeSkew
{
    /// <summary>How far the second band may lie from L1's Doppler. An RTL-SDR's synthesizer rounds by up to 220 Hz on each band.</summary>
    private const double LoReachHz = 600;

    /// <summary>The dwell on both bands, which must be the same, since the codes move during it.</summary>
    private const int DwellMilliseconds = 80;

    /// <summary>Fewer frames than this give too rough a delay.</summary>
    private const int LeastFrames = 8;

    /// <summary>Satellites' delays differ by at least this, through their TEC and their biases.</summary>
    private const double LeastScatterSeconds = 10e-9;

    /// <summary>Whole periods are counted only if half of one is this many standard deviations.</summary>
    private const double PeriodSigmas = 4;

    /// <summary>A longer code than this takes seconds to acquire, which a live radio cannot wait for.</summary>
    private const int LongestFirstMilliseconds = 4;

    /// <summary>How many samples later the second band lies than L1, the ionosphere's delay included, or null.</summary>
    /// <param name="snapshot">The samples.</param>
    /// <param name="sighting">A satellite on L1 at the first of them, to within a few chips.</param>
    public static double? Find(Snapshot snapshot, TransmitTime sighting)
    {
        OpenPair pair = snapshot.Plan.PairOf(sighting.Satellite) with { Satellites = [sighting.Satellite] };
        double predictedHz = sighting.DopplerHz * pair.Second.Band.PerL1;
        if (Acquire(snapshot, 0, pair.First, pair, sighting.DopplerHz, 0) is not [Candidate first]
            || Acquire(snapshot, 1, pair.Second, pair, predictedHz, LoReachHz) is not [Candidate second])
        {
            return null;
        }

        int shift = (int)Math.Round(Math.IEEERemainder(second.Start - first.Start, snapshot.RateHz * Signal.Millisecond));
        double offsetHz = second.Hz - predictedHz;
        if (Track(snapshot.Play(shift, offsetHz), [pair]) is not [Tracked tracked])
        {
            return null;
        }

        int period = pair.Second.LongMilliseconds;
        double onL1 = sighting.After(tracked.Seconds + Math.Max(0, -shift) / snapshot.RateHz).SentSeconds / Signal.Millisecond;
        double later = Math.Round(Math.IEEERemainder(onL1 - tracked.Last.PeriodZero - tracked.Last.Master.Milliseconds, period));
        double samplesPerMillisecond = snapshot.RateHz * Signal.Millisecond / (1 + tracked.Stretch);
        double samples = shift + later * samplesPerMillisecond + tracked.DelaySeconds * snapshot.RateHz;
        return period * Signal.Millisecond > 2 * SkewFinder.ReachSeconds
            ? samples
            : samples + WholePeriods(snapshot, (int)Math.Round(samples), offsetHz, period) * samplesPerMillisecond;
    }

    /// <summary>
    /// The milliseconds that are left where the long code is too short to tell them. A skew puts each satellite's delay off in proportion
    /// to its Doppler, so the slope of the one against the other is the skew. A secondary code on L1 leaves fewer values to choose from.
    /// </summary>
    private static double? WholePeriods(Snapshot snapshot, int shift, double offsetHz, int period)
    {
        OpenPair[] pairs = [.. snapshot.Plan.Pairs.Where(pair => pair.First.ShortMilliseconds <= LongestFirstMilliseconds)];
        List<Tracked> sky = Track(snapshot.Play(shift, offsetHz), pairs);
        if (sky.Count < 3)
        {
            return null;
        }

        double[] stretches = [.. sky.Select(one => one.Stretch)];
        (double intercept, double slope) = Fit.Line(stretches, [.. sky.Select(one => one.DelaySeconds)]);
        double scatter = Math.Sqrt(sky.Sum(one => Math.Pow(one.DelaySeconds - intercept - slope * one.Stretch, 2)) / (sky.Count - 2));
        double sigma = Math.Max(scatter, LeastScatterSeconds) / stretches.PopulationStandardDeviation() / Math.Sqrt(sky.Count);
        Tracked? coded = sky.Where(one => one.Pair.First.Acquired.Secondary is not null).MaxBy(one => one.Last.Master.Cn0Hz);
        int step = coded?.Pair.Second.LongMilliseconds ?? period;
        int known = coded is null ? 0 : Enumerable.Range(0, step / period).MaxBy(k => coded.Agreement(k * period)) * period;
        return PeriodSigmas * sigma < step * Signal.Millisecond / 2
            ? known + step * Math.Round((slope / Signal.Millisecond - known) / step)
            : null;
    }

    private static List<Candidate> Acquire(Snapshot snapshot, int band, OpenSignal signal, OpenPair pair, double hz, double reachHz) =>
        new Acquirer(signal, snapshot.RateHz, DwellMilliseconds)
            .Search(snapshot.Start(band, (DwellMilliseconds + 1) * Signal.Millisecond), pair.Satellites, hz - reachHz, hz + reachHz);

    /// <summary>Each satellite's last channel of open codes.</summary>
    private static List<Tracked> Track(ISampleSource source, OpenPair[] pairs)
    {
        var correlator = new SampleCorrelator(source);
        correlator.Configure(new FrameRequest(LagWindow.Around(source.Info.RateHz, 0), Mode: ReceiverMode.Auto) { Pairs = pairs });
        List<(double Seconds, PairMeasurement Value)> frames = [];
        List<NavigationBit> symbols = [];
        foreach (Frame frame in correlator.Frames(CancellationToken.None))
        {
            frames.AddRange(frame.Pairs.Where(one => one is { Channel.Technique: Technique.OpenCodes, Settled: true })
                .Select(one => (frame.Seconds, one)));
            symbols.AddRange(frame.Master.Bits);
            frame.Dispose();
        }

        return
        [
            .. from satellite in frames.GroupBy(one => one.Value.Master.Satellite)
               let last = satellite.Last()
               let own = satellite.Where(one => one.Value.Channel == last.Value.Channel).ToArray()
               where own.Length >= LeastFrames
               select new Tracked(
                   last.Seconds, last.Value, own.Average(one => one.Value.DelaySeconds),
                   symbols.FindAll(symbol => symbol.Lock == last.Value.Master.Lock)),
        ];
    }

    /// <summary>A channel's last frame and its time, its mean delay, and the symbols of its master.</summary>
    private sealed record Tracked(double Seconds, PairMeasurement Last, double DelaySeconds, List<NavigationBit> Symbols)
    {
        public OpenPair Pair => Last.Master.Pair;

        /// <summary>How much faster than nominal its codes arrive.</summary>
        public double Stretch => Last.Master.Carrier.Hz / Signal.L1Hz;

        /// <summary>How well the symbols on L1 fit their secondary code, if the second band lies some milliseconds later.</summary>
        public int Agreement(int milliseconds) => Math.Abs(Symbols.Sum(symbol =>
            SecondaryCodeTime.Agrees(Last.Master.Satellite, Pair.First, Last.PeriodZero + milliseconds, symbol) ? 1 : -1));
    }
}
