using CodelessSdr.Ephemerides;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using MathNet.Numerics.Statistics;

namespace CodelessSdr.Tests.Simulation;

public class SkyTests
{
    private const double C = 299_792_458, Day = 86_400;
    private static readonly Site Place = new(46.9, 7.5, 950);
    private static readonly Scenario Nominal = new() { Orbits = new OrbitSky(Place) };

    /// <summary>White frequency noise has σ(τ) = σ(1) / √τ, and a random walk σ(1) √τ.</summary>
    [Test]
    public void The_clock_has_its_Allan_deviation(
        [Values(0.125, 1, 64)] double tau, [Values] bool walk, [Values(0, 200 * Day)] double start)
    {
        var sky = new Sky(new Scenario { Clock = new Clock { OffsetPpm = 1, WhiteAdev = walk ? 0 : 1e-10, WalkAdev = walk ? 1e-10 : 0 } });
        double[] x = [.. Enumerable.Range(0, 2000).Select(i => sky.ClockLeadSeconds(start + i * tau))];
        double allan = Enumerable.Range(0, x.Length - 2).Select(i => (x[i + 2] - 2 * x[i + 1] + x[i]) / tau)
            .RootMeanSquare() / Math.Sqrt(2);
        Assert.That(allan, Is.EqualTo(1e-10 * Math.Pow(tau, walk ? 0.5 : -0.5)).Within(7).Percent);
    }

    [Test]
    public void A_fast_clock_lowers_the_Doppler()
    {
        var satellite = new ListedSatellite(4) { DopplerHz = 1000, DopplerRateHzPerSecond = -0.5 };
        var sky = new Sky(new Scenario { Clock = new Clock { OffsetPpm = 1 }, Satellites = [satellite] });
        Assert.That(sky.At(SatelliteId.Gps(4), 100).DopplerL1Hz, Is.EqualTo(1000 - 50 - 1575.42).Within(1e-6));
        Assert.That(sky.At(SatelliteId.Gps(4), 100.5).CarrierCycles(Band.L1) - sky.At(SatelliteId.Gps(4), 99.5).CarrierCycles(Band.L1),
            Is.EqualTo(-625.42).Within(1e-4));
    }

    [Test]
    public void The_order_of_asking_changes_nothing()
    {
        Scenario scenario = Nominal with { Clock = new Clock { WhiteAdev = 1e-10, WalkAdev = 1e-10 }, Scintillations = [new(0.4, 0.3)] };
        (int Prn, double Time)[] queries = [.. Enumerable.Range(0, 600).Select(i => (1 + i % 3, i < 300 ? i * 0.11 : i * 9973.1))];
        Sky ordered = new(scenario), shuffled = new(scenario);
        Dictionary<(int, double), SatelliteState> expected =
            queries.ToDictionary(query => query, query => ordered.At(SatelliteId.Gps(query.Prn), query.Time));
        new Random(1).Shuffle(queries);
        Assert.That(queries.Select(query => shuffled.At(SatelliteId.Gps(query.Prn), query.Time)),
            Is.EqualTo(queries.Select(query => expected[query])));
    }

    [Test]
    public void Between_knots_the_range_is_right_to_a_hundredth_of_a_millimetre([Values(0, 300 * Day)] double start)
    {
        var sky = new Sky(Nominal with { Clock = new Clock { LeadSeconds = 0.25 } });
        foreach (SatelliteId prn in sky.Up(start))
        {
            Ephemeris ephemeris = sky.Ephemeris(prn, start)!;
            for (double time = start; time < start + 9; time += 0.37)
            {
                (Ecef sight, double clock) = ephemeris.SeenFrom(Place.ToEcef(), Nominal.Start - ephemeris.Toe + time - 0.25);
                double metres = sight.Length + Troposphere.DelayMetres(Place, Place.Look(sight).ElevationDegrees) + C * (0.25 - clock);
                Assert.That(sky.At(prn, time).DelaySeconds * C, Is.EqualTo(metres).Within(1e-5));
            }
        }
    }

