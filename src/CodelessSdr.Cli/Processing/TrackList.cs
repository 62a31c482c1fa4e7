using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Processing;

/// <summary>The tracks of one pair of signals, in memory that does not grow with a run's length.</summary>
internal sealed class TrackList
{
    private readonly List<TrackHistory> kept = [];

    /// <summary>The tracks that are remembered, in the order in which they began.</summary>
    public IReadOnlyList<TrackHistory> Kept => kept;

    public long TrackCount { get; private set; }

    public long RowCount { get; private set; }

    /// <summary>Adds an epoch's rows. Beyond <see cref="RunHistory.MostTracks"/>, the shortest track that has ended is forgotten.</summary>
    public void Add(IEnumerable<TecRow> rows, double epochSeconds)
    {
        foreach (TecRow row in rows)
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

        while (kept.Count > RunHistory.MostTracks
            && kept.Where(track => track.Last.TimeSeconds < epochSeconds).MinBy(track => track.Count) is { } shortest)
        {
            kept.Remove(shortest);
        }
    }
}
