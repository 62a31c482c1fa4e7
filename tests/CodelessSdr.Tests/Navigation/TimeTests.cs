using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Processing;
using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Navigation;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Navigation;

[Parallelizable(ParallelScope.Children)]
public class TimeTests
{
    private const int Week = 604_800;

    /// <summary>With no P code to prove the time, the messages decide it.</summary>
    private static readonly ReceiverOptions ByMessage = new() { Mode = ReceiverMode.Aided };

    [TestCase(3, 3600)]
    [TestCase(7, -6)]
    [TestCase(11, 2 * Week)]
    public void One_wrong_clock_is_outvoted_and_named(int prn, long aheadSeconds)
    {
        Scenario scenario = Sky(5, 45).Each(one => one.Prn == prn ? Sending(one, aheadSeconds) : one);
        Trial trial = Trial.Fast(scenario, ByMessage);
        Assert.That(trial.Epochs.Select(epoch => Error(scenario, epoch)), Is.All.InRange(-0.02, 0.02));
        Assert.That(trial.Warnings, Has.Count.EqualTo(1).And.All.StartWith($"G{prn:00} sends a time that is {Math.Abs(aheadSeconds)}.0"));
        Assert.That(trial.Epochs[^1].Observations.Select(one => one.Satellite.Prn), Is.EqualTo(new[] { 3, 5, 7, 9, 11 }.Except([prn])));
    }

    [Test]
    public void An_outvoted_satellite_does_not_take_over_when_the_others_are_blocked()
    {
        Scenario scenario = Sky(3, 100).Each(one => one.Prn == 3 ? Sending(one, 60) : one with { SetSeconds = 40 });
        Assert.That(Trial.Fast(scenario, ByMessage).Epochs.Select(epoch => Error(scenario, epoch)),
            Is.All.InRange(-0.02, 0.02));
    }

    [Test]
    public void The_P_code_overrules_a_lone_wrong_message()
    {
        Scenario scenario = Sky(1, 40).Each(one => Sending(one, 3600) with { Cn0DbHz = new(50, 49, 50, 47) });
        Trial trial = Trial.Fast(scenario, new ReceiverOptions { Start = scenario.Start + 100 });
        Assert.That(trial.Epochs.Skip(3).Select(epoch => Error(scenario, epoch)), Is.All.InRange(-0.02, 0.02));
        Assert.That(trial.Warnings, Has.One.StartWith("The P code shows").And.One.StartWith("G03 sends a time that is 3600.0"));
    }

    [TestCase(false, true)]
    [TestCase(true, false)]
    public void A_lone_satellite_sets_the_clock_unless_it_has_an_alert(bool alert, bool sets)
    {
        Scenario scenario = Sky(1, 45).Each(one => one with { Transmission = new() { Alert = alert } });
        Trial trial = Trial.Fast(scenario, ByMessage with { Start = scenario.Start + 500 });
        Assert.That(Error(scenario, trial.Epochs[^1]), Is.EqualTo(sets ? 0 : 500).Within(0.02));
        Assert.That(trial.Warnings, Has.One.Contains(alert ? "G03 has set its alert flag" : " s ahead"));
    }

    [Test]
    public void A_sound_satellite_outvotes_two_with_alerts()
    {
        Scenario scenario =
            Sky(3, 45).Each(one => one.Prn == 7 ? one : one with { Transmission = new() { Alert = true, MessageAheadSeconds = 30 } });
        Assert.That(Error(scenario, Trial.Fast(scenario, ByMessage with { Start = scenario.Start + 30 }).Epochs[^1]),
            Is.InRange(-0.02, 0.02));
    }

