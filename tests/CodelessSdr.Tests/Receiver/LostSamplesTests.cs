using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Receiver;

/// <summary>Losses that nothing announces, and that leave most loops in lock.</summary>
[Parallelizable(ParallelScope.Children)]
public class LostSamplesTests
{
    private const double RateHz = 4e6;

    /// <summary>Over one millisecond, four of these five carriers turn nearly whole half cycles.</summary>
    private static Scenario Sky(double seconds) => Skies.Of(5, new Strengths(54, 54, 47), seconds, RateHz).Each(satellite =>
        satellite with { DopplerHz = new[] { 1020, -2250, 480, 2930, -1560 }[(satellite.Prn - 3) / 2], DopplerRateHzPerSecond = -0.3 });

    [TestCase(ReceiverMode.Auto, 4000)]
    [TestCase(ReceiverMode.Auto, 80_000, Explicit = true, Category = "Slow")]
    [TestCase(ReceiverMode.Codeless, 512)]
    public void No_track_carries_a_slip_across_the_loss(ReceiverMode mode, long samples)
    {
        Trial trial = Trial.Sampled(Sky(7.05) with { Drops = [new SampleDrop(3.4, samples)] }, new ReceiverOptions { Mode = mode });
        Assert.That(
            trial.Tracks.Select(track => track.Max(row => row.PhaseError) - track.Min(row => row.PhaseError)), Is.All.LessThan(0.1));
        Assert.That(trial.Warnings, Has.Some.Contains("jumped together"));
        Assert.That(trial.Rows.Count(row => row.Row.TimeSeconds == 6.5), Is.EqualTo(5));
    }

