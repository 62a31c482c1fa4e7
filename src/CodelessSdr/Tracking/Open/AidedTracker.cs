using System.Runtime.InteropServices;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.Open;

/// <summary>Searches for the second signal of every master lock, and tracks it.</summary>
internal sealed class AidedTracker(FrameLayout layout, Restarts restarts)
{
    /// <summary>Two codes on L5 correlate at up to −26 dB, so a signal this far under the strongest may be no more than that.</summary>
    private const double CrossCorrelationRatio = 300;

    private readonly LockTable<State> locks = new(_ => new State());
    private readonly Dictionary<OpenSignal, CorrelatorShape> shapes = [];
    private readonly List<Replica> replicas = [];
    private OpenSums[] sums = [];
    private int channels;
    private double strongestCn0Hz;

    /// <summary>How far the second carrier lay from where L1's puts it, in the last search that allowed for any LO error.</summary>
    private double offsetHz;

    /// <summary>Gives the frame with what its channels measured.</summary>
    public Frame Track(Frame frame, ICodeCorrelator samples)
    {
        List<(MasterMeasurement Master, State State)> held = locks.Follow(frame.Master.Measurements);
        bool anyTracked = held.Exists(one => one.State.Loops is not null);
        replicas.Clear();
        foreach ((MasterMeasurement master, State state) in held)
        {
            if (state is { Loops: null, Search: null } && state.Backoff.IsDue(frame.Seconds))
            {
                state.Search = new PairSearch(master.Pair, layout, ChipGrid.SpacingSeconds(Signal.ChipHz, layout.Lags.RateHz));
            }

            // While nothing is tracked, one satellite at a time searches every LO error. The others wait, and cannot lock on an alias.
            if (state.Search is { IsReady: true } && (anyTracked || !held.Exists(one => one.State.Search is { IsOnLongCode: true })))
            {
                state.Search.BeginLongCode(anyTracked ? offsetHz : null);
            }

            state.First = replicas.Count;
            state.Search?.Request(master, offsetHz, replicas);
            if (state.Loops is not null)
            {
                replicas.Add(state.Loops.Steer(master));
            }
        }

        sums = sums.Length < replicas.Count ? new OpenSums[replicas.Count] : sums;
        samples.Correlate(CollectionsMarshal.AsSpan(replicas), sums);
        List<PairMeasurement> measured = [];
        foreach ((MasterMeasurement master, State state) in held)
        {
            if (state.Loops is not null)
            {
                measured.Add(Measure(state, frame.Seconds));
            }
            else if (state.Search is not null)
            {
                Search(master, state, frame.Seconds, anyTracked);
            }
        }

        strongestCn0Hz = measured.Select(one => one.Cn0Hz).DefaultIfEmpty().Max();

        // A channel that has just begun has no measurement yet, and so counts as searching.
        IEnumerable<int> first = held.Where(one => one.State.Backoff.Failures == 0).Select(one => one.Master.Lock);
        return frame with
        {
            Pairs = [.. measured],
            SearchingLocks = [.. first.Except(measured.Select(one => one.Master.Lock))],
            SearchOffsetHz = offsetHz,
        };
    }

    private CorrelatorShape ShapeOf(OpenSignal signal) =>
        shapes.TryGetValue(signal, out CorrelatorShape shape) ? shape : shapes[signal] = CorrelatorShape.Of(signal, layout.Lags.RateHz);

    private PairMeasurement Measure(State state, double seconds)
    {
        PairMeasurement measured = restarts.Apply(state.Loops!.Update(sums[state.First].Pair), seconds);
        if (measured.End is not null)
        {
            state.Backoff.ChannelEnded(state.StartedSeconds, seconds);
            state.Loops = null;
        }

        state.Verified |= measured.Settled && measured.Cn0Hz > strongestCn0Hz / CrossCorrelationRatio;
        return measured with { Verified = state.Verified };
    }

    private void Search(MasterMeasurement master, State state, double seconds, bool offsetKnown)
    {
        if (state.Search!.Add(new ArraySegment<OpenSums>(sums).Slice(state.First)) is CodeDetection found)
        {
            var id = new ChannelId(Technique.OpenCodes, ++channels);
            state.Loops = new PairLoops(
                id, found, master, seconds, (ShapeOf(master.Pair.First), ShapeOf(master.Pair.Second)), layout.FrameSeconds);
            state.StartedSeconds = seconds;
            state.Verified = false;
            state.Search = null;
            offsetHz = offsetKnown ? offsetHz : found.Cell.OffsetHz == 0 ? 0 : found.L2.Hz;
        }
        else if (state.Search.Failed)
        {
            state.Search = null;
            state.Backoff.Fail(seconds);
        }
    }

    private sealed class State
    {
        public Backoff Backoff;

        public PairSearch? Search { get; set; }

        public PairLoops? Loops { get; set; }

        public double StartedSeconds { get; set; }

        /// <summary>Whether its channel has at some time been too strong to be another satellite's cross-correlation.</summary>
        public bool Verified { get; set; }

        /// <summary>Where its replicas begin in this frame's list.</summary>
        public int First { get; set; }
    }
}
