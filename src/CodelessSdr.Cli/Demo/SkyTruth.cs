using CodelessSdr.Cli.Processing;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Cli.Demo;

/// <summary>A simulated sky's truth, matched to the receiver's rows by Doppler.</summary>
internal sealed class SkyTruth(Sky sky, string biases) : ITruth
{
    /// <summary>Far above a track's error in Doppler, and far below the spacing of the demonstration's satellites.</summary>
    private const double MatchHz = 5;

    public string Biases => biases;

    public double? Tecu(TecRow row) => Match(row) is { } prn ? sky.At(prn, row.TimeSeconds).Tecu : null;

    /// <summary>Each track's last row, and for one that was fixed its first row and the rows on both sides of the fix.</summary>
    public Table Comparison(RunHistory history)
    {
        var table = new Table("Track", "PRN", "Time s", "C/N0 dB-Hz", "State", "True TEC", "Measured", "Error", "Sigma");
        foreach (TrackHistory track in history.Tracks)
        {
            TecRow?[] shown = track.FirstFix is var (before, after) ? [track.First, before, after, track.Last] : [track.Last];
            int decimals = track.FirstFix is null ? 2 : 4;
            foreach (TecRow row in shown.OfType<TecRow>().Distinct())
            {
                table.Add(
                    Csv.Integer(row.Track), row.Prn is null ? $"({Match(row)})" : Csv.Prn(row.Prn), Csv.Number(row.TimeSeconds, 1),
                    Csv.Number(track.MeanCn0DbHz, 1), TecCsv.State(row), Csv.Number(Tecu(row), decimals), Csv.Number(row.Tec, decimals),
                    Csv.Number(row.Tec - Tecu(row), decimals), Csv.Number(row.TecSigma, decimals));
            }
        }

        return table;
    }

    private SatelliteId? Match(TecRow row) => sky.Satellites.Cast<SatelliteId?>()
        .FirstOrDefault(prn => Math.Abs(sky.At(prn!.Value, row.TimeSeconds).DopplerL1Hz - row.DopplerL1Hz) < MatchHz);
}
