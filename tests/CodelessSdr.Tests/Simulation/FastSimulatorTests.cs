using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Tests.Simulation;

public class FastSimulatorTests
{
    private const double C = 299_792_458;

    /// <summary>
    /// A near reflection of amplitude a and phase φ moves a code by its path × (a² + a cos φ) / (1 + a² + 2a cos φ), whatever the code.
    /// This one is in phase on L1 and nearly opposite on L2.
    /// </summary>
    [TestCase(ReceiverMode.Codeless)]
    [TestCase(ReceiverMode.Auto)]
    public void A_reflection_gives_every_technique_its_code_error(ReceiverMode mode)
    {
        const double Amplitude = 0.3;
        const double Metres = 16 * C / 1575.42e6;
        double Error(double hz) => double.CosPi(2 * Metres * hz / C) is var cos
            ? Metres * Amplitude * (Amplitude + cos) / (1 + Amplitude * Amplitude + 2 * Amplitude * cos) / C
            : 0;
        Scenario scenario = Skies.Of(1, new Strengths(65, 65, 65, 65), 20);
        Trial trial = Trial.Fast(
            scenario.Each(one => one with { Reflections = [new Reflection(Amplitude, Metres)] }), new ReceiverOptions { Mode = mode });

        var techniques = trial.Epochs.Skip(10).SelectMany(epoch => epoch.Channels).Where(channel => channel.Measurement is not null)
            .GroupBy(channel => channel.Id.Technique, channel => channel.Measurement!.Value.DelaySeconds).ToList();
        double expected = scenario.Satellites[0].Tecu * 0.350465e-9 + Error(1227.6e6) - Error(1575.42e6);
        Assert.That(techniques, Has.Count.AtLeast(mode == ReceiverMode.Auto ? 2 : 1));
        Assert.That(techniques.Select(delays => delays.Average()), Has.All.EqualTo(expected).Within(0.4e-9));
    }

    [Test]
    public void A_deep_fade_keeps_the_lock_and_is_marked_but_a_blockage_ends_it()
    {
        Scenario scenario = Skies.Of(2, Strengths.Open(48, 46), 60) with
        {
            DeepFades = [new DeepFade(0.9) { Satellite = SatelliteId.Gps(3) }],
            Fades = [new Fade(30, 2, Satellite: SatelliteId.Gps(5))],
        };
        var source = new FastSimulator(new Sky(scenario));
        source.Configure(new FrameRequest(LagWindow.Around(24e6, 0), Mode: ReceiverMode.Aided));
        ILookup<int, MasterMeasurement> measured = source.Frames(default).SelectMany(frame => frame.Master.Measurements)
            .ToLookup(one => one.Satellite.Prn);
        Assert.That(measured[3].DistinctBy(one => one.Lock).Count(), Is.EqualTo(1));
        Assert.That(measured[3].Count(one => one.Fading), Is.GreaterThan(measured[3].Count() / 2));
        Assert.That(measured[5].DistinctBy(one => one.Lock).Count(), Is.EqualTo(2));
        Assert.That(measured[5].Where(one => one.Fading), Is.Empty);
    }

    [Test]
    public void Every_system_is_measured_on_L5_within_its_sigma()
    {
        Scenario scenario = Skies.Named("l5") with { Seconds = 60 };
        var sky = new Sky(scenario);
        List<PairRow> rows = [.. Trial.Fast(scenario, Trial.Auto).Epochs.SelectMany(epoch => epoch.PairRows)];
        double Surprise(PairRow row) =>
            (row.DelayNs - 0.429733 * sky.At(SatelliteId.Parse(row.Satellite)!.Value, row.TimeSeconds).Tecu) / row.DelaySigmaNs;
        Assert.That(rows.CountBy(row => row.Satellite).Select(one => one.Value), Has.Exactly(7).Items.And.All.AtLeast(50));
        Assert.That(Trial.Rms(rows.Select(Surprise)), Is.InRange(0.7, 1.3));
    }
}