    /// <summary>A front end's buffer leaves stale samples at the start, and the recording may end soon after.</summary>
    [TestCase(0.12, 0.004, 0.021)]
    [TestCase(0.2, 0.012, 0.05)]
    [TestCase(1.15, 0.01, 0.35)]
    public void What_follows_early_jumps_is_measured_even_in_a_short_recording(double seconds, double first, double second)
    {
        Scenario scenario = Skies.Of(3, new Strengths(58, 57, 48), seconds, RateHz)
            with
        { Drops = [new SampleDrop(first, 412_345), new SampleDrop(second, 98_765)] };
        Trial trial = Trial.Sampled(scenario, Trial.Aided);
        Assert.That(trial.Rows.Select(row => row.Row.Prn), Is.EquivalentTo(new int?[] { 3, 5, 7 }));
        Assert.That(trial.Rows.Select(row => row.Surprise), Is.All.InRange(-4, 4));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void Code_ranges_agree_again_after_a_lost_millisecond()
    {
        Scenario scenario = Sky(22.05) with { Drops = [new SampleDrop(9.5, 4000)] };
        Trial trial = Trial.Sampled(scenario, Trial.Aided);
        var sky = new Sky(scenario);
        foreach (Epoch epoch in trial.Epochs.Where(epoch => epoch.Observations.Count > 0))
        {
            double observed = epoch.TimeSeconds + (epoch.ObservationTime!.Value - epoch.GpsTime!.Value);
            double seconds = observed + (observed > 9.5 ? 0.001 : 0);
            double[] errors =
                [.. epoch.Observations.Select(one =>
                    one.L1.PseudorangeMetres - 299_792_458 * sky.At(one.Satellite, seconds).DelaySeconds)];
            Assert.That(errors.Max() - errors.Min(), Is.LessThan(60), $"at {epoch.TimeSeconds} s");
        }

        Assert.That(
            trial.Epochs[^1].Observations, Has.Count.EqualTo(5), string.Join(' ', trial.Epochs.Select(epoch => epoch.Observations.Count)));
    }

    [TestCase(3.0, 1000)]
    [TestCase(3.9, 0)]
    [Explicit, Category("Slow")]
    public void A_sample_more_lost_on_one_band_voids_the_level(double seconds, long onBoth)
    {
        using var source = new L1Slip(
            new SampleSimulator(Sky(8.05) with { Drops = [new SampleDrop(seconds, onBoth)] }), (long)(seconds * RateHz));
        List<string> warnings = [];
        TecRow[] rows =
            [.. new CodelessReceiver(source, new ReceiverOptions { Warn = warnings.Add }).Run().SelectMany(epoch => epoch.Rows)];
        IEnumerable<TecRow> trusted = rows.Where(row => !row.Marks.HasFlag(RowMarks.Unaligned));
        Assert.That(trusted.Select(row => (row.Tec - Sky(1).Satellites.Single(one => one.Prn == row.Prn).Tecu) / row.TecSigma),
            Is.All.InRange(-4, 4));
        Assert.That(rows[^1].Marks, Is.EqualTo(RowMarks.Aided | RowMarks.Unaligned));
        Assert.That(warnings, Has.None.Contains("--lo-error"));
    }

    /// <summary>The slip comes in an arc's second epoch, or so late in one that some satellites move by under five sigmas.</summary>
    [TestCase(1.8)]
    [TestCase(2.9, Explicit = true, Category = "Slow")]
    public void The_epoch_that_holds_a_slip_of_one_band_gives_no_row(double seconds)
    {
        Scenario sky = Sky(3.05);
        using var source = new L1Slip(new SampleSimulator(sky), (long)(seconds * RateHz));
        List<string> warnings = [];
        var receiver = new CodelessReceiver(source, Trial.Aided with { Warn = warnings.Add });
        TecRow[] rows = [.. receiver.Run().SelectMany(epoch => epoch.Rows)];
        Assert.That(rows.Select(row => row.TimeSeconds), Has.Exactly(5 * (int)seconds).Items.And.All.LessThan((int)seconds));
        Assert.That(warnings, Has.None.Contains("LO error"));
    }

    [Test]
    public void A_steep_LO_error_is_no_step_at_a_long_interval()
    {
        Scenario scenario = Skies.Of(3, Skies.StrongWithCa, 120.1).Through(radio => radio with { L1 = new Tuner { LoErrorHz = 8 } });
        Trial trial = Trial.Fast(scenario, new ReceiverOptions { IntervalSeconds = 30 });
        Assert.That(trial.Tracks.Select(track => track.Length), Is.EqualTo(new[] { 4, 4, 4 }));
        Assert.That(trial.Warnings, Is.Not.Empty.And.All.Contains("--lo-error"));
    }

    [Test]
    public void A_recording_shorter_than_its_interval_has_no_range_from_another_instant() =>
        Assert.That(Trial.Fast(Sky(21), new ReceiverOptions { IntervalSeconds = 30 }).Epochs.Single().Observations, Is.Empty);

    [Test]
    public void A_date_that_is_weeks_off_waits_for_the_messages_week()
    {
        Scenario scenario = Sky(60);
        Trial trial = Trial.Fast(scenario, new ReceiverOptions { Start = scenario.Start - 39.5 * 86_400 });
        Assert.That(
            trial.Epochs.Where(epoch => epoch.TimeFromMessage).Select(epoch => epoch.GpsTime - (scenario.Start + epoch.TimeSeconds)),
            Is.Not.Empty.And.All.InRange(-0.02, 0.02));
    }

    /// <summary>From some sample on, L2 comes one sample late, as if L1 had lost one.</summary>
    private sealed class L1Slip(ISampleSource inner, long atSample) : ISampleSource
    {
        private readonly float[] held = new float[2];
        private long position;

        public SourceInfo Info => inner.Info;

        public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
        {
            SampleRead read = inner.Read(i1, q1, i2, q2);
            for (int n = (int)Math.Clamp(atSample - position, 0, read.Count); n < read.Count; n++)
            {
                (i2[n], q2[n], held[0], held[1]) = (held[0], held[1], i2[n], q2[n]);
            }

            position += read.Count;
            return read;
        }

        public void Dispose() => inner.Dispose();
    }
}
