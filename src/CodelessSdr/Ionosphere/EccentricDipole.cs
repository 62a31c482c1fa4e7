using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere;

/// <summary>The Earth's dipole, moved to where it leaves the least quadrupole: nearly 600 km towards the western Pacific.</summary>
/// <param name="Centre">Its place.</param>
/// <param name="Axis">The unit vector of its moment.</param>
internal readonly record struct EccentricDipole(Ecef Centre, Ecef Axis)
{
    /// <summary>Schmidt's formula, from the first two degrees of IGRF.</summary>
    public static EccentricDipole In(int year)
    {
        double g10 = Igrf.Coefficients(1, 0, year).G;
        double g20 = Igrf.Coefficients(2, 0, year).G;
        (double g11, double h11) = Igrf.Coefficients(1, 1, year);
        (double g21, double h21) = Igrf.Coefficients(2, 1, year);
        (double g22, double h22) = Igrf.Coefficients(2, 2, year);
        var moment = new Ecef(g11, h11, g10);
        var quadrupoleOnMoment = new Ecef(
            -g11 * g20 + Math.Sqrt(3) * (g10 * g21 + g11 * g22 + h11 * h22),
            -h11 * g20 + Math.Sqrt(3) * (g10 * h21 - h11 * g22 + g11 * h22),
            2 * g10 * g20 + Math.Sqrt(3) * (g11 * g21 + h11 * h21));
        double momentSquared = moment.Dot(moment);
        Ecef shift = quadrupoleOnMoment - moment * (quadrupoleOnMoment.Dot(moment) / (4 * momentSquared));
        return new EccentricDipole(shift * (Igrf.RadiusMetres / (3 * momentSquared)), moment * (1 / moment.Length));
    }
}
