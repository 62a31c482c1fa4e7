using CodelessSdr.Gps;
using CodelessSdr.Monitoring;
using CodelessSdr.Receiver;

namespace CodelessSdr.Formats.Results;

/// <summary>The raw 50 Hz amplitude and phase of the open signals, as the lines of high-rate.csv.</summary>
internal static class HighRateCsv
{
    private static readonly CsvLayout<(HighRateSample Sample, GpsTime? Time)> Layout = new(
        ("t_s", row => Csv.Seconds(row.Sample.Seconds)),
        ("gps_time", row => row.Time?.ToString() ?? ""),
        ("prn", row => row.Sample.Carrier.Satellite.ToString()),
        ("signal", row => row.Sample.Carrier.Signal.Name),
        ("lock", row => Csv.Integer(row.Sample.Carrier.Lock)),
        ("amplitude", row => Csv.Scientific(row.Sample.Amplitude)),
        ("phase_cycles", row => Csv.Number(-row.Sample.Carrier.Cycles, 4)));

    public static string Header => Layout.Header;

    public static IEnumerable<string> Rows(Epoch epoch) =>
        epoch.HighRate.Select(sample => Layout.Format((sample, epoch.GpsTime + (sample.Seconds - epoch.TimeSeconds))));
}
