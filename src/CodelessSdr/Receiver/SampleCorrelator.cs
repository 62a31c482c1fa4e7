using System.Collections.Concurrent;
using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Open;

namespace CodelessSdr.Receiver;

/// <summary>Turns samples into tone frames on several threads, and tracks L1 C/A beside them when asked.</summary>
internal sealed class SampleCorrelator(ISampleSource source) : IToneSource
{
    /// <summary>The lowest is what 2 MS/s of real samples gives. The highest leaves room above the fastest GNSS front ends.</summary>
    private const double MinRateHz = 1e6, MaxRateHz = 130e6;

    /// <summary>Reading is serial, so more threads than this only wait.</summary>
    private const int MaxUsefulThreads = 4;

    /// <summary>Frames that the workers may run ahead while the consumer searches.</summary>
    private const int Backlog = 48;

    /// <summary>Frames with a notch before the user is told of it.</summary>
    private const int PersistentFrames = 10;

    private readonly ConcurrentStack<PlaneBuffer> spareNarrow = [];
    private readonly int[] notchedFrames = new int[2];
    private ToneRequest? request;
    private DumpPool? pool;

    public SourceInfo Info => source.Info;

    public ToneLayout Configure(ToneRequest request)
    {
        this.request = request;
        pool = new DumpPool(request.Lags, DumpPool.DumpLengthAt(Info.RateHz), request.ChipLines);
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

    public IEnumerable<ToneFrame> Frames(CancellationToken stop)
    {
        if (request is null || pool is null)
        {
            throw new InvalidOperationException("Configure comes first.");
        }

        var reader = new FrameReader(source, request.Lags, pool.DumpLength * DumpPool.Dumps);
        CaTracker? civil = request.Civil ? new CaTracker(Info.RateHz, reader.FrameLength) : null;
        int threads = request.Threads > 0 ? request.Threads : Math.Min(Environment.ProcessorCount, MaxUsefulThreads);
        IEnumerable<Result> results = OrderedWorkers.Run(threads, Backlog, () => NewReader(reader, pool, request, civil), stop);
        results = WithBlankingWarnings(results, reader.FrameLength);
        return civil is null
            ? results.Select(result => Note(result))
            : results.Then(result => Track(civil, result), civil.Flush);
    }

    private Func<Func<Result>?> NewReader(FrameReader reader, DumpPool dumps, ToneRequest settings, CaTracker? civil)
    {
        var worker = new FrameWorker(reader, dumps, Info, settings.LoErrorHz);
        return () => reader.Read(worker.Samples) is not var (index, gap) ? null : () =>
        {
            PlaneBuffer? narrow = civil is null ? null
                : spareNarrow.TryPop(out PlaneBuffer? spare) ? spare : new PlaneBuffer(reader.FrameLength / civil.Decimation);
            (DumpFrame frame, double? l1NotchHz, double? l2NotchHz, int l1Blanked, int l2Blanked) = worker.Correlate(index, narrow);
            frame.Gap = gap;
            return new Result(frame, narrow, l1NotchHz, l2NotchHz, l1Blanked, l2Blanked);
        };
    }

    /// <summary>Holds one frame back, so that the last can carry the totals.</summary>
    private IEnumerable<Result> WithBlankingWarnings(IEnumerable<Result> results, int frameLength)
    {
        BlankingTally l1 = new(1, frameLength, Info.RateHz), l2 = new(2, frameLength, Info.RateHz);
        Result? held = null;
        List<Result> Release(Result? next, params SamplesBlanked?[] due)
        {
            (Result? released, held) = (held, next);
            (next ?? released)?.Frame.Warnings.AddRange(due.OfType<SamplesBlanked>().Select(warning => warning.ToString()));
            return released is null ? [] : [released];
        }

        return results.Then(
            next => Release(next, l1.Add(next.L1Blanked, next.Frame.Seconds), l2.Add(next.L2Blanked, next.Frame.Seconds)),
            () => Release(null, l1.Report(), l2.Report()));
    }

    private List<ToneFrame> Track(CaTracker civil, Result result)
    {
        List<ToneFrame> ready = civil.Push(Note(result), result.Narrow!.All);
        spareNarrow.Push(result.Narrow);
        return ready;
    }

    private DumpFrame Note(Result result)
    {
        for (int band = 0; band < 2; band++)
        {
            if ((band == 0 ? result.L1NotchHz : result.L2NotchHz) is double hz && notchedFrames[band] < PersistentFrames
                && ++notchedFrames[band] == PersistentFrames)
            {
                string where = FormattableString.Invariant($"{hz / 1e3:+0.0;-0.0} kHz from its carrier");
                result.Frame.Warnings.Add($"L{band + 1} has narrow-band interference {where}. It is notched out while it lasts.");
            }
        }

        return result.Frame;
    }

    private sealed record Result(DumpFrame Frame, PlaneBuffer? Narrow, double? L1NotchHz, double? L2NotchHz, int L1Blanked, int L2Blanked);
}
