using CodelessSdr.Cli;
using CodelessSdr.Diagnostics;
using CodelessSdr.Gps;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Tests.Samples;

namespace CodelessSdr.Tests.Cli.Inspection;

/// <summary>What `inspect` says of jumps, bursts, short recordings and the techniques, on pieces of a simulated sky.</summary>
[Parallelizable(ParallelScope.Children)]
public class VerdictTests
{
    private static readonly RecordingOptions Raw = new() { Format = "ci8", RateHz = 4e6, Invert = Bands.Both };

    /// <summary>The recording is joined from pieces, each given by its start and its length in ms.</summary>
    [TestCase(0, 150)]
    [TestCase(410.37, 3, 300.11, 19, 0, 100)]
    [TestCase(0, 90, 90.004, 60)]
    [TestCase(0, 130, 200.5, 8)]
    public void Jumps_are_placed_and_the_verdict_agrees_with_the_receiver(params double[] pieces)
    {
        using var scratch = new Scratch();
        string[] paths = Joined(scratch, pieces);
        (Diagnosis diagnosis, RecordingVerdict verdict) = Inspect(paths);
        double[] lengths = [.. pieces.Where((_, n) => n % 2 == 1)];
        double[] jumps = [.. Enumerable.Range(1, lengths.Length - 1).Select(count => lengths[..count].Sum())];
        Assert.That(diagnosis.Breaks.Select(one => one.Seconds * 1e3), Is.EqualTo(jumps).Within(2));
        Assert.That(verdict.Faults().Count(fault => $"{fault}".Contains("jump")), Is.EqualTo(Math.Sign(jumps.Length)));
        Assert.That(diagnosis.Tones[0].DopplerL1Hz, Is.EqualTo(648.4).Within(3));

        using ISampleSource source = Recording.Open(paths, Raw);
        Assert.That($"{verdict.Summary()}".Contains("works"),
            Is.EqualTo(new CodelessReceiver(source).Run().Any(epoch => epoch.Rows.Count > 0)));
    }

    [TestCase(1, 2)]
    [TestCase(11, 2)]
    [TestCase(16, 2)]
    [TestCase(5, 1)]
    public void A_short_recording_is_called_short(double milliseconds, int bands)
    {
        using var scratch = new Scratch();
        RecordingVerdict verdict = Inspect(Joined(scratch, 0, milliseconds)[..bands]).Verdict;
        Assert.That($"{verdict.Summary()}", Does.Contain("too short").And.Not.Contain("antenna"));
        Assert.That(verdict.Techniques().Select(check => check.IsAllowed), Is.All.False);
    }

    [Test]
    public void Only_a_run_in_another_mode_is_told_to_use_auto()
    {
        using var scratch = new Scratch();
        RecordingVerdict verdict = Inspect(Joined(scratch, 0, 100)).Verdict;
        string Advice(ReceiverMode mode) =>
            string.Concat(verdict.WhyNothing(new ReceiverOptions { Mode = mode }, 0.1).Select(OptionNames.Word));
        Assert.That(Advice(ReceiverMode.Codeless), Does.Contain("--mode auto"));
        Assert.That(Advice(ReceiverMode.Auto), Does.Not.Contain("auto"));
    }

    [Test]
    public void A_burst_is_told_and_left_out_of_the_levels()
    {
        using var scratch = new Scratch();
        string[] paths = Joined(scratch, 0, 100);
        byte[] l2 = File.ReadAllBytes(paths[1]);
        l2.AsSpan(100_000, 40).Fill(127);
        File.WriteAllBytes(paths[1], l2);
        string output = Command.Codeless(["inspect", .. paths, "--format", "ci8", "--rate", "4e6", "--invert", "both"]).Output;
        Assert.That(output, Does.Contain("* L2 has pulses").And.Contain("20 samples were blanked").And.Contain("This recording works"));
        Assert.That(output, Does.Not.Contain("to 127").And.Not.Contain("L1 has pulses"));
    }

    /// <summary>The reasons against codeless, semi-codeless and L2C. The samples have C/A only at their true rate of 4 MS/s.</summary>
    [TestCase(4e6, true, "", "", "")]
    [TestCase(4e6, false, "", "Pass --start", "")]
    [TestCase(3e6, true, "", "needs L1 C/A", "needs L1 C/A")]
    [TestCase(1.5e6, true, "", "2 to 50 MS/s", "needs L1 C/A")]
    public void Each_technique_is_allowed_or_its_obstacle_is_named(double rateHz, bool dated, params string[] obstacles)
    {
        using var scratch = new Scratch();
        RecordingSetup setup = RecordingSetup.Read(Joined(scratch, 0, 100), Raw with { RateHz = rateHz }, 0);
        var diagnosis = new Diagnosis(
            setup with { Start = dated ? GpsTime.FromCalendar(new DateTime(2024, 5, 10, 12, 0, 0)) : null }, default);
        foreach ((TechniqueCheck check, string obstacle) in new RecordingVerdict(diagnosis).Techniques().Zip(obstacles))
        {
            Assert.That((check.IsAllowed, OptionNames.Word(check.Reason).Contains(obstacle)),
                Is.EqualTo((obstacle == "", true)), check.Technique);
        }
    }

    private static (Diagnosis Diagnosis, RecordingVerdict Verdict) Inspect(string[] paths)
    {
        var diagnosis = new Diagnosis(RecordingSetup.Read(paths, Raw, 0), CancellationToken.None);
        return (diagnosis, new RecordingVerdict(diagnosis));
    }

    private static string[] Joined(Scratch scratch, params double[] pieces)
    {
        static int Bytes(double milliseconds) => 2 * (int)Math.Round(milliseconds * TwoBitSky.BytesPerMillisecond / 2);
        Repack pair = TwoBitSky.In(scratch);
        return [.. Enumerable.Range(0, 2).Select(band => pair.Save(
            $"{band}", [.. pieces.Chunk(2).SelectMany(piece => pair.Mirrored(band).AsSpan(Bytes(piece[0]), Bytes(piece[1])).ToArray())]))];
    }
}
