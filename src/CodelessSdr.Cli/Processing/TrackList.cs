using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Processing;

/// <summary>The tracks of one pair of signals, in memory that does not grow with a run's length.</summary>
internal sealed class TrackList
{
    /// <summary>So many are remembered, which is more than a chart can show.</summary>
    public const int MostTracks = 64;

    private readonly List<TrackHistory> kept = [];

    /// <summary>The tracks that are remembered, in the order in which they began.</summary>
    public IReadOnlyList<TrackHistory> Kept => kept;

    public long TrackCount { get; private set; }

    public long RowCount { get; private set; }

    /// <summary>The longest tracks, in the order in which they began.</summary>
    public List<TrackHistory> Longest(int count) =>
        [.. kept.OrderByDescending(track => track.Count).Take(count).OrderBy(track => track.First.Track)];

    /// <summary>Adds an epoch's rows. Beyond <see cref="MostTracks"/>, the shortest track that has ended is forgotten.</summary>
    public void Add(IEnumerable<IRow> rows, double epochSeconds)
    {
        foreach (IRow row in rows)
        {
            TrackHistory? track = kept.Find(known => known.First.Track == row.Track);
            if (track is null)
            {
                kept.Add(track = new TrackHistory(row));
                TrackCount++;
            }

            track.Add(row);
            RowCount++;
        }

        while (kept.Count > MostTracks
            && kept.Where(track => track.Last.TimeSeconds < epochSeconds).MinBy(track => track.Count) is { } shortest)
        {
            kept.Remove(shortest);
        }
    }
}
