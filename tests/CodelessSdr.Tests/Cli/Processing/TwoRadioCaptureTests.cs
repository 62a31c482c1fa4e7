using System.Text.Json.Nodes;
using CodelessSdr.Exchange;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tests.Radio;

namespace CodelessSdr.Tests.Cli.Processing;

public class TwoRadioCaptureTests
{
    private const int SkewSamples = 24_137;

    [Test]
    [Explicit, Category("Slow")]
    public void Process_inspect_calibrate_and_the_library_agree_on_a_capture_with_skew()
    {
        using Tape tape = Tape.Bench(3.1);
        using var scratch = new Scratch();
        string[] inputs = [Captured(tape.L1, 0), Captured(tape.L2, SkewSamples)];
        const string Found = "24137 samples";

        Outcome process = Command.Codeless(["process", .. inputs, "--out", scratch["out"]]).Succeeds();
        Assert.That(process.Errors, Does.Contain(Found));
        Assert.That(Results.Rows(scratch["out"])[^1].Number("tec"), Is.EqualTo(Tape.BenchTecu).Within(3));

        Outcome inspect = Command.Codeless(["inspect", .. inputs]).Succeeds();
        Assert.That(inspect.Output, Does.Contain(Found).And.Contain("This recording works").And.Not.Contain("antenna"));

        Outcome calibrate = Command.Codeless(["calibrate", .. inputs, "--tec", $"{Tape.BenchTecu}", "--out", scratch["c.json"]]).Succeeds();
        Assert.That(calibrate.Errors, Does.Contain(Found));
        Assert.That(CalibrationFile.Read(scratch["c.json"]).DelayNs * SignalPair.P1P2.TecuPerNs, Is.Zero.Within(3));

        List<string> warnings = [];
        using ISampleSource source = Recording.Open(inputs);
        TecRow last =
            new CodelessReceiver(source, new ReceiverOptions { Warn = warnings.Add }).Run().SelectMany(epoch => epoch.Rows).Last();
        Assert.That(warnings, Has.Some.Contains(Found));
        Assert.That(last.Tec, Is.EqualTo(Tape.BenchTecu).Within(3));
    }

    /// <summary>Makes a band late by some samples, and marks it as `capture` marks two radios without timestamps.</summary>
    private static string Captured(string data, int lateSamples)
    {
        byte[] bytes = File.ReadAllBytes(data);
        File.WriteAllBytes(data, [.. bytes[^(2 * lateSamples)..], .. bytes[..^(2 * lateSamples)]]);
        string path = Path.ChangeExtension(data, "sigmf-meta");
        JsonNode meta = JsonNode.Parse(File.ReadAllText(path))!;
        meta["global"]!.AsObject().Remove("core:sha512");
        meta["global"]!["codeless:opening"] = "one opening";
        meta["captures"]![0]!["codeless:alignment_lost"] = true;
        File.WriteAllText(path, meta.ToJsonString());
        return path;
    }
}
