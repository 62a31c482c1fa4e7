using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere;

/// <summary>The Earth's main magnetic field at one date, from <see cref="Igrf"/>. It changes by under 0.1% in a month.</summary>
internal sealed class GeomagneticField
{
    /// <summary>The gradient of a harmonic needs those of one degree more.</summary>
    private const int Size = Igrf.Degree + 2;

    private const double TeslaPerNanotesla = 1e-9, DaysPerYear = 365.25;

    /// <summary>The dip equator stays within 20° of the geographic one, and 20 bisections find it to 0.0001°.</summary>
    private const int DipEquatorBoundDegrees = 40, Bisections = 20;

    /// <summary>Unnormalised coefficients in tesla, at n × Size + m.</summary>
    private readonly (double G, double H)[] coefficients = new (double, double)[Size * Size];

    public GeomagneticField(GpsTime time)
    {
        double year = time.Calendar.Year + (time.Calendar.DayOfYear - 1) / DaysPerYear;
        for (int n = 1; n <= Igrf.Degree; n++)
        {
            // Schmidt's factor is √(2 (n − m)! / (n + m)!), and 1 for m = 0.
            double schmidt = 1;
            for (int m = 0; m <= n; m++)
            {
                schmidt *= m == 0 ? 1 : Math.Sqrt((m == 1 ? 2.0 : 1.0) / ((n + m) * (n - m + 1)));
                (double g, double h) = Igrf.Coefficients(n, m, year);
                coefficients[n * Size + m] = (g * schmidt * TeslaPerNanotesla, h * schmidt * TeslaPerNanotesla);
            }
        }
    }

    /// <summary>The field at a point, in tesla along the Earth-fixed axes.</summary>
    public Ecef TeslaAt(Ecef point)
    {
        // Cunningham's recursion for the solid harmonics, which has no singularity at the poles.
        Span<double> cos = stackalloc double[Size * Size], sin = stackalloc double[Size * Size];
        Ecef scaled = point * (Igrf.RadiusMetres / point.Dot(point));
        double ratioSquared = scaled.Dot(scaled);
        cos[0] = Math.Sqrt(ratioSquared);
        for (int n = 1; n < Size; n++)
        {
            int row = n * Size, diagonal = row - Size + n - 1;
            cos[row + n] = (2 * n - 1) * (scaled.X * cos[diagonal] - scaled.Y * sin[diagonal]);
            sin[row + n] = (2 * n - 1) * (scaled.X * sin[diagonal] + scaled.Y * cos[diagonal]);
            for (int m = 0; m < n; m++)
            {
                double inverse = 1.0 / (n - m), last = (2 * n - 1) * scaled.Z * inverse;
                double earlier = n - m < 2 ? 0 : (n + m - 1) * ratioSquared * inverse;
                int oneBack = row - Size + m, twoBack = Math.Max(0, oneBack - Size);
                cos[row + m] = last * cos[oneBack] - earlier * cos[twoBack];
                sin[row + m] = last * sin[oneBack] - earlier * sin[twoBack];
            }
        }

        (double x, double y, double z) = (0, 0, 0);
        for (int n = 1; n <= Igrf.Degree; n++)
        {
            int next = (n + 1) * Size;
            double zonal = coefficients[n * Size].G;
            (x, y, z) = (x + zonal * cos[next + 1], y + zonal * sin[next + 1], z + (n + 1) * zonal * cos[next]);
            for (int m = 1; m <= n; m++)
            {
                (double g, double h) = coefficients[n * Size + m];
                (int at, int factor) = (next + m, (n - m + 2) * (n - m + 1));
                x += (g * cos[at + 1] + h * sin[at + 1] - factor * (g * cos[at - 1] + h * sin[at - 1])) / 2;
                y += (g * sin[at + 1] - h * cos[at + 1] + factor * (g * sin[at - 1] - h * cos[at - 1])) / 2;
                z += (n - m + 1) * (g * cos[at] + h * sin[at]);
            }
        }

        return new Ecef(x, y, z);
    }

    /// <summary>B·k in tesla where a ray to a site crosses a shell, with k towards the site. NaN if the direction is.</summary>
    public double AlongRayTesla(Site site, double azimuthDegrees, double elevationDegrees, double shellKm)
    {
        (double sinLat, double cosLat) = double.SinCosPi(site.LatitudeDegrees / 180);
        (double sinLon, double cosLon) = double.SinCosPi(site.LongitudeDegrees / 180);
        (double sinAzimuth, double cosAzimuth) = double.SinCosPi(azimuthDegrees / 180);
        (double up, double level) = double.SinCosPi(elevationDegrees / 180);
        double east = level * sinAzimuth, north = level * cosAzimuth, outward = up * cosLat - north * sinLat;
        var skyward = new Ecef(outward * cosLon - east * sinLon, outward * sinLon + east * cosLon, up * sinLat + north * cosLat);

        Ecef place = site.ToEcef();
        double along = place.Dot(skyward), radius = Igrf.RadiusMetres + 1000 * shellKm;
        double range = Math.Sqrt(Math.Max(0, along * along + radius * radius - place.Dot(place))) - along;
        return -TeslaAt(place + skyward * range).Dot(skyward);
    }

    /// <summary>The latitude at which a dipole's field dips as this one does at a point: tan λ = tan I / 2. NaN if the point is.</summary>
    public double DipLatitudeDegrees(double latitudeDegrees, double longitudeDegrees, double heightKm)
    {
        (double sinLat, double cosLat) = double.SinCosPi(latitudeDegrees / 180);
        (double sinLon, double cosLon) = double.SinCosPi(longitudeDegrees / 180);
        var up = new Ecef(cosLat * cosLon, cosLat * sinLon, sinLat);
        Ecef field = TeslaAt(up * (Igrf.RadiusMetres + 1000 * heightKm));
        double downward = -field.Dot(up);
        double level = (field + up * downward).Length;
        return 180 * double.Atan2Pi(downward, 2 * level);
    }

    /// <summary>The geocentric latitude at which the field is level, on a meridian and at a height.</summary>
    public double DipEquatorDegrees(double longitudeDegrees, double heightKm)
    {
        (double south, double north) = (-DipEquatorBoundDegrees, DipEquatorBoundDegrees);
        for (int i = 0; i < Bisections; i++)
        {
            double middle = (south + north) / 2;
            (south, north) = DipLatitudeDegrees(middle, longitudeDegrees, heightKm) < 0 ? (middle, north) : (south, middle);
        }

        return (south + north) / 2;
    }
}
