using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Tests.Cli.Processing;
using CodelessSdr.Tests.Radio;

namespace CodelessSdr.Tests.Cli.Inspection;

/// <summary>`inspect`, `capture` and the advice of `process`, on a simulated sky of L1 and L5.</summary>
[Explicit]
[Category("Slow")]
[Parallelizable(ParallelScope.Children)]
public class InspectL5Tests
{
    private const double RateHz = 12e6;

    /// <summary>40.308 × 10¹⁶ × (1 / f5² − 1 / f1²) / c.</summary>
    private const double NsPerTecu = 0.4297;

    private static readonly string[] Raw = ["--format", "ci8", "--rate", "12e6"];
    private static readonly Dictionary<string, double> Tecu = new() { ["G08"] = 30, ["G24"] = 50, ["E11"] = 70, ["C23"] = 90 };

    private Tape tape = null!;

    [OneTimeSetUp]
    public void MakeTape() => tape = new Tape($"seconds = 0.15\nband = \"l5\"\nfront_end.rate_hz = {RateHz}\n" + string.Concat(
        Tecu.Select((one, n) =>
            $"[[satellite]]\nprn = \"{one.Key}\"\ndoppler_hz = {(1900 * n) - 2800}\ntecu = {one.Value}\nl1_dbhz = 48\nl5_dbhz = 50\n")));

    [OneTimeTearDown]
    public void DeleteTape() => tape.Dispose();

    [Test]
    public void A_capture_is_named_and_tuned_for_L5_and_shows_every_system_with_its_delay()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["s.toml"], tape.Radio(rateHz: RateHz, bufferSeconds: 1) + "[radio.l5]\n");
        Outcome capture = Playback.Codeless("capture", scratch["s.toml"], "--out", scratch["iq"], "--seconds", "0.15").Succeeds();
        Assert.That(capture.Output, Does.Contain("L5 LO 1176450000 Hz").And.Not.Contain("L2"));
        Assert.That(File.ReadAllText(scratch["iq/l5.sigmf-meta"]), Does.Contain("1176450000"));

        string text = Command.Codeless("inspect", scratch["iq"]).Succeeds().Output;
        AssertDelays(text, 0);
        Assert.That(text, Does.Contain("This recording works:").And.Not.Match("[Tt]ones?\\b").And.Not.Match("product|L2"));
    }

    [Test]
    public void A_swapped_mirrored_and_skewed_L5_is_put_right()
    {
        const int SkewSamples = 700;
        using var scratch = new Scratch();
        byte[] l5 = [.. File.ReadAllBytes(tape.L2).Select((value, n) => n % 2 == 0 ? value : (byte)-value)];
        File.WriteAllBytes(scratch["l5.bin"], [.. l5[^(2 * SkewSamples)..], .. l5[..^(2 * SkewSamples)]]);
        File.Copy(tape.L1, scratch["l1.bin"]);

        string text = Command.Codeless(["inspect", scratch["l5.bin"], scratch["l1.bin"], .. Raw, "--band", "l5"]).Succeeds().Output;
        Assert.That(text, Does.Contain("swapped").And.Contain("--invert l5").And.Contain($"L5 is {SkewSamples} samples late"));
        AssertDelays(text, SkewSamples / RateHz * 1e9);
    }

    [Test]
    public void A_run_that_takes_headerless_L5_for_L2_is_told_the_band()
    {
        using var scratch = new Scratch();
        File.Copy(tape.L1, scratch["l1.bin"]);
        File.Copy(tape.L2, scratch["l5.bin"]);
        Outcome outcome = Command.Codeless(["process", scratch["l1.bin"], scratch["l5.bin"], .. Raw, "--out", scratch["out"]]);
        Assert.That(outcome.Errors, Does.Contain("The second band is L5. Pass --band l5"));
    }

    private static void AssertDelays(string text, double skewNs)
    {
        foreach ((string satellite, double tecu) in Tecu)
        {
            Match row = Regex.Match(text, $@"{satellite} +C1\w-C5\w +\S+ +(\S+) +(\S+)");
            Assert.That(row.Success, text);
            double Cell(int group) => double.Parse(row.Groups[group].Value, CultureInfo.InvariantCulture);
            Assert.That(Cell(1), Is.EqualTo(skewNs + (tecu * NsPerTecu)).Within(4 * Cell(2)), text);
        }
    }
}
