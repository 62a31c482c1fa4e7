using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Samples;

namespace CodelessSdr.Tests.Radio;

/// <summary>The playback radio's samples count themselves, so each one shows whether it came at its right place in both bands.</summary>
[Parallelizable(ParallelScope.All)]
public class RadioSourceTests
{
    private const int Length = 400_000;

    [TestCase("")]
    [TestCase("short=1")]
    [TestCase("quirk=no_time,short=1")]
    [TestCase("quirk=no_timed_start")]
    public void Short_reads_and_timeouts_lose_nothing(string arguments)
    {
        Reading reading = ReadAll(Playback.OneRadio(arguments));
        Assert.That((reading.Samples, reading.Misplaced, reading.Health.Gaps), Is.EqualTo((Length, 0, 0)));
    }

    [TestCase("overflow")]
    [TestCase("abrupt")]
    [TestCase("jump")]
    public void A_loss_is_measured_from_the_timestamps_with_or_without_an_error_code(string kind)
    {
        Reading reading = ReadAll(Playback.OneRadio($"short=1,faults={kind}@100001:777;{kind}@200000:1"));
        Assert.That(reading.Gaps, Is.EqualTo(new[] { (100_001, new SampleGap(777)), (200_000, new SampleGap(1)) }));
        Assert.That((reading.Samples, reading.Misplaced), Is.EqualTo((Length - 778, 0)));
        Assert.That((reading.Health.Gaps, reading.Health.LostSamples, reading.Health.DroppedSamples), Is.EqualTo((2, 778, 0)));
    }

    [TestCase(0, 5_403_559_341_571_466_134)]
    [TestCase(100_000, 5_403_559_341_571_466_134)]
    [TestCase(100_000, -3_000_000_000_000_000_000)]
    [TestCase(100_000, 2_000_000)]
    [TestCase(131_072, -500)]
    public void One_wrong_timestamp_costs_nothing(long at, long errorNs)
    {
        Reading reading = ReadAll(Playback.OneRadio($"short=1,faults=garbage@{at}:{errorNs}"));
        Assert.That((reading.Samples, reading.Misplaced, reading.Gaps.Count), Is.EqualTo((Length, 0, 0)));
        Assert.That(reading.Warnings, Has.One.TypeOf<TimestampIgnored>());
    }

    [Test]
    public void Timestamps_that_run_at_the_wrong_pace_make_no_gaps([Values("0.5", "2")] string pace)
    {
        Reading reading = ReadAll(Playback.OneRadio($"short=1,pace={pace}"));
        Assert.That((reading.Samples, reading.Misplaced, reading.Gaps.Count), Is.EqualTo((Length, 0, 0)));
        Assert.That(reading.Warnings.OfType<TimestampsOffRate>().Single().ToString(), Does.Contain($"run at {pace} times"));
    }

    [Test]
    public void A_wrong_timestamp_just_after_an_overflow_does_not_hide_its_length()
    {
        Reading reading = ReadAll(Playback.OneRadio("faults=overflow@100000:777;garbage@100000:900000000000"));
        Assert.That(reading.Gaps, Is.EqualTo(new[] { (100_000, new SampleGap(777)) }));
    }

    [Test]
    public void One_failed_read_of_the_lock_sensor_does_not_end_the_source()
    {
        Reading reading = ReadAll(Playback.OneRadio("faults=sensor@100000") with { ClockSource = "external" }, seconds: 1.2);
        Assert.That((reading.Error, reading.Samples), Is.EqualTo(((InputException?)null, 2_400_000)));
        Assert.That(reading.Warnings, Has.One.TypeOf<SensorReadFailed>());
    }

    [Test]
    public void Eight_bits_are_made_here_from_a_driver_that_cannot_give_them()
    {
        Reading reading = ReadAll(Playback.OneRadio("like=uhd") with { Format = StreamFormat.Cs8 });
        Assert.That((reading.Error, reading.Samples, reading.Misplaced), Is.EqualTo(((InputException?)null, Length, 0)));
    }

