using CodelessSdr.Diagnostics;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Tracking.Open;

[Parallelizable(ParallelScope.Children)]
public class CaTests
{
    [TestCase(-10)]
    [TestCase(10)]
    [Explicit, Category("Slow")]
    public void Satellites_are_named_and_tracked_on_a_TCXO_10_ppm_off(double ppm)
    {
        Trial trial = Trial.Sampled(
            Skies.Of(4, Skies.StrongWithCa, 4.05, 8e6) with { Clock = Skies.Tcxo with { OffsetPpm = ppm } }, new ReceiverOptions());
        Assert.That(trial.Tracks.Select(track => (track[0].Row.Prn, track.Length)),
            Is.EquivalentTo(new (int?, int)[] { (3, 4), (5, 4), (7, 4), (9, 4) }));
        Assert.That(trial.PhaseSurprises.Max(Math.Abs), Is.LessThan(4));
    }

    [Test]
    public void A_strong_signals_ghosts_are_rejected_and_a_weak_satellite_is_not()
    {
        Scenario scenario = Skies.Of(2, new Strengths(40, 40, 44), 0.3, 4e6);
        scenario = scenario with
        {
            Satellites =
            [scenario.Satellites[0] with { Cn0DbHz = new Strengths(40, 40, 60) }, scenario.Satellites[1]]
        };
        using var source = new SampleSimulator(scenario);
        Assert.That(L1Probe.Look(source).Satellites.Select(found => found.Satellite.Prn), Is.EqualTo(new[] { 3, 5 }));
    }

    /// <summary>One odd count of samples, and one whole number of code periods, after which the codes still line up.</summary>
    [TestCase(4099)]
    [TestCase(12_000)]
    [Explicit, Category("Slow")]
    public void Lost_samples_end_the_arcs_and_tracking_resumes_within_two_seconds(long samples)
    {
        Trial trial = Trial.Sampled(
            Skies.Of(6, new Strengths(54, 52, 48), 7.05, 4e6) with { Drops = [new SampleDrop(3.4, samples)] }, new ReceiverOptions());
        Assert.That(trial.Warnings, Has.One.Contains("jumped together at 3.4"));
        Assert.That(trial.Tracks.Select(track => (track[0].Row.TimeSeconds, track[^1].Row.TimeSeconds)),
            Is.EqualTo(Enumerable.Repeat((0.5, 2.5), 6).Concat(Enumerable.Repeat((4.5, 6.5), 6))));
        Assert.That(trial.Rows.Select(row => row.Row.Prn), Is.All.Not.Null);
    }

    /// <summary>The demonstration's C/A signals are so strong that their cross-correlations hold a lock for some milliseconds.</summary>
    [Test]
    public void False_locks_on_a_strong_sky_are_no_jump([Range(1, 4)] int seed) =>
        Assert.That(Trial.Sampled(Skies.Named("demo") with { Seed = seed, Seconds = 0.4 }, Trial.Auto).Warnings, Is.Empty);

    [Test]
    [Explicit, Category("Slow")]
    public void The_message_gives_time_place_and_directions_from_samples()
    {
        Scenario scenario = Skies.Named("two-hour-sky").Through(
            radio => new FrontEnd { RateHz = 4e6 }) with
        { Seconds = 52, Clock = Skies.Tcxo };
        List<string> warnings = [];
        using var source = new SampleSimulator(scenario);
        Epoch last = new CodelessReceiver(source, Trial.Aided with { Start = scenario.Start + 100, Warn = warnings.Add }).Run().Last();
        var sky = new Sky(scenario);
        Assert.Multiple(() =>
        {
            Assert.That(last.TimeFromMessage, Is.True);
            Assert.That(last.GpsTime - (scenario.Start + last.TimeSeconds), Is.EqualTo(0).Within(0.003));
            Assert.That((last.Site!.Value.ToEcef() - scenario.Orbits!.Site.ToEcef()).Length, Is.LessThan(15));
            Assert.That(
                last.Rows.Select(row => row.ElevationDegrees - sky.At(SatelliteId.Gps(row.Prn!.Value), row.TimeSeconds).ElevationDegrees),
                Is.Not.Empty.And.All.EqualTo(0).Within(0.01));
            Assert.That(warnings, Has.One.Match(@"was (99\.99|100\.0[01]) s ahead"));
        });
    }

