using System.Collections.Concurrent;
using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Open;

namespace CodelessSdr.Receiver;

/// <summary>A band has a carrier in it, which is being notched out.</summary>
internal sealed record NarrowBandInterference(FrequencyBand Band, double OffsetHz) : ReceiverEvent
{
    public override Message Message =>
        $"{Band} has narrow-band interference {OffsetHz / 1e3:+0.0;-0.0} kHz from its carrier. It is notched out while it lasts.";
}

/// <summary>Turns samples into frames, and takes them through both passes. All of the receiver's threads are started here.</summary>
/// <param name="source">The samples.</param>
/// <param name="pool">The frames of an earlier correlator with the same lags, to use again.</param>
internal sealed class SampleCorrelator(ISampleSource source, DumpPool? pool = null) : IFrameSource
{
    /// <summary>The lowest is what 2 MS/s of real samples gives. The highest leaves room above the fastest GNSS front ends.</summary>
    private const double MinRateHz = 1e6;
    private const double MaxRateHz = 130e6;

    /// <summary>
    /// An aided channel takes a dozen frames to find its codes and settle, which a recording shorter than this cannot spare.
    /// </summary>
    private const double BriefSeconds = 0.3;

    /// <summary>So its frames are this many times shorter.</summary>
    private const int BriefFrameFactor = 4;

    /// <summary>Reading is serial, so more threads than this only wait.</summary>
    private const int MaxUsefulThreads = 4;

    /// <summary>Frames that the workers may run ahead while the consumer searches.</summary>
    private const int Backlog = 48;

    /// <summary>The same where each frame keeps its samples, which take up to 20 bytes each.</summary>
    private const int BacklogWithSamples = 6;

    /// <summary>A blind search takes longest, so without master channels the workers may run ahead by this much memory.</summary>
    private const int BlindBacklogBytes = 40 << 20;

    /// <summary>Frames with a notch before the user is told of it.</summary>
    private const int PersistentFrames = 10;

    private readonly ConcurrentStack<PlaneBuffer> spareNarrow = [];
    private readonly int[] notchedFrames = new int[2];
    private FrameRequest? request;
    private SampleKeeper? keeper;

    public SourceInfo Info => source.Info;

    public FrameLayout Configure(FrameRequest request)
    {
        this.request = request;
        bool brief = request.Mode == ReceiverMode.Auto && Info.Length < BriefSeconds * Info.RateHz;
        int dumpLength = VectorWidths.RoundUp(DumpPool.DumpLengthAt(Info.RateHz) / (brief ? BriefFrameFactor : 1));
        pool ??= new DumpPool(request.Lags, dumpLength, request.ChipLines, Info.Plan);
        return pool.Layout;
    }

    /// <summary>Refuses a rate that the receiver cannot work at.</summary>
    public static void CheckRate(SourceInfo info)
    {
        if (info.RateHz is not (>= MinRateHz and <= MaxRateHz))
        {
            throw new InputException(
                info.Name,
                FormattableString.Invariant(
                    $"its rate, {info.RateHz / 1e6:G6} MS/s of complex samples, is outside {MinRateHz / 1e6} to {MaxRateHz / 1e6}"),
                "Check the rate, which is in samples per second (such as 24e6).");
        }
    }

