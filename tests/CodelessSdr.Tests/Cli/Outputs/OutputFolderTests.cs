using CodelessSdr.Cli.Outputs;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;
using static CodelessSdr.Tests.Cli.Processing.Results;

namespace CodelessSdr.Tests.Cli.Outputs;

[Parallelizable(ParallelScope.Children)]
public class OutputFolderTests
{
    [Test, Platform(Exclude = "Win")]
    public void An_input_is_refused_under_any_of_its_names()
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["run"]);
        File.WriteAllText(scratch["run/tec.csv"], "");
        Directory.CreateSymbolicLink(scratch["link"], "run");

        Assert.That(() => new OutputFolder(scratch["link"] + "/", scratch["run"]), Throws.TypeOf<InputException>());
        Assert.That(() => new OutputFolder(scratch["link"], scratch["run/tec.csv"]).File("tec.csv"), Throws.TypeOf<InputException>());
        Assert.That(new OutputFolder(scratch["link"], scratch["other"]).File("tec.csv"), Is.EqualTo(scratch["link/tec.csv"]));
    }

    [Test]
    public void A_recording_is_never_replaced_and_a_file_is_no_folder()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["l1.sigmf-data"], "");

        Assert.That(() => new OutputFolder(scratch.Folder).File("l1.sigmf-data"), Throws.TypeOf<InputException>());
        Assert.That(() => new OutputFolder(scratch["l1.sigmf-data"]), Throws.TypeOf<InputException>());
    }

    [Test]
    public void A_folder_that_another_run_is_writing_is_refused()
    {
        using var scratch = new Scratch();
        OutputFolder.ForResults("map", scratch["out"]);
        Command.Codeless("map", scratch["none"], "--out", scratch["out"]).IsRefused("another run is writing");
    }

    [Test]
    public void A_run_that_fails_after_it_began_says_so()
    {
        using var scratch = new Scratch();
        string path = scratch[RunRecord.FileName];
        new RunRecord("map") { Status = "running" }.Write(path);
        StoppedRun.Mark(path, "failed", "The disk is full.");
        StoppedRun.Mark(path, "interrupted", "");
        Assert.That((string)RunJson(scratch.Folder)["status"]!, Is.EqualTo("failed"));
        Assert.That((string)RunJson(scratch.Folder)["warnings"]![0]!, Does.Contain("disk is full"));
    }

    [TestCase("process", "simulate")]
    [TestCase("process", "tec")]
    [TestCase("simulate", "process")]
    [TestCase("tec", "simulate")]
    [TestCase("demo", "process")]
    public void No_command_replaces_the_results_of_another(string command, string earlier)
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["out"]);
        new RunRecord(earlier).Write(scratch["out/run.json"]);

        Run(command, scratch).IsRefused($"the results of `codeless {earlier}`", "Choose another --out");
        Assert.That(Directory.GetFiles(scratch["out"]).Select(RunRecord.CommandOf), Is.EqualTo(new[] { earlier }));
    }

    [TestCase("process", "tec.csv")]
    [TestCase("process", "run.json")]
    [TestCase("simulate", "truth.csv")]
    [TestCase("tec", "report.html")]
    [TestCase("demo", "calibration.json")]
    public void No_command_replaces_a_file_of_the_users(string command, string name)
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["out"]);
        File.WriteAllText(scratch[$"out/{name}"], "mine");

        Run(command, scratch).IsRefused(name, "not replaced");
        Assert.That(Directory.GetFiles(scratch["out"]).Select(File.ReadAllText), Is.EqualTo(new[] { "mine" }));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void A_command_replaces_its_own_results([Values("process", "simulate", "tec")] string command)
    {
        using var scratch = new Scratch();
        Run(command, scratch).Succeeds();
        Run(command, scratch).Succeeds();
        Assert.That((string)RunJson(scratch["out"])["status"]!, Is.EqualTo("complete"));
    }

    private static Outcome Run(string command, Scratch scratch)
    {
        File.WriteAllText(scratch["a.toml"], "seconds = 1\nsatellite = [{ prn = 7 }]");
        File.WriteAllText(scratch["a.rnx"], new SyntheticStation().Rinex());
        string[] arguments = command switch
        {
            "process" => Record(SmallSky with { Seconds = 0.1 }, scratch[Path.GetRandomFileName()]),
            "simulate" => [scratch["a.toml"], "--truth-only"],
            "tec" => [scratch["a.rnx"]],
            _ => ["--bench"],
        };
        return Command.Codeless([command, .. arguments, "--out", scratch["out"]]);
    }
}
