using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>An arc, and its measurement in the epoch that is being closed.</summary>
internal readonly record struct ArcEpoch(Arc Arc, Measurement Now);

/// <summary>
/// The arcs of one pair of signals. Each satellite has one, which its best channel extends, so that a track carries on through a change
/// of technique.
/// </summary>
internal sealed class ArcTable(MultipathSurvey survey, double epochSeconds, Navigator navigator)
{
    /// <summary>So many ended arcs are kept for the report.</summary>
    private const int KeptEnded = 200;

    private readonly List<Arc> live = [];
    private readonly Queue<Arc> ended = [];
    private List<Arc> justEnded = [];
    private int count;

    public IReadOnlyList<Arc> Live => live;

    /// <summary>The latest ended arcs, and the live ones.</summary>
    public IEnumerable<Arc> All => ended.Concat(live).OrderBy(arc => arc.Number);

    /// <summary>Takes every channel's epoch, and gives the arcs that have a measurement, in order, and those that have ended.</summary>
    public (List<ArcEpoch> Measured, List<Arc> Ended) Extend(IReadOnlyList<ChannelEpoch> channels, Drift drift)
    {
        justEnded = [];
        List<ArcEpoch> measured = [];

        // Locks count from 1, so a blind channel's negated number is a key of its own.
        foreach (var satellite in channels.Where(one => one.Measurement is not null).GroupBy(one => one.MasterLock ?? -one.Id.Number))
        {
            ArcEpoch next = Choose([.. satellite.OrderByDescending(one => one.Id.Technique == Technique.SemiCodeless)]);
            double elevation = navigator.Direction(next.Arc.Satellite, next.Now.Seconds)?.ElevationDegrees ?? double.NaN;
            if (next.Arc.TryAdd(next.Now, elevation, drift))
            {
                measured.Add(next);
            }
            else
            {
                Retire(next.Arc, TrackEnd.DelayStep);
            }
        }

        foreach (ChannelEpoch channel in channels)
        {
            if (live.Find(arc => arc.Has(channel.Id)) is Arc arc)
            {
                Update(arc, channel);
            }
        }

        measured.Sort((a, b) => a.Arc.Number.CompareTo(b.Arc.Number));
        return (measured, justEnded);
    }

    /// <summary>The arc and the measurement of one satellite, whose channels are given best first.</summary>
    private ArcEpoch Choose(ChannelEpoch[] ranked)
    {
        ChannelEpoch best = ranked[0];
        Arc? arc = live.Find(other => best.MasterLock is null ? other.Has(best.Id) : other.MasterLock == best.MasterLock);
        ChannelEpoch? member = Array.Find(ranked, one => arc?.Has(one.Id) == true);
        if (arc is not null && member != best && (member is null || !arc.TryJoin(best, member)))
        {
            if (member?.Measurement!.Value.Frames > best.Measurement!.Value.Frames)
            {
                // The better channel began within this epoch, and can join in the next.
                return new ArcEpoch(arc, arc.OnArc(member!));
            }

            Retire(arc, TrackEnd.Superseded);
            arc = null;
        }

        if (arc is null)
        {
            live.Add(arc = new Arc(++count, best, new ArcAverages(survey, epochSeconds)));
        }

        // The others are counted afresh in each epoch, so that one that has slipped cannot take the arc over with its old count.
        foreach (ChannelEpoch other in ranked[1..].Where(one => one.Measurement!.Value.Frames == best.Measurement!.Value.Frames))
        {
            arc.Leave(other.Id);
            arc.TryJoin(other, best);
        }

        return new ArcEpoch(arc, arc.OnArc(best));
    }

    private void Update(Arc arc, ChannelEpoch channel)
    {
        arc.LagProfile = channel.LagProfile ?? arc.LagProfile;
        if (channel.End is TrackEnd reason)
        {
            arc.Leave(channel.Id);
            if (arc.Channels.Count == 0)
            {
                Retire(arc, reason);
            }
        }
    }

    private void Retire(Arc arc, TrackEnd reason)
    {
        arc.End = reason;
        live.Remove(arc);
        justEnded.Add(arc);
        ended.Enqueue(arc);
        if (ended.Count > KeptEnded)
        {
            ended.Dequeue();
        }
    }
}
