using CodelessSdr.Gps;

namespace CodelessSdr.Ephemerides;

/// <summary>The neutral atmosphere's delay, which is the same for code and carrier in both bands.</summary>
internal static class Troposphere
{
    /// <summary>
    /// Saastamoinen's zenith delay for a standard atmosphere at 50% humidity, with Black and Eisner's mapping, which stays finite at the
    /// horizon.
    /// </summary>
    public static double DelayMetres(Site site, double elevationDegrees)
    {
        double height = Math.Clamp(site.HeightMetres, -500, 40_000), kelvin = 288.15 - 0.0065 * Math.Min(height, 11_000);
        double pressureHpa = 1013.25 * Math.Pow(1 - 2.2557e-5 * height, 5.2568);
        double vapourHpa = 0.5 * 6.108 * Math.Exp((17.15 * kelvin - 4684) / (kelvin - 38.45));
        double zenith = 0.002277 * (pressureHpa + (1255 / kelvin + 0.05) * vapourHpa), sine = double.SinPi(elevationDegrees / 180);
        return zenith * 1.001 / Math.Sqrt(0.002001 + sine * sine);
    }
}