    [Test]
    public void A_loss_on_one_radio_of_two_is_a_gap_in_both_bands()
    {
        Reading reading = ReadAll(Playback.TwoRadios("faults=overflow@50000:70001", "short=1,faults=jump@100000:30000;overflow@300000:3"));
        Assert.That(reading.Gaps, Is.EqualTo(new[] { (50_000, new SampleGap(80_000)), (300_000, new SampleGap(3)) }));
        Assert.That((reading.Samples, reading.Misplaced), Is.EqualTo((Length - 80_003, 0)));
    }

    [TestCase("quirk=no_time,faults=overflow@100000:500", Description = "no timestamps")]
    [TestCase("quirk=no_time,faults=abrupt@100000:500")]
    [TestCase("faults=corrupt@100000:500")]
    [TestCase("faults=step@100000:-20000", Description = "the clock steps back")]
    [TestCase("faults=step@100000:3600000000000", Description = "the clock steps an hour on")]
    public void A_loss_of_unknown_length_voids_the_alignment(string arguments)
    {
        Reading reading = ReadAll(Playback.OneRadio(arguments), seconds: 2);
        Assert.That(reading.Gaps.Select(gap => (gap.At, gap.Gap.AlignmentLost)), Is.EqualTo(new[] { (100_000, true) }));
        Assert.That(reading.Warnings, Has.One.TypeOf<SamplesLostUncounted>());
    }

    [Test]
    public void A_radio_that_restarts_between_two_of_the_other_radios_samples_voids_the_alignment()
    {
        Reading reading = ReadAll(Playback.TwoRadios(l2: "faults=step@100000:5;overflow@100000:500"));
        Assert.That(reading.Gaps, Is.EqualTo(new[] { (100_000, new SampleGap(500, AlignmentLost: true)) }));
    }

    [Test]
    public void Two_channels_that_restart_together_between_samples_stay_aligned()
    {
        Reading reading = ReadAll(Playback.OneRadio("faults=step@100000:249;overflow@100000:500"));
        Assert.That(reading.Gaps, Is.EqualTo(new[] { (100_000, new SampleGap(500)) }));
    }

    [TestCase("quirk=no_time", "external")]
    [TestCase("", null)]
    public void Two_radios_without_common_time_are_unaligned_from_the_first_sample(string arguments, string? timeSource)
    {
        Reading reading = ReadAll(Playback.TwoRadios(arguments, arguments) with { TimeSource = timeSource });
        Assert.That(reading.Gaps, Is.EqualTo(new[] { (0, new SampleGap(0, AlignmentLost: true)) }));
        Assert.That(reading.Warnings, Has.One.TypeOf<NoCommonTimestamps>());
    }

    [TestCase("faults=throw@100000", "the cable fell out")]
    [TestCase("samples=100000", "stopped sending samples")]
    public void A_failure_comes_after_all_the_samples_before_it(string arguments, string cause)
    {
        Reading reading = ReadAll(Playback.OneRadio(arguments) with { TimeoutSeconds = 1 });
        Assert.That((reading.Samples, reading.Misplaced), Is.EqualTo((100_000, 0)));
        Assert.That(reading.Error?.Message, Does.Contain(cause));
        Assert.That(SoapyDevice.MayPass(reading.Error!));
    }

    [Test]
    public void Losing_the_reference_ends_the_source()
    {
        Reading reading = ReadAll(Playback.OneRadio("faults=unlock@100000") with { ClockSource = "external" }, seconds: 2);
        Assert.That(reading.Error?.Message, Does.Contain("not locked to its frequency reference"));
        Assert.That(reading.Samples, Is.LessThan(1_200_000));
    }

    [TestCase("")]
    [TestCase("quirk=no_time")]
    public void A_stalled_reader_never_blocks_the_radio_and_the_drop_is_counted_exactly(string arguments)
    {
        using var source = new RadioSource(Playback.OneRadio(arguments) with { BufferSeconds = 0.3 }, null, _ => { });
        Assert.That(() => source.Health.DroppedSamples, Is.GreaterThan(1_000_000).After(10_000, 10));
        var reading = new Reading();
        while (reading.Gaps.Count == 0 || source.Health.Samples <= reading.Gaps[0].At + reading.Gaps[0].Gap.LostSamples)
        {
            reading.ReadOnce(source);
        }

        Assert.That((reading.Misplaced, reading.Gaps[0].Gap.AlignmentLost), Is.EqualTo((0, false)));
        Assert.That(reading.Gaps[0].Gap.LostSamples, Is.InRange(1_000_000, source.Health.DroppedSamples));
    }

