using System.Diagnostics;
using System.Globalization;
using CodelessSdr.Simulation;
using static CodelessSdr.Tests.Cli.Processing.Results;

namespace CodelessSdr.Tests.Cli.Processing;

[Parallelizable(ParallelScope.Children)]
public class BadInputTests
{
    /// <summary>At 4 MS/s, with a byte each for I and Q.</summary>
    private const int BytesPerSecond = 8_000_000;

    private static readonly Scenario Moment = SmallSky with { Seconds = 0.05 };

    [TestCase("--interval", "0")]
    [TestCase("--interval", "1,5")]
    [TestCase("--mode", "fast")]
    [TestCase("--site", "95,0,0")]
    [TestCase("--site", "46,9,7,5,900")]
    [TestCase("--start", "10/05/2024")]
    [TestCase("--threads", "1.5")]
    [TestCase("--l2-delay", "NaN")]
    [TestCase("--tec", "0")]
    [TestCase("--calibrate-first", "5")]
    public void A_bad_option_is_named(string option, string value)
    {
        using var scratch = new Scratch();
        Command.Codeless("process", scratch["l1"], scratch["l2"], option, value, "--out", scratch["out"]).IsRefused(option);
    }

    [Test]
    public void A_message_cannot_drive_the_terminal()
    {
        using var scratch = new Scratch();
        Command.Codeless("process", scratch["a\e[2Jb"], "--out", scratch["out"]).IsRefused("a [2Jb");
    }

    [Test]
    public void A_file_that_is_no_recording_is_sent_to_the_right_command()
    {
        using var scratch = new Scratch();
        Command.Codeless("inspect", scratch["a.toml"]).IsRefused("a.toml", "codeless capture");
        Command.Codeless("inspect", scratch["a.dumps"]).IsRefused("a.dumps", "codeless process");
        Command.Codeless("calibrate", scratch["a.dumps"], "--tec", "0", "--out", scratch["c"]).IsRefused("a.dumps", "--calibrate-first");
    }

    [Test]
    public void Input_that_cannot_be_opened_is_named_and_costs_no_earlier_results()
    {
        using var scratch = new Scratch();
        string[] pair = Record(Moment, scratch["sky"]);
        string meta = File.ReadAllText(pair[1]), data = scratch["sky/l2.sigmf-data"];
        File.WriteAllText(scratch["tec.csv"], "earlier");
        Outcome Process(params string[] more) => Command.Codeless(["process", .. pair, .. more, "--out", scratch.Folder]);

        Process("--nav", scratch["missing.rnx"]).IsRefused("missing.rnx", "no such file");
        Process("--calibration", pair[0]).IsRefused("l1.sigmf-meta", "not a calibration");
        File.WriteAllText(pair[1], meta.Replace("4000000", "5000000", StringComparison.Ordinal));
        Process().IsRefused("rate");
        File.WriteAllText(pair[1], meta.Replace("1227600000", "1278750000", StringComparison.Ordinal));
        Process().IsRefused("l2.sigmf", "L2");
        File.WriteAllText(pair[1], meta[..(meta.Length / 2)]);
        Process().IsRefused("l2.sigmf-meta", "JSON");
        File.WriteAllText(pair[1], meta);
        File.WriteAllBytes(data, []);
        Process().IsRefused("l2.sigmf-data", "empty");
        File.Delete(data);
        Process().IsRefused("l2.sigmf-data");
        Assert.That(File.ReadAllText(scratch["tec.csv"]), Is.EqualTo("earlier"));
    }

    [Test]
    public void A_band_that_is_cut_off_inside_a_sample_gives_the_overlap_with_a_warning()
    {
        using var scratch = new Scratch();
        string[] pair = Record(SmallSky, scratch["sky"]);
        using (FileStream data = File.OpenWrite(scratch["sky/l2.sigmf-data"]))
        {
            data.SetLength(2 * BytesPerSecond + 1);
        }

        Outcome outcome = Command.Codeless(["process", .. pair, "--out", scratch["out"]]).Succeeds();
        Assert.That(outcome.Errors, Does.StartWith("warning: ").And.Contain("l2.sigmf"));
        Assert.That(RunJson(scratch["out"])["warnings"]!.AsArray(), Is.Not.Empty);
        Assert.That(Rows(scratch["out"]), Has.Count.EqualTo(4));
        AssertTrue(Rows(scratch["out"]), SmallSky);
    }