    public IEnumerable<Frame> Frames(CancellationToken stop)
    {
        if (request is null || pool is null)
        {
            throw new InvalidOperationException("Configure comes first.");
        }

        var reader = new FrameReader(source, request.Lags, pool.DumpLength * DumpPool.Dumps);
        bool all = request.Mode == ReceiverMode.Auto;

        // Codeless channels are aided by GPS alone, since no other system sends P(Y).
        OpenPair gps = pool.Layout.Plan.Pairs[0];
        IReadOnlyList<OpenPair> pairs =
            all ? request.Pairs ?? pool.Layout.Plan.Pairs : [gps with { Satellites = [.. gps.Satellites.Take(CaCode.MaxPrn)] }];
        MasterTracker? master = request.Mode == ReceiverMode.Codeless ? null : new MasterTracker(Info.RateHz, reader.FrameLength, pairs);
        int threads = request.Threads > 0 ? request.Threads : Math.Min(Environment.ProcessorCount, MaxUsefulThreads);
        int backlog = request.Mode switch
        {
            ReceiverMode.Auto => BacklogWithSamples,
            ReceiverMode.Codeless => Math.Max(Backlog, BlindBacklogBytes / pool.FrameBytes),
            _ => Backlog,
        };

        // With two passes over the samples, each leaves a core to the other.
        int workers = all ? Math.Max(1, threads - 1) : threads;
        keeper = all ? new SampleKeeper(reader, pool.Layout, workers) : null;
        IEnumerable<Result> results = OrderedWorkers.Run(workers, backlog, () => NewReader(reader, pool, request, master), stop);
        results = WithBlankingWarnings(results, reader.FrameLength);
        if (master is null)
        {
            return results.Select(Note);
        }

        IEnumerable<Frame> Apart(IEnumerable<Frame> stage, int ahead) => threads == 1 ? stage : stage.OnOwnThread(ahead);
        IEnumerable<Frame> frames = Apart(results.Then(result => Track(master, result), master.Flush), backlog);
        if (!all)
        {
            return frames;
        }

        var second = new SecondPass(pool.Layout, request);
        return Apart(Apart(frames.Select(second.TrackOpenCodes), backlog).Select(second.Finish), Backlog);
    }

    private Func<Func<Result>?> NewReader(FrameReader reader, DumpPool dumps, FrameRequest settings, MasterTracker? master)
    {
        var worker = new FrameWorker(reader, dumps, Info, settings.LoErrorHz, keeper);
        return () => reader.Read(worker.Samples) is not var (index, gap) ? null : () =>
        {
            PlaneBuffer? narrow = master is null ? null
                : spareNarrow.TryPop(out PlaneBuffer? spare) ? spare : new PlaneBuffer(reader.FrameLength / master.Decimation);
            (Frame frame, double? l1NotchHz, double? l2NotchHz, int l1Blanked, int l2Blanked) = worker.Correlate(index, narrow);
            return new Result(frame with { Gap = gap }, narrow, l1NotchHz, l2NotchHz, l1Blanked, l2Blanked);
        };
    }

    /// <summary>Holds one frame back, so that the last can carry the totals.</summary>
    private IEnumerable<Result> WithBlankingWarnings(IEnumerable<Result> results, int frameLength)
    {
        var l1 = new BlankingTally(FrequencyBand.L1, frameLength, Info.RateHz);
        var l2 = new BlankingTally(Info.Plan.Second, frameLength, Info.RateHz);
        Result? held = null;
        List<Result> Release(Result? next, params SamplesBlanked?[] due)
        {
            Result? Told(Result? result) => result is null || Array.TrueForAll(due, warning => warning is null)
                ? result
                : result with { Frame = result.Frame with { Events = [.. result.Frame.Events, .. due.OfType<ReceiverEvent>()] } };
            (Result? released, held) = next is null ? (Told(held), null) : (held, Told(next));
            return released is null ? [] : [released];
        }

        return results.Then(
            next => Release(next, l1.Add(next.L1Blanked, next.Frame.Seconds), l2.Add(next.L2Blanked, next.Frame.Seconds)),
            () => Release(null, l1.Report(), l2.Report()));
    }

    private List<Frame> Track(MasterTracker master, Result result)
    {
        List<Frame> ready = master.Push(Note(result), result.Narrow!.All);
        spareNarrow.Push(result.Narrow);
        return ready;
    }

    private Frame Note(Result result)
    {
        Frame frame = result.Frame;
        for (int band = 0; band < 2; band++)
        {
            if ((band == 0 ? result.L1NotchHz : result.L2NotchHz) is double hz && notchedFrames[band] < PersistentFrames
                && ++notchedFrames[band] == PersistentFrames)
            {
                var notched = new NarrowBandInterference(band == 0 ? FrequencyBand.L1 : Info.Plan.Second, hz);
                frame = frame with { Events = [.. frame.Events, notched] };
            }
        }

        return frame;
    }

    private sealed record Result(Frame Frame, PlaneBuffer? Narrow, double? L1NotchHz, double? L2NotchHz, int L1Blanked, int L2Blanked);
}
