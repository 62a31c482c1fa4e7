using CodelessSdr.Gps;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Navigation;

[Parallelizable(ParallelScope.All)]
public class RoundTimesTests
{
    private static readonly GpsTime Noon = GpsTime.FromWeek(2313, 475_200);

    [TestCase(0.1, 0.1)]
    [TestCase(0.25, 0.25)]
    [TestCase(0.3, 0.5)]
    [TestCase(0.7, 1)]
    [TestCase(1, 1)]
    [TestCase(1.5, 2)]
    [TestCase(20, 20)]
    public void The_interval_is_whole_seconds_or_divides_one(double epochSeconds, double expected) =>
        Assert.That(RoundTimes.IntervalSeconds(epochSeconds), Is.EqualTo(expected));

    [Test]
    public void A_step_of_the_clock_neither_skips_a_round_time_nor_repeats_it([Values(-0.019, 0.019)] double stepSeconds)
    {
        var times = new RoundTimes(1, 0.011);
        IEnumerable<RoundTime?> found =
            from frame in Enumerable.Range(10, 300)
            let seconds = 0.011 * frame
            select times.In(seconds, seconds < 2 ? Noon : Noon + stepSeconds, 1);
        Assert.That(found.OfType<RoundTime>().Select(one => one.Time - Noon), Is.EqualTo(new[] { 1, 2, 3 }));
    }

    /// <summary>
    /// The range changes by 600 m/s and TEC by 0.5 TECU/s, so a millisecond's error in L1's time is 0.6 m, and a tenth of a second's in
    /// L2's is 0.05 TECU. The phases are compared about their means, which hold the ambiguities.
    /// </summary>
    [TestCase(1, 0.3, 1)]
    [TestCase(1, 0, 1)]
    [TestCase(0.3, 0.123, 0.5)]
    [TestCase(1.5, 0.8, 2)]
    [TestCase(5, 1.7, 5)]
    public void The_observables_are_those_of_the_round_time(double epochSeconds, double startSeconds, double intervalSeconds)
    {
        Scenario scenario = Skies.Of(1, new Strengths(58, 58, 52), 8 + 5 * intervalSeconds).Each(one => one with
        {
            DopplerHz = 3150,
            TecuPerSecond = 0.5,
        }) with
        { Start = Noon + startSeconds };
        var sky = new Sky(scenario);
        Trial trial = Trial.Fast(scenario, Trial.Aided with { IntervalSeconds = epochSeconds });
        var seen = trial.Epochs.Where(epoch => epoch.Observations is [{ L2: not null, HalfCycleUnknown: false }]).Select(epoch => new
        {
            Time = epoch.ObservationTime!.Value,
            Observed = epoch.Observations[0],
            Truth = sky.At(epoch.Observations[0].Satellite, epoch.ObservationTime.Value - scenario.Start),
        }).ToArray();

        Assert.That(seen, Has.Length.AtLeast(4));
        Assert.That(seen.Select(one => (one.Time - Noon) % intervalSeconds), Is.All.Zero);
        Assert.That(seen.Zip(seen.Skip(1), (before, after) => after.Time - before.Time), Is.All.EqualTo(intervalSeconds));
        Assert.That(
            seen.Select(one => one.Observed.L1.PseudorangeMetres - Signal.SpeedOfLight * one.Truth.DelaySeconds), Is.All.InRange(-30, 30));

        // The ionosphere advances L1's phase by 0.1624 m for each TECU, and L2's by 0.1051 m more.
        double[] phaseErrors = [.. seen.Select(one =>
            Metres(one.Observed.L1, Signal.L1Hz) + 0.1624 * one.Truth.Tecu - Signal.SpeedOfLight * one.Truth.DelaySeconds)];
        double[] tecErrors = [.. seen.Select(one =>
            (Metres(one.Observed.L1, Signal.L1Hz) - Metres(one.Observed.L2!.Value, Signal.L2Hz)) / 0.10507 - one.Truth.Tecu)];
        TestContext.Out.WriteLine($"Spreads: {phaseErrors.Max() - phaseErrors.Min():F4} m, {tecErrors.Max() - tecErrors.Min():F4} TECU");
        Assert.That(phaseErrors, Is.All.EqualTo(phaseErrors.Average()).Within(0.01));
        Assert.That(tecErrors, Is.All.EqualTo(tecErrors.Average()).Within(0.02));
    }

    private static double Metres(BandObservation band, double hz) => band.PhaseCycles * Signal.SpeedOfLight / hz;
}
