using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Navigation;

public class PositionFixTests
{
    private const double C = 299_792_458;
    private static readonly ShellIonosphere None = new() { DayTecu = 0, NightTecu = 0 };

    [TestCase(46.9, 7.5, 950, 0)]
    [TestCase(-33.9, -70.7, 5000, -0.4)]
    [TestCase(89.9, 179.9, 0, 300)]
    public void Exact_ranges_give_the_site_and_the_clock(double latitude, double longitude, double height, double lead)
    {
        var site = new Site(latitude, longitude, height);
        (GpsTime time, (Ephemeris, double)[] ranges, _) = Observe(site, None, lead);
        PositionFix fix = PositionFix.Solve(time, ranges, null)!;
        Assert.That((fix.Site.ToEcef() - site.ToEcef()).Length, Is.LessThan(0.002));
        Assert.That(fix.ClockLeadSeconds, Is.EqualTo(lead).Within(1e-11));
        Assert.That((fix.ResidualMetres, fix.Satellites), Is.EqualTo((0.0, ranges.Length)).Within(0.001));
    }

    [Test]
    public void The_broadcast_model_removes_over_half_of_the_ionosphere()
    {
        var site = new Site(40, 10, 0);
        (GpsTime time, (Ephemeris, double)[] ranges, Klobuchar? terms) = Observe(site, new ShellIonosphere { DayTecu = 60 });
        double Error(Klobuchar? klobuchar) => (PositionFix.Solve(time, ranges, klobuchar)!.Site.ToEcef() - site.ToEcef()).Length;
        Assert.That(Error(terms), Is.LessThan(Error(null) / 2));
    }

    [Test]
    public void A_wrong_range_is_left_out_or_refused([Values(293.0, -299_792.458, 6e6, double.NaN)] double errorMetres)
    {
        var site = new Site(46.9, 7.5, 950);
        (GpsTime time, (Ephemeris Ephemeris, double Metres)[] ranges, _) = Observe(site, None);
        for (int wrong = 0; wrong < ranges.Length; wrong++)
        {
            (Ephemeris Ephemeris, double Metres)[] spoilt = [.. ranges];
            spoilt[wrong].Metres += errorMetres;
            PositionFix fix = PositionFix.Solve(time, spoilt, null)!;
            Assert.That((fix.Site.ToEcef() - site.ToEcef()).Length, Is.LessThan(0.002));
            Assert.That(fix.Satellites, Is.EqualTo(ranges.Length - 1));
        }

        Assert.That(PositionFix.Solve(time, [.. ranges[..3], (ranges[3].Ephemeris, ranges[3].Metres + 1e3 * errorMetres)], null), Is.Null);
    }

    [Test]
    public void Four_healthy_satellites_in_different_places_are_needed()
    {
        (GpsTime time, (Ephemeris Ephemeris, double Metres)[] r, _) = Observe(new Site(46.9, 7.5, 950), None);
        Assert.That(PositionFix.Solve(time, r[..4], null), Is.Not.Null);
        Assert.That(PositionFix.Solve(time, r[..3], null), Is.Null);
        Assert.That(PositionFix.Solve(time, [.. r[..3], r[0]], null), Is.Null);
        Assert.That(PositionFix.Solve(time, [.. r[..3], (r[3].Ephemeris with { Health = 63 }, r[3].Metres)], null), Is.Null);
    }

    [Test]
    public void A_working_QZSS_satellite_is_used([Values(1, 16)] int health)
    {
        (GpsTime time, (Ephemeris Ephemeris, double Metres)[] r, _) = Observe(new Site(46.9, 7.5, 950), None);
        Ephemeris qzss = r[3].Ephemeris with { Satellite = new(GnssSystem.Qzss, 2), Health = health };
        Assert.That(PositionFix.Solve(time, [.. r[..3], (qzss, r[3].Metres)], null)?.Satellites, Is.EqualTo(4));
    }

    [TestCase(0, 90, 2.3, 2.5)]
    [TestCase(0, 5, 23, 26)]
    [TestCase(3000, 90, 1.55, 1.7)]
    public void The_troposphere_has_its_textbook_size(double height, double elevation, double least, double most) =>
        Assert.That(Troposphere.DelayMetres(new Site(45, 0, height), elevation), Is.InRange(least, most));

    private static (GpsTime, (Ephemeris, double)[], Klobuchar?) Observe(Site site, ShellIonosphere ionosphere, double lead = 0)
    {
        var sky = new Sky(
            new Scenario { Orbits = new OrbitSky(site) { Ionosphere = ionosphere }, Clock = new Clock { LeadSeconds = lead } });
        return (sky.Scenario.Start + 10,
            [.. sky.Up(10).Select(prn => (sky.Ephemeris(prn, 10)!, C * sky.At(prn, 10).GroupDelaySeconds(Band.L1)))], sky.Klobuchar);
    }
}
