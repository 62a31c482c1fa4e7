using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere;

/// <summary>The ways to turn slant TEC into vertical.</summary>
internal enum Mapping
{
    /// <summary>The secant of the zenith angle at the shell (Tan, equation 41).</summary>
    Thin,

    /// <summary>CODE's modified single layer, which stands in for a thick ionosphere with a plasmasphere.</summary>
    Modified,

    /// <summary>The broadcast model's cubic.</summary>
    Broadcast,
}

/// <summary>A line of sight and where it meets the shell. All NaN where the orbit or the site is unknown.</summary>
internal readonly record struct Sight(
    double AzimuthDegrees, double ElevationDegrees, double PierceLatitudeDegrees, double PierceLongitudeDegrees, double SlantFactor)
{
    public static Sight Unknown { get; } = new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);

    public bool Known => !double.IsNaN(ElevationDegrees);

    /// <summary>Code noise grows as one over this. It is held at 3° below that, and is 1 where the elevation is unknown.</summary>
    public double ElevationSine => Known ? double.SinPi(Math.Max(ElevationDegrees, 3) / 180) : 1;
}

/// <summary>The ionosphere as a thin shell about a spherical Earth.</summary>
internal sealed record ThinShell(double HeightKm, Mapping Mapping = Mapping.Thin)
{
    private const double EarthRadiusKm = 6371, ModifiedHeightKm = 506.7, ModifiedZenithScale = 0.9782;

    /// <summary>Slant over vertical TEC, for a station at some height.</summary>
    public double SlantFactor(double elevationDegrees, double stationKm = 0) => Mapping switch
    {
        Mapping.Broadcast => Klobuchar.Obliquity(elevationDegrees),
        Mapping.Modified => 1 / Math.Cos(ShellZenith(ModifiedZenithScale * (90 - elevationDegrees), 0, ModifiedHeightKm)),
        _ => 1 / Math.Cos(ShellZenith(90 - elevationDegrees, stationKm, HeightKm)),
    };

    /// <summary>The angle at the Earth's centre between the station and the pierce point, in radians (Tan, equation 42).</summary>
    public double CentralAngle(double elevationDegrees, double stationKm) =>
        double.DegreesToRadians(90 - elevationDegrees) - ShellZenith(90 - elevationDegrees, stationKm, HeightKm);

    /// <summary>The pierce point by Tan's equations 44 to 46, in a form that also holds across a pole.</summary>
    public Sight Pierce(Site site, double azimuthDegrees, double elevationDegrees)
    {
        double stationKm = site.HeightMetres / 1000;
        (double sinAngle, double cosAngle) = Math.SinCos(CentralAngle(elevationDegrees, stationKm));
        (double sinLat, double cosLat) = double.SinCosPi(site.LatitudeDegrees / 180);
        (double sinAzimuth, double cosAzimuth) = double.SinCosPi(azimuthDegrees / 180);
        double latitude = 180 * double.AsinPi(Math.Clamp(sinLat * cosAngle + cosLat * sinAngle * cosAzimuth, -1, 1));
        double east = 180 * double.Atan2Pi(sinAngle * sinAzimuth, cosLat * cosAngle - sinLat * sinAngle * cosAzimuth);
        double longitude = Math.IEEERemainder(site.LongitudeDegrees + east, 360);
        return new Sight(azimuthDegrees, elevationDegrees, latitude, longitude, SlantFactor(elevationDegrees, stationKm));
    }

    private static double ShellZenith(double zenithDegrees, double stationKm, double shellKm) =>
        Math.Asin(Math.Min(1, (EarthRadiusKm + stationKm) / (EarthRadiusKm + shellKm)) * double.SinPi(zenithDegrees / 180));
}