    /// <summary>
    /// The third difference of a range over 10 s steps is a tenth of a metre, and changes slowly. A step in the range would show.
    /// </summary>
    [Test]
    public void Ranges_pass_from_one_ephemeris_to_the_next_without_a_step([Values] bool recorded)
    {
        Orbits? orbits = recorded ? NavigationFile.Read(Needs.Shared("data/rinex/dgar-2024-010/brdc0100.24n.gz")) : null;
        var sky = new Sky(Nominal with { Start = GpsTime.FromCalendar(new DateTime(2024, 1, recorded ? 10 : 13, 19, 0, 0)) }, orbits);
        int checks = 0;
        foreach (SatelliteId prn in sky.Satellites)
        {
            SatelliteState[] s = [.. Enumerable.Range(0, 2500).Select(i => sky.At(prn, i * 10.0))];
            double[] steps =
            [
                .. Enumerable.Range(2, s.Length - 4).Where(i => s[i].Visible).Select(i => C * Math.Abs(
                    s[i - 2].DelaySeconds - 4 * s[i - 1].DelaySeconds + 6 * s[i].DelaySeconds
                        - 4 * s[i + 1].DelaySeconds + s[i + 2].DelaySeconds)),
            ];
            Assert.That(steps.DefaultIfEmpty().Max(), Is.LessThan(0.002), $"PRN {prn}");
            checks += steps.Length;
        }

        Assert.That(checks, Is.GreaterThan(15_000));
    }

    [Test]
    public void The_built_in_constellation_is_like_the_real_one([Values(-70, 0, 47)] double latitude, [Values(0, 1000 * Day)] double start)
    {
        var sky = new Sky(new Scenario { Orbits = new OrbitSky(new Site(latitude, 100, 0)) });
        for (double time = start; time < start + Day; time += 1800)
        {
            SatelliteState[] up = [.. sky.Up(time).Select(prn => sky.At(prn, time))];
            Assert.That(up, Has.Length.InRange(7, 15));
            Assert.That(up.Select(state => state.DopplerL1Hz), Is.All.InRange(-4500, 4500));
            Assert.That(up.Select(state => state.DelaySeconds), Is.All.InRange(0.065, 0.087));
            Assert.That(up.Select(state => 10 * Math.Log10(state.L1.OpenCn0Hz)), Is.All.InRange(40.8, 50));
        }

        Assert.That(sky.Satellites.Sum(prn => sky.SatelliteL2DelayNs(prn)), Is.EqualTo(0).Within(1e-9));

        // IS-GPS-200 20.3.3.3.3.2: TGD = (t_L1 − t_L2) / (1 − γ).
        Assert.That(sky.SatelliteL2DelayNs(SatelliteId.Gps(5)),
            Is.EqualTo(sky.Ephemeris(SatelliteId.Gps(5), 0)!.Tgd * 1e9 * (77.0 * 77 / 60 / 60 - 1)).Within(1e-9));
    }

    [Test]
    public void Slant_TEC_is_the_vertical_times_the_secant_at_the_shell()
    {
        var flat = new ShellIonosphere { DayTecu = 20, NightTecu = 20, NorthPercentPerDegree = 0, HeightKm = 350 };
        var sky = new Sky(new Scenario { Orbits = new OrbitSky(Place with { HeightMetres = 0 }) { Ionosphere = flat } });
        foreach (SatelliteState state in sky.Up(1).Select(prn => sky.At(prn, 1)))
        {
            Assert.That(state.Tecu,
                Is.EqualTo(20 / Math.Cos(Math.Asin(6371.0 / 6721 * double.CosPi(state.ElevationDegrees / 180)))).Within(1e-6));
        }

        // The start is 12:00, which is 14:00 local time at 30° east.
        sky = new Sky(new Scenario { Orbits = new OrbitSky(new Site(47, 30, 0)) });
        Assert.That(new[] { sky.OverheadTecu(0), sky.OverheadTecu(Day / 2) }, Is.EqualTo(new[] { 35, 8 }).Within(1e-9));
    }

