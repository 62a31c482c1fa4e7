using CodelessSdr.Alignment;
using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Navigation;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tests.Radio;
using CsCheck;

namespace CodelessSdr.Tests.Receiver;

/// <summary>Two radios without timestamps, at an RTL-SDR's rate, where a sample lasts 417 ns and the lag window spans only 340.</summary>
[Parallelizable(ParallelScope.Children)]
public class SkewFinderTests
{
    private const double RateHz = 2.4e6, SampleNs = 1e9 / RateHz, FractionNs = 190;

    /// <summary>A real sky's strengths, and an L2 synthesizer that has rounded. C/A and L2C then differ by 190 ns and 30 TECU.</summary>
    private static readonly Scenario Weak = Parse(1.7, "p1_dbhz = 44\np2_dbhz = 41\nca_dbhz = 46\nl2c_dbhz = 43", "l2.lo_error_hz = -170");
    private static readonly Lazy<float[][]> WeakSamples = new(() => Samples(Weak));
    private static readonly Lazy<float[][]> BenchSamples = new(() => Samples(Parse(1.7, "p1_dbhz = 63\np2_dbhz = 63\nca_dbhz = 50")));

    private static double TrueNs => FractionNs + 30 * Signal.DelaySecondsPerTecu * 1e9;

    [Test]
    public void The_open_codes_give_a_real_skys_skew_within_30_ns([Values(-1_200_000, 9137, 1_199_999)] int skew)
    {
        SatelliteState state = new Sky(Weak).At(SatelliteId.Gps(7), 0.5);
        var sighting = new TransmitTime(
            SatelliteId.Gps(7), Weak.Start.SecondsOfWeek + 0.5 - state.DelaySeconds + 1.3e-6, state.DopplerL1Hz + 10);
        double samples = OpenCodeSkew.Find(Snap(WeakSamples.Value, skew), sighting)!.Value;
        Assert.That((samples - skew) * SampleNs, Is.EqualTo(TrueNs).Within(30));
    }

    [Test]
    public void A_satellite_that_is_not_there_and_a_sky_too_weak_to_correlate_give_no_skew()
    {
        Snapshot snapshot = Snap(WeakSamples.Value, 5000);
        Assert.That(OpenCodeSkew.Find(snapshot, new TransmitTime(SatelliteId.Gps(8), 100, 1234)), Is.Null);
        Assert.That(CrossCorrelationSkew.Find(snapshot), Is.Null);
    }

    [Test]
    public void Cross_correlation_gives_a_bench_signals_skew_within_30_ns([Values(-1_200_000, -1, 524_288)] int skew) =>
        Assert.That((CrossCorrelationSkew.Find(Snap(BenchSamples.Value, skew)) - skew) * SampleNs, Is.EqualTo(TrueNs).Within(30));

    [Test]
    public void The_shifter_pairs_the_same_instants_whatever_the_shift_and_the_reads() =>
        Gen.Select(Gen.Int[-400_000, 400_000], Gen.Int[1, BandShifter.BlockSamples]).Check((quarters, most) =>
        {
            static float Wave(double n) => (float)Math.Sin(n * 2.1 % Math.Tau);
            var shifter = new BandShifter(quarters / 4.0);
            PlaneBuffer input = new(BandShifter.BlockSamples, 2), output = new(most, 2);
            (int given, double worst) = (0, 0);
            for (int first = 0; first < 200_000; first += input.Length)
            {
                for (int n = 0; n < input.Length; n++)
                {
                    (input[0].Re[n], input[1].Im[n]) = (first + n, Wave(first + n - quarters / 4.0));
                }

                shifter.Write(input[0], input[1]);
                for (int count; (count = shifter.Read(output[0], output[1])) > 0;)
                {
                    for (int n = 0; n < count; n++, given++)
                    {
                        worst = Math.Max(worst, Math.Abs(output[0].Re[n] - shifter.L1Skipped - given));
                        worst = Math.Max(worst, Math.Abs(output[1].Im[n] - Wave(output[0].Re[n])));
                    }
                }
            }

            return given > 100_000 && worst < 0.005;
        }, count: 10);

