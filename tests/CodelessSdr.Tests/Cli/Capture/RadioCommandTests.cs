using System.Diagnostics;
using System.Text.Json.Nodes;
using CodelessSdr.Exchange;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Tests.Radio;
using Json.Schema;

namespace CodelessSdr.Tests.Cli.Capture;

/// <summary>From the playback radio to TEC: capture, process and calibrate, and what the rows say after each fault.</summary>
[Parallelizable(ParallelScope.Children)]
public class RadioCommandTests
{
    /// <summary>The faults strike here, after three of the six seconds.</summary>
    private const long Middle = 12_000_000;

    private Tape tape = null!;

    [OneTimeSetUp]
    public void MakeTape() => tape = Tape.Bench(6.1);

    [OneTimeTearDown]
    public void DeleteTape() => tape.Dispose();

    [Test]
    [Explicit, Category("Slow")]
    public void A_capture_replays_to_the_same_rows_as_processing_live()
    {
        using var scratch = new Scratch();
        File.WriteAllText(
            scratch["s.toml"], tape.Radio($"short=1,format=CS16,lo_step=0.001,samples=24000000,faults=overflow@{Middle}:12345"));
        Outcome capture = Playback.Codeless("capture", scratch["s.toml"], "--out", scratch["iq"], "--seconds", "6");
        Assert.That(capture.Output, Does.Contain("1 gap(s) of 12345 samples").And.Match(@"L1 -\d+\.\d dBFS"), capture.Errors);

        string[] common = ["--start", "2024-05-10T12:00:00Z", "--seconds", "6", "--out"];
        Assert.That(Playback.Codeless(["process", scratch["s.toml"], .. common, scratch["live"]]).ExitCode, Is.Zero);
        Assert.That(Command.Codeless(["process", scratch["iq/pair.sigmf-collection"], .. common, scratch["replay"]]).ExitCode, Is.Zero);
        Assert.That(File.ReadAllLines(scratch["live/tec.csv"]),
            Has.Length.GreaterThan(4).And.EqualTo(File.ReadAllLines(scratch["replay/tec.csv"])));
    }

    [Test]
    public void A_capture_is_valid_SigMF_with_its_gaps_and_its_true_LOs_and_survives_the_radio()
    {
        using var scratch = new Scratch();
        File.WriteAllText(
            scratch["s.toml"], tape.Radio("lo_step=13,faults=jump@1000:50;corrupt@2000:1;throw@9000") + "l2.actual_lo_hz = 1227600000.25");
        Outcome outcome = Playback.Codeless("capture", scratch["s.toml"], "--out", scratch["iq"]);
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("the cable fell out"));

        JsonNode Valid(string name, string schema)
        {
            JsonNode document = JsonNode.Parse(File.ReadAllText(scratch[$"iq/{name}"]))!;
            Assert.That(JsonSchema.FromFile(Needs.Shared($"data/iq/sigmf/{schema}")).Evaluate(document).IsValid, name);
            return document;
        }

