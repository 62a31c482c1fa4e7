using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Formats.Results;

/// <summary>A simulation's truth as the lines of CSV files. A column that the results also have has the same name and meaning.</summary>
internal static class TruthCsv
{
    private static readonly (string, Func<Row, string>)[] PColumns =
        [("p1_dbhz", row => Decibels(row.State.L1.PCn0Hz)), ("p2_dbhz", row => Decibels(row.State.L2.PCn0Hz))];

    public static string Header(BandPlan plan) => Layout(plan).Header;

    /// <summary>
    /// The satellites that are up in the middle of each interval of the recording. Dropped samples shorten D, as the recording shows it.
    /// </summary>
    public static IEnumerable<IEnumerable<string>> Epochs(Sky sky, double intervalSeconds, int count)
    {
        CsvLayout<Row> layout = Layout(sky.Scenario.Plan);
        return Enumerable.Range(0, count)
            .Select(epoch => Rows(sky, (epoch + 0.5) * intervalSeconds, intervalSeconds).Select(layout.Format));
    }

    /// <summary>
    /// A header, then each bias: as it is, and as L1 minus L2 with the GPS satellites' mean moved to the receiver, as published.
    /// </summary>
    public static IEnumerable<string> Biases(Sky sky)
    {
        double mean = sky.Satellites.Where(id => id.System == GnssSystem.Gps).Select(id => sky.SatelliteL2DelayNs(id))
            .DefaultIfEmpty().Average();
        double receiver = sky.Scenario.FrontEnd.L2DelayNs;
        CsvLayout<(string Id, double DelayNs, double DcbNs)> layout = new(
            ("id", row => row.Id),
            ($"{SecondBand(sky.Scenario.Plan)}_delay_ns", row => Csv.Number(row.DelayNs, 4)),
            ("dcb_ns", row => Csv.Number(row.DcbNs, 4)));
        return
        [
            layout.Header,
            .. sky.Satellites.Select(id => layout.Format(($"{id}", sky.SatelliteL2DelayNs(id), mean - sky.SatelliteL2DelayNs(id)))),
            layout.Format(("receiver", receiver, -receiver - mean)),
        ];
    }

    private static CsvLayout<Row> Layout(BandPlan plan) => new(
    [
        ("t_s", row => Csv.Seconds(row.Seconds)),
        ("gps_time", row => row.Time.ToString()),
        ("prn", row => row.Satellite.ToString()),
        ("visible", row => row.State.Visible ? "1" : "0"),
        ("doppler_l1_hz", row => Csv.Number(row.State.DopplerL1Hz, 3)),
        ("range_ns", row => Csv.Number(row.State.DelaySeconds * 1e9, 5)),
        ("delay_ns", row => Csv.Number((row.State.GroupDelaySeconds(Band.L2) - row.State.GroupDelaySeconds(Band.L1)) * 1e9, 5)),
        ("tec", row => Csv.Number(row.State.Tecu, 6)),
        ("overhead_vtec", row => Csv.Number(row.OverheadTecu, 4)),
        ("el_deg", row => Csv.Number(row.State.ElevationDegrees, 3)),
        .. plan.HasPCode ? PColumns : [],
        (plan.HasPCode ? "ca_dbhz" : "l1_dbhz", row => Decibels(row.State.L1.OpenCn0Hz)),
        ($"{plan.Name.ToLowerInvariant()}_dbhz", row => Decibels(row.State.L2.OpenCn0Hz)),
        ("s4_l1", row => Csv.Number(row.L1S4, 3)),
        ($"s4_{SecondBand(plan)}", row => Csv.Number(row.L2S4, 3)),
    ]);

    private static IEnumerable<Row> Rows(Sky sky, double seconds, double intervalSeconds)
    {
        Scenario scenario = sky.Scenario;
        double dropped = scenario.DroppedBefore(scenario.SampleAt(seconds)) / scenario.FrontEnd.RateHz;
        double now = seconds + dropped;
        foreach (SatelliteId satellite in sky.Up(now))
        {
            double S4(Band band) => sky.S4(satellite, band, now - intervalSeconds / 2, now + intervalSeconds / 2);
            SatelliteState state = sky.At(satellite, now);
            yield return new Row(
                seconds, scenario.Start + now - sky.ClockLeadSeconds(now), satellite,
                state with { DelaySeconds = state.DelaySeconds - dropped }, sky.OverheadTecu(now), S4(Band.L1), S4(Band.L2));
        }
    }

    private static string SecondBand(BandPlan plan) => plan.Second.Name.ToLowerInvariant();

    private static string Decibels(double ratio) => Csv.Number(10 * Math.Log10(ratio), 2);

    private sealed record Row(
        double Seconds, GpsTime Time, SatelliteId Satellite, SatelliteState State, double? OverheadTecu, double L1S4, double L2S4);
}
