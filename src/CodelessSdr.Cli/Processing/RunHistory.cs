using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Processing;

/// <summary>What is kept of a run for its closing table and its report, in memory that does not grow with its length.</summary>
internal sealed class RunHistory
{
    /// <summary>The tracks of P(Y).</summary>
    public TrackList PCode { get; } = new();

    /// <summary>The tracks of the open signals.</summary>
    public TrackList Open { get; } = new();

    public MultipathSky PCodeMultipath { get; } = new();

    public MultipathSky OpenMultipath { get; } = new();

    public IEnumerable<TrackHistory> Tracks => PCode.Kept.Concat(Open.Kept);

    public long RowCount => PCode.RowCount + Open.RowCount;

    public long FixedRowCount { get; private set; }

    public Epoch? LastEpoch { get; private set; }

    /// <summary>The decimals that show a sigma to two digits, from 1 to 5.</summary>
    public static int Decimals(double sigma) => (int)Math.Clamp(1 - Math.Floor(Math.Log10(sigma)), 1, 5);

    public void Add(Epoch epoch)
    {
        LastEpoch = epoch;
        PCode.Add(epoch.Rows, epoch.TimeSeconds);
        Open.Add(epoch.PairRows, epoch.TimeSeconds);
        AddTo(PCodeMultipath, epoch.Rows);
        AddTo(OpenMultipath, epoch.PairRows);
        FixedRowCount += epoch.Rows.Count(row => row.Fix is not null);
        foreach (TrackHistory track in Open.Kept)
        {
            if (track.Last.TimeSeconds == epoch.TimeSeconds
                && epoch.Rows.FirstOrDefault<IRow>(row => row.Id == track.Id) is { } other)
            {
                track.Compare(other);
            }
        }
    }

    /// <summary>A line for each track, with its values at its end.</summary>
    public Table Summary() => Summary(Tracks, _ => "");

    /// <summary>The same for some tracks, with why each ended.</summary>
    public Table Summary(IEnumerable<TrackHistory> tracks, Func<TrackHistory, string> end)
    {
        bool realigned = Tracks.DistinctBy(track => track.Last.Alignment).Count() > 1;
        var table = new Table(
            "Track", "PRN", "From s", "To s", "El", "Doppler Hz", "C/N0 dB-Hz", "TEC TECU", "Sigma", "State", "Flags", "Technique",
            "Alignment", "Ended because");
        foreach (TrackHistory track in tracks)
        {
            IRow last = track.Last;
            table.Add(
                Csv.Integer(last.Track), $"{track.Id}", Csv.Number(track.First.TimeSeconds, 1), Csv.Number(last.TimeSeconds, 1),
                Csv.Number(last.ElevationDegrees, 0), Csv.Number(last.DopplerL1Hz, 1), Csv.Number(track.MeanCn0DbHz, 1),
                Csv.Number(last.Tec, Decimals(last.TecSigma)), Csv.Number(last.TecSigma, Decimals(last.TecSigma)),
                RowCsv.State(last), RowCsv.Flags(track.Marks), track.Techniques,
                realigned ? Csv.Integer(last.Alignment) : "", end(track));
        }

        return table.WithoutEmptyColumns();
    }

    private static void AddTo(MultipathSky sky, IEnumerable<IRow> rows)
    {
        foreach (IRow row in rows)
        {
            if (row is { Id: { } satellite, AzimuthDegrees: { } azimuth, ElevationDegrees: { } elevation }
                && (row.Marks & (RowMarks.Fade | RowMarks.Crossing)) == 0)
            {
                sky.Add(satellite, row.TimeSeconds, azimuth, elevation, row.TecCode - row.Tec, row.DelaySigmaNs * row.Signals.TecuPerNs);
            }
        }
    }
}
