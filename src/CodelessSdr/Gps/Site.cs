namespace CodelessSdr.Gps;

/// <summary>A place on the WGS 84 ellipsoid.</summary>
/// <param name="LatitudeDegrees">Geodetic latitude, north positive.</param>
/// <param name="LongitudeDegrees">Longitude, east positive.</param>
/// <param name="HeightMetres">Height above the ellipsoid.</param>
public readonly record struct Site(double LatitudeDegrees, double LongitudeDegrees, double HeightMetres)
{
    private const double EquatorialRadius = 6_378_137.0;
    private const double Flattening = 1 / 298.257223563;
    private const double EccentricitySquared = Flattening * (2 - Flattening);

    internal Ecef ToEcef()
    {
        (double sinLat, double cosLat) = double.SinCosPi(LatitudeDegrees / 180);
        (double sinLon, double cosLon) = double.SinCosPi(LongitudeDegrees / 180);
        double normal = NormalRadius(sinLat), fromAxis = (normal + HeightMetres) * cosLat;
        return new Ecef(fromAxis * cosLon, fromAxis * sinLon, (normal * (1 - EccentricitySquared) + HeightMetres) * sinLat);
    }

    internal static Site FromEcef(Ecef point)
    {
        // The normal through the point meets the axis below the centre; find where by fixed-point iteration.
        double fromAxis = double.Hypot(point.X, point.Y), z = point.Z, normal = EquatorialRadius;
        for (int i = 0; i < 8; i++)
        {
            double sinLat = Math.Sin(Math.Atan2(z, fromAxis));
            normal = NormalRadius(sinLat);
            z = point.Z + normal * EccentricitySquared * sinLat;
        }

        return new Site(double.Atan2Pi(z, fromAxis) * 180, double.Atan2Pi(point.Y, point.X) * 180, double.Hypot(fromAxis, z) - normal);
    }

    /// <summary>The direction of a line of sight from here. Azimuth runs clockwise from north, 0 to 360.</summary>
    internal (double AzimuthDegrees, double ElevationDegrees) Look(Ecef lineOfSight)
    {
        (double sinLat, double cosLat) = double.SinCosPi(LatitudeDegrees / 180);
        (double sinLon, double cosLon) = double.SinCosPi(LongitudeDegrees / 180);
        double east = lineOfSight.Dot(new Ecef(-sinLon, cosLon, 0));
        double north = lineOfSight.Dot(new Ecef(-sinLat * cosLon, -sinLat * sinLon, cosLat));
        double up = lineOfSight.Dot(new Ecef(cosLat * cosLon, cosLat * sinLon, sinLat));
        return ((double.Atan2Pi(east, north) * 180 + 360) % 360, double.Atan2Pi(up, double.Hypot(east, north)) * 180);
    }

    private static double NormalRadius(double sinLatitude) =>
        EquatorialRadius / Math.Sqrt(1 - EccentricitySquared * sinLatitude * sinLatitude);
}