        // The collection lists its streams as objects, as SigMF's text asks and its schema refuses. SigMfTests checks that file.
        JsonNode l1 = Valid("l1.sigmf-meta", "sigmf-schema.json")["captures"]!;
        JsonNode l2 = Valid("l2.sigmf-meta", "sigmf-schema.json")["captures"]!;
        Assert.That(((double)l1[0]!["core:frequency"]!, (double)l2[0]!["core:frequency"]!), Is.EqualTo((1575420002.0, 1227600000.25)));
        Assert.That(((long)l1[1]!["core:sample_start"]!, (long)l1[1]!["core:global_index"]!), Is.EqualTo((1000, 1050)));
        Assert.That((bool?)l2[2]!["codeless:alignment_lost"], Is.True);
        Assert.That(new FileInfo(scratch["iq/l2.sigmf-data"]).Length, Is.EqualTo(2 * (9000 - 51)));
        Assert.That(Playback.Codeless("capture", scratch["s.toml"], "--out", scratch["iq"]).Errors, Does.Contain("never overwritten"));
    }

    [Test]
    public void A_capture_that_the_disk_cannot_hold_is_refused_before_it_starts()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["s.toml"], tape.Radio());
        Outcome outcome = Playback.Codeless("capture", scratch["s.toml"], "--out", scratch["iq"], "--seconds", "1e9");
        Assert.That(outcome.Errors, Does.Contain("take 16000000 GB"));
        Assert.That(scratch["iq"], Does.Exist);
        Assert.That(Directory.GetFiles(scratch["iq"]), Is.Empty);
    }

    [Test]
    public void Without_the_library_a_radio_gets_a_message_that_says_what_to_install([Values("capture", "log")] string command)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["s.toml"], tape.Radio() + "[log]\nfolder = \"log\"\n[status]\nenabled = false");
        string[] arguments = command == "log" ? [command, scratch["s.toml"]] : [command, scratch["s.toml"], "--out", scratch["iq"]];
        Outcome outcome = Command.Run(
            new ProcessStartInfo(Command.CodelessPath, arguments) { Environment = { [Soapy.LibraryVariable] = scratch["missing.so"] } });
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("apt-get install").And.Not.Contain("   at "));
    }

    [Test]
    public void A_radio_calibrates_into_a_file_or_within_one_run()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["s.toml"], tape.Radio("samples=24000000") + "[receiver]\ncalibration = \"c.json\"\nmode = \"codeless\"");
        Outcome outcome = Playback.Codeless("calibrate", scratch["s.toml"], "--tec", "0", "--seconds", "3", "--out", scratch["c.json"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);

        // Told that a source of 40 TECU has none, it must put their 14.02 ns down to the hardware.
        Calibration stored = CalibrationFile.Read(scratch["c.json"]);
        Assert.That(stored.DelayNs, Is.EqualTo(14.02).Within(5 * stored.DelaySigmaNs).And.GreaterThan(5 * stored.DelaySigmaNs));
        foreach ((string[] more, double tecu) in new[] { ([], 0), (new[] { "--calibrate-first", "3", "--tec", "100" }, 100.0) })
        {
            Assert.That(
                Playback.Codeless(["process", scratch["s.toml"], "--seconds", "6", "--out", scratch["out"], .. more]).ExitCode, Is.Zero);
            string[][] lines = [.. File.ReadLines(scratch["out/tec.csv"]).Select(line => line.Split(','))];
            double Last(string column) => double.Parse(lines[^1][Array.IndexOf(lines[0], column)], provider: null);
            Assert.That(Last("tec"), Is.EqualTo(tecu).Within(5 * Last("tec_sigma")));
            Assert.That(Last("tec_sigma"), Is.LessThan(Tape.BenchTecu / 5), "small enough to tell the answer from the uncalibrated one");
            Assert.That(lines[^1], Has.None.Contains("aided"), "the station's mode holds");
        }
    }

    [Test]
    [NonParallelizable]
    public void A_radio_that_is_paced_at_24_MSps_is_processed_live_with_nothing_dropped()
    {
        // Both buffers outlast the run, so this does not depend on the computer's speed. EnduranceTests has the run that does.
        using var scratch = new Scratch();
        using var wide = new Tape("seconds = 1.1\n[[satellite]]\nprn = 7\np1_dbhz = 55\np2_dbhz = 55");
        File.WriteAllText(scratch["s.toml"], wide.Radio("paced=1,fifo=60,samples=26000000,format=CS16", 24e6, bufferSeconds: 10));
        Outcome outcome = Playback.Codeless("process", scratch["s.toml"], "--seconds", "1.05", "--out", scratch["out"]);
        JsonNode results = JsonNode.Parse(File.ReadAllText(scratch["out/run.json"]))!["results"]!;
        Assert.That(((int)results["rows"]!, (int)results["dropped_samples"]!), Is.EqualTo((1, 0)), outcome.Errors);
    }

    [TestCase("short=1", null, 1, false, TestName = "Short_reads_and_timeouts_leave_one_right_arc")]
    [TestCase("faults=jump@{0}:1001", null, 2, false, TestName = "A_silent_timestamp_jump_ends_the_arc_and_the_next_is_right")]
    [TestCase("", "faults=overflow@{0}:1", 2, false, TestName = "An_overflow_on_one_band_ends_the_arc_and_the_next_is_right")]
    [TestCase("faults=jump@{0}:1", "", 2, false, TestName = "A_silent_jump_on_one_band_ends_the_arc_and_the_next_is_right")]
    [TestCase("quirk=no_time,faults=overflow@{0}:1", null, 2, true, TestName = "Without_timestamps_the_rows_after_an_overflow_are_flagged")]
    [TestCase("quirk=no_time,faults=jump@0:1", "quirk=no_time", 1, true, TestName = "Two_radios_without_timestamps_give_only_flagged_rows")]
    [TestCase("faults=throw@{0}", null, 1, false, TestName = "A_driver_exception_leaves_the_right_rows_before_it")]
    public void No_fault_gives_a_wrong_row_that_is_not_flagged(string first, string? second, int tracks, bool flagged)
    {
        string Arguments(string text) => "samples=24400000," + text.Replace("{0}", $"{Middle}", StringComparison.Ordinal);
        RadioSettings settings = second is null
            ? Playback.OneRadio($"{tape.Files},{Arguments(first)}", Tape.BenchRateHz)
            : Playback.TwoRadios($"files={tape.L1},{Arguments(first)}", $"files={tape.L2},{Arguments(second)}", Tape.BenchRateHz);
        using var radio = new RadioSource(settings with { BufferSeconds = 30 }, 6, _ => { });
        var rows = new List<TecRow>();
        var clean = new ReceiverOptions { MultipathTecu = 0 };
        void Measure() => rows.AddRange(new CodelessReceiver(radio, clean).Run().SelectMany(epoch => epoch.Rows));
        Assert.That(Measure, first.Contains("throw", StringComparison.Ordinal) ? Throws.TypeOf<InputException>() : Throws.Nothing);

        Assert.That(rows.Select(row => row.Track).Distinct().Count(), Is.EqualTo(tracks));
        foreach (TecRow row in rows)
        {
            bool unaligned = row.Marks.HasFlag(RowMarks.Unaligned);
            Assert.That(unaligned, Is.EqualTo(flagged && row.Track == rows[^1].Track), $"at {row.TimeSeconds} s");
            Assert.That(unaligned || (Math.Abs(row.Tec - Tape.BenchTecu) < 5 * row.TecSigma && row.TecSigma < 5), $"{row}");
        }
    }
}
