using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Ionosphere;

internal sealed class HigherOrderTests
{
    private static readonly GeomagneticField Today = In(2025);

    [Test]
    public void At_100_TECU_and_30_microtesla_the_terms_are_17_and_1_mm()
    {
        Assert.That(HigherOrder.SecondOrderMetres(100, 30e-6), Is.EqualTo(17.3e-3).Within(0.05e-3));
        Assert.That(HigherOrder.ThirdOrderMetres(100), Is.EqualTo(1.15e-3).Within(0.005e-3));
        Assert.That(HigherOrder.SecondOrderMetres(100, 30e-6, Signal.L2Hz), Is.EqualTo(17.3e-3 * Math.Pow(154 / 120.0, 3)).Within(1e-4));
    }

    /// <summary>
    /// The field points down in the north and up in the south, and northward at the dip equator, as a ray from the south does.
    /// </summary>
    [TestCase(50, 5, 0, 90, +1)]
    [TestCase(-35, 149, 0, 90, -1)]
    [TestCase(7, 77, 180, 30, +1)]
    [TestCase(7, 77, 0, 30, -1)]
    public void The_second_order_has_the_sign_of_the_field_along_the_ray(double lat, double lon, double azimuth, double elevation, int sign)
    {
        double tesla = Today.AlongRayTesla(new Site(lat, lon, 0), azimuth, elevation, 450);
        Assert.That(sign * HigherOrder.SecondOrderMetres(100, tesla), Is.InRange(0.01, 0.03));
    }

    /// <summary>North, east and down in nT at 450 km, from the World Magnetic Model of NOAA and BGS, which goes to degree 12.</summary>
    [TestCase(2025, -26, -55, 14908, -3894, -10700)]
    [TestCase(2025, -30, 10, 9129, -3039, -19487)]
    [TestCase(2025, 50, 5, 16863, 487, 36177)]
    [TestCase(2025, 0, 100, 32352, -357, -9609)]
    [TestCase(2025, -65, 135, -331, -28, -53158)]
    [TestCase(2025, 88, -100, 272, -1003, 47160)]
    [TestCase(2025, 10, -170, 24964, 4032, 7722)]
    [TestCase(2017, -20, -45, 15183, -5483, -10537)]
    [TestCase(2017, 35, 140, 24513, -2399, 27921)]
    public void The_field_is_within_two_percent_of_another_model(int year, double lat, double lon, double north, double east, double down)
    {
        var place = new Site(lat, lon, 450e3);
        Ecef Towards(Site moved) => (moved.ToEcef() - place.ToEcef()) * (1 / (moved.ToEcef() - place.ToEcef()).Length);
        Ecef expected = Towards(place with { LatitudeDegrees = lat + 1e-4 }) * north
            + Towards(place with { LongitudeDegrees = lon + 1e-4 }) * east + Towards(place with { HeightMetres = 0 }) * down;
        Assert.That((In(year).TeslaAt(place.ToEcef()) * 1e9 - expected).Length / expected.Length, Is.LessThan(0.02));
    }

    /// <summary>The latitudes are the same model's, at the ground.</summary>
    [TestCase(-77, -11.3)]
    [TestCase(-45, 3.9)]
    [TestCase(0, 11.9)]
    [TestCase(77, 6.9)]
    [TestCase(140, 7.8)]
    public void The_dip_equator_is_where_it_is_known_to_be(double lon, double lat) =>
        Assert.That(Today.DipEquatorDegrees(lon, 0), Is.EqualTo(lat).Within(0.6));

    [Test]
    public void The_field_is_finite_at_a_pole_and_in_any_year()
    {
        foreach (int year in new[] { GpsTime.FirstYear, 2035, GpsTime.LastYear })
        {
            Assert.That(In(year).AlongRayTesla(new Site(90, 0, 0), 0, 90, 450), Is.InRange(45e-6, 49e-6));
        }
    }

    private static GeomagneticField In(int year) => new(GpsTime.FromCalendar(new DateTime(year, 1, 10)));
}