    [Test]
    public void Two_radios_are_aligned_at_the_start_and_again_after_a_silent_loss()
    {
        using var tape = new Tape(Text(4, "p1_dbhz = 66\np2_dbhz = 66", ""));
        (TecRow[] rows, List<ReceiverEvent> events) = Run(tape, 14, ReceiverMode.Codeless, "skew=-70001,faults=silent@7200000:4096");
        Assert.That(events.OfType<SkewFound>().Select(found => found.Samples), Is.EqualTo(new[] { -70_000.55, -74_096.55 }).Within(0.1));
        Assert.That(rows.Select(row => row.Alignment).Distinct(), Is.EqualTo(new[] { 1, 2 }));
        Assert.That(rows.Select(row => row.Marks.HasFlag(RowMarks.Unaligned)), Is.All.True);
        Assert.That(rows.Select(row => row.DelayNs), Is.All.InRange(SkewFinder.LeastResidualNs, SkewFinder.MostResidualNs));
    }

    [TestCase(700_001, Explicit = true, Category = "Slow")]
    [TestCase(-1_100_003, Explicit = true, Category = "Long")]
    public void A_real_sky_is_aligned_from_its_open_codes_and_then_measured(int skew)
    {
        using var tape = new Tape($"""
            seconds = 23
            [front_end]
            rate_hz = {RateHz}
            l2_delay_ns = {FractionNs}
            [clock]
            offset_ppm = 0.7
            white_adev = 1e-10
            [orbits]
            latitude_deg = 46.9
            longitude_deg = 7.5
            mask_deg = 20
            l2c_dbhz = 47
            """);
        (TecRow[] rows, List<ReceiverEvent> events) = Run(tape, 22, ReceiverMode.Auto, $"skew={skew}");
        TestContext.Progress.WriteLine(string.Join('\n', [.. events, $"The first row is at {rows.FirstOrDefault()?.TimeSeconds} s."]));
        Assert.That(events.OfType<SkewFound>().Single().Samples, Is.EqualTo(skew + FractionNs / SampleNs).Within(0.1));
        Assert.That(rows[0].TimeSeconds, Is.LessThan(20));
        Assert.That(rows.Select(row => row.Prn).Distinct().Count(), Is.GreaterThanOrEqualTo(4));
    }

    private static (TecRow[] Rows, List<ReceiverEvent> Events) Run(Tape tape, double seconds, ReceiverMode mode, string l2)
    {
        var events = new List<ReceiverEvent>();
        var options = new ReceiverOptions { Mode = mode, OnEvent = events.Add };
        string common = $"quirk=no_time,samples={(long)((seconds + 0.1) * RateHz)}";
        RadioSettings radios = Playback.TwoRadios($"files={tape.L1},{common}", $"files={tape.L2},{common},{l2}", RateHz);
        using ISampleSource source = new RadioSource(radios with { BufferSeconds = seconds + 1 }, seconds, _ => { });
        return ([.. new CodelessReceiver(source, options).Run().SelectMany(epoch => epoch.Rows)], events);
    }

    private static string Text(double seconds, string strengths, string frontEnd) =>
        $"seconds = {seconds}\n[front_end]\nrate_hz = {RateHz}\nl2_delay_ns = {FractionNs}\n{frontEnd}\n"
        + $"[[satellite]]\nprn = 7\ndoppler_hz = 3234\ntecu = 30\n{strengths}";

    private static Scenario Parse(double seconds, string strengths, string frontEnd = "") =>
        ScenarioFile.Parse(Text(seconds, strengths, $"l1.offset_hz = 50e3\n{frontEnd}"), "sky");

    private static float[][] Samples(Scenario scenario)
    {
        using var source = new SampleSimulator(scenario);
        float[][] parts = [.. Enumerable.Range(0, 4).Select(_ => new float[source.Info.Length!.Value])];
        for (int at = 0; at < parts[0].Length;)
        {
            at += source.Read(parts[0].AsSpan(at), parts[1].AsSpan(at), parts[2].AsSpan(at), parts[3].AsSpan(at)).Count;
        }

        return parts;
    }

    /// <summary>A snapshot from half a second into L1, with L2 so many samples late.</summary>
    private static Snapshot Snap(float[][] parts, int skew)
    {
        const int First = (int)(RateHz / 2);
        var snapshot = new Snapshot(Weak.Info, First, 0.52 + CrossCorrelationSkew.ExtraSamples / RateHz);
        Planes Band(int band, int from) =>
            new Planes(parts[2 * band], parts[2 * band + 1]).Slice(from, parts[0].Length - Math.Max(First, First - skew));
        snapshot.Add(Band(0, First), Band(1, First - skew));
        return snapshot;
    }
}