    [Test]
    public void Stopping_gives_every_sample_that_the_radio_had_delivered()
    {
        using var stop = new CancellationTokenSource();
        using var source = new RadioSource(Playback.OneRadio("samples=262144") with { BufferSeconds = 0.3 }, null, _ => { }, stop.Token);
        Assert.That(() => source.Health.BufferFill, Is.EqualTo(0.3).After(10_000, 10), "three blocks of ten wait, and one is in hand");
        stop.Cancel();
        var reading = new Reading();
        while (reading.ReadOnce(source))
        {
        }

        Assert.That((reading.Samples, reading.Misplaced), Is.EqualTo((262_144, 0)));
    }

    [TestCase("CS8", "ci8", 1)]
    [TestCase("CU8", "cu8", 1)]
    [TestCase("CS16", "ci16_le", 16)]
    [TestCase("CF32", "cf32_le", 1 / 128.0)]
    public void Each_native_format_is_measured_against_its_own_full_scale_and_can_be_mirrored(string native, string stored, double step)
    {
        // I alternates ±64 of 128, and Q is 127 throughout: -9.03 dBFS without the DC, and every other value clipped.
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["tape"], [.. Enumerable.Repeat(new byte[] { 64, 127, 256 - 64, 127 }, 5000).SelectMany(pair => pair)]);
        RadioSettings settings = Playback.OneRadio($"format={native},samples=10000,files={scratch["tape"]};{scratch["tape"]}");
        var warnings = new List<ReceiverEvent>();
        using var source = new RadioSource(settings with { L2 = settings.L2 with { Invert = true } }, null, warnings.Add);
        float[][] parts = [.. Enumerable.Range(0, 4).Select(_ => new float[1000])];
        source.Read(parts[0], parts[1], parts[2], parts[3]);

        Assert.That(source.Format.Name, Is.EqualTo(stored));
        Assert.That(parts.Select(part => part[1] / step), Is.EqualTo(new[] { -64, 127, 127, -64 }).Within(0.5));
        Assert.That(source.Health.L1?.RmsDbfs, Is.EqualTo(-9.03).Within(0.01));
        Assert.That(source.Health.L1?.Clipped, Is.EqualTo(0.5));
        Assert.That(warnings, Does.Contain(new LevelOutOfRange("L1", "clips; lower its gain")));
    }

    private static Reading ReadAll(RadioSettings settings, double seconds = Length / 2e6)
    {
        var reading = new Reading();
        using var source = new RadioSource(settings, seconds, reading.Warnings.Add);
        try
        {
            while (reading.ReadOnce(source))
            {
            }
        }
        catch (InputException error)
        {
            reading.Error = error;
        }

        reading.Health = source.Health;
        return reading;
    }

    private sealed class Reading
    {
        private readonly float[][] parts = [.. Enumerable.Range(0, 4).Select(_ => new float[10_007])];
        private long index;

        public long Samples { get; private set; }

        public long Misplaced { get; private set; }

        public List<(long At, SampleGap Gap)> Gaps { get; } = [];

        public List<ReceiverEvent> Warnings { get; } = [];

        public RadioHealth Health { get; set; } = new();

        public InputException? Error { get; set; }

        public bool ReadOnce(RadioSource source)
        {
            SampleRead read = source.Read(parts[0], parts[1], parts[2], parts[3]);
            if (read.Gap is { } gap)
            {
                Gaps.Add((index, gap));
                index += gap.LostSamples;
            }

            for (int n = 0; n < read.Count; n++, index++, Samples++)
            {
                (float, float) expected = ((sbyte)index, (sbyte)(index >> 8));
                Misplaced += (parts[0][n], parts[1][n]) == expected && (parts[2][n], parts[3][n]) == expected ? 0 : 1;
            }

            return read.Count > 0;
        }
    }
}