    /// <summary>Week 2313 is in May 2024, 1289 in 2004 and 3337 in 2043.</summary>
    [TestCase(null, null, 2450, 2313, true)]
    [TestCase(1042, null, 2450, 2313, true)]
    [TestCase(1290, null, 2450, 1289, false)]
    [TestCase(1290, 2313, 2450, 2313, false)]
    [TestCase(2313, 1289, 2450, 1289, false)]
    [TestCase(2310, 2100, 2450, 2313, false)]
    [TestCase(null, null, 3400, 3337, true)]
    [TestCase(null, null, 1042, 2313, true)]
    public void The_era_comes_from_the_orbits_then_the_clock_and_is_otherwise_the_latest_past_one(
        int? clockWeek, int? orbitWeek, int computerWeek, int expected, bool guessed)
    {
        Orbits? orbits = null;
        if (orbitWeek is int week)
        {
            (orbits = new Orbits()).Add(Orbit(GpsTime.FromWeek(week, 0)));
        }

        var computer = new FakeClock { Now = GpsTime.FromWeek(computerWeek, 0) };
        var era = new WeekEra(orbits, computer) { Clock = clockWeek is int known ? GpsTime.FromWeek(known, 0) : null };
        Assert.That(era.Resolve(2313 % 1024), Is.EqualTo((expected, guessed)));
    }

    [TestCase(2024, 2000, "is a guess")]
    [TestCase(2150, 2150, "lies in the future")]
    public void A_doubtful_era_is_warned_of_once(int year, int givenYear, string warning)
    {
        Scenario scenario = Sky(2, 70) with { Start = GpsTime.FromCalendar(new DateTime(year, 5, 10)) };
        Trial trial = Trial.Fast(scenario, ByMessage with { Start = GpsTime.FromCalendar(new DateTime(givenYear, 5, 10)) });
        Assert.That(trial.Warnings, Has.One.Contains(warning).And.One.Contains("1024"));
        Assert.That(Math.IEEERemainder(Error(scenario, trial.Epochs[^1]), 1024.0 * Week), Is.InRange(-0.02, 0.02));
    }

    [TestCase(Week)]
    [TestCase(-3 * Week + 40)]
    [TestCase(7200)]
    public void RINEX_holds_no_wrongly_dated_epoch(double lateSeconds)
    {
        Scenario scenario = Sky(4, 50) with { Start = GpsTime.FromWeek(2313, 475_211) };
        Assert.That(RinexTimes(Trial.Fast(scenario, ByMessage with { Start = scenario.Start + lateSeconds }), scenario),
            Has.Length.GreaterThan(20).And.Ordered.And.All.InRange(0, 50));
    }

    [Test]
    public void RINEX_drops_what_a_lone_wrong_satellite_dated_when_the_others_come()
    {
        Scenario scenario = Sky(3, 90).Each(one => one.Prn == 3 ? Sending(one, 3600) : one with { RiseSeconds = 45 });
        Trial trial = Trial.Fast(scenario, ByMessage);
        Assert.That(Error(scenario, trial.Epochs[44]), Is.EqualTo(3600).Within(0.02));
        Assert.That(RinexTimes(trial, scenario), Has.Length.GreaterThan(10).And.Ordered.And.All.InRange(45, 90));
    }

    [Test]
    public void RINEX_keeps_what_was_written_before_samples_were_lost()
    {
        Scenario scenario = Sky(4, 70) with { Drops = [new SampleDrop(40, 100 * 24_000_000L)] };
        double[] times = RinexTimes(Trial.Fast(scenario, ByMessage), scenario);
        Assert.That((times.Count(time => time < 40), times.Count(time => time > 140)), Is.EqualTo((33, 23)).Within(2));
    }

    [Test]
    public void A_newer_ephemeris_decides_the_health()
    {
        GpsTime noon = GpsTime.FromWeek(2313, 43_200);
        var orbits = new Orbits();
        orbits.Add(Orbit(noon) with { Transmitted = noon - 7200 });
        orbits.Add(Orbit(noon + 7200) with { Transmitted = noon + 60, Iode = 1, Health = 63 });
        Assert.That(orbits.Add(Orbit(noon + 7200) with { Transmitted = noon + 900, Iode = 1 }));
        Assert.That(new[] { 0, 120, 1000 }.Select(seconds => orbits.Find(SatelliteId.Gps(1), noon + seconds)!.Health),
            Is.EqualTo(new[] { 0, 63, 0 }));
    }

