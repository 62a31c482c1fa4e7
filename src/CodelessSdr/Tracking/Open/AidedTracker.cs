using System.Runtime.InteropServices;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Loops;
using MathNet.Numerics;

namespace CodelessSdr.Tracking.Open;

/// <summary>
/// Acquires and tracks L2C for every C/A lock. C/A gives the Doppler and the code phase within a millisecond. That leaves 20 places for
/// CM, and then 75 for CL.
/// </summary>
/// <param name="shape">The correlators.</param>
/// <param name="frameSeconds">The length of a frame.</param>
/// <param name="delaySeconds">About how much later L2 arrives. A chip is wider than all the delays that there can be.</param>
internal sealed class AidedTracker(CorrelatorShape shape, double frameSeconds, double delaySeconds)
{
    public const int ModerateMilliseconds = 20, LongMilliseconds = 1500;

    /// <summary>Each code is searched for this long, which finds L2C of about 28 dB-Hz.</summary>
    private const double DwellSeconds = 0.2;

    /// <summary>The chance that noise in one place passes for CM in one look. CL is then searched in vain.</summary>
    private const double ModerateFalseAlarm = 1e-6;

    private readonly LockTable<State> locks = new(_ => new State());
    private readonly List<Replica> replicas = [];
    private OpenSums[] sums = [];
    private int channels;

    /// <summary>The millisecond of CL's period at a lock's code period zero, once L2C is tracked.</summary>
    public long? PeriodZero(int lockNumber) => locks[lockNumber]?.Loops?.PeriodZero;

    /// <summary>Whether L2C is being searched for under a lock for the first time, so that its answer is worth waiting for.</summary>
    public bool IsPending(int lockNumber) => locks[lockNumber] is { Loops: null, Backoff.Failures: 0 };

    public void Track(Frame frame, ICodeCorrelator samples, List<PairMeasurement> measured)
    {
        List<(MasterMeasurement Ca, State State)> held = locks.Follow(frame.Master.Measurements);
        replicas.Clear();
        foreach ((MasterMeasurement ca, State state) in held)
        {
            state.First = replicas.Count;
            Request(ca, state, frame.Seconds);
        }

        sums = sums.Length < replicas.Count ? new OpenSums[replicas.Count] : sums;
        samples.Correlate(CollectionsMarshal.AsSpan(replicas), sums);
        foreach ((MasterMeasurement ca, State state) in held)
        {
            if (state.Loops is not null)
            {
                measured.Add(Measure(state, frame.Seconds));
            }
            else if (state.Long is not null)
            {
                SearchLong(ca, state, frame.Seconds);
            }
            else if (state.Backoff.IsDue(frame.Seconds))
            {
                SearchModerate(state, frame.Seconds);
            }
        }
    }

    private void Request(MasterMeasurement ca, State state, double seconds)
    {
        if (state.Loops is not null)
        {
            replicas.Add(state.Loops.Steer(ca));
        }
        else if (state.Long is not null)
        {
            state.Long.Request(ca, replicas);
        }
        else
        {
            for (int place = 0; place < ModerateMilliseconds && state.Backoff.IsDue(seconds); place++)
            {
                replicas.Add(Replica.From(ca, Technique.OpenCodes, place, delaySeconds));
            }
        }
    }

    private PairMeasurement Measure(State state, double seconds)
    {
        PairMeasurement measured = state.Loops!.Update(sums[state.First].Pair);
        if (measured.End is not null)
        {
            state.Backoff.ChannelEnded(state.StartedSeconds, seconds);
            state.Loops = null;
        }

        return measured with { Verified = true };
    }

    /// <summary>CM carries symbols, so its frames add by power. Under noise each frame's is a gamma variate of shape 2.</summary>
    private void SearchModerate(State state, double seconds)
    {
        int best = 0;
        for (int place = 0; place < ModerateMilliseconds; place++)
        {
            state.Powers[place] += sums[state.First + place].DataPower;
            best = state.Powers[place] > state.Powers[best] ? place : best;
        }

        if (SpecialFunctions.GammaUpperRegularized(2 * ++state.Frames, state.Powers[best]) < ModerateFalseAlarm)
        {
            IEnumerable<CodeCell> cells = Enumerable.Range(0, LongMilliseconds / ModerateMilliseconds)
                .Select(period => new CodeCell(best + period * ModerateMilliseconds, delaySeconds));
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

    private void SearchLong(MasterMeasurement ca, State state, double seconds)
    {
        if (state.Long!.Add(i => sums[state.First + i].Pilot) is CodeDetection found)
        {
            // CM doubles the power from here on.
            state.Loops = new PairLoops(
                new ChannelId(Technique.OpenCodes, ++channels), found with { Snr = 2 * found.Snr }, ca, seconds, shape, frameSeconds);
            (state.Long, state.StartedSeconds) = (null, seconds);
        }
        else if (state.Long.Failed)
        {
            state.Long = null;
            state.Backoff.Fail(seconds);
        }
    }

    private sealed class State
    {
        public Backoff Backoff;

        /// <summary>CM's power at each place, over so many frames.</summary>
        public double[] Powers { get; } = new double[ModerateMilliseconds];

        public int Frames { get; set; }

        public CodeSearch? Long { get; set; }

        public PairLoops? Loops { get; set; }

        public double StartedSeconds { get; set; }

        /// <summary>Where its replicas begin in this frame's list.</summary>
        public int First { get; set; }
    }
}