    [Test]
    public void Damage_ends_the_run_and_keeps_the_rows_and_the_report_so_far()
    {
        using var scratch = new Scratch();
        string[] pair = Record(SmallSky with { Seconds = 2.5 }, scratch["sky"]);

        // L1 comes through standard input. Once the run has begun to read it, the file of L2 shrinks to 2.1 s.
        byte[] l1 = File.ReadAllBytes(scratch["sky/l1.sigmf-data"]);
        using Process process = Command.Start(new ProcessStartInfo(
            Command.CodelessPath, ["process", "-", pair[1], "--format", "ci8", "--rate", "4e6", "--out", scratch["out"]])
        { RedirectStandardInput = true });
        process.StandardInput.BaseStream.Write(l1, 0, BytesPerSecond);
        Assert.That(() => File.Exists(scratch["out/tec.csv"]), Is.True.After(5).Minutes.PollEvery(50));
        using (var data = new FileStream(scratch["sky/l2.sigmf-data"], FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            data.SetLength(BytesPerSecond * 21 / 10);
        }

        process.StandardInput.BaseStream.Write(l1.AsSpan(BytesPerSecond));
        process.StandardInput.Close();
        Command.Finish(process).IsRefused("l2.sigmf-data", "cut off");
        Assert.That(Rows(scratch["out"]), Has.Count.EqualTo(4));
        Assert.That((string)RunJson(scratch["out"])["status"]!, Is.EqualTo("failed"));
        Assert.That(Report(scratch["out"]), Does.Contain("stopped early"));
    }

    [Test, Platform("Linux")]
    public void A_disk_that_fills_in_the_middle_of_a_row_leaves_whole_rows()
    {
        using var scratch = new Scratch();
        string[] process =
            [Command.CodelessPath, "process", .. Record(SmallSky, scratch["sky"]), "--interval", "0.1", "--out", scratch["out"]];

        // A limit of 4 KiB on each file stands in for the disk. The runtime's own double mapping would run into it too.
        var start = new ProcessStartInfo("bash", ["-c", "trap '' XFSZ; ulimit -f 4; exec \"$@\"", "bash", .. process]);
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        Command.Run(start).IsRefused("tec.csv", "Free some space");
        Assert.That(Rows(scratch["out"]), Has.Count.InRange(20, 40));
        Assert.That(Directory.GetFiles(scratch["out"], "*.tmp"), Is.Empty);
    }

    [Test, Platform("Linux")]
    public void Ctrl_C_on_a_stream_keeps_every_row_that_was_due()
    {
        using var scratch = new Scratch();
        File.Delete(Record(SmallSky with { Seconds = 6 }, scratch["sky"])[1]);

        // A shell's background job inherits SIGINT as ignored, so restore it as a terminal would have it.
        using Process process = Command.Start(new ProcessStartInfo(
            "env",
            ["--default-signal=INT", Command.CodelessPath, "process", "-", scratch["sky/l2.sigmf-data"], "--format", "ci8", "--rate", "4e6",
            "--out", scratch["out"]])
        { RedirectStandardInput = true });
        process.StandardInput.BaseStream.Write(File.ReadAllBytes(scratch["sky/l1.sigmf-data"]), 0, 5 * BytesPerSecond);
        Assert.That(() => File.Exists(scratch["out/tec.csv"]) ? Rows(scratch["out"]) : [], Is.Not.Empty.After(5).Minutes.PollEvery(50));
        Command.Run("bash", "-c", "kill -INT $0", process.Id.ToString(CultureInfo.InvariantCulture)).Succeeds();
        Outcome outcome = Command.Finish(process);

        Assert.That((outcome.ExitCode, outcome.Errors), Is.EqualTo((1, "error: interrupted.\n")));

        // The first row comes out over two seconds behind the input, so at least three epochs had been read.
        Assert.That(Rows(scratch["out"]), Has.Count.InRange(6, 10));
        AssertTrue(Rows(scratch["out"]), SmallSky);
        Assert.That((string)RunJson(scratch["out"])["status"]!, Is.EqualTo("interrupted"));
    }

    [Test]
    public void RINEX_from_elsewhere_is_left_alone([Values] bool besideEarlierResults)
    {
        using var scratch = new Scratch();
        string[] process = ["process", .. Record(Moment, scratch["sky"]), "--out", scratch.Folder];
        if (besideEarlierResults)
        {
            Command.Codeless(process).Succeeds();
        }

        File.WriteAllText(scratch["navigation.rnx"], "downloaded");

        Command.Codeless(process).IsRefused("navigation.rnx", "not replaced");
        Assert.That(File.ReadAllText(scratch["navigation.rnx"]), Is.EqualTo("downloaded"));
    }

    [Test]
    public void No_command_writes_over_a_recording()
    {
        using var scratch = new Scratch();
        string[] pair = Record(Moment, scratch.Folder);
        string data = scratch["l1.sigmf-data"], other = scratch["other.bin"];
        File.Copy(data, other);

        Command.Codeless(["process", .. pair, "--out", data]).IsRefused("l1.sigmf-data");
        Command.Codeless(["calibrate", .. pair, "--tec", "0", "--out", data]).IsRefused("l1.sigmf-data", "never overwritten");
        Command.Codeless(["calibrate", .. pair, "--tec", "0", "--out", other]).IsRefused("other.bin", "not a calibration");
        Assert.That(File.ReadAllBytes(data), Has.Length.EqualTo(BytesPerSecond / 20).And.EqualTo(File.ReadAllBytes(other)));
    }
}
