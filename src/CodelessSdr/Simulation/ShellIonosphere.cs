using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>A shell over a spherical Earth, whose vertical TEC follows the Sun and changes with latitude.</summary>
internal sealed record ShellIonosphere
{
    public const double EarthRadiusMetres = 6_371_000;
    private const double PeakHour = 14;

    /// <summary>Vertical TEC at the site's latitude at 14:00 local time.</summary>
    public double DayTecu { get; init; } = 35;

    /// <summary>The same at 02:00.</summary>
    public double NightTecu { get; init; } = 8;

    /// <summary>Vertical TEC is multiplied by exp(this / 100 × the degrees north of the site).</summary>
    public double NorthPercentPerDegree { get; init; } = -2;

    /// <summary>A ray takes the vertical TEC of the place where it passes this height.</summary>
    public double HeightKm { get; init; } = 450;

    /// <summary>The electrons are spread in height as in <see cref="ThickProfile"/>, and not all at <see cref="HeightKm"/>.</summary>
    public bool Thick { get; init; }

    /// <summary>Broadcast terms that roughly fit, as the real ones do. That model's night is 5 ns, whatever the sky's.</summary>
    public Klobuchar Broadcast => LnavEncoder.Rounded(
        new Klobuchar(Math.Clamp(DayTecu * Signal.L1SecondsPerTecu - 5e-9, 0, 1e-7), 0, 0, 0, 90_000, 0, 0, 0));

    /// <summary>
    /// TEC along a line of sight. The geometry is in vectors, so that it checks the spherical formulas that map TEC back.
    /// </summary>
    /// <param name="site">Where the line starts.</param>
    /// <param name="sight">Its direction.</param>
    /// <param name="secondsOfDay">GPS time since some midnight.</param>
    public double SlantTecu(Site site, Ecef sight, double secondsOfDay)
    {
        Ecef ray = sight * (1 / sight.Length), start = Up(site) * (EarthRadiusMetres + site.HeightMetres);
        double radius = EarthRadiusMetres + 1000 * HeightKm, along = start.Dot(ray);
        double alongAtShell = Math.Sqrt(along * along + radius * radius - start.Dot(start));
        Ecef pierce = start + ray * (alongAtShell - along);
        double north = 180 * double.Atan2Pi(pierce.Z, double.Hypot(pierce.X, pierce.Y)) - site.LatitudeDegrees;
        double factor = Thick ? ThickProfile.SlantFactor((start - ray * along).Length) : radius / alongAtShell;
        return VerticalTecu(north, 180 * double.Atan2Pi(pierce.Y, pierce.X), secondsOfDay) * factor;
    }

    public double VerticalTecu(double degreesNorthOfSite, double longitudeDegrees, double secondsOfDay)
    {
        double sun = (1 + double.CosPi((secondsOfDay / 3600 + longitudeDegrees / 15 - PeakHour) / 12)) / 2;
        return (NightTecu + (DayTecu - NightTecu) * sun * sun) * Math.Exp(NorthPercentPerDegree / 100 * degreesNorthOfSite);
    }

    private static Ecef Up(Site site)
    {
        (double sinLat, double cosLat) = double.SinCosPi(site.LatitudeDegrees / 180);
        (double sinLon, double cosLon) = double.SinCosPi(site.LongitudeDegrees / 180);
        return new Ecef(cosLat * cosLon, cosLat * sinLon, sinLat);
    }
}
