using CodelessSdr.Cli.Processing;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tracking;

namespace CodelessSdr.Cli.Demo;

/// <summary>A simulated sky's truth, matched to the receiver's rows by Doppler.</summary>
internal sealed class SkyTruth(Sky sky, string biases, double intervalSeconds) : ITruth
{
    /// <summary>Far above a track's error in Doppler, and far below the spacing of the demonstration's satellites.</summary>
    private const double MatchHz = 5;

    private readonly List<Error> errors = [];

    public string Biases => biases;

    public double? Tecu(IRow row) => Match(row.TimeSeconds, row.DopplerL1Hz) is { } prn ? sky.At(prn, row.TimeSeconds).Tecu : null;

    /// <summary>Each track's last row, and for one that was fixed its first row and the rows on both sides of the fix.</summary>
    public Table Comparison(RunHistory history)
    {
        var table = new Table("Track", "PRN", "Time s", "C/N0 dB-Hz", "State", "True TEC", "Measured", "Error", "Sigma");
        foreach (TrackHistory track in (sky.Scenario.Plan.HasPCode ? history.PCode : history.Open).Kept)
        {
            IRow?[] shown = track.FirstFix is var (before, after) ? [track.First, before, after, track.Last] : [track.Last];
            int decimals = track.FirstFix is null ? 2 : 4;
            foreach (IRow row in shown.OfType<IRow>().Distinct())
            {
                table.Add(
                    Csv.Integer(row.Track), row.Id?.ToString() ?? $"({Match(row.TimeSeconds, row.DopplerL1Hz)})",
                    Csv.Number(row.TimeSeconds, 1),
                    Csv.Number(track.MeanCn0DbHz, 1), RowCsv.State(row), Csv.Number(Tecu(row), decimals), Csv.Number(row.Tec, decimals),
                    Csv.Number(row.Tec - Tecu(row), decimals), Csv.Number(row.TecSigma, decimals));
            }
        }

        return table;
    }

    public void Add(Epoch epoch)
    {
        foreach (ChannelEpoch channel in epoch.Channels)
        {
            if (channel.Measurement is Measurement now && Match(now.Seconds, now.DopplerL1Hz) is SatelliteId satellite)
            {
                SatelliteState truth = sky.At(satellite, now.Seconds);
                double delay = truth.GroupDelaySeconds(Band.L2) - truth.GroupDelaySeconds(Band.L1);

                // An epoch's phase is a mean over it, which Simpson's rule gives of the truth.
                double TecuAt(double epochs) => sky.At(satellite, now.Seconds + epochs * intervalSeconds).Tecu;
                double mean = (TecuAt(-0.5) + 4 * truth.Tecu + TecuAt(0.5)) / 6;
                double codeTecu = (now.DelaySeconds - delay) / now.Signals.DelaySecondsPerTecu;
                errors.Add(new Error(satellite, channel.Id, now.TecPhase - mean, codeTecu));
            }
        }
    }

    public Table Techniques()
    {
        Technique[] used = [.. errors.Select(error => error.Channel.Technique).Distinct().Order()];
        string[] names = [.. used.Select(one => RowCsv.Name(one, sky.Scenario.Plan))];
        var table = new Table(["PRN", .. names.Select(name => $"Phase, {name}"), .. names.Select(name => $"Code, {name}")]);
        foreach (var satellite in errors.GroupBy(error => error.Satellite).OrderBy(group => group.Key))
        {
            ILookup<Technique, Error> of = satellite.ToLookup(error => error.Channel.Technique);
            table.Add(
            [
                $"{satellite.Key}",
                .. used.Select(one => Rms(of[one].GroupBy(error => error.Channel).SelectMany(PhaseAboutMean), 4)),
                .. used.Select(one => Rms(of[one].Select(error => error.CodeTecu), 2)),
            ]);
        }

        return table;
    }

    /// <summary>Each channel's phase TEC has a constant of its own.</summary>
    private static IEnumerable<double> PhaseAboutMean(IEnumerable<Error> channel) =>
        channel.Select(error => error.PhaseTecu - channel.Average(other => other.PhaseTecu));

    private static string Rms(IEnumerable<double> values, int decimals) =>
        values.Any() ? Csv.Number(Math.Sqrt(values.Average(value => value * value)), decimals) : "";

    private SatelliteId? Match(double seconds, double dopplerHz) => sky.Satellites.Cast<SatelliteId?>()
        .FirstOrDefault(prn => Math.Abs(sky.At(prn!.Value, seconds).DopplerL1Hz - dopplerHz) < MatchHz);

    private sealed record Error(SatelliteId Satellite, ChannelId Channel, double PhaseTecu, double CodeTecu);
}
