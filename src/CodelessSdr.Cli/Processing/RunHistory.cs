using CodelessSdr.Cli.Reports;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Processing;

/// <summary>What is kept of a run for its closing table and its report, in memory that does not grow with its length.</summary>
internal sealed class RunHistory
{
    /// <summary>So many P(Y) tracks are remembered, and as many of L2C.</summary>
    public const int MostTracks = 64;

    private readonly TrackList p = new(), l2c = new();

    /// <summary>The P(Y) tracks that are remembered, in the order in which they began.</summary>
    public IReadOnlyList<TrackHistory> Tracks => p.Kept;

    public long TrackCount => p.TrackCount;

    public long RowCount => p.RowCount;

    /// <summary>The same for L2C, whose rows are kept as those of <see cref="Technique.L2c"/>.</summary>
    public IReadOnlyList<TrackHistory> L2cTracks => l2c.Kept;

    public long L2cTrackCount => l2c.TrackCount;

    public long L2cRowCount => l2c.RowCount;

    public long FixedRowCount { get; private set; }

    public Epoch? LastEpoch { get; private set; }

    /// <summary>The decimals that show a sigma to two digits, from 1 to 5.</summary>
    public static int Decimals(double sigma) => (int)Math.Clamp(1 - Math.Floor(Math.Log10(sigma)), 1, 5);

    /// <summary>An L2C row in the form that the tables and the charts take. It has no tones, and is never fixed.</summary>
    public static TecRow AsTecRow(L2cRow row) => new()
    {
        Technique = Technique.L2c,
        TimeSeconds = row.TimeSeconds,
        GpsTime = row.GpsTime,
        Track = row.Track,
        Prn = row.Prn,
        DopplerL1Hz = row.DopplerL1Hz,
        Cn0DbHz = row.Cn0DbHz,
        DelayNs = row.DelayNs,
        DelaySigmaNs = row.DelaySigmaNs,
        T1Ns = double.NaN,
        T2Ns = double.NaN,
        TecPhase = row.TecPhase,
        TecPhaseSigma = row.TecPhaseSigma,
        Tec = row.Tec,
        TecSigma = row.TecSigma,
        Marks = row.Marks,
        AzimuthDegrees = row.AzimuthDegrees,
        ElevationDegrees = row.ElevationDegrees,
        Alignment = row.Alignment,
        S4 = row.L1Scintillation?.S4,
        L1Scintillation = row.L1Scintillation,
        L2cScintillation = row.L2cScintillation,
    };

    public void Add(Epoch epoch)
    {
        LastEpoch = epoch;
        p.Add(epoch.Rows, epoch.TimeSeconds);
        l2c.Add(epoch.L2cRows.Select(AsTecRow), epoch.TimeSeconds);
        FixedRowCount += epoch.Rows.Count(row => row.Fix is not null);
        foreach (TrackHistory track in l2c.Kept)
        {
            if (track.Last.TimeSeconds == epoch.TimeSeconds && epoch.Rows.FirstOrDefault(row => row.Prn == track.Prn) is { } other)
            {
                track.Compare(other);
            }
        }
    }

    /// <summary>The longest P(Y) tracks, in the order in which they began.</summary>
    public List<TrackHistory> Longest(int count) =>
        [.. Tracks.OrderByDescending(track => track.Count).Take(count).OrderBy(track => track.First.Track)];

    /// <summary>A line for each track, with its values at its end.</summary>
    public Table Summary() => Summary([.. Tracks, .. L2cTracks], _ => "");

    /// <summary>The same for some tracks, with why each ended.</summary>
    public Table Summary(IEnumerable<TrackHistory> tracks, Func<TrackHistory, string> end)
    {
        bool realigned = Tracks.Concat(L2cTracks).DistinctBy(track => track.Last.Alignment).Count() > 1;
        var table = new Table(
            "Track", "PRN", "From s", "To s", "El", "Doppler Hz", "C/N0 dB-Hz", "TEC TECU", "Sigma", "State", "Flags", "Technique",
            "Alignment", "Ended because");
        foreach (TrackHistory track in tracks)
        {
            TecRow last = track.Last;
            table.Add(
                Csv.Integer(last.Track), Csv.Prn(track.Prn), Csv.Number(track.First.TimeSeconds, 1), Csv.Number(last.TimeSeconds, 1),
                Csv.Number(last.ElevationDegrees, 0), Csv.Number(last.DopplerL1Hz, 1), Csv.Number(track.MeanCn0DbHz, 1),
                Csv.Number(last.Tec, Decimals(last.TecSigma)), Csv.Number(last.TecSigma, Decimals(last.TecSigma)),
                last.Technique == Technique.L2c ? "" : TecCsv.State(last), TecCsv.Flags(track.Marks), track.Techniques,
                realigned ? Csv.Integer(last.Alignment) : "", end(track));
        }

        return table.WithoutEmptyColumns();
    }
}