    /// <summary>The electrons are counted here step by step along each ray, where the simulator has a table of sums over height.</summary>
    [TestCase(0)]
    [TestCase(30)]
    public void A_thick_ionosphere_gives_the_electrons_along_the_ray(double siteKm)
    {
        double Column(double elevationDegrees) => Enumerable.Range(0, 110_000).Sum(step =>
        {
            (double up, double across) = double.SinCosPi(elevationDegrees / 180);
            double km = (step + 0.5) / 4, height = double.Hypot(6371 + siteKm + km * up, km * across) - 6371, z = (height - 350) / 100;
            return height is < 90 or > 20_200 ? 0 : Math.Exp((1 - z - Math.Exp(-z)) / 2) + (z > 0 ? Math.Exp(-height / 1e4) / 100 : 0);
        });

        var flat = new ShellIonosphere { DayTecu = 20, NightTecu = 20, NorthPercentPerDegree = 0, Thick = true };
        foreach (double elevation in new[] { 0, 5.5, 20, 47.3, 90 })
        {
            var sight = new Ecef(double.SinPi(elevation / 180), double.CosPi(elevation / 180), 0);
            double slant = flat.SlantTecu(new Site(0, 0, 1000 * siteKm), sight, 0);
            Assert.That(slant, Is.EqualTo(20 * Column(elevation) / Column(90)).Within(0.005));
        }
    }

    [Test]
    public void Satellites_rise_fade_and_set()
    {
        var sky = new Sky(new Scenario
        {
            Satellites = [new(1) { RiseSeconds = 2, SetSeconds = 9, Cn0DbHz = new(40, 40) }, new(2) { Cn0DbHz = new(40, 40) }],
            Fades = [new Fade(3, 2, 10, SatelliteId.Gps(1)), new Fade(6, 1)],
        });
        double[] times = [1, 2.5, 4, 6.5, 8, 10];
        Assert.That(times.Select(time => sky.At(SatelliteId.Gps(1), time).L2.PCn0Hz),
            Is.EqualTo(new[] { 0, 1e4, 1e3, 0, 1e4, 0 }).Within(1e-6));
        Assert.That(times.Select(time => sky.At(SatelliteId.Gps(2), time).L1.PCn0Hz),
            Is.EqualTo(new[] { 1e4, 1e4, 1e4, 0, 1e4, 1e4 }).Within(1e-6));
        Assert.That(times.Select(time => sky.Up(time).Count()), Is.EqualTo(new[] { 1, 2, 2, 2, 2, 1 }));
    }

    [Test]
    public void Scintillation_has_its_indices()
    {
        var sky = new Sky(new Scenario { Satellites = [new(1) { Tecu = 30 }], Scintillations = [new(0.4, 0.25)] });
        SatelliteState[] states = [.. Enumerable.Range(10, 50_000).Select(i => sky.At(SatelliteId.Gps(1), i * 0.21))];
        (double mean, double deviation) = states.Select(state => state.L1.PCn0Hz).MeanStandardDeviation();
        Assert.That(deviation / mean, Is.EqualTo(0.4).Within(3).Percent);
        Assert.That(mean, Is.EqualTo(double.Exp10(4.4)).Within(2).Percent);
        Assert.That(states.Select(state => Math.Tau * state.CarrierCycles(Band.L1)).StandardDeviation(),
            Is.EqualTo(0.25).Within(3).Percent);
    }

    [Test]
    public void Orbits_of_another_day_are_refused() =>
        Assert.That(
            () => new Sky(Nominal with { Start = Nominal.Start + Day }, new Sky(Nominal).OrbitsUntil(60)),
            Throws.TypeOf<InputException>().With.Message.Contains("no orbit"));
}
