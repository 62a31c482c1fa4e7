using System.Text.Json.Nodes;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tests.Cli.Logging;
using CodelessSdr.Tests.Cli.Processing;
using CodelessSdr.Tests.Simulation;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace CodelessSdr.Tests.Cli.Tec;

/// <summary>Four systems on L1 and L5, from the fast simulator through log to tec, map and RTKLIB.</summary>
[Explicit]
public class SimulatedL5StationTests
{
    /// <summary>Galileo in RTKLIB's mask of systems.</summary>
    private const int GalileoAlone = 8;

    [Test]
    [Category("Slow")]
    public void Five_minutes_and_published_biases_give_the_true_vertical_TEC_and_the_site()
    {
        using var scratch = new Scratch();
        Sky sky = Configure(scratch, 300);
        Command.Codeless("log", scratch["station.toml"]).Succeeds();
        File.WriteAllText(scratch["truth.bia"], BiasSinex(sky));
        Assert.That(VerticalErrorTecu(scratch, sky, "--biases", scratch["truth.bia"]), Is.LessThan(1));
        AssertGalileoFindsSite(scratch, sky);

        // The published biases of P1 and P2 do not apply to these codes.
        Assert.That(Command.Codeless("tec", scratch["log"], "--out", scratch["gps"]).Succeeds().Errors, Does.Contain("DCB.BIA"));

        string onL2 = $"seconds = 600\nstart = {sky.Scenario.Start.ToUtc():s}Z\n[orbits]\nlatitude_deg = 35.7\nlongitude_deg = 139.5\n";
        File.WriteAllText(scratch["sky.toml"], onL2);
        Command.Codeless("log", scratch["station.toml"]).IsRefused("logged on L1 and L5", "new folder");
    }

    [Test]
    [Category("Long")]
    public void Six_hours_give_the_true_vertical_TEC_with_no_bias_known()
    {
        using var scratch = new Scratch();
        Sky sky = Configure(scratch, 6 * 3600);
        using IDisposable all = Assert.EnterMultipleScope();
        using (var logger = new RunningLogger(scratch))
        {
            // About five hours of them, by when the status has estimated the biases.
            logger.Await("codeless_rows_total", 540_000);
            JsonNode status = JsonNode.Parse(logger.Get("status.json"))!;
            Assert.That(status["satellites"]!.AsArray().Select(one => $"{one!["prn"]}"[0]).Distinct(), Is.EquivalentTo("GJEC"));
            Assert.That(status["overhead_tec_tecu"], Is.Not.Null, $"{status["vertical_tec_missing"]}");
            Assert.That(logger.Get(""), Does.Contain("L5").And.Not.Contain("L2C"));
            logger.Finish().Succeeds();
        }

        Assert.That(VerticalErrorTecu(scratch, sky), Is.LessThan(1));
        AssertGalileoFindsSite(scratch, sky);
        Command.Codeless("map", scratch["tec"], "--out", scratch["map"]).Succeeds();
    }

    /// <summary>The status keeps the last day for its estimate of the biases, so memory grows through the first.</summary>
    [Test]
    [Category("Long")]
    public void Memory_is_flat_once_the_status_holds_its_day()
    {
        const double Seconds = 48 * 3600;
        using var scratch = new Scratch();

        // The sky lasts longer, so that the logger is still there to be asked.
        Sky sky = Configure(scratch, Seconds + 3600, "budget_mb = 300");
        using var logger = new RunningLogger(scratch);
        double Done() => GpsTime.TryParse($"{JsonNode.Parse(logger.Get("status.json"))!["gps_time"]}", out GpsTime time)
            ? (time - sky.Scenario.Start) / Seconds
            : 0;
        EnduranceTests.AssertFlat(logger, Done);
    }

    private static Sky Configure(Scratch scratch, double seconds, string log = "")
    {
        string scenario = File.ReadAllText(Path.Combine(Needs.Repository, "iq-recordings", "l5-six-hours.toml"))
            .Replace("seconds = 21600", $"seconds = {seconds}", StringComparison.Ordinal);
        RunningLogger.Configure(
            scratch, "[simulator]\nscenario = \"sky.toml\"\nlive = false\n[receiver]\nnav = \"truth/true-orbits.rnx\"", log, scenario);
        Command.Codeless("simulate", scratch["sky.toml"], "--out", scratch["truth"], "--truth-only", "--interval", "60").Succeeds();
        return new Sky(ScenarioFile.Read(scratch["sky.toml"]));
    }

    /// <summary>The true biases of the satellites and of the receiver. A differential bias is L1's delay minus L5's.</summary>
    private static string BiasSinex(Sky sky)
    {
        string Line(SatelliteId satellite, string id, string station, double delayNs) => Invariant(
            $" DSB  {(char)satellite.System}    {id,-3} {station,-9} {sky.Pair(satellite).Signals.First.Code}  ")
            + Invariant($"{sky.Pair(satellite).Signals.Second.Code}  2024:131:00000 2024:132:00000 ns   {-delayNs,21:F4} {0.01,11:F4}\n");
        return "%=BIA 1.00 TST 2024:132:00000 TST 2024:131:00000 2024:132:00000 R 00000000\n+BIAS/SOLUTION\n"
            + string.Concat(sky.Satellites.Select(one => Line(one, $"{one}", "", sky.SatelliteL2DelayNs(one))))
            + string.Concat(sky.Satellites.DistinctBy(one => one.System)
                .Select(one => Line(one, $"{(char)one.System}", "TEST", sky.Scenario.FrontEnd.L2DelayNs)))
            + "-BIAS/SOLUTION\n%=ENDBIA\n";
    }

    /// <summary>Runs tec on all systems, and gives the RMS error of its vertical TEC at the pierce points.</summary>
    private static double VerticalErrorTecu(Scratch scratch, Sky sky, params string[] options)
    {
        // The simulated ionosphere is a thin shell at this height.
        string[] common = ["--systems", "all", "--shell", "450"];
        Outcome outcome = Command.Codeless(["tec", scratch["log"], "--out", scratch["tec"], .. common, .. options]).Succeeds();
        List<CsvRow> rows = CsvRow.Read(scratch["tec/tec.csv"]);
        Assert.That(rows.Select(row => row["prn"][0]).Distinct(), Is.EquivalentTo("GJEC"));
        double error = rows.Select(row => SimulatedDayTests.Miss(sky, row)).RootMeanSquare();
        int satellites = rows.Count / rows.DistinctBy(row => row["gps_time"]).Count();
        TestContext.Out.WriteLine($"{error:F2} TECU RMS in {rows.Count} rows, {satellites} an epoch.\n{outcome.Output}{outcome.Errors}");
        return error;
    }

    /// <summary>RTKLIB takes Galileo's second frequency to be E5b, so it is given the broadcast ionosphere.</summary>
    private static void AssertGalileoFindsSite(Scratch scratch, Sky sky)
    {
        string First(string pattern) => Directory.GetFiles(scratch["log"], pattern).Min()!;
        double[] errors = IndependentProgramTests.Rtklib(
            First("*O.rnx"), First("*N.rnx"), "brdc", scratch, sky.Scenario.Orbits!.Site, GalileoAlone);
        Assert.That(errors, Has.Length.GreaterThan(250).And.All.LessThan(10));
    }
}
