using System.Diagnostics;
using CodelessSdr.Gps;
using CodelessSdr.Tests.Radio;

namespace CodelessSdr.Tests.Cli.Logging;

/// <summary>The logger against the clock. The figures in docs/logger.md come from these, on an otherwise idle machine.</summary>
[Explicit]
[NonParallelizable]
public class EnduranceTests
{
    private const string Resident = "process_resident_memory_bytes", Heap = "codeless_heap_bytes";

    /// <summary>The tape loops, so the receiver also loses every satellite and finds it again each half minute.</summary>
    [Category("Long")]
    [TestCase(300, TestName = "Real_time_for_five_minutes")]
    [TestCase(30, TestName = "Real_time_briefly")]
    public void Two_bands_at_24_MSps_are_processed_live_with_no_sample_dropped(int seconds)
    {
        using var scratch = new Scratch();
        using var tape =
            new Tape($"seconds = {(seconds > 30 ? 30 : 10)}\n"
                + "[orbits]\nlatitude_deg = 46.9\nlongitude_deg = 7.5\nmask_deg = 10\nl2c_dbhz = 47");
        RunningLogger.Configure(scratch, tape.Radio("paced=1,format=CS16", 24e6, bufferSeconds: 4));
        using var logger = new RunningLogger(scratch);
        logger.Await("codeless_source_up", 1);
        Thread.Sleep(TimeSpan.FromSeconds(seconds));
        (double cpu, double fill) = (logger.Metric("process_cpu_seconds_total"), logger.Metric("codeless_buffer_peak_fill_ratio"));
        Outcome outcome = logger.Terminate();

        List<Dictionary<string, string>> rows = LoggedFiles.Rows(scratch["log"], sameTimesAgain: true);
        int epochs = rows.DistinctBy(row => row["t_s"]).Count();
        Report($"{seconds} s at 2 x 24 MS/s: {cpu / seconds:F2} cores with the driver; the 4 s buffer was {fill:P0} full at most; "
            + $"{rows.Count / (double)epochs:F1} satellites in each of {epochs} epochs. {outcome.Output}");
        Assert.That(outcome.Output, Does.Contain("no gaps"), outcome.Errors);
        Assert.That(rows, Has.Count.GreaterThan(4 * seconds));
    }

    [TestCase("simulator", 50, Category = "Long", TestName = "Fifty_kills_on_the_simulator")]
    [TestCase("radio", 50, Category = "Long", TestName = "Fifty_kills_on_a_radio")]
    [TestCase("pipe", 50, Category = "Long", TestName = "Fifty_kills_on_a_pipe")]
    [TestCase("simulator", 2, Category = "Slow", TestName = "Two_kills_on_the_simulator")]
    [TestCase("radio", 2, Category = "Slow", TestName = "Two_kills_on_a_radio")]
    [TestCase("pipe", 2, Category = "Slow", TestName = "Two_kills_on_a_pipe")]
    public void A_kill_loses_at_most_five_seconds_and_SIGTERM_nothing(string source, int kills)
    {
        using var scratch = new Scratch();
        using Tape? tape = source == "simulator" ? null : Tape.Bench(20, l2c: true);
        using PipeRecorder? recorder = source == "pipe" ? new PipeRecorder(scratch, tape!) : null;
        RunningLogger.ConfigureSky(scratch, live: true, double.PositiveInfinity);
        if (tape is not null)
        {
            RunningLogger.Configure(scratch, recorder is null ? tape.Radio("paced=1", bufferSeconds: 4) : PipeRecorder.Source);
        }

        var random = new Random(50);
        List<double> losses = [];
        int tracks = 0;
        int rowCount = 0;
        for (int round = 0; round <= kills; round++)
        {
            DateTime ended;
            using (var logger = new RunningLogger(scratch))
            {
                logger.Await("codeless_rows_total", 1);
                Thread.Sleep(random.Next(3000));
                ended = DateTime.UtcNow;
                Assert.That(round < kills || logger.Terminate().ExitCode == 0);
            }

            // The tape's message gives the time of the tape, so a radio's rows are timed from its first sample.
            List<Dictionary<string, string>> rows = LoggedFiles.Rows(scratch["log"], sameTimesAgain: tape is not null);
            LoggedFiles.Rows(scratch["log"], sameTimesAgain: tape is not null, kind: "l2c");
            double lastSeconds = rows.Where(row => int.Parse(row["track"], provider: null) > tracks)
                .Max(row => double.Parse(row["t_s"], provider: null));
            tracks = rows.Max(row => int.Parse(row["track"], provider: null));
            rowCount = rows.Count;
            losses.Add(GpsTime.FromUtc(ended) - (LoggedFiles.FirstSample(scratch["log"]) + lastSeconds + 0.5));
        }

        Assert.That(LoggedFiles.Rows(scratch["log"], sameTimesAgain: tape is not null, kind: "l2c"), Is.Not.Empty);
        Report($"{kills} kills lost {losses[..kills].Average():F2} s on average and {losses[..kills].Max():F2} s at most; "
            + $"{rowCount} rows parse. SIGTERM came {losses[kills]:F2} s after the end of the last epoch written.");
        Assert.That(losses[..kills], Is.All.LessThanOrEqualTo(5));
        Assert.That(losses[kills], Is.LessThan(1.1), "less than an epoch");
    }

