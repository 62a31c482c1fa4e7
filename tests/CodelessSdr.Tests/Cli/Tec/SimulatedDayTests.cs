using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Simulation;
using MathNet.Numerics.Statistics;

namespace CodelessSdr.Tests.Cli.Tec;

public class SimulatedDayTests
{
    [Test]
    [Explicit("Logs a whole day from the fast simulator, which takes minutes.")]
    [Category("Long")]
    public void A_logged_day_gives_the_true_vertical_TEC()
    {
        using var scratch = new Scratch();
        File.Copy(Path.Combine(Needs.Repository, "iq-recordings", "day.toml"), scratch["day.toml"]);
        File.WriteAllText(scratch["station.toml"], """
            version = 1
            name = "SIMU"
            simulator = { scenario = "day.toml", live = false }
            log = { folder = "log" }
            status = { enabled = false }
            """);
        Assert.That(Command.Codeless("log", scratch["station.toml"]).ExitCode, Is.Zero);
        Outcome outcome = Command.Codeless("tec", scratch["log"], "--out", scratch["tec"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);

        var sky = new Sky(ScenarioFile.Read(scratch["day.toml"]));
        OrbitSky truth = sky.Scenario.Orbits!;
        static GpsTime Time(CsvRow row) => GpsTime.FromCalendar(DateTime.Parse(row["gps_time"], null));
        double TrueVertical(CsvRow row) => truth.Ionosphere.VerticalTecu(
            row.Number("ipp_lat_deg") - truth.Site.LatitudeDegrees, row.Number("ipp_lon_deg"), Time(row).SecondsOfWeek);
        List<CsvRow> overhead = CsvRow.Read(scratch["tec/station.csv"]), rows = CsvRow.Read(scratch["tec/tec.csv"]);
        List<CsvRow> calibrated = rows.FindAll(row => row["vtec"] != "");
        double above = overhead.Select(row => row.Number("vtec") - sky.OverheadTecu(Time(row) - sky.Scenario.Start)!.Value).RootMeanSquare();
        double pierced = calibrated.Select(row => row.Number("vtec") - TrueVertical(row)).RootMeanSquare();

        // A DCB is L1's delay minus L2's, and the satellites' mean counts as the receiver's.
        List<CsvRow> biases = CsvRow.Read(scratch["tec/biases.csv"]);
        double[] satellites = [.. biases.Skip(1).Select(row => row.Number("dcb_ns") + sky.SatelliteL2DelayNs(int.Parse(row["id"][1..], null)))];
        double receiver = biases[0].Number("dcb_ns") + sky.Scenario.FrontEnd.L2DelayNs + satellites.Mean();
        TestContext.Out.WriteLine(
            $"{outcome.Errors}Overhead {above:F2} TECU RMS, at {calibrated.Count} of {rows.Count} pierce points {pierced:F2} TECU RMS, "
            + $"receiver bias {receiver:F2} ns, satellite scatter {satellites.StandardDeviation():F2} ns");
        Assert.That(overhead, Has.Count.EqualTo(97));
        Assert.That(calibrated, Has.Count.GreaterThan(20_000));
        Assert.That(new[] { above, pierced, receiver * Sample.TecuPerNs }, Is.All.Zero.Within(1.5));
    }
}
