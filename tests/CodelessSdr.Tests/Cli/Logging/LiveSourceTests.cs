using System.Diagnostics;
using System.Text.Json.Nodes;
using CodelessSdr.Gps;
using CodelessSdr.Tests.Radio;

namespace CodelessSdr.Tests.Cli.Logging;

/// <summary>The logger on pipes and on two radios, and on settings that cannot work.</summary>
[Parallelizable(ParallelScope.Children)]
public class LiveSourceTests
{
    private const string Samples = "format = \"ci8\"\nrate_hz = 4e6\n[receiver]\nmode = \"codeless\"";

    private Tape tape = null!;

    [OneTimeSetUp]
    public void MakeTape() => tape = Tape.Bench(2.1);

    [OneTimeTearDown]
    public void DeleteTape() => tape.Dispose();

    [Test]
    public void Pipes_are_waited_for_timed_out_and_opened_again_with_nothing_skipped()
    {
        using var scratch = new Scratch();
        RunningLogger.Configure(scratch, $"[recording]\nl1 = \"l1\"\nl2 = \"l2\"\nlive = true\ntimeout_s = 2\n{Samples}");
        using var logger = new RunningLogger(scratch);
        logger.Await("codeless_reopenings_total", 1);
        Assert.That(logger.Get(""), Does.Contain("l1"));
        Command.Run("mkfifo", scratch["l1"], scratch["l2"]);

        // The first recorder hangs with its pipes open. The second ends.
        GpsTime started = GpsTime.FromUtc(DateTime.UtcNow);
        FileStream[] hung = Record(scratch);
        logger.Await("codeless_rows_total", 2);
        Assert.That(() => logger.Get("status.json"), Does.Contain("no samples came for 2 s").After(60_000, 50));
        Assert.That((bool?)JsonNode.Parse(logger.Get("status.json"))!["source_up"], Is.False);
        Assert.That(logger.Get(""), Does.Contain("<title>No new data for"));
        Array.ForEach(hung, pipe => pipe.Dispose());
        Assert.That(() => (string?)JsonNode.Parse(logger.Get("status.json"))!["trouble"], Does.StartWith("Waiting").After(60_000, 50));
        Thread.Sleep(1500);
        Array.ForEach(Record(scratch), pipe => pipe.Dispose());
        logger.Await("codeless_rows_total", 4);

        Assert.That(logger.Terminate().ExitCode, Is.Zero);
        List<Dictionary<string, string>> rows = LoggedFiles.Rows(scratch["log"]);
        Assert.That(
            rows.Select(row => $"{row["t_s"]} {row["track"]} {row["alignment"]}"),
            Is.EqualTo(new[] { "0.5 1 1", "1.5 1 1", "0.5 101 1", "1.5 101 1" }));
        Assert.That(LoggedFiles.Time(rows[0]) - started, Is.InRange(0, 60));
    }

