namespace CodelessSdr.Gps;

/// <summary>The eight broadcast ionosphere terms, in the seconds and semicircles of IS-GPS-200 table 20-X.</summary>
internal sealed record Klobuchar(
    double Alpha0, double Alpha1, double Alpha2, double Alpha3, double Beta0, double Beta1, double Beta2, double Beta3)
{
    /// <summary>The broadcast model's own approximation of slant over vertical delay.</summary>
    public static double Obliquity(double elevationDegrees) => 1 + 16 * Math.Pow(0.53 - elevationDegrees / 180, 3);

    /// <summary>The slant group delay on L1 in seconds, by IS-GPS-200 figure 20-4.</summary>
    public double L1DelaySeconds(GpsTime time, Site site, double azimuthDegrees, double elevationDegrees)
    {
        double earthAngle = 0.0137 / (elevationDegrees / 180 + 0.11) - 0.022;
        (double sinAzimuth, double cosAzimuth) = double.SinCosPi(azimuthDegrees / 180);
        double latitude = Math.Clamp(site.LatitudeDegrees / 180 + earthAngle * cosAzimuth, -0.416, 0.416);
        double longitude = site.LongitudeDegrees / 180 + earthAngle * sinAzimuth / double.CosPi(latitude);
        double magnetic = latitude + 0.064 * double.CosPi(longitude - 1.617);
        double localTime = (43_200 * longitude + time.SecondsOfWeek + 86_400) % 86_400;
        double amplitude = Math.Max(0, Alpha0 + magnetic * (Alpha1 + magnetic * (Alpha2 + magnetic * Alpha3)));
        double period = Math.Max(72_000, Beta0 + magnetic * (Beta1 + magnetic * (Beta2 + magnetic * Beta3)));
        double x = Math.Tau * (localTime - 50_400) / period;
        double daytime = Math.Abs(x) < 1.57 ? amplitude * (1 - x * x / 2 + x * x * x * x / 24) : 0;
        return Obliquity(elevationDegrees) * (5e-9 + daytime);
    }
}
