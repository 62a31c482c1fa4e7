using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere;

/// <summary>
/// The electrons above the ionosphere, which fill the field lines out to the plasmapause. The density is that of Carpenter and Anderson
/// (1992, doi:10.1029/91JA01548), 10^(3.9043 − 0.3145 L) per cm³, on the shells L = r / (R cos² λ) of a tilted dipole.
/// </summary>
internal sealed class Plasmasphere
{
    private const double LogDensityAtZero = 3.9043, LogDensityPerL = -0.3145;

    /// <summary>The plasmapause on a moderately quiet day, and the width of its slope, in Earth radii.</summary>
    private const double PlasmapauseL = 4.5, PlasmapauseWidthL = 0.2;

    /// <summary>From the top of the ionosphere to the GPS orbit. Higher satellites are beyond the plasmapause.</summary>
    private const double BottomMetres = Igrf.RadiusMetres + 1000e3, TopMetres = 26_560e3;

    /// <summary>The midpoint rule is within 1% with this many.</summary>
    private const int Steps = 24;

    private const double TecuPerMetrePerCm3 = 1e6 / 1e16;

    private readonly Ecef axis, antenna, east, north, up;

    public Plasmasphere(Site site, GpsTime time)
    {
        (double g11, double h11) = Igrf.Coefficients(1, 1, time.Calendar.Year);
        var moment = new Ecef(g11, h11, Igrf.Coefficients(1, 0, time.Calendar.Year).G);
        (double sinLat, double cosLat) = double.SinCosPi(site.LatitudeDegrees / 180);
        (double sinLon, double cosLon) = double.SinCosPi(site.LongitudeDegrees / 180);
        (axis, antenna) = (moment * (1 / moment.Length), site.ToEcef());
        (east, north, up) =
            (new(-sinLon, cosLon, 0), new(-sinLat * cosLon, -sinLat * sinLon, cosLat), new(cosLat * cosLon, cosLat * sinLon, sinLat));
    }

    /// <summary>The content along a line of sight.</summary>
    public double SlantTecu(double azimuthDegrees, double elevationDegrees)
    {
        (double sinAzimuth, double cosAzimuth) = double.SinCosPi(azimuthDegrees / 180);
        (double sinElevation, double cosElevation) = double.SinCosPi(elevationDegrees / 180);
        Ecef ray = (east * sinAzimuth + north * cosAzimuth) * cosElevation + up * sinElevation;
        double along = antenna.Dot(ray), missSquared = antenna.Dot(antenna) - along * along;
        double from = Math.Sqrt(BottomMetres * BottomMetres - missSquared) - along;
        double step = (Math.Sqrt(TopMetres * TopMetres - missSquared) - along - from) / Steps, sum = 0;
        for (int i = 0; i < Steps; i++)
        {
            Ecef point = antenna + ray * (from + (i + 0.5) * step);
            double squared = point.Dot(point), polar = point.Dot(axis);
            double shell = Math.Sqrt(squared) / Igrf.RadiusMetres * squared / Math.Max(1, squared - polar * polar);
            sum += Math.Exp(Math.Log(10) * (LogDensityAtZero + LogDensityPerL * shell))
                / (1 + Math.Exp((shell - PlasmapauseL) / PlasmapauseWidthL));
        }

        return sum * step * TecuPerMetrePerCm3;
    }
}
