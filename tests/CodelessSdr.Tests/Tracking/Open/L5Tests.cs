using CodelessSdr.Alignment;
using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Navigation;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tracking.Open;

namespace CodelessSdr.Tests.Tracking.Open;

[Parallelizable(ParallelScope.Children)]
public class L5Tests
{
    private static readonly ReceiverOptions Clean = new() { MultipathTecu = 0 };

    /// <summary>A side peak is 489 ns away, which is over 1000 TECU.</summary>
    [TestCase(4e6, 0)]
    [TestCase(6.5e6, 1900, Explicit = true, Category = "Slow")]
    [TestCase(12e6, -1900, Explicit = true, Category = "Slow")]
    [TestCase(50e6, 0, Explicit = true, Category = "Slow")]
    public void Every_system_is_measured_on_its_main_peak_at_any_rate(double rateHz, double skewNs)
    {
        Scenario scenario = Sky(0.5, rateHz).Through(radio => radio with { L2DelayNs = skewNs });
        PairRow[] rows = Rows(scenario);
        Assert.That(rows.Select(row => row.Id), Is.EquivalentTo(scenario.Satellites.Select(satellite => satellite.Id)));
        Assert.That(rows.Select(row => Surprise(scenario, row)), Is.All.InRange(-4, 4));
        Assert.That(rows.Select(row => row.Pair).Distinct(), Is.EquivalentTo(new[] { "C1C-C5Q", "C1P-C5P" }));
    }

    [Test]
    public void A_channel_on_a_side_peak_ends_within_a_second_and_one_on_the_main_peak_holds(
        [Values(4e6, 6e6, 9e6)] double rateHz, [Values("E11", "C23")] string name)
    {
        SatelliteId satellite = SatelliteId.Parse(name)!.Value;
        Scenario scenario = Sky(1.05, rateHz);
        using var source = new SampleSimulator(scenario with { Satellites = [scenario.Satellites.Single(one => one.Id == satellite)] });
        Planes samples = Snapshot.Of(source, 1, 1).Start(0, 1);
        var replica = new MasterReplica(satellite, BandPlan.L5.PairOf(satellite), rateHz);
        double hz = new Sky(scenario).At(satellite, 0).DopplerL1Hz;
        Candidate found = new Acquirer(replica.Pair.First, rateHz).Search(samples, [satellite], hz - 200, hz + 200).Single();
        AcquiredSignal main = AcquiredSignal.Measure(samples, found, replica)!;
        double side = replica.SidePeakSamples!.Value;
        AcquiredSignal moved = AcquiredSignal.Measure(samples, found with { Start = found.Start + side }, replica)!;
        Assert.That(moved.Start, Is.EqualTo(main.Start).Within(0.3));

        foreach (int peak in new[] { -1, 0, 1 })
        {
            var channel = new MasterChannel(main with { Start = main.Start + peak * side }, 1);
            channel.Track(samples, 0, samples.Length, samples.Length / 2.0, []);
            Assert.That(channel.Lost, Is.EqualTo(peak != 0), $"peak {peak}");
        }
    }

    [Test]
    [Explicit, Category("Slow")]
    public void Noise_and_L1_with_another_band_give_no_row()
    {
        Assert.That(Rows(Sky(0.6, 4e6) with { Satellites = [] }), Is.Empty);
        using var l2 = new SampleSimulator(Skies.Of(4, new Strengths(50, 50, 50, 50), 1.5, 4e6));
        using var mislabelled = new Relabelled(l2);
        Assert.That(new CodelessReceiver(mislabelled).Run().SelectMany(epoch => epoch.PairRows), Is.Empty);
    }

    /// <summary>G24 sends no L5, at a Doppler a whole kilohertz from G08's on that band, where their codes correlate most.</summary>
    [Test]
    [Explicit, Category("Slow")]
    public void A_strong_satellites_cross_correlations_give_no_row()
    {
        Scenario scenario = Sky(2.05, 12e6).Each(satellite => satellite.Id.ToString() switch
        {
            "G24" => satellite with
            {
                Cn0DbHz = Strengths.Open(48, double.NegativeInfinity),
                DopplerHz = -1930 + 1000 / FrequencyBand.L5.PerL1,
            },
            _ => satellite with { Cn0DbHz = Strengths.Open(60, 65) },
        });
        scenario = scenario with
        { Satellites = [.. scenario.Satellites.Where(one => one.Id.ToString() is "G08" or "G24" or "E11" or "C23")] };
        PairRow[] rows = Rows(scenario);
        Assert.That(
            rows.Select(row => row.Satellite).Distinct(),
            Is.EquivalentTo(new[] { "G08", "E11", "C23" }),
            string.Join("; ", rows.Select(row => $"{row.Satellite} at {row.Cn0DbHz:F1} dB-Hz and {row.DelayNs:F0} ns")));
    }

    [Test]
    public void The_codeless_modes_say_why_they_cannot_work([Values(ReceiverMode.Codeless, ReceiverMode.Aided)] ReceiverMode mode)
    {
        using var source = new SampleSimulator(Sky(0.1, 4e6));
        Assert.That(
            () => new CodelessReceiver(source, new ReceiverOptions { Mode = mode }),
            Throws.TypeOf<InputException>().With.Message.Contains("no P(Y)"));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void The_skew_of_two_radios_is_found_beyond_the_secondary_codes([Values(-1_320_017, 24_137)] int skew)
    {
        const double RateHz = 4e6;
        const int First = (int)(RateHz * 0.4);
        Scenario scenario = Sky(1.5, RateHz);
        using var source = new SampleSimulator(scenario);
        Snapshot whole = Snapshot.Of(source, 1.45, 1);
        var snapshot = new Snapshot(scenario.Info, First, 0.55);
        snapshot.Add(whole.Start(0, 2).Slice(First, 2_400_000), whole.Start(1, 2).Slice(First - skew, 2_400_000));
        SatelliteId satellite = SatelliteId.Gps(24);
        SatelliteState state = new Sky(scenario).At(satellite, First / RateHz);
        var sighting = new TransmitTime(satellite, scenario.Start.SecondsOfWeek + First / RateHz - state.DelaySeconds, state.DopplerL1Hz);
        Assert.That(OpenCodeSkew.Find(snapshot, sighting), Is.EqualTo(skew).Within(0.3));
    }

    private static Scenario Sky(double seconds, double rateHz) =>
        Skies.Named("l5").Through(radio => radio with { RateHz = rateHz }) with { Seconds = seconds };

    private static PairRow[] Rows(Scenario scenario)
    {
        using var source = new SampleSimulator(scenario);
        return [.. new CodelessReceiver(source, Clean).Run().SelectMany(epoch => epoch.PairRows)];
    }

    private static double Surprise(Scenario scenario, PairRow row)
    {
        SatelliteState truth = new Sky(scenario).At(row.Id, row.TimeSeconds);
        return (row.DelayNs - 1e9 * (truth.GroupDelaySeconds(Band.L2) - truth.GroupDelaySeconds(Band.L1))) / row.DelaySigmaNs;
    }

    private sealed class Relabelled(SampleSimulator source) : ISampleSource
    {
        public SourceInfo Info => source.Info with { SecondCarrierHz = FrequencyBand.L5.Hz };

        public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2) =>
            source.Read(i1, q1, i2, q2);

        public void Dispose() => source.Dispose();
    }
}