    /// <summary>As pocket_dump does after a USB fault, it keeps its pipes open and writes no more. It leaves tags too.</summary>
    [Test]
    public void A_recorder_that_hangs_is_killed_and_started_again_within_a_minute()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["recorder"], $"""
            echo $$ >> started
            echo "FMT = INT8" | tee l1.tag > l2.tag
            exec 3> l1 4> l2
            cat "{tape.L1}" >&3 &
            cat "{tape.L2}" >&4
            exec sleep 600
            """);
        RunningLogger.Configure(scratch, $"[recording]\nl1 = \"l1\"\nl2 = \"l2\"\ncommand = \"sh recorder\"\ntimeout_s = 2\n{Samples}");
        using var logger = new RunningLogger(scratch);
        logger.Await("codeless_rows_total", 1);
        var hung = Stopwatch.StartNew();
        logger.Await("codeless_rows_total", 3);
        TestContext.Out.WriteLine($"Rows came again after {hung.Elapsed.TotalSeconds:F1} s.");
        Assert.That(hung.Elapsed, Is.LessThan(TimeSpan.FromMinutes(1)));

        Outcome outcome = logger.Terminate();
        Assert.That(outcome.ExitCode, Is.Zero);
        Assert.That(outcome.Errors, Does.Contain("no samples came for 2 s").And.Not.Contain(".tag"));
        Assert.That(File.ReadLines(scratch["started"]).Where(IsRunning), Is.Empty);
        Assert.That(LoggedFiles.Rows(scratch["log"]).Select(row => $"{row["alignment"]} {row["flags"]}"), Is.All.EqualTo("1 "));

        static bool IsRunning(string id) => File.Exists($"/proc/{id}/stat") && !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ");
    }

    [Test]
    public void A_recorder_that_is_not_installed_ends_the_logger()
    {
        using var scratch = new Scratch();
        RunningLogger.Configure(scratch, $"[recording]\nl1 = \"l1\"\nl2 = \"l2\"\ncommand = \"./missing l1 l2\"\n{Samples}");
        Outcome outcome = Command.Codeless("log", scratch["station.toml"]);
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("./missing l1 l2: the recorder's command cannot be run"));
    }

    [Test]
    public void A_recorder_that_stalls_and_goes_on_begins_a_flagged_alignment()
    {
        using var scratch = new Scratch();
        Command.Run("mkfifo", scratch["l1"], scratch["l2"]);
        RunningLogger.Configure(scratch, $"[recording]\nl1 = \"l1\"\nl2 = \"l2\"\ntimeout_s = 2\n{Samples}");
        using var logger = new RunningLogger(scratch);
        FileStream[] pipes = Record(scratch);
        logger.Await("codeless_reopenings_total", 1);

        // Opening a pipe waits for its reader, so this is the moment at which the logger is back.
        Array.ForEach(Record(scratch), pipe => pipe.Dispose());
        Array.ForEach(pipes, pipe => pipe.Dispose());
        logger.Await("codeless_rows_total", 4);

        Assert.That(logger.Terminate().Errors, Does.Contain("the same recorder goes on"));
        Assert.That(
            LoggedFiles.Rows(scratch["log"]).Select(row => $"{row["alignment"]} {row["flags"]}"),
            Is.EqualTo(new[] { "1 ", "1 ", "2 unaligned", "2 unaligned" }));
    }

    [Test]
    public async Task Pipes_with_a_start_are_a_finished_recording()
    {
        using var scratch = new Scratch();
        Command.Run("mkfifo", scratch["l1"], scratch["l2"]);
        RunningLogger.Configure(scratch, $"[recording]\nl1 = \"l1\"\nl2 = \"l2\"\nstart = 2021-12-02T08:47:00Z\n{Samples}");
        Task writing = Task.Run(() => Array.ForEach(Record(scratch), pipe => pipe.Dispose()));
        Assert.That(Command.Codeless("log", scratch["station.toml"]).ExitCode, Is.Zero);
        await writing;
        Assert.That(
            LoggedFiles.Rows(scratch["log"]).Select(row => row["gps_time"]),
            Is.EqualTo(new[] { "2021-12-02T08:47:18.5", "2021-12-02T08:47:19.5" }));
    }

    [Test]
    public void Standard_input_is_live_and_its_end_is_a_failure()
    {
        using var scratch = new Scratch();
        Command.Run("mkfifo", scratch["l2"]);
        RunningLogger.Configure(scratch, $"[recording]\nl1 = \"-\"\nl2 = \"l2\"\n{Samples}");
        const string Script = "cat \"$2\" > \"$3\" & cat \"$1\" | \"$0\" log \"$4\"";
        Outcome outcome = Command.Run("sh", "-c", Script, Command.CodelessPath, tape.L1, tape.L2, scratch["l2"], scratch["station.toml"]);
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("the recorder has ended"));
        Assert.That(LoggedFiles.Rows(scratch["log"]), Has.Count.EqualTo(2));
    }

    [Test]
    public void Each_opening_of_two_radios_is_an_alignment_of_its_own()
    {
        using var scratch = new Scratch();
        string Band(string name, string file, string more) =>
            $"[radio.{name}]\ndevice = \"{Playback.Device($"like=rtlsdr,files={file},samples=8400000,{more}")}\"\n";
        RunningLogger.Configure(
            scratch, $"[radio]\nrate_hz = 4e6\ntimeout_s = 0.5\n{Band("l1", tape.L1, "")}{Band("l2", tape.L2, "skew=4321")}");
        using var logger = new RunningLogger(scratch);
        logger.Await("codeless_alignment", 2);
        Assert.That(logger.Metric("codeless_events_total{kind=\"skew_found\"}"), Is.GreaterThanOrEqualTo(2));
        Assert.That(logger.Terminate().Errors, Does.Contain("L2 lies 4321 samples"));
        Assert.That(LoggedFiles.Rows(scratch["log"]).Select(row => row["flags"]), Is.All.Contains("unaligned"));
    }

    [Test]
    public void A_setting_that_the_driver_refuses_ends_the_logger()
    {
        using var scratch = new Scratch();
        RunningLogger.Configure(scratch, tape.Radio("like=uhd") + "stream = { WIRE = \"CS8\" }");
        Outcome outcome = Command.Run(Playback.PlugInto(new ProcessStartInfo(Command.CodelessPath, ["log", scratch["station.toml"]])));
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("WIRE=CS8").And.Contain("Correct that in the station file"));
    }

    /// <summary>Writes both bands in turn, a block at a time as pocket_dump does, and leaves the pipes open.</summary>
    private FileStream[] Record(Scratch scratch)
    {
        FileStream[] pipes =
            [.. new[] { "l1", "l2" }.Select(
                name => new FileStream(scratch[name], FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0))];
        foreach ((byte[] l1, byte[] l2) in File.ReadAllBytes(tape.L1).Chunk(1 << 20).Zip(File.ReadAllBytes(tape.L2).Chunk(1 << 20)))
        {
            pipes[0].Write(l1);
            pipes[1].Write(l2);
        }

        return pipes;
    }
}
