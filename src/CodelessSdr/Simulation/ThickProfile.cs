using MathNet.Numerics;
using MathNet.Numerics.Interpolation;

namespace CodelessSdr.Simulation;

/// <summary>
/// Slant over vertical TEC through a Chapman F2 layer with an exponential plasmasphere above its peak, which holds a sixth of the
/// electrons. The profile is a textbook one, and is not fitted to any mapping that turns slant TEC back.
/// </summary>
internal static class ThickProfile
{
    private const double PeakKm = 350, ScaleKm = 100, PlasmasphereOverPeak = 0.01, PlasmasphereScaleKm = 10_000;

    /// <summary>The electrons lie between the E region and the satellites.</summary>
    private const int BottomKm = 90, TopKm = 20_200, StepKm = 2;

    private const double EarthRadiusKm = ShellIonosphere.EarthRadiusMetres / 1000, BottomRadiusKm = EarthRadiusKm + BottomKm;

    /// <summary>By the ray's elevation where it enters the bottom, in radians, so that one table serves a site at any height.</summary>
    private static readonly Lazy<CubicSpline> Table = new(() =>
    {
        double[] elevations = Generate.LinearSpaced(91, 0, Math.PI / 2);
        double[] heights = Generate.LinearRange(BottomKm + StepKm / 2.0, StepKm, TopKm), densities = Array.ConvertAll(heights, Density);
        double vertical = densities.Sum();
        return CubicSpline.InterpolateNaturalSorted(elevations, Array.ConvertAll(elevations, elevation =>
        {
            double closestKm = BottomRadiusKm * Math.Cos(elevation), slant = 0;
            for (int i = 0; i < heights.Length; i++)
            {
                double sinZenith = closestKm / (EarthRadiusKm + heights[i]);
                slant += densities[i] / Math.Sqrt(1 - sinZenith * sinZenith);
            }

            return slant / vertical;
        }));
    });

    /// <param name="closestMetres">How near the ray's line comes to the Earth's centre: the site's radius × cos elevation.</param>
    public static double SlantFactor(double closestMetres) => Table.Value.Interpolate(Math.Acos(closestMetres / 1000 / BottomRadiusKm));

    /// <summary>Over the F2 layer's at its peak.</summary>
    private static double Density(double heightKm)
    {
        double z = (heightKm - PeakKm) / ScaleKm;
        return Math.Exp((1 - z - Math.Exp(-z)) / 2) + (z > 0 ? PlasmasphereOverPeak * Math.Exp(-heightKm / PlasmasphereScaleKm) : 0);
    }
}
