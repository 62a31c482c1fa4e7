using System.Runtime.InteropServices;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Loops;
using MathNet.Numerics;

namespace CodelessSdr.Tracking.Open;

/// <summary>
/// Acquires and tracks the second signal of every master lock. That gives the Doppler, and the code phase within its own code. What is left
/// is searched in two steps: the places of the second signal's short code, and then those of its long code.
/// </summary>
/// <param name="rateHz">The rate of the samples.</param>
/// <param name="frameSeconds">The length of a frame.</param>
/// <param name="delaySeconds">About how much later the second band arrives. A chip is wider than all the delays that there can be.</param>
/// <param name="restarts">The channels to end.</param>
internal sealed class AidedTracker(double rateHz, double frameSeconds, double delaySeconds, Restarts restarts)
{
    /// <summary>Each code is searched for this long, which finds a signal of about 28 dB-Hz.</summary>
    private const double DwellSeconds = 0.2;

    /// <summary>The chance that noise in one place passes for the short code in one look. The long one is then searched in vain.</summary>
    private const double ShortFalseAlarm = 1e-6;

    private readonly LockTable<State> locks = new(master => new State(master.Pair.Second));
    private readonly CorrelatorShape shape = CorrelatorShape.Of(CaCode.ChipHz, rateHz);
    private readonly List<Replica> replicas = [];
    private OpenSums[] sums = [];
    private int channels;

    /// <summary>The millisecond of the long code at which a lock's count began, once that code is tracked.</summary>
    public long? PeriodZero(int lockNumber) => locks[lockNumber]?.Loops?.PeriodZero;

    /// <summary>Whether a lock's first search goes on, so that its answer is worth waiting for.</summary>
    public bool IsPending(int lockNumber) => locks[lockNumber] is { Loops: null, Backoff.Failures: 0 };

    public void Track(Frame frame, ICodeCorrelator samples, List<PairMeasurement> measured)
    {
        List<(MasterMeasurement Master, State State)> held = locks.Follow(frame.Master.Measurements);
        replicas.Clear();
        foreach ((MasterMeasurement master, State state) in held)
        {
            state.First = replicas.Count;
            Request(master, state, frame.Seconds);
        }

        sums = sums.Length < replicas.Count ? new OpenSums[replicas.Count] : sums;
        samples.Correlate(CollectionsMarshal.AsSpan(replicas), sums);
        foreach ((MasterMeasurement master, State state) in held)
        {
            if (state.Loops is not null)
            {
                measured.Add(Measure(state, frame.Seconds));
            }
            else if (state.Long is not null)
            {
                SearchLong(master, state, frame.Seconds);
            }
            else if (state.Backoff.IsDue(frame.Seconds))
            {
                SearchShort(state, frame.Seconds);
            }
        }
    }

    private void Request(MasterMeasurement master, State state, double seconds)
    {
        if (state.Loops is not null)
        {
            replicas.Add(state.Loops.Steer(master));
        }
        else if (state.Long is not null)
        {
            state.Long.Request(master, replicas);
        }
        else
        {
            for (int place = 0; place < state.Powers.Length && state.Backoff.IsDue(seconds); place++)
            {
                replicas.Add(Replica.From(master, Technique.OpenCodes, place, delaySeconds));
            }
        }
    }

    private PairMeasurement Measure(State state, double seconds)
    {
        PairMeasurement measured = restarts.Apply(state.Loops!.Update(sums[state.First].Pair), seconds);
        if (measured.End is not null)
        {
            state.Backoff.ChannelEnded(state.StartedSeconds, seconds);
            state.Loops = null;
        }

        return measured with { Verified = true };
    }

    /// <summary>The short code carries symbols, so its frames add by power. Under noise each frame's is a gamma variate of shape 2.</summary>
    private void SearchShort(State state, double seconds)
    {
        int best = 0;
        for (int place = 0; place < state.Powers.Length; place++)
        {
            state.Powers[place] += sums[state.First + place].DataPower;
            best = state.Powers[place] > state.Powers[best] ? place : best;
        }

        if (SpecialFunctions.GammaUpperRegularized(2 * ++state.Frames, state.Powers[best]) < ShortFalseAlarm)
        {
            IEnumerable<CodeCell> cells = Enumerable.Range(0, state.Signal.LongMilliseconds / state.Powers.Length)
                .Select(period => new CodeCell(best + period * state.Powers.Length, delaySeconds));
            state.Long = new CodeSearch(Technique.OpenCodes, cells, frameSeconds, DwellSeconds);
        }
        else if (state.Frames * frameSeconds >= DwellSeconds)
        {
            state.Backoff.Fail(seconds);
        }
        else
        {
            return;
        }

        state.Frames = 0;
        Array.Clear(state.Powers);
    }

    private void SearchLong(MasterMeasurement master, State state, double seconds)
    {
        if (state.Long!.Add(i => sums[state.First + i].Pilot) is CodeDetection found)
        {
            // The data component doubles the power from here on.
            state.Loops = new PairLoops(
                new ChannelId(Technique.OpenCodes, ++channels), found with { Snr = 2 * found.Snr }, master, seconds, shape, frameSeconds);
            (state.Long, state.StartedSeconds) = (null, seconds);
        }
        else if (state.Long.Failed)
        {
            state.Long = null;
            state.Backoff.Fail(seconds);
        }
    }

    private sealed class State(OpenSignal signal)
    {
        public Backoff Backoff;

        public OpenSignal Signal => signal;

        /// <summary>The short code's power at each place, over so many frames.</summary>
        public double[] Powers { get; } = new double[signal.ShortMilliseconds];

        public int Frames { get; set; }

        public CodeSearch? Long { get; set; }

        public PairLoops? Loops { get; set; }

        public double StartedSeconds { get; set; }

        /// <summary>Where its replicas begin in this frame's list.</summary>
        public int First { get; set; }
    }
}
