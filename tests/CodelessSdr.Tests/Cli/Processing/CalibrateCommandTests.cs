using System.Diagnostics;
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
    [Explicit, Category("Slow")]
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
    [Explicit, Category("Slow")]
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
    public void Calibrating_first_never_runs_past_its_time()
    {
        using var scratch = new Scratch();
        string[] process = ["process", .. Record(SmallSky, scratch["sky"]), "--tec", "30", "--out", scratch["out"]];
        Command.Codeless([.. process, "--calibrate-first", "1", "--interval", "2"]).IsRefused("whole number of epochs", "Give 2 ");

        // In doubles, 3 × 0.7 is less than 2.1.
        Outcome outcome = Command.Codeless([.. process, "--calibrate-first", "2.1", "--interval", "0.7"]).Succeeds();
        Assert.That(Rows(scratch["out"])[0].Number("t_s"), Is.EqualTo(2.45));
        Assert.That(outcome.Output, Does.Contain("Tracks 1, 2 stay float.").And.Contain("12.5 MS/s"));
    }

    [Test]
    public void An_input_that_ends_just_after_the_calibration_is_not_blamed()
    {
        using var scratch = new Scratch();
        string[] pair = Record(SmallSky with { Seconds = 2.05 }, scratch["sky"]);
        Assert.That(
            Command.Codeless(["process", .. pair, "--calibrate-first", "2", "--tec", "30", "--out", scratch["out"]]).Succeeds().Errors,
            Does.Contain("Nothing was measured after the 2 s").And.Not.Contain("No satellite"));
    }

    [Test, Platform("Linux")]
    public void Calibrating_first_saves_nothing_when_it_is_stopped()
    {
        using var scratch = new Scratch();
        Record(SmallSky, scratch["sky"]);
        using Process process = Command.Start(new ProcessStartInfo(
            Command.CodelessPath,
            ["process", "-", scratch["sky/l2.sigmf-data"], "--format", "ci8", "--rate", "4e6", "--calibrate-first", "3", "--tec", "30",
            "--out", scratch["out"]])
        { RedirectStandardInput = true });

        // The pipe stays open after 2.5 s, so the calibration cannot end by itself.
        process.StandardInput.BaseStream.Write(File.ReadAllBytes(scratch["sky/l1.sigmf-data"]), 0, 20_000_000);
        Assert.That(() => File.Exists(scratch["out/run.json"]), Is.True.After(5).Minutes.PollEvery(50));
        Command.Run("bash", "-c", "sleep 2; kill $0", $"{process.Id}").Succeeds();
        Assert.That(Command.Finish(process).ExitCode, Is.Not.Zero);
        Assert.That(scratch["out/calibration.json"], Does.Not.Exist);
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
