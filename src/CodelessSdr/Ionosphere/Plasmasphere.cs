using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere;

/// <summary>
/// The electrons above the ionosphere, by the soundings of Ozhogin and others (2012) as the International Reference Ionosphere has them:
/// 10^(4.4693 − 0.4903 L) / cos^0.75(90° λ / Λ) per cm³, at the latitude λ on a field line that meets the ground at Λ.
/// The growth towards the field line's feet matters. Without it the electrons lie too high and too near the equator, and biases come
/// out low. The field lines L = r / (R cos² λ) are those of the eccentric dipole.
/// </summary>
internal sealed class Plasmasphere
{
    /// <summary>The common logarithm of the density per cm³ on the equator, extended to L = 0.</summary>
    private const double LogDensityAtZero = 4.4693;

    /// <summary>This fall leaves so little beyond L = 4 that the plasmapause, which moves from day to day, can be left out.</summary>
    private const double LogDensityPerL = -0.4903;

    /// <summary>How fast the density grows along a field line.</summary>
    private const double FieldAlignedExponent = -0.75;

    /// <summary>The top of the ionosphere, from the Earth's centre.</summary>
    private const double BottomMetres = Igrf.RadiusMetres + 1000e3;

    /// <summary>The GPS orbit. Higher satellites see no more.</summary>
    private const double TopMetres = 26_560e3;

    /// <summary>The midpoint rule is within 1% with this many.</summary>
    private const int Steps = 24;

    private const double TecuPerMetrePerCm3 = 1e6 / 1e16;

    private readonly EccentricDipole dipole;
    private readonly Ecef antenna, east, north, up;

    public Plasmasphere(Site site, GpsTime time)
    {
        (double sinLat, double cosLat) = double.SinCosPi(site.LatitudeDegrees / 180);
        (double sinLon, double cosLon) = double.SinCosPi(site.LongitudeDegrees / 180);
        dipole = EccentricDipole.In(time.Calendar.Year);
        antenna = site.ToEcef();
        east = new Ecef(-sinLon, cosLon, 0);
        north = new Ecef(-sinLat * cosLon, -sinLat * sinLon, cosLat);
        up = new Ecef(cosLat * cosLon, cosLat * sinLon, sinLat);
    }

    /// <summary>The content along a line of sight.</summary>
    public double SlantTecu(double azimuthDegrees, double elevationDegrees)
    {
        (double sinAzimuth, double cosAzimuth) = double.SinCosPi(azimuthDegrees / 180);
        (double sinElevation, double cosElevation) = double.SinCosPi(elevationDegrees / 180);
        Ecef ray = (east * sinAzimuth + north * cosAzimuth) * cosElevation + up * sinElevation;
        double from = RangeTo(BottomMetres, ray);
        double length = RangeTo(TopMetres, ray) - from;
        double sum = 0;
        for (int i = 0; i < Steps; i++)
        {
            // The range goes as the square of the share, which puts the shortest steps where the density is highest.
            double share = (i + 0.5) / Steps;
            double stepMetres = 2 * share * length / Steps;
            sum += stepMetres * DensityPerCm3(antenna + ray * (from + share * share * length));
        }

        return sum * TecuPerMetrePerCm3;
    }

    /// <summary>How far a ray runs to a distance from the Earth's centre.</summary>
    private double RangeTo(double radiusMetres, Ecef ray)
    {
        double along = antenna.Dot(ray);
        double missSquared = antenna.Dot(antenna) - along * along;
        return Math.Sqrt(radiusMetres * radiusMetres - missSquared) - along;
    }

    private double DensityPerCm3(Ecef point)
    {
        Ecef fromCentre = point - dipole.Centre;
        double latitude = Math.Asin(Math.Min(1, Math.Abs(fromCentre.Dot(dipole.Axis)) / fromCentre.Length));
        double shell = fromCentre.Length / Igrf.RadiusMetres / Math.Pow(Math.Cos(latitude), 2);
        double footLatitude = Math.Acos(1 / Math.Sqrt(shell));
        double onEquator = double.Exp10(LogDensityAtZero + LogDensityPerL * shell);
        return onEquator * Math.Pow(Math.Cos(Math.PI / 2 * latitude / footLatitude), FieldAlignedExponent);
    }
}