    /// <summary>The last leap second came at the end of Saturday 2016-12-31, in week 1929.</summary>
    [TestCase(16.5, 17)]
    [TestCase(18.5, 18)]
    public void A_leap_second_counts_from_midnight_UTC(double gpsSecondsIntoNewYear, int expected) =>
        Assert.That(new LeapSeconds(17, 18, 1929, 7).At(GpsTime.FromWeek(1930, gpsSecondsIntoNewYear)), Is.EqualTo(expected));

    [TestCase(18, 0)]
    [TestCase(19, 1)]
    public void Leap_seconds_come_from_the_message_and_are_checked_against_the_table(int broadcast, int warnings)
    {
        // The page with the leap seconds is sent 528 s into each 750 s from the start of the week.
        Scenario scenario = Skies.Named("two-hour-sky") with { Seconds = 45, Start = GpsTime.FromWeek(2313, 500) };
        Trial trial =
            Trial.Fast(scenario with { Orbits = scenario.Orbits! with { Transmission = new() { LeapSeconds = broadcast } } }, ByMessage);
        Assert.That(trial.Epochs[^1].LeapSeconds?.At(scenario.Start), Is.EqualTo(broadcast));
        Assert.That(trial.Warnings, Has.Exactly(warnings).Contains("19 s ahead of UTC"));
    }

    [Test]
    public void A_moved_antenna_is_reported_and_a_stray_fix_is_not()
    {
        List<ReceiverEvent> events = [];
        var estimator = new SiteEstimator(null, events.Add);
        var random = new Random(1);
        for (int i = 0; i < 120; i++)
        {
            double north = (i is 30 or 31 ? 400 : i >= 100 ? 250 : 0) + 20 * (random.NextDouble() - 0.5);
            estimator.Add(new PositionFix(new Site(north / 110_574, 0, 0), 0, 0, 8) { Dilution = 3 }, 10 * i);
        }

        Assert.That(events.Cast<AntennaMoved>().Select(moved => (moved.Metres, moved.Seconds)),
            Is.EqualTo(new[] { (250, 1020) }).Within(10));
        Assert.That(estimator.Site!.Value.LatitudeDegrees * 110_574, Is.EqualTo(250).Within(5));
    }

    private static Scenario Sky(int satellites, double seconds) => Skies.Of(satellites, new Strengths(50, 49, 50), seconds);

    private static ListedSatellite Sending(ListedSatellite satellite, long aheadSeconds) =>
        satellite with { Transmission = new() { MessageAheadSeconds = aheadSeconds } };

    private static double Error(Scenario scenario, Epoch epoch) => epoch.GpsTime!.Value - (scenario.Start + epoch.TimeSeconds);

    private static Ephemeris Orbit(GpsTime toe) => new() { Satellite = SatelliteId.Gps(1), Toc = toe, Toe = toe, SqrtA = 5153 };

    /// <summary>The times in the RINEX file that a run leaves, in seconds from the scenario's true start.</summary>
    private static double[] RinexTimes(Trial trial, Scenario scenario)
    {
        using var scratch = new Scratch();
        using var files = new ResultFiles(new OutputFolder(scratch["out"]), new ReceiverOptions());
        trial.Epochs.ForEach(files.Add);
        files.Finish(trial.Epochs[^1]);
        return
        [
            .. from line in File.ReadLines(scratch["out/observations.rnx"])
               where line.StartsWith('>') || line.EndsWith("TIME OF FIRST OBS", StringComparison.Ordinal)
               let cells = line.TrimStart('>').Split(' ', StringSplitOptions.RemoveEmptyEntries)[..6].Select(double.Parse).ToArray()
               let day = new DateTime((int)cells[0], (int)cells[1], (int)cells[2])
               select GpsTime.FromCalendar(day) + (cells[3] * 3600 + cells[4] * 60 + cells[5]) - scenario.Start,
        ];
    }
}
