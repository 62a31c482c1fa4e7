using System.Runtime.InteropServices;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.SemiCodeless;

/// <summary>Searches for the P code of every GPS satellite that has a C/A lock, and tracks it semi-codelessly.</summary>
internal sealed class SemiCodelessTracker(FrameLayout layout, GpsTime? start, Restarts restarts)
{
    /// <summary>
    /// Another satellite is a neighbour while its difference tone lies this near, if it has this share of the power. Farther off or
    /// weaker, its codeless product disturbs an epoch by less than the noise that subtracting it would add.
    /// </summary>
    private const double NeighbourHz = 1.5, NeighbourShare = 0.5;

    private readonly CorrelatorShape shape = CorrelatorShape.OfPCode(layout.Lags.RateHz);
    private readonly SearchPlanner planner = new(layout, start);
    private readonly LockTable<State> locks = new(ca => new State(new SatelliteTime(ca.Pair.Second.LongMilliseconds)));
    private readonly List<Replica> replicas = [];
    private PSums[] sums = [];
    private int channels;

    public void Track(Frame frame, ICodeCorrelator samples, List<PairMeasurement> measured)
    {
        if (frame.Master.Jumped || frame.Gap is { AlignmentLost: true })
        {
            planner.NoteJump();
        }

        List<(MasterMeasurement Ca, State State)> held =
            locks.Follow(frame.Master.Measurements.Where(ca => ca.Satellite.System == GnssSystem.Gps));
        foreach (NavigationBit bit in frame.Master.Bits)
        {
            if (locks[bit.Lock] is State state && state.Time.Add(bit))
            {
                state.Restart();
            }
        }

        replicas.Clear();
        planner.OffsetHz = frame.SearchOffsetHz;
        foreach ((MasterMeasurement ca, State state) in held)
        {
            int open = Array.FindIndex(frame.Pairs, pair => pair.Master.Lock == ca.Lock);
            state.Time.FromLongCode = open < 0 ? null : frame.Pairs[open].PeriodZero;
            state.First = replicas.Count;
            if (state is { Channel: null, Search: null } && state.Backoff.IsDue(frame.Seconds))
            {
                Plan(ca, state, held, frame);
            }

            // The open signal on L2 shows that band's fades far better than the product does.
            state.Channel?.Request(ca with { Fading = frame.IsFading(ca.Lock) }, HasNeighbour(ca, held), replicas);
            state.Search?.Request(ca, replicas);
        }

        sums = sums.Length < replicas.Count ? new PSums[replicas.Count] : sums;
        samples.Correlate(CollectionsMarshal.AsSpan(replicas), sums);
        bool newlyProven = false;
        foreach ((MasterMeasurement ca, State state) in held)
        {
            if (state.Channel is not null)
            {
                measured.Add(Measure(state, frame.Seconds));
                newlyProven |= measured[^1] is { Verified: true, End: null } last && planner.Prove(ca, last.PeriodZero, frame.Seconds);
            }
            else if (state.Search is not null)
            {
                Search(ca, state, frame.Seconds);
            }
        }

        foreach ((_, State state) in newlyProven ? held : [])
        {
            state.Restart();
        }
    }

    private static bool HasNeighbour(MasterMeasurement own, List<(MasterMeasurement Ca, State State)> held) => held.Exists(other =>
        other.Ca.Lock != own.Lock && other.Ca.Cn0Hz > NeighbourShare * own.Cn0Hz
        && Math.Abs(other.Ca.Carrier.Hz - own.Carrier.Hz) * Tones.DifferencePerL1 < NeighbourHz * other.Ca.Cn0Hz / own.Cn0Hz);

    private void Plan(MasterMeasurement ca, State state, List<(MasterMeasurement Ca, State State)> held, Frame frame)
    {
        double seconds = frame.Seconds;
        state.Search = planner.AtKnownTime(ca, state.Time, seconds, state.Backoff.Failures);
        state.AroundStart = state.Search is null;

        // One satellite at a time searches around the start, and only until one has a channel.
        if (state.AroundStart && !frame.SearchingLocks.Contains(ca.Lock)
            && !held.Exists(other => other.State is { Channel: not null } or { Search: not null, AroundStart: true }))
        {
            state.Search = planner.AroundStart(ca, state.Time, seconds, state.Backoff.Failures);
        }
    }

    private void Search(MasterMeasurement ca, State state, double seconds)
    {
        if (state.Search!.Add(i => sums[state.First + i].Product) is CodeDetection found)
        {
            var id = new ChannelId(Technique.SemiCodeless, ++channels);
            var loops = new PairLoops(id, found, ca, seconds, (shape, shape), layout.FrameSeconds);
            (state.Channel, state.Search, state.StartedSeconds) = (new SemiCodelessChannel(loops, layout.FrameSeconds), null, seconds);
        }
        else if (state.Search.Failed)
        {
            if (!state.Search.IsOneFrame)
            {
                state.Backoff.Fail(seconds);
            }

            state.Search = null;
        }
    }

    private PairMeasurement Measure(State state, double seconds)
    {
        PairMeasurement measured = restarts.Apply(state.Channel!.Update(sums.AsSpan(state.First)), seconds);
        if (measured.End is not null)
        {
            state.Backoff.ChannelEnded(state.StartedSeconds, seconds);
            state.Channel = null;
        }

        return measured;
    }

    private sealed class State(SatelliteTime time)
    {
        public Backoff Backoff;

        public SatelliteTime Time => time;

        public CodeSearch? Search { get; set; }

        /// <summary>Whether the search is one around the start.</summary>
        public bool AroundStart { get; set; }

        public SemiCodelessChannel? Channel { get; set; }

        public double StartedSeconds { get; set; }

        /// <summary>Where its replicas begin in this frame's list.</summary>
        public int First { get; set; }

        /// <summary>More is known of the time, so any search begins again at once.</summary>
        public void Restart() => (Search, Backoff) = (null, default);
    }
}
