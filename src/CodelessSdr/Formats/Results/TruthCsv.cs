using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Formats.Results;

/// <summary>A simulation's truth as the lines of CSV files. A column that the results also have has the same name and meaning.</summary>
internal static class TruthCsv
{
    private static readonly CsvLayout<Row> Layout = new(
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
        ("p1_dbhz", row => Decibels(row.State.L1.PCn0Hz)),
        ("p2_dbhz", row => Decibels(row.State.L2.PCn0Hz)),
        ("ca_dbhz", row => Decibels(row.State.L1.OpenCn0Hz)),
        ("l2c_dbhz", row => Decibels(row.State.L2.OpenCn0Hz)));

    private static readonly CsvLayout<(string Id, double L2DelayNs, double DcbNs)> BiasLayout = new(
        ("id", row => row.Id), ("l2_delay_ns", row => Csv.Number(row.L2DelayNs, 4)), ("dcb_ns", row => Csv.Number(row.DcbNs, 4)));

    public static string Header => Layout.Header;

    /// <summary>The satellites that are up at a time in the recording. Dropped samples shorten D, as the recording shows it.</summary>
    public static IEnumerable<string> Rows(Sky sky, double seconds)
    {
        Scenario scenario = sky.Scenario;
        double dropped = scenario.DroppedBefore(scenario.SampleAt(seconds)) / scenario.FrontEnd.RateHz, now = seconds + dropped;
        foreach (SatelliteId satellite in sky.Up(now))
        {
            SatelliteState state = sky.At(satellite, now);
            yield return Layout.Format(new Row(
                seconds, scenario.Start + now - sky.ClockLeadSeconds(now), satellite,
                state with { DelaySeconds = state.DelaySeconds - dropped }, sky.OverheadTecu(now)));
        }
    }

    /// <summary>
    /// A header, then each bias: as it is, and as L1 minus L2 with the GPS satellites' mean moved to the receiver, as published.
    /// </summary>
    public static IEnumerable<string> Biases(Sky sky)
    {
        double mean = sky.Satellites.Where(id => id.System == GnssSystem.Gps).Select(id => sky.SatelliteL2DelayNs(id))
            .DefaultIfEmpty().Average();
        double receiver = sky.Scenario.FrontEnd.L2DelayNs;
        return
        [
            BiasLayout.Header,
            .. sky.Satellites.Select(id => BiasLayout.Format(($"{id}", sky.SatelliteL2DelayNs(id), mean - sky.SatelliteL2DelayNs(id)))),
            BiasLayout.Format(("receiver", receiver, -receiver - mean)),
        ];
    }

    private static string Decibels(double ratio) => Csv.Number(10 * Math.Log10(ratio), 2);

    private sealed record Row(double Seconds, GpsTime Time, SatelliteId Satellite, SatelliteState State, double? OverheadTecu);
}
