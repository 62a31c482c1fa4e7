using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// A place on the shell at a time, in coordinates that have no seam at the date line or a pole. Lengths are in Earth radii.
/// </summary>
/// <param name="X">Towards 0° east.</param>
/// <param name="Y">Towards 90° east.</param>
/// <param name="Z">Towards the north pole.</param>
/// <param name="Modip">Rawer's modified dip latitude in radians, along which the equatorial anomaly lies.</param>
/// <param name="Hours">Since the first row.</param>
/// <param name="SunX">X in a frame that turns with the Sun.</param>
/// <param name="SunY">Y in that frame.</param>
internal readonly record struct Location(double X, double Y, double Z, double Modip, double Hours, double SunX, double SunY)
{
    public const double EarthRadiusKm = 6371;

    public static Ecef Direction(double latitudeDegrees, double longitudeDegrees)
    {
        (double sinLat, double cosLat) = double.SinCosPi(latitudeDegrees / 180);
        (double sinLon, double cosLon) = double.SinCosPi(longitudeDegrees / 180);
        return new Ecef(cosLat * cosLon, cosLat * sinLon, sinLat);
    }

    public static (double Latitude, double Longitude) Degrees(Ecef direction) =>
        (180 * double.Atan2Pi(direction.Z, double.Hypot(direction.X, direction.Y)), 180 * double.Atan2Pi(direction.Y, direction.X));

    /// <summary>A place at the time of the first row.</summary>
    public static Location Of(Ecef direction, GeomagneticField field, double shellKm)
    {
        Ecef tesla = field.TeslaAt(direction * (1000 * (EarthRadiusKm + shellKm)));
        double dip = Math.Asin(Math.Clamp(-tesla.Dot(direction) / tesla.Length, -1, 1));
        double modip = Math.Atan2(dip, Math.Sqrt(double.Hypot(direction.X, direction.Y)));
        return new Location(direction.X, direction.Y, direction.Z, modip, 0, direction.X, direction.Y);
    }

    public Location At(double hours)
    {
        (double sin, double cos) = double.SinCosPi(hours / 12);
        return this with { Hours = hours, SunX = X * cos - Y * sin, SunY = X * sin + Y * cos };
    }
}

/// <summary>The ray along which TEC at a place was measured. The default is a vertical one that belongs to no arc.</summary>
/// <param name="Arc">The arc's index, from 1.</param>
/// <param name="Obliquity">The slant factor less one.</param>
internal readonly record struct Ray(int Arc, double Obliquity);
