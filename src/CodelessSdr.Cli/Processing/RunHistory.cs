using CodelessSdr.Cli.Reports;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Processing;

/// <summary>What is kept of a run for its closing table and its report, in memory that does not grow with its length.</summary>
internal sealed class RunHistory
{
    /// <summary>Beyond this many tracks, the shortest that has ended is forgotten.</summary>
    public const int MostTracks = 64;

    private readonly List<TrackHistory> tracks = [];

    /// <summary>The tracks that are remembered, in the order in which they began.</summary>
    public IReadOnlyList<TrackHistory> Tracks => tracks;

    public long TrackCount { get; private set; }

    public long RowCount { get; private set; }

    public long FixedRowCount { get; private set; }

    public Epoch? LastEpoch { get; private set; }

    public void Add(Epoch epoch)
    {
        LastEpoch = epoch;
        foreach (TecRow row in epoch.Rows)
        {
            TrackHistory? track = tracks.Find(known => known.First.Track == row.Track);
            if (track is null)
            {
                tracks.Add(track = new TrackHistory(row));
                TrackCount++;
            }

            track.Add(row);
            (RowCount, FixedRowCount) = (RowCount + 1, FixedRowCount + (row.Fix is null ? 0 : 1));
        }

        while (tracks.Count > MostTracks
            && tracks.Where(track => track.Last.TimeSeconds < epoch.TimeSeconds).MinBy(track => track.Count) is { } shortest)
        {
            tracks.Remove(shortest);
        }
    }

    /// <summary>The longest tracks, in the order in which they began.</summary>
    public List<TrackHistory> Longest(int count) => [.. tracks.OrderByDescending(track => track.Count).Take(count).OrderBy(tracks.IndexOf)];

    /// <summary>A line for each track, with its values at its end.</summary>
    public Table Summary()
    {
        var table = new Table("Track", "PRN", "From s", "To s", "El", "Doppler Hz", "C/N0 dB-Hz", "TEC TECU", "Sigma", "State", "Flags");
        foreach (TrackHistory track in tracks)
        {
            TecRow last = track.Last;
            table.Add(
                Csv.Integer(last.Track), Csv.Prn(track.Prn), Csv.Number(track.First.TimeSeconds, 1), Csv.Number(last.TimeSeconds, 1),
                Csv.Number(last.ElevationDegrees, 0), Csv.Number(last.DopplerL1Hz, 1), Csv.Number(track.MeanCn0DbHz, 1),
                Csv.Number(last.Tec, Decimals(last.TecSigma)), Csv.Number(last.TecSigma, Decimals(last.TecSigma)), TecCsv.State(last),
                TecCsv.Flags(track.Marks));
        }

        return table.WithoutEmptyColumns();
    }

    /// <summary>The decimals that show a sigma to two digits, from 1 to 5.</summary>
    public static int Decimals(double sigma) => (int)Math.Clamp(1 - Math.Floor(Math.Log10(sigma)), 1, 5);
}
