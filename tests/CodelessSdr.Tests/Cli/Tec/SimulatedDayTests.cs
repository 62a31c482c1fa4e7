using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using MathNet.Numerics.Statistics;

namespace CodelessSdr.Tests.Cli.Tec;

/// <summary>From the fast simulator through log and tec.</summary>
public class SimulatedDayTests
{
    [Test]
    public void Five_logged_minutes_and_known_biases_give_the_true_vertical_TEC()
    {
        using var scratch = new Scratch();
        Sky sky = Log(scratch, 300, "thin");
        double receiverNs = -sky.Scenario.FrontEnd.L2DelayNs;
        File.WriteAllLines(scratch["truth.dcb"],
        [
            "SIMULATED P1-P2 DCB SOLUTION",
            .. sky.Satellites.Select(prn => FormattableString.Invariant($"{prn} {-sky.SatelliteL2DelayNs(prn):F3} 0.000")),
        ]);
        Tec(scratch, "--shell", "450", "--biases", scratch["truth.dcb"], "--receiver-bias", FormattableString.Invariant($"{receiverNs}"));
        List<CsvRow> rows = CsvRow.Read(scratch["tec/tec.csv"]);
        Assert.That(rows, Has.Count.GreaterThan(1500));
        Assert.That(rows.Select(row => Miss(sky, row) * row.Number("slant_factor") / row.Number("tec_sigma")), Is.All.Zero.Within(3.5));
        Assert.That(rows.Select(row => Miss(sky, row)).RootMeanSquare(), Is.LessThan(1.5));
    }

    [TestCase("thick")]
    [TestCase("thin")]
    [Parallelizable(ParallelScope.Children)]
    [Explicit("Logs a whole day from the fast simulator, which takes minutes.")]
    [Category("Long")]
    public void A_logged_day_gives_the_true_vertical_TEC(string profile)
    {
        using var scratch = new Scratch();
        Sky sky = Log(scratch, 86_400, profile);
        double[] Errors(params string[] options)
        {
            Tec(scratch, options);
            List<CsvRow> overhead = CsvRow.Read(scratch["tec/station.csv"]), rows = CsvRow.Read(scratch["tec/tec.csv"]);
            Assert.That((overhead.Count, rows.Count > 20_000), Is.EqualTo((97, true)));
            double above = overhead.Select(row => row.Number("vtec") - sky.OverheadTecu(Time(row) - sky.Scenario.Start)!.Value)
                .RootMeanSquare();
            double pierced = rows.Select(row => Miss(sky, row)).RootMeanSquare();

            // A DCB is L1's delay minus L2's, and the satellites' mean counts as the receiver's.
            List<CsvRow> biases = CsvRow.Read(scratch["tec/biases.csv"]);
            double[] misses =
                [.. biases.Skip(1).Select(row => row.Number("dcb_ns") + sky.SatelliteL2DelayNs(SatelliteId.Parse(row["id"])!.Value))];
            double receiver = biases[0].Number("dcb_ns") + sky.Scenario.FrontEnd.L2DelayNs + misses.Mean();
            TestContext.Out.WriteLine(
                $"{profile} [{string.Join(' ', options)}] overhead {above:F2} TECU RMS, pierce points {pierced:F2} TECU RMS, "
                + $"receiver bias {receiver:F2} ns, satellite scatter {misses.StandardDeviation():F2} ns");
            return [above, pierced, receiver * SignalPair.P1P2.TecuPerNs];
        }

        // Each sky is judged with the mapping meant for it. The other's figures show what a wrong mapping costs.
        using IDisposable all = Assert.EnterMultipleScope();
        double[] byDefault = Errors(), byShell = Errors("--shell", "450");
        Assert.That(profile == "thick" ? byDefault : byShell, Is.All.Zero.Within(1.5));
    }

    private static Sky Log(Scratch scratch, int seconds, string profile)
    {
        string day = File.ReadAllText(Path.Combine(Needs.Repository, "iq-recordings", "day.toml"));
        day = day.Replace("profile = \"thick\"", $"profile = \"{profile}\"", StringComparison.Ordinal);
        File.WriteAllText(scratch["day.toml"], day.Replace("seconds = 86400", $"seconds = {seconds}", StringComparison.Ordinal));
        File.WriteAllText(scratch["station.toml"], """
            version = 1
            name = "SIMU"
            [simulator]
            scenario = "day.toml"
            live = false
            [receiver]
            mode = "aided"
            [log]
            folder = "log"
            [status]
            enabled = false
            """);
        Outcome outcome = Command.Codeless("log", scratch["station.toml"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        return new Sky(ScenarioFile.Read(scratch["day.toml"]));
    }

    private static void Tec(Scratch scratch, params string[] options)
    {
        Outcome outcome = Command.Codeless(["tec", scratch["log"], "--out", scratch["tec"], .. options]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
    }

    private static GpsTime Time(CsvRow row) => GpsTime.FromCalendar(DateTime.Parse(row["gps_time"], null));

    /// <summary>A row's vertical TEC minus the truth at its pierce point.</summary>
    internal static double Miss(Sky sky, CsvRow row) => row.Number("vtec") - sky.Scenario.Orbits!.Ionosphere.VerticalTecu(
        row.Number("ipp_lat_deg") - sky.Scenario.Orbits.Site.LatitudeDegrees, row.Number("ipp_lon_deg"), Time(row).SecondsOfWeek);
}
