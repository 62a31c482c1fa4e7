using CodelessSdr.Dsp;
using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Tests.Navigation;

public class MasterLockTests
{
    private static readonly GpsTime Start = GpsTime.FromWeek(2313, 475_200);

    /// <summary>The truth is worked out in decimal, which holds a year to far under a picosecond.</summary>
    [TestCase(0)]
    [TestCase(400 * 86_400)]
    public void A_pseudorange_is_good_to_a_millimetre_however_long_the_run(long runSeconds)
    {
        const decimal Delay = 0.071_234_567_891_23m, Rate = 24e6m;
        var random = new Random(1);
        for (int epoch = 0; epoch < 50; epoch++)
        {
            // The lock began three hours ago, on a whole second of the satellite's time.
            decimal middle = runSeconds + epoch * 0.1m + 0.05m, zero = runSeconds - 10_800;
            decimal frame = middle + (random.Next(-100_000, 100_000) + 0.5m) / Rate;
            var held = new MasterLock(Measured((double)((frame - Delay - zero) * 1000)), new WeekEra(null, new FakeClock()));
            held.Prove((long)(475_200 + zero) * 1000, (double)frame);
            double seconds = (double)frame, whole = Math.Floor(seconds), epochSeconds = (runSeconds * 10 + epoch + 0.5) * 0.1;
            MasterMeasurement carried =
                MasterLock.Carry(held.Latest, seconds, (double)(frame - (decimal)whole) - (seconds - whole), epochSeconds);
            Assert.That(held.Observe(carried, new RoundTime(Start + epochSeconds, epochSeconds, 1), null, null)!.L1.PseudorangeMetres,
                Is.EqualTo((double)(Delay * 299_792_458)).Within(0.001));
        }
    }

    [Test]
    public void A_P_code_lock_sets_the_clock_at_once_and_outvotes_the_messages()
    {
        List<ReceiverEvent> events = [];
        var clock = new ReceiverClock(Start - 129, new WeekEra(null, new FakeClock()), events.Add);
        int[] locks = [1, 2, 3];
        clock.Hear(new TimeReport(SatelliteId.Gps(1), 1, 475_200, 0.1) { ByPCode = true }, locks);
        Assert.That((clock.Start, clock.FromMessage), Is.EqualTo((Start, true)));
        Array.ForEach(locks, n => clock.Hear(new TimeReport(SatelliteId.Gps(n), n, 475_206, 6), locks));
        Assert.That(clock.Start, Is.EqualTo(Start));
        Assert.That(events.Select(one => one.ToString()),
            Has.One.StartWith("The P code shows that the time was 129.00 s behind").And.Exactly(3).Contains("6.00 s ahead"));
    }

    [Test]
    public void Semi_codeless_ranges_start_from_P1_and_L2C_from_CA()
    {
        const double MetresPerNs = 0.299792458;
        var held = new MasterLock(Measured(430), new WeekEra(null, new FakeClock()));
        held.Prove(475_200_000, 0.5);
        var p = new SecondBand(1, Technique.SemiCodeless, 1, DelayNs: 10, TecPhase: 0, Cn0DbHz: 25)
        { FirstLessMasterNs = 2, L2Cn0DbHz = 41 };
        var open = new SecondBand(1, Technique.OpenCodes, 1, DelayNs: 7, TecPhase: 0, Cn0DbHz: 44);
        RangeObservation seen = held.Observe(held.Latest, new RoundTime(Start + 0.5, 0.5, 1), p, open)!;
        double?[] ranges = [seen.P1Metres, seen.L2?.PseudorangeMetres, seen.P2?.PseudorangeMetres, seen.Second?.PseudorangeMetres];
        Assert.That(ranges.Select(metres => (metres - 70e6 * MetresPerNs) / MetresPerNs), Is.EqualTo(new[] { 2, 10, 12, 7 }).Within(1e-4));
        Assert.That((seen.P2?.Cn0DbHz, seen.Second?.Cn0DbHz, seen.HalfCycleUnknown), Is.EqualTo((41, 44, true)));
    }

    private static MasterMeasurement Measured(double codePeriods) =>
        new(SatelliteId.Gps(1), 1, new NcoState(0, 0), codePeriods, 1e5, L2cCode.Pair);
}
