using CodelessSdr.Exchange;
using CodelessSdr.Simulation;
using static CodelessSdr.Tests.Cli.Processing.Results;

namespace CodelessSdr.Tests.Cli.Processing;

[Parallelizable(ParallelScope.Children)]
public class CalibrateCommandTests
{
    private static readonly Scenario Reference = new()
    {
        Seconds = 2,
        FrontEnd = new FrontEnd { L2DelayNs = -31, L1 = new Tuner { PhaseCycles = 0.4 }, L2 = new Tuner { PhaseCycles = 0.15 } },
        Satellites = [new ListedSatellite(1) { DopplerHz = 900, Tecu = 10, Cn0DbHz = new Strengths(76, 76) }],
    };

    [Test]
    public void Calibrating_first_saves_the_calibration_and_writes_only_calibrated_rows()
    {
        using var scratch = new Scratch();
        string[] pair = Record(Reference with { Seconds = 4 }, scratch["bench"]);
        Command.Codeless(["process", .. pair, "--calibrate-first", "2", "--tec", "10", "--out", scratch["out"]]).Succeeds();

        List<Dictionary<string, string>> rows = Rows(scratch["out"]);
        Assert.That(rows.Select(row => row["t_s"]), Is.EqualTo(new[] { "2.5", "3.5" }));
        Assert.That(rows.Select(row => row.Number("tec")), Has.All.EqualTo(10).Within(0.1));
        Assert.That(rows[^1]["state"], Is.EqualTo("fixed"));
        Assert.That(CalibrationFile.Read(scratch["out/calibration.json"]).DelayNs, Is.EqualTo(-31).Within(0.05));
        Assert.That(Report(scratch["out"]), Does.Contain("calibration.json"));
        Command.Codeless(["process", .. pair, "--calibrate-first", "4", "--tec", "10", "--out", scratch["out"]])
            .IsRefused("leaves nothing");
    }

    [Test]
    public void Noise_makes_no_calibration()
    {
        using var scratch = new Scratch();
        string[] pair = Record(SmallSky with { Seconds = 0.5, Satellites = [] }, scratch["sky"]);
        Command.Codeless(["calibrate", .. pair, "--tec", "0", "--out", scratch["bench.json"]]).IsRefused("no P-code signal");
        Assert.That(scratch["bench.json"], Does.Not.Exist);
    }
}
