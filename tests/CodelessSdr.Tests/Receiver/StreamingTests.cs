using CodelessSdr.Diagnostics;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Receiver;

[Parallelizable(ParallelScope.Children)]
public class StreamingTests
{
    private const double RateHz = 4e6;
    private static readonly Scenario Sky = Skies.Of(3, new Strengths(56, 54, 50, 48), 4.05, RateHz);

    [Test]
    public void The_rows_do_not_depend_on_read_sizes_or_threads()
    {
        static List<object> Rows(int longestRead, int threads)
        {
            using var source = new Altered(new SampleSimulator(Sky)) { LongestRead = longestRead };
            return [.. new CodelessReceiver(source, new ReceiverOptions { Threads = threads }).Run()
                .SelectMany(epoch => epoch.Rows.Concat<object>(epoch.L2cRows))];
        }

        Assert.That(Rows(997, 3), Has.Count.EqualTo(24).And.EqualTo(Rows(int.MaxValue, 1)));
    }

    [Test]
    public void A_gap_ends_every_track_and_keeps_the_time([Values] bool alignmentLost)
    {
        bool done = false;
        using var source = new Altered(new SampleSimulator(Sky))
        {
            After = (position, read, _, _) => position >= 2 * RateHz && !done && (done = true)
                ? read with { Gap = new SampleGap((long)(10 * RateHz), alignmentLost) }
                : read,
        };
        TecRow[] rows = [.. new CodelessReceiver(source, Trial.Aided).Run().SelectMany(epoch => epoch.Rows)];
        Assert.That(rows.GroupBy(row => row.Track).Select(track => track.Select(row => row.TimeSeconds)),
            Is.EqualTo(Enumerable.Repeat(new[] { 0.5, 1.5 }, 3).Concat(Enumerable.Repeat(new[] { 12.5, 13.5 }, 3))));
        Assert.That(rows.Select(row => row.Marks.HasFlag(RowMarks.Unaligned)),
            Is.EqualTo(rows.Select(row => alignmentLost && row.TimeSeconds > 2)));
    }

    [Test]
    public void Damage_late_in_the_input_costs_none_of_the_rows_before_it()
    {
        using var source = new Altered(new SampleSimulator(Sky))
        {
            After = (position, read, _, _) => position > 3.1 * RateHz ? throw new InputException("a", "it is damaged", "Copy it.") : read,
        };
        List<TecRow> rows = [];
        InputException? error = Assert.Throws<InputException>(() =>
        {
            foreach (Epoch epoch in new CodelessReceiver(source, Trial.Aided).Run())
            {
                rows.AddRange(epoch.Rows);
            }
        });
        Assert.That(error.Message, Does.Contain("damaged"));
        Assert.That(rows, Has.Count.EqualTo(9));
    }

    [Test]
    public void Stopping_gives_the_rows_that_are_still_due()
    {
        using var stop = new CancellationTokenSource();
        using var source = new Altered(new SampleSimulator(Sky with { Seconds = double.PositiveInfinity }))
        {
            After = (position, read, _, _) =>
            {
                if (position > 3.05 * RateHz)
                {
                    stop.Cancel();
                }

                return read;
            },
        };
        Assert.That(
            new CodelessReceiver(source, Trial.Aided).Run(stop.Token).Select(epoch => epoch.Rows.Count), Is.EqualTo(new[] { 3, 3, 3 }));
    }

    [Test]
    public void A_silent_band_gives_no_row()
    {
        using var silent = new Silence((Sky with { Seconds = 1.1 }).Info);
        Assert.That(new CodelessReceiver(silent).Run().Select(epoch => epoch.Rows.Count), Is.EqualTo(new[] { 0 }));
    }

    [Test]
    public void Mirroring_both_bands_is_noticed_from_the_CA_code()
    {
        using var source = new Altered(new SampleSimulator(Sky))
        {
            After = (_, read, q1, q2) =>
            {
                System.Numerics.Tensors.TensorPrimitives.Negate(q1, q1);
                System.Numerics.Tensors.TensorPrimitives.Negate(q2, q2);
                return read;
            },
        };
        List<string> warnings = [];
        TecRow[] rows =
            [.. new CodelessReceiver(source, new ReceiverOptions { Warn = warnings.Add }).Run().SelectMany(epoch => epoch.Rows)];
        Assert.That(warnings, Has.One.Contains("Invert both"));
        Assert.That(rows.Select(row => row.Marks.HasFlag(RowMarks.Mirrored)), Is.Not.Empty.And.All.True);
    }

    [TestCase(-47_000)]
    [TestCase(9_250)]
    public void A_skew_within_50_microseconds_is_found_and_can_be_passed_back(double skewNs)
    {
        Scenario skewed = Skies.Of(1, new Strengths(60, 58), 0.3, RateHz).Through(radio => radio with { L2DelayNs = skewNs });
        Assert.That(Trial.Sampled(skewed).Rows, Is.Empty);
        double? found = ToneSkew.Find(() => new SampleSimulator(skewed));
        Assert.That(found, Is.EqualTo(skewNs));
        TecRow row = Trial.Sampled(skewed, Trial.Codeless with { L2DelayNs = found.Value }).Rows.Single().Row;
        Assert.That(row.Tec, Is.EqualTo(10).Within(4 * row.TecSigma));
    }

    [TestCase(0.01)]
    [TestCase(double.NaN)]
    public void An_interval_out_of_range_is_refused(double seconds)
    {
        using var source = new SampleSimulator(Sky);
        Assert.That(() => new CodelessReceiver(source, new ReceiverOptions { IntervalSeconds = seconds }),
            Throws.TypeOf<InputException>().With.Message.Contains(nameof(ReceiverOptions.IntervalSeconds)));
    }

    private sealed class Silence(SourceInfo info) : ISampleSource
    {
        private long left = info.Length!.Value;

        public SourceInfo Info => info;

        public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
        {
            i1.Clear();
            q1.Clear();
            i2.Fill(3);
            q2.Fill(3);
            return new SampleRead((left -= i1.Length) > 0 ? i1.Length : 0);
        }

        public void Dispose()
        {
        }
    }
}
