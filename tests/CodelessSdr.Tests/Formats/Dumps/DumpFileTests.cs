using System.Text;
using CodelessSdr.Formats.Dumps;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Simulation;
using CodelessSdr.Tests.Cli.Processing;
using CodelessSdr.Tests.Fpga;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Tests.Formats.Dumps;

public class DumpFileTests
{
    private const double LoErrorHz = 37;

    private static readonly DumpHeader Layout = new(24e6, -8, 20, 256, 2, 8);
    private static readonly int HeaderBytes = FixedPointCorrelator.Header(Layout).Length;

    private static readonly Scenario Sky = Cli.Processing.Results.SmallSky with
    {
        Seconds = 2,
        FrontEnd = new FrontEnd
        {
            Bits = 2,
            L1 = new Tuner { Dc = (0.1, -0.05), LoErrorHz = LoErrorHz },
            L2 = new Tuner { Dc = (-0.08, 0.1) },
        },
    };

    private static readonly Lazy<byte[]> Dumps = new(() => Hardware.Record(Sky, Layout));

    [Test]
    public void Process_gets_the_same_TEC_from_the_dumps_as_from_the_samples()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["sky.dumps"], Dumps.Value);
        string[] options = ["--lo-error", $"{LoErrorHz}", "--out"];
        Outcome outcome = Command.Codeless(["process", scratch["sky.dumps"], .. options, scratch["dumps"]]).Succeeds();
        Command.Codeless(["process", .. Cli.Processing.Results.Record(Sky, scratch["sky"]),
            "--mode", "codeless", .. options, scratch["samples"]])
            .Succeeds();

        List<Dictionary<string, string>> Sorted(string name) =>
            [.. Cli.Processing.Results.Rows(scratch[name]).OrderBy(row => (row["t_s"], row["doppler_l1_hz"]))];
        Assert.That(outcome.Errors, Is.Empty);
        Assert.That(Sorted("dumps"), Has.Count.EqualTo(4).And.Count.EqualTo(Sorted("samples").Count));
        Cli.Processing.Results.AssertTrue(Sorted("dumps"), Sky);
        foreach ((Dictionary<string, string> dumps, Dictionary<string, string> samples) in Sorted("dumps").Zip(Sorted("samples")))
        {
            // Both see the same noise, so they must agree far better than their sigmas.
            foreach (string column in new[] { "tec", "tec_phase" })
            {
                double sigma = samples.Number($"{column}_sigma");
                Assert.That(dumps.Number(column), Is.EqualTo(samples.Number(column)).Within(0.2 * sigma), column);
            }

            Assert.That(dumps.Number("t1_ns"), Is.EqualTo(samples.Number("t1_ns")).Within(0.001));
        }
    }

    /// <summary>
    /// The header is spelt out here as the first release wrote it, so that a change to our own writer cannot hide a break.
    /// </summary>
    [Test]
    public void A_file_of_format_version_1_opens_whole()
    {
        const string Header = "{\"format\":\"codeless-dumps\",\"format_version\":1,\"rate_hz\":24000000,\"first_lag\":-8,\"lags\":20,"
            + "\"dump_samples\":256,\"shift\":2,\"word_bits\":8}\n";
        const int DumpBytes = 4 + 4 + 4 * 20;
        using DumpFile file = Open([.. Encoding.UTF8.GetBytes(Header), .. Dumps.Value.AsSpan(HeaderBytes)]);
        Assert.That(file.Info.Length, Is.EqualTo((Dumps.Value.Length - HeaderBytes) / DumpBytes * 256L));
        Trial trial = Trial.From(file, Sky, new ReceiverOptions { LoErrorHz = LoErrorHz });
        Assert.That(trial.Rows.Select(row => row.Surprise), Has.Exactly(4).Items.And.All.InRange(-4, 4));
    }

    [Test]
    public void Lost_dumps_end_the_arcs_and_keep_the_time()
    {
        (int from, int to) = (HeaderBytes + 80_000 * Layout.DumpBytes, HeaderBytes + 100_000 * Layout.DumpBytes);
        using DumpFile file = Open([.. Dumps.Value.AsSpan(..from), .. Dumps.Value.AsSpan(to..)]);
        var options = new ReceiverOptions { IntervalSeconds = 0.25, LoErrorHz = LoErrorHz };
        TecRow[] rows = [.. new CodelessReceiver(file, options).Run().SelectMany(epoch => epoch.Rows)];

        Assert.That(rows[^1].TimeSeconds, Is.EqualTo(1.875));
        Assert.That(rows.Where(row => row.TimeSeconds < 0.9).Select(row => row.Track).Distinct(), Is.EquivalentTo(new[] { 1, 2 }));
        Assert.That(rows.Where(row => row.TimeSeconds > 1).Select(row => row.Track).Distinct(), Is.EquivalentTo(new[] { 3, 4 }));
    }

    [Test]
    public void Too_few_lags_still_measure_what_they_cover_and_say_what_to_build()
    {
        List<string> warnings = [];
        Scenario brief = Sky with { Seconds = 0.5 };
        using DumpFile file = Open(Hardware.Record(brief, Layout with { FirstLag = -5, Lags = 11 }), warnings.Add);
        var options = new ReceiverOptions { LoErrorHz = LoErrorHz };
        TecRow[] rows = [.. new CodelessReceiver(file, options).Run().SelectMany(epoch => epoch.Rows)];

        Assert.That(rows.Select(row => row.Tec).Order(), Is.EqualTo(new[] { 30.0, 90 }).Within(4 * rows[0].TecSigma));
        Assert.That(warnings, Has.One.Contains("FIRST_LAG"));
    }

    [TestCase("\"format_version\": 1", "\"format_version\": 2", "versions up to 1")]
    [TestCase("}\n", "}\n\n", "no blank line")]
    [TestCase(", ", ",\n", "one line of JSON")]
    [TestCase("codeless-dumps", "other", "right file")]
    [TestCase("\"lags\": 20", "\"lags\": 19", "damaged after")]
    [TestCase("\"word_bits\": 8", "\"word_bits\": 16", "damaged after")]
    [TestCase("\"first_lag\": -8", "\"first_lag\": 100", "FIRST_LAG = -")]
    [TestCase("\"dump_samples\": 256", "\"dump_samples\": 4096", "dump_samples")]
    public void A_header_that_does_not_fit_is_refused_with_the_cause(string right, string wrong, string cause)
    {
        string header = Encoding.UTF8.GetString(FixedPointCorrelator.Header(Layout)).Replace(right, wrong, StringComparison.Ordinal);
        byte[] bytes = [.. Encoding.UTF8.GetBytes(header), .. Dumps.Value.AsSpan(HeaderBytes, 3000 * Layout.DumpBytes)];
        Assert.That(() => CountFrames(bytes), Throws.TypeOf<InputException>().With.Message.Contains(cause));
    }

    [Test]
    public void A_header_saved_on_Windows_reads_alike_and_a_cut_off_end_warns()
    {
        List<string> warnings = [];
        byte[] header = [0xEF, 0xBB, 0xBF, .. Dumps.Value.AsSpan(..(HeaderBytes - 1)), 13, 10];
        byte[] bytes = [.. header, .. Dumps.Value.AsSpan(HeaderBytes, 3000 * Layout.DumpBytes + 5)];
        Assert.That(CountFrames(bytes, warnings.Add), Is.EqualTo(2));
        Assert.That(warnings, Has.One.Contains("cut off"));
    }

    [Test]
    public void A_mutated_file_is_read_or_refused_and_nothing_else()
    {
        var random = new Random(8);
        int refused = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            byte[] bytes = Dumps.Value[..(trial % 10 == 0 ? random.Next(400) : HeaderBytes + 1100 * Layout.DumpBytes)];
            for (int edits = random.Next(1, 3); edits > 0 && bytes.Length > 0; edits--)
            {
                bytes[random.Next(Math.Min(bytes.Length, 3 * HeaderBytes))] =
                    (byte)(random.Next(2) == 0 ? random.Next(256) : '0' + random.Next(10));
            }

            try
            {
                CountFrames(bytes);
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(100, 500));
    }

    private static DumpFile Open(byte[] bytes, Action<string>? warn = null) =>
        new(new MemoryStream(bytes), "sky.dumps", CodelessSdr.Input.ReceiverEvent.AsText(warn));

    private static int CountFrames(byte[] bytes, Action<string>? warn = null)
    {
        using DumpFile file = Open(bytes, warn);
        file.Configure(new FrameRequest(LagWindow.Around(file.Info.RateHz, 0)));
        return file.Frames(CancellationToken.None).Count();
    }
}
