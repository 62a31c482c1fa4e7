using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>What the channels did in one frame.</summary>
/// <param name="Jumped">The signals jumped together, and every channel has ended.</param>
/// <param name="BlindLost">A blind channel ended, so its satellite is worth searching for.</param>
internal readonly record struct BankStep(bool Jumped, bool BlindLost);

/// <summary>All codeless channels. It alone ends a channel from outside, on evidence that takes more than one of them.</summary>
internal sealed class ChannelBank(bool caSought, Action<ReceiverEvent> raise)
{
    /// <summary>Slips this close in time on a third of the channels are one event: a jump in the samples.</summary>
    private const double SameEventSeconds = 1.5;

    /// <summary>Until this age a channel's loops are still finding their bandwidth, and a phase outlier says nothing.</summary>
    private const double SettledSeconds = 0.5;

    /// <summary>This many blind channels in a row that slip within their first seconds mean that the clock is too noisy.</summary>
    private const int YoungSlips = 6;
    private const double YoungSeconds = 6;

    /// <summary>A channel that starts this soon after one with an untracked neighbour, and this near on the sum tone, has it too.</summary>
    private const double SameNeighbourSeconds = 60, SameNeighbourHz = 15;

    private readonly List<(Chirp Sum, double Seconds)> untracked = [];
    private readonly List<CodelessChannel> live = [], finished = [];
    private readonly List<(double Seconds, int? Lock)> slips = [];
    private readonly CommonStepDetector steps = new();
    private double warnedSeconds = double.NegativeInfinity;
    private int youngSlips;
    private bool warnedOfClock;
    private BankStep step;

    public IReadOnlyList<CodelessChannel> Live => live;

    /// <summary>Sets every channel's NCOs for a frame.</summary>
    public void Steer(Frame frame)
    {
        step = default;
        if (frame.Master.Jumped)
        {
            Jump(frame.Seconds);
        }

        foreach (CodelessChannel channel in live)
        {
            channel.Steer(frame);
        }
    }

    /// <summary>Takes in a channel that a search has started, in place of any blind ones on the same satellite.</summary>
    public void Add(Acquisition started, double seconds)
    {
        untracked.RemoveAll(seen => seconds - seen.Seconds > SameNeighbourSeconds);
        if (untracked.Exists(seen => Math.Abs(seen.Sum.After(seconds - seen.Seconds).Hz - started.Channel.Sum.Hz) < SameNeighbourHz))
        {
            started.Channel.Untracked.Expect();
        }

        started.Replaces.ForEach(channel => channel.Stop(TrackEnd.Superseded));
        live.Add(started.Channel);
    }

    /// <summary>Tracks the frame that the channels were steered for.</summary>
    public BankStep Track(Frame frame)
    {
        int outliers = 0;
        foreach (CodelessChannel channel in live)
        {
            if (channel.End is null)
            {
                channel.Track(frame, live);
                outliers += channel is { PhaseOutlier: true, Fading: false } && channel.AgeSeconds > SettledSeconds ? 1 : 0;
            }
        }

        if (steps.Add(frame.Seconds, live.Select(channel => channel.Phase)) || IsMany(outliers, live.Count))
        {
            Jump(frame.Seconds);
        }

        while (live.Find(channel => channel.End is not null) is CodelessChannel ended)
        {
            live.Remove(ended);
            finished.Add(ended);
            Retire(ended, frame);
        }

        return step;
    }

    /// <summary>Closes the epoch of every channel that had a part in it.</summary>
    public List<ChannelEpoch> CloseEpoch(double middleSeconds, int neededFrames)
    {
        List<ChannelEpoch> all = [.. finished.Concat(live).Select(channel => channel.CloseEpoch(middleSeconds, neededFrames))];
        finished.Clear();
        return all;
    }

    /// <summary>Ends a channel, if it is one of these, whose rows have shown a fault.</summary>
    public void End(ChannelId id, TrackEnd reason) => live.Find(channel => channel.Id == id)?.Stop(reason);

    /// <summary>Ends every channel, at a break in the input.</summary>
    public void EndAll(TrackEnd reason)
    {
        live.ForEach(channel => channel.Stop(reason));
        finished.AddRange(live);
        live.Clear();
    }

    private static bool IsMany(int some, int all) => some >= Math.Max(2, all / 3.0);

    private void Retire(CodelessChannel ended, Frame frame)
    {
        double seconds = frame.Seconds;
        bool slipped = ended.End!.Value.IsSlip();
        if (ended.Untracked.Detected)
        {
            untracked.Add((new Chirp(0, ended.Sum.Hz, ended.SumRate), seconds));
        }

        if (ended.MasterLock is null)
        {
            step = step with { BlindLost = true };
            youngSlips = slipped && ended.AgeSeconds < YoungSeconds ? youngSlips + 1 : 0;
            if (youngSlips == YoungSlips && !warnedOfClock)
            {
                warnedOfClock = true;
                raise(new ClockTooNoisy(caSought));
            }
        }

        if (!slipped)
        {
            return;
        }

        // Two satellites that cross are held apart by each other's loop, so one's slip is the other's too.
        live.FindAll(other => other.IsCoupledTo(ended)).ForEach(other => other.Stop(TrackEnd.NeighbourSlipped));
        if (ended.End is not (TrackEnd.Jump or TrackEnd.NeighbourSlipped))
        {
            slips.Add((seconds, ended.MasterLock));
        }

        slips.RemoveAll(slip => seconds - slip.Seconds > SameEventSeconds || frame.IsFading(slip.Lock));
        if (IsMany(slips.Count, live.Count + slips.Count) && ended.AgeSeconds > SameEventSeconds)
        {
            Jump(seconds);
        }
    }

    private void Jump(double seconds)
    {
        live.ForEach(channel => channel.Stop(TrackEnd.Jump));
        slips.Clear();
        step = step with { Jumped = true };
        if (seconds - warnedSeconds > 2 * SameEventSeconds)
        {
            raise(new SignalsJumped(seconds));
        }

        warnedSeconds = seconds;
    }
}
