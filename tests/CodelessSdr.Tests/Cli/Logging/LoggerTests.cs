using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using CodelessSdr.Cli.Logging;
using CodelessSdr.Gps;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Tests.Radio;

namespace CodelessSdr.Tests.Cli.Logging;

/// <summary>`codeless log` as a process. Most of the time in these tests is waiting, so they run side by side.</summary>
[Parallelizable(ParallelScope.All)]
public class LoggerTests
{
    [Test]
    [Explicit, Category("Slow")]
    public void Files_turn_over_at_the_end_of_the_week_and_give_vertical_TEC([Values] bool daily)
    {
        using var scratch = new Scratch();
        RunningLogger.ConfigureSky(scratch, live: false, seconds: 150, log: daily ? "rotate = \"daily\"\nhigh_rate = true" : "");
        Outcome outcome = Command.Codeless("log", scratch["station.toml"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);

        string[] expected = daily
            ? ["TEST00XXX_R_20241320000_01D_01S_MO.rnx", "TEST00XXX_R_20241330000_01D_MN.rnx", "tec-2024-05-11.csv", "tec-2024-05-12.csv"]
            : ["TEST00XXX_R_20241322300_01H_MN.rnx", "TEST00XXX_R_20241330000_01H_01S_MO.rnx", "tec-2024-05-12T00.csv"];
        Assert.That(Directory.GetFiles(scratch["log"]).Select(Path.GetFileName), Is.SupersetOf(expected));
        List<Dictionary<string, string>> rows = LoggedFiles.Rows(scratch["log"]);
        string[] TracksAt(double seconds) =>
            [.. rows.Where(row => Math.Abs(LoggedFiles.Time(row) - GpsTime.FromWeek(2314, seconds)) < 0.4).Select(row => row["track"])];
        Assert.That(TracksAt(-0.5), Has.Length.GreaterThan(4).And.EqualTo(TracksAt(0.5)));
        Assert.That(Directory.GetFiles(scratch["log"], "*.ismr").SelectMany(File.ReadLines).Select(line => line.Split(',').Length),
            Is.Not.Empty.And.All.EqualTo(62));
        Assert.That(Directory.GetFiles(scratch["log"], "high-rate-*.csv"), Has.Length.EqualTo(daily ? 2 : 0));
        Assert.That(rows[^1]["time_source"], Is.EqualTo("message"));

        JsonNode run = JsonNode.Parse(File.ReadAllText(scratch["log/run.json"]))!;
        Assert.That((string?)run["status"], Is.EqualTo("complete"));
        Assert.That((double)run["site"]!["latitude_deg"]!, Is.EqualTo(46.9).Within(0.002));

        // The log's RINEX states no noise, and is levelled to its code all the same.
        var fromRinex = TecRun.OfPaths(Directory.GetFiles(scratch["log"], "*.rnx"), null).Analysis.Tracks;
        Assert.That(
            fromRinex.Select(track => track.Kept.Average(index => track.Levelled(index) - track.Arc.Raw[index].TecCode)),
            Is.Not.Empty.And.All.Zero.Within(3));
        Outcome tec = Command.Codeless("tec", scratch["log"], "--out", scratch["tec"]);
        Assert.That(tec.ExitCode, Is.Zero, tec.Errors);
        Assert.That(File.ReadLines(scratch["tec/tec.csv"]).Count(), Is.GreaterThan(rows.Count / 2));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void A_run_that_is_killed_and_resumed_gives_the_rows_of_an_unbroken_one()
    {
        using Scratch whole = new(), broken = new();
        RunningLogger.ConfigureSky(broken, live: false, double.PositiveInfinity);
        for (int round = 0; round < 3; round++)
        {
            using var logger = new RunningLogger(broken);
            logger.Await("codeless_rows_total", 50);
        }

        List<Dictionary<string, string>> rows = LoggedFiles.Rows(broken["log"]);
        RunningLogger.ConfigureSky(whole, live: false, double.Parse(rows[^1]["t_s"], provider: null) + 10);
        Command.Codeless("log", whole["station.toml"]);
        static string[] Measured(List<Dictionary<string, string>> rows) =>
            [.. rows.Select(row => $"{row["gps_time"]} {row["prn"]} {row["tec"]}")];
        Assert.That(Measured(rows), Is.EqualTo(Measured(LoggedFiles.Rows(whole["log"]))[..rows.Count]));
        List<Dictionary<string, string>> l2c = LoggedFiles.Rows(broken["log"], kind: "l2c");
        Assert.That(Measured(l2c), Is.EqualTo(Measured(LoggedFiles.Rows(whole["log"], kind: "l2c"))[..l2c.Count]));
        Assert.That(rows.DistinctBy(row => (int.Parse(row["track"], provider: null) - 1) / 100).Count(), Is.GreaterThanOrEqualTo(3));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void A_live_station_shows_itself_feeds_the_watchdog_keeps_its_folder_and_outlasts_a_full_disk()
    {
        using var scratch = new Scratch();
        using var manager = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 60_000 };
        manager.Bind(new UnixDomainSocketEndPoint(scratch["notify"]));
        RunningLogger.ConfigureSky(scratch, live: true, double.PositiveInfinity);
        using var logger = new RunningLogger(scratch, scratch["notify"]);
        Outcome second = Command.Codeless("log", scratch["station.toml"]);
        Assert.That(second.ExitCode, Is.EqualTo(2));
        Assert.That(second.Errors, Does.Contain("another logger is writing to this folder"));

        byte[] datagram = new byte[200];
        string Told() => Encoding.UTF8.GetString(datagram, 0, manager.Receive(datagram));
        Assert.That(Told(), Is.EqualTo("READY=1"));
        Assert.That(Enumerable.Range(0, 60).Any(_ => Told() == "WATCHDOG=1"));
        Assert.That(Enumerable.Range(0, 120).Any(_ => Told().StartsWith("STATUS=Healthy: ", StringComparison.Ordinal)));

        // The limit falls within the next epoch's rows, so that write goes through in part.
        logger.Await("codeless_rows_total", 1);
        logger.LimitFiles($"{Directory.GetFiles(scratch["log"], "tec-*.csv").Max(path => new FileInfo(path).Length) + 50}");
        logger.Await("codeless_waiting_records", 2);
        Assert.That(logger.Metric("codeless_disk_ok"), Is.Zero);
        Assert.That(logger.Get("metrics"), Does.Match(@"\ncodeless_slant_tec_tecu\{prn=""G\d\d""\} -?\d+\.\d+\n"));
        JsonNode json = JsonNode.Parse(logger.Get("status.json"))!;
        Assert.That((string?)json["satellites"]![0]!["prn"], Does.Match(@"G\d\d"));
        Assert.That((string?)json["vertical_tec_missing"], Is.Not.Empty);
        Assert.That((string?)json["verdict"], Does.Match(@"^Disk full or failing for \d\d? s$"));
        Assert.That((int?)json["event_counts"]!["write_failed"], Is.EqualTo(1));
        string page = InBrowser(logger.Url, scratch);
        Assert.That(page,
            Does.Contain("<h1>Station TEST00XXX</h1>").And.Match(@"<td>G\d\d</td>").And.Contain("<svg").And.Contain("cannot be written"));
        logger.LimitFiles("unlimited");
        logger.Await("codeless_disk_ok", 1);

        GpsTime stopped = GpsTime.FromUtc(DateTime.UtcNow);
        Outcome outcome = logger.Terminate();
        List<Dictionary<string, string>> rows = LoggedFiles.Rows(scratch["log"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(outcome.Output, Does.StartWith($"Measured {rows.Count} rows."));
        Assert.That(stopped - LoggedFiles.Time(rows[^1]), Is.LessThan(1.6), "the last whole epoch before SIGTERM is there");
    }

    [Test]
    [Explicit, Category("Slow")]
    public void A_radio_that_is_missing_or_fails_or_slips_is_opened_again_with_new_track_numbers([Values("throw", "corrupt")] string fault)
    {
        using var scratch = new Scratch();
        using Tape tape = Tape.Bench(2.5);
        RunningLogger.Configure(scratch, tape.Radio($"needs={scratch["plug"]},samples=10000000,faults={fault}@9000000:1"));
        using var logger = new RunningLogger(scratch);
        logger.Await("codeless_reopenings_total", 1);
        Assert.That(logger.Metric("codeless_source_up"), Is.Zero);
        Assert.That(logger.Get(""), Does.Contain("the radio is unplugged"));
        File.WriteAllText(scratch["plug"], "");
        logger.Await("codeless_rows_total", 4);

        Outcome outcome = logger.Terminate();
        Assert.That(outcome.ExitCode, Is.Zero);
        Assert.That(outcome.Errors, Does.Contain("tried again in 1 s").And.Contain("tried again in 2 s"));
        Assert.That(outcome.Errors, Does.Contain(fault == "throw" ? "the cable fell out" : "may have slipped"));
        Assert.That(LoggedFiles.Rows(scratch["log"]).Select(row => row["track"]).Distinct().Take(2), Is.EqualTo(new[] { "1", "101" }));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void A_recording_is_logged_once_however_often_the_logger_is_started()
    {
        using var scratch = new Scratch();
        using Tape tape = Tape.Bench(3);
        RunningLogger.Configure(scratch, $"[recording]\nl1 = \"{tape.L1}\"\nl2 = \"{tape.L2}\"");
        Assert.That(Command.Codeless("log", scratch["station.toml"]).Output, Does.Contain("Measured 3 rows."));
        Assert.That(Command.Codeless("log", scratch["station.toml"]).Output,
            Does.Contain("first 3 s, so those are skipped").And.Contain("Measured 0 rows."));
        Assert.That(Command.Codeless("process", tape.L1, tape.L2, "--out", scratch["log"]).Errors, Does.Contain("a logger's folder"));
        Assert.That(LoggedFiles.Rows(scratch["log"]).Select(row => row["gps_time"][11..]),
            Is.EqualTo(new[] { "12:00:00.5", "12:00:01.5", "12:00:02.5" }));
    }

    [Test]
    public void A_recording_that_lacks_a_setting_is_answered_with_the_stations_key()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a.bin"], new byte[1000]);
        File.WriteAllBytes(scratch["b.bin"], new byte[1000]);
        RunningLogger.Configure(scratch, "[recording]\nl1 = \"a.bin\"\nl2 = \"b.bin\"\nformat = \"ci8\"");
        Outcome outcome = Command.Codeless("log", scratch["station.toml"]);
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("station.toml").And.Contain("a.bin").And.Contain("rate_hz"));
    }

    [Test]
    public void The_wait_doubles_up_to_a_minute_and_starts_again_after_a_good_minute()
    {
        var watch = new SourceWatch();
        Assert.That(Enumerable.Range(0, 8).Select(_ => watch.NextWaitSeconds()), Is.EqualTo(new[] { 1, 2, 4, 8, 16, 32, 60, 60 }));
        Assert.That(watch.Complaint(new RadioHealth { Gaps = 19 }, 61), Is.Null);
        Assert.That(watch.NextWaitSeconds(), Is.EqualTo(1));
        Assert.That(watch.Complaint(new RadioHealth { Gaps = 38 }, 90), Is.Null);
        Assert.That(watch.Complaint(new RadioHealth { Gaps = 39 }, 91), Does.Contain("keeps losing"));
    }

    [Test]
    public void What_the_status_page_remembers_does_not_grow_over_days_or_when_the_clock_steps_back()
    {
        var status = new LoggerStatus("TEST");
        for (int seconds = 0; seconds < 72 * 3600; seconds += 30)
        {
            status = status.With(new Epoch(seconds, null, []), GpsTime.FromWeek(2313, seconds)).With($"warning {seconds}");
        }

        Assert.That((status.History.Count, status.Events.Count), Is.EqualTo((6 * 60, 20)));
        Assert.That(status.With(new Epoch(0, null, []), GpsTime.FromWeek(2312, 0)).History, Has.Count.EqualTo(1));
    }

    /// <summary>The page as Chromium has it once loaded.</summary>
    private static string InBrowser(string url, Scratch scratch)
    {
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            $"--user-data-dir={scratch["browser"]}", "--virtual-time-budget=2000", "--dump-dom", url,
        ];
        string chromium = Needs.Program("chromium", "chromium");
        return Command.Run(chromium, Environment.IsPrivilegedProcess ? ["--no-sandbox", .. arguments] : arguments).Output;
    }
}
