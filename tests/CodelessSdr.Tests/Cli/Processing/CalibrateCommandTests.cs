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
    public void A_calibration_fixes_another_recording_and_is_refused_at_another_rate()
    {
        using var scratch = new Scratch();
        string file = scratch["new/bench.json"];
        Scenario unknown = Reference with { Seed = 2, Satellites = [Reference.Satellites[0] with { Tecu = 57, DopplerHz = -1700 }] };
        Command.Codeless(["calibrate", .. Record(Reference, scratch["reference"]), "--tec", "10", "--out", file]).Succeeds();
        Command.Codeless(["process", .. Record(unknown, scratch["unknown"]), "--calibration", file, "--out", scratch["new"]]).Succeeds();

        Assert.That(CalibrationFile.Read(file).DelayNs, Is.EqualTo(-31).Within(0.05));
        Assert.That(Rows(scratch["new"])[^1]["state"], Is.EqualTo("fixed"));
        Assert.That(Rows(scratch["new"])[^1].Number("tec"), Is.EqualTo(57).Within(0.002));
        Assert.That((string)RunJson(scratch["new"])["biases_applied"]![0]!["kind"]!, Is.EqualTo("receiver"));
        string[] narrow = Record(SmallSky with { Seconds = 0.1 }, scratch["narrow"]);
        Command.Codeless(["process", .. narrow, "--calibration", file, "--out", scratch["no"]]).IsRefused("bench.json", "sample rate");
    }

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
