using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere;

/// <summary>
/// The electrons above the ionosphere as one site sees them. They fill the field lines out to the plasmapause, with the density of
/// Carpenter and Anderson (1992): 10^(3.9043 − 0.3145 L) per cm³, where L is the line's apex in Earth radii. The lines are traced in
/// IGRF, because a dipole puts Europe's some 6° too far north.
/// </summary>
internal sealed class Plasmasphere
{
    private const double LogDensityAtZero = 3.9043, LogDensityPerL = -0.3145;

    /// <summary>The plasmapause on a moderately quiet day, and the width of its slope, in Earth radii.</summary>
    private const double PlasmapauseL = 4.5, PlasmapauseWidthL = 0.2;

    /// <summary>A field line that reaches this far holds under 1% of the density at the plasmapause.</summary>
    private const double EmptyL = PlasmapauseL + 5 * PlasmapauseWidthL;

    /// <summary>From the top of the ionosphere to the GPS orbit. Higher satellites are beyond the plasmapause.</summary>
    private const double BottomMetres = Igrf.RadiusMetres + 1000e3, TopMetres = 26_560e3;

    /// <summary>With these steps along a ray, across the sky and along a field line, the content is good to a few per cent.</summary>
    private const int RaySteps = 16, AzimuthStepDegrees = 20, ElevationStepDegrees = 10;
    private const double TraceStepRadii = 0.2;

    private const int Azimuths = 360 / AzimuthStepDegrees, Elevations = 90 / ElevationStepDegrees + 1;
    private const double TecuPerMetrePerCm3 = 1e6 / 1e16;

    private readonly GeomagneticField field;
    private readonly Site site;

    /// <summary>The content at each node of the sky that has been asked for.</summary>
    private readonly double?[] nodes = new double?[Azimuths * Elevations];

    public Plasmasphere(Site site, GpsTime time) => (this.site, field) = (site, new GeomagneticField(time));

    /// <summary>The content along a line of sight above the horizon.</summary>
    public double SlantTecu(double azimuthDegrees, double elevationDegrees)
    {
        double across = (azimuthDegrees % 360 + 360) / AzimuthStepDegrees, up = Math.Max(0, elevationDegrees) / ElevationStepDegrees;
        (int column, int row) = ((int)across, Math.Min((int)up, Elevations - 2));
        double Along(int ring) => double.Lerp(Node(column % Azimuths, ring), Node((column + 1) % Azimuths, ring), across - column);
        return double.Lerp(Along(row), Along(row + 1), up - row);
    }

    private double Node(int column, int row) =>
        nodes[row * Azimuths + column] ??= Integrate(column * AzimuthStepDegrees, row * ElevationStepDegrees);

    private double Integrate(double azimuthDegrees, double elevationDegrees)
    {
        (Ecef antenna, Ecef ray) = (site.ToEcef(), GeomagneticField.Skyward(site, azimuthDegrees, elevationDegrees));
        double along = antenna.Dot(ray), missSquared = antenna.Dot(antenna) - along * along;
        double from = Math.Sqrt(BottomMetres * BottomMetres - missSquared) - along;
        double step = (Math.Sqrt(TopMetres * TopMetres - missSquared) - along - from) / RaySteps, sum = 0;
        for (int i = 0; i < RaySteps; i++)
        {
            double apex = ApexRadii(antenna + ray * (from + (i + 0.5) * step));
            sum += Math.Pow(10, LogDensityAtZero + LogDensityPerL * apex) / (1 + Math.Exp((apex - PlasmapauseL) / PlasmapauseWidthL));
        }

        return sum * step * TecuPerMetrePerCm3;
    }

    /// <summary>Follows the field line outwards by the midpoint rule, until it turns back or is beyond the plasmapause.</summary>
    private double ApexRadii(Ecef point)
    {
        Ecef Direction(Ecef at) => field.TeslaAt(at) is var tesla ? tesla * (1 / tesla.Length) : default;
        Ecef direction = Direction(point);
        double outwards = direction.Dot(point) < 0 ? -1 : 1, radius = point.Length;
        while (radius < EmptyL * Igrf.RadiusMetres)
        {
            double step = outwards * TraceStepRadii * radius;
            point += Direction(point + direction * (step / 2)) * step;
            if (!(point.Length > radius))
            {
                break;
            }

            (radius, direction) = (point.Length, Direction(point));
        }

        return radius / Igrf.RadiusMetres;
    }
}