    [Test]
    [Category("Long")]
    public void Memory_is_flat_over_72_hours_of_the_fast_simulator()
    {
        using var scratch = new Scratch();
        RunningLogger.ConfigureSky(scratch, live: false, 73 * 3600, minutesEarly: 36 * 60, log: "budget_mb = 100");
        using var logger = new RunningLogger(scratch);
        GpsTime start = GpsTime.FromWeek(2314, -36 * 3600);
        double Done() => Directory.GetFiles(scratch["log"], "tec-*.csv").Max() is { } newest
            && GpsTime.TryParse($"{Path.GetFileName(newest)[4..17]}:00:00", out GpsTime hour) ? (hour - start) / (72 * 3600) : 0;
        AssertFlat(logger, Done);
        Assert.That(Directory.GetFiles(scratch["log"]).Sum(path => new FileInfo(path).Length), Is.InRange(80e6, 102e6));
        Assert.That(LoggedFiles.Rows(scratch["log"]), Has.Count.GreaterThan(100_000));
    }

    [Category("Long")]
    [TestCase(false, TestName = "Memory_is_flat_over_30_minutes_of_a_radio")]
    [TestCase(true, TestName = "Memory_is_flat_over_30_minutes_of_a_pipe")]
    public void Memory_is_flat_over_30_minutes_of_samples(bool pipe)
    {
        using var scratch = new Scratch();
        using Tape tape = Tape.Bench(20, l2c: true);
        using PipeRecorder? recorder = pipe ? new PipeRecorder(scratch, tape) : null;
        RunningLogger.Configure(scratch, pipe ? PipeRecorder.Source : tape.Radio("paced=1", bufferSeconds: 0.5));
        using var logger = new RunningLogger(scratch);
        var clock = Stopwatch.StartNew();
        AssertFlat(logger, () => clock.Elapsed.TotalMinutes / 30);
        Assert.That(LoggedFiles.Rows(scratch["log"], sameTimesAgain: true), Has.Count.GreaterThan(1200));
    }

    /// <summary>Compares the last quarter of a run with the second. The first is for warming up and for the chart to fill.</summary>
    internal static void AssertFlat(RunningLogger logger, Func<double> done)
    {
        var samples = new List<(int Quarter, double Resident, double Heap)>();
        for (double part; (part = done()) < 1; Thread.Sleep(500))
        {
            samples.Add(((int)(4 * part), logger.Metric(Resident) / 1e6, logger.Metric(Heap) / 1e6));
            if (samples.Count % 20 == 0)
            {
                logger.Get("");
            }
        }

        Outcome outcome = logger.Terminate();
        (double Resident, double Heap)[] peaks =
            [.. samples.GroupBy(one => one.Quarter).Select(part => (part.Max(one => one.Resident), part.Max(one => one.Heap)))];
        string figures = string.Join(", ", peaks.Select(peak => $"{peak.Resident:F0} ({peak.Heap:F1})"));
        Report($"Peak MB in each quarter, resident (heap): {figures}. {outcome.Output}");
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(peaks[3].Resident, Is.LessThan(1.05 * peaks[1].Resident));
    }

    private static void Report(string text) => TestContext.Progress.WriteLine(text);
}
