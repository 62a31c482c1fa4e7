using System.Numerics;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tests.Cli.Inspection;
using CodelessSdr.Tests.Simulation;

namespace CodelessSdr.Tests.Receiver;

/// <summary>Bursts in a simulated sky, whose rows are compared with those of the same samples without them.</summary>
public class BlankingTests
{
    private static readonly Scenario Sky = Skies.Of(2, new Strengths(56, 54), 0.4, 4e6);
    private static readonly Lazy<(Complex[] L1, Complex[] L2)> Samples = new(() => Simulated.Read(Sky));
    private static readonly Lazy<List<TecRow>> Clean = new(() => Run(Bands.None, 0, 0, 0).Rows);

    [TestCase(Bands.Both, 0, 20, -32768)]
    [TestCase(Bands.Both, 49_000, 553, 32767)]
    [TestCase(Bands.L1, 700_001, 1, float.NaN)]
    [TestCase(Bands.L2, 1_500_000, 1000, float.PositiveInfinity)]
    public void A_burst_is_counted_and_costs_nothing(Bands bands, int start, int count, float value)
    {
        (List<TecRow> rows, List<string> warnings) = Run(bands, start, count, value);
        Assert.That(rows, Has.Count.EqualTo(2));
        Assert.That(rows.Select(row => row.Cn0DbHz), Is.EqualTo(Clean.Value.Select(row => row.Cn0DbHz)).Within(0.05));
        Assert.That(rows.Select(row => row.DelayNs), Is.EqualTo(Clean.Value.Select(row => row.DelayNs)).Within(0.2 * rows[0].DelaySigmaNs));
        Assert.That(warnings.Select(text => text[..2]), Is.EqualTo(bands == Bands.Both ? ["L1", "L2"] : new[] { $"{bands}" }));
        Assert.That(warnings, Has.All.Contains($" {count} sample"));
        Assert.That(Run(bands, start, count, value, threads: 3).Rows, Is.EqualTo(rows));
    }

    [Test]
    public void A_fill_of_several_frames_gives_no_false_satellite()
    {
        (List<TecRow> rows, List<string> warnings) = Run(Bands.Both, 300_000, 160_000, -32768);
        Assert.That(rows.Select(row => row.DopplerL1Hz), Is.EqualTo(Clean.Value.Select(row => row.DopplerL1Hz)).Within(1));
        Assert.That(warnings, Has.Exactly(2).Contains("10% of the band"));
    }

    /// <summary>A file's bytes reach the correlator as they are, unless the source is wrapped so that it gives only floats.</summary>
    [Test]
    public void Integers_and_floats_give_the_same_rows_and_warnings([Values(ReceiverMode.Codeless, ReceiverMode.Auto)] ReceiverMode mode)
    {
        using var scratch = new Scratch();
        string[] paths = [.. TwoBitSky.Mirrored(scratch)];
        byte[] l2 = File.ReadAllBytes(paths[1])[..(150 * TwoBitSky.BytesPerMillisecond)];
        l2.AsSpan(196_600, 60).Fill(128);
        l2.AsSpan(500_000, 2000).Fill(3);
        File.WriteAllBytes(paths[1], l2);
        List<object> Results(bool floats)
        {
            List<object> results = [];
            using ISampleSource file = Recording.Open(paths, new RecordingOptions { Format = "ci8", RateHz = 4e6, Invert = Bands.Both });
            var receiver = new CodelessReceiver(floats ? new Altered(file) : file, new ReceiverOptions { Mode = mode, Warn = results.Add });
            results.AddRange([.. receiver.Run().SelectMany(epoch => epoch.Rows)]);
            return results;
        }

        List<object> integers = Results(floats: false);
        Assert.That(integers, Is.EqualTo(Results(floats: true)).And.Some.TypeOf<TecRow>());
        Assert.That(integers.OfType<string>(), Has.One.Match(" 103[0-2] samples were blanked"));
    }

    [Test]
    public void A_clean_recording_gives_no_warning() => Assert.That(Run(Bands.None, 0, 0, 0).Warnings, Is.Empty);

    [Test]
    public void Pulses_that_go_on_are_reported_ever_more_rarely()
    {
        var tally = new BlankingTally(FrequencyBand.L1, frameLength: 1000, rateHz: 1e5);
        SamplesBlanked?[] warnings = [.. Enumerable.Range(0, 360_000).Select(n => tally.Add(2, n / 100.0)), tally.Report(), tally.Report()];
        Assert.That(warnings.OfType<SamplesBlanked>().ToArray(), Has.Length.EqualTo(5));
        Assert.That((warnings[^2]!.Samples, warnings[^2]!.Share), Is.EqualTo((720_000, 0.002)));
    }

    private static (List<TecRow> Rows, List<string> Warnings) Run(Bands bands, int start, int count, float value, int threads = 1)
    {
        List<string> warnings = [];
        using var source = new Spoiled(bands, start, count, value);
        var receiver = new CodelessReceiver(source, Trial.Codeless with { Warn = warnings.Add, Threads = threads });
        return ([.. receiver.Run().SelectMany(epoch => epoch.Rows).OrderBy(row => row.DopplerL1Hz)], warnings);
    }

    private sealed class Spoiled(Bands bands, int start, int count, float value) : ISampleSource
    {
        private int position;

        public SourceInfo Info => Sky.Info;

        public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
        {
            (Complex[] l1, Complex[] l2) = Samples.Value;
            int length = Math.Min(i1.Length, l1.Length - position);
            for (int n = 0; n < length; n++, position++)
            {
                Bands hit = position >= start && position < start + count ? bands : Bands.None;
                (i1[n], q1[n]) = (hit & Bands.L1) != 0 ? (value, value) : ((float)l1[position].Real, (float)l1[position].Imaginary);
                (i2[n], q2[n]) = (hit & Bands.L2) != 0 ? (value, value) : ((float)l2[position].Real, (float)l2[position].Imaginary);
            }

            return new SampleRead(length);
        }

        public void Dispose()
        {
        }
    }
}
