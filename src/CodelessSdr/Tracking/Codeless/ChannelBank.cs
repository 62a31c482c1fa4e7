using CodelessSdr.Dsp;
using static System.FormattableString;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>All the channels, and the judgements that take more than one of them.</summary>
internal sealed class ChannelBank(Searcher searcher, Action<string> warn, Action jumped)
{
    /// <summary>Slips this close in time on a third of the channels are one event: a jump in the samples.</summary>
    private const double SameEventSeconds = 1.5;

    /// <summary>Until this age a channel's loops are still finding their width, and a jolt says nothing.</summary>
    private const double SettledSeconds = 0.5;

    /// <summary>This many blind channels in a row that slip within their first seconds mean that the clock is too noisy.</summary>
    private const int YoungSlips = 6;
    private const double YoungSeconds = 6;

    /// <summary>A channel that starts this soon after one that heard a stranger, and this near on the sum tone, has it too.</summary>
    private const double SameStrangerSeconds = 60, SameStrangerHz = 15;

    private readonly List<(Chirp Sum, double Seconds)> strangers = [];
    private readonly List<Channel> finished = [];
    private readonly List<double> slips = [];
    private double warnedSeconds = double.NegativeInfinity;
    private int youngSlips;

    public List<Channel> Live { get; } = [];

    /// <summary>Searches where that is due, and tracks the first of the frames ahead.</summary>
    public void Step(List<ToneFrame> ahead)
    {
        ToneFrame frame = ahead[0];
        if (frame.CivilJumped)
        {
            Jumped(frame.Seconds);
        }

        foreach (Channel channel in Live)
        {
            channel.Steer(frame);
        }

        int older = Live.Count;
        searcher.Search(ahead, Live);
        for (int i = older; i < Live.Count; i++)
        {
            PassOnStranger(Live[i], frame.Seconds);
        }

        int jolted = 0;
        foreach (Channel channel in Live)
        {
            if (!channel.Ended)
            {
                channel.Track(frame, Live);
                jolted += channel.Jolted && channel.AgeSeconds > SettledSeconds ? 1 : 0;
            }
        }

        if (IsMany(jolted, Live.Count))
        {
            Jumped(frame.Seconds);
        }

        while (Live.Find(channel => channel.Ended) is Channel ended)
        {
            Live.Remove(ended);
            finished.Add(ended);
            Judge(ended, frame.Seconds);
        }
    }

    /// <summary>Every channel that has had a part in the epoch now ending.</summary>
    public List<Channel> TakeEpoch()
    {
        List<Channel> all = [.. finished, .. Live];
        finished.Clear();
        return all;
    }

    /// <summary>Ends every arc, at a break in the input.</summary>
    public void EndAll()
    {
        Live.ForEach(channel => channel.End());
        finished.AddRange(Live);
        Live.Clear();
        searcher.Reset();
    }

    private static bool IsMany(int some, int all) => some >= Math.Max(2, all / 3.0);

    private void PassOnStranger(Channel started, double seconds)
    {
        strangers.RemoveAll(heard => seconds - heard.Seconds > SameStrangerSeconds);
        if (strangers.Exists(heard => Math.Abs(heard.Sum.After(seconds - heard.Seconds).Hz - started.Sum.Hz) < SameStrangerHz))
        {
            started.Stranger.Expect();
        }
    }

    private void Judge(Channel ended, double seconds)
    {
        if (ended.Stranger.Heard)
        {
            strangers.Add((new Chirp(0, ended.Sum.Hz, ended.SumRate), seconds));
        }

        if (ended.CaLock is null)
        {
            searcher.NoteLoss(seconds);
            youngSlips = ended.Slipped && ended.AgeSeconds < YoungSeconds ? youngSlips + 1 : 0;
            if (youngSlips == YoungSlips)
            {
                warn("Tracks keep slipping within seconds. Without C/A, weak signals need an OCXO or better; with a TCXO, "
                    + "use --mode auto.");
            }
        }

        if (!ended.Slipped)
        {
            return;
        }

        // Two satellites that cross are held apart by each other's loop, so one's slip is the other's too.
        List<Channel> partners = Live.FindAll(other => other.Entangled(ended));
        partners.ForEach(other => other.End(slipped: true));
        slips.RemoveAll(time => seconds - time > SameEventSeconds);
        if (!ended.Condemned)
        {
            slips.Add(seconds);
        }

        if (IsMany(slips.Count, Live.Count + slips.Count) && ended.AgeSeconds > SameEventSeconds)
        {
            Jumped(seconds);
        }
    }

    private void Jumped(double seconds)
    {
        Live.ForEach(channel => channel.End(slipped: true));
        slips.Clear();
        jumped();
        if (seconds - warnedSeconds > 2 * SameEventSeconds)
        {
            warn(Invariant($"The signals jumped together at {seconds:F1} s: samples were lost without notice, ")
                + "or the clock or the antenna was disturbed. "
                + "All tracks end there. `t_s` does not count what was lost, nor does `gps_time` until the message is read again.");
        }

        warnedSeconds = seconds;
    }
}