    [Test]
    public void A_satellite_whose_L2_carries_no_data_is_named_in_a_warning() => Assert.That(
        Trial.Fast(
            Skies.Of(1, Skies.StrongWithCa, 45).Each(satellite => satellite with { L2PDataOff = true }), Trial.Aided).Warnings,
        Has.One.Contains("G03 says that its L2 P code carries no data"));

    [Test]
    public void S4_and_sigma_phi_match_the_simulated_scintillation()
    {
        Scenario scenario = Skies.Of(
            2, Skies.StrongWithCa, 400) with
        { Scintillations = [new Scintillation(0.3, 0.25) { Satellite = SatelliteId.Gps(3), CorrelationSeconds = 0.3 }] };
        Trial trial = Trial.Fast(scenario, new ReceiverOptions());
        double Mean(int prn, Func<TecRow, double?> index) => trial.Rows.Where(row => row.Prn == prn).Average(row => index(row.Row))!.Value;
        Assert.Multiple(() =>
        {
            Assert.That(trial.Rows.Where(row => row.Row.TimeSeconds < 60).Select(row => row.Row.S4), Is.All.Null);
            Assert.That(Mean(3, row => row.S4), Is.EqualTo(0.3).Within(0.04));
            Assert.That(Mean(3, row => row.SigmaPhiRadians), Is.EqualTo(0.25).Within(0.04));
            Assert.That(Mean(5, row => row.S4), Is.LessThan(0.02));
            Assert.That(Mean(5, row => row.SigmaPhiRadians), Is.LessThan(0.02));
        });
    }

    /// <summary>The reference values are in the README of the shared recordings: Doppler in hertz and code phase in samples.</summary>
    [Test]
    public void Acquisition_agrees_with_the_reference_on_a_real_L1_recording()
    {
        (int Prn, double Hz, double Sample, double Cn0)[] table =
        [
            (2, -2750, 5328, 40.9), (5, 146, 5611, 47.7), (11, -3274, 11003, 41.9), (13, -242, 6004, 47.7), (15, 1744, 9317, 46.8),
            (18, 3230, 6580, 40.3), (20, -1348, 8172, 46.7), (29, -2011, 9075, 39.5), (30, -1863, 4719, 43.5),
        ];
        string path = Needs.Shared("data/iq/pocketsdr/L1_20211125_004000_12MHz_I.bin");
        using var scratch = new Scratch();
        File.Copy(path, scratch["second.bin"]);
        using ISampleSource source = Recording.Open(
            [path, scratch["second.bin"]], new RecordingOptions { Format = "ri8", RateHz = 12e6, If1Hz = 3e6, If2Hz = 3e6 });
        Dictionary<int, L1Sighting> found = L1Probe.Look(source).Satellites.ToDictionary(sighting => sighting.Satellite.Prn);
        TestContext.Out.WriteLine(string.Join('\n', found.Values));
        Assert.That(found.Keys, Is.SupersetOf(table.Select(row => row.Prn)));
        Assert.Multiple(() =>
        {
            foreach ((int prn, double hz, double sample, double cn0) in table)
            {
                Assert.That(found[prn].DopplerHz, Is.EqualTo(hz).Within(3), $"G{prn}");
                Assert.That(found[prn].CodeStartSeconds * 12e6, Is.EqualTo(sample).Within(1.5), $"G{prn}");
                Assert.That(found[prn].Cn0DbHz, Is.EqualTo(cn0).Within(2), $"G{prn}");
            }
        });
    }
}
