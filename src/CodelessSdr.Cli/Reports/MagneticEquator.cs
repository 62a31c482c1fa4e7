using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;

namespace CodelessSdr.Cli.Reports;

/// <summary>The dip equator on a map. The crests of the equatorial anomaly lie some 15° to either side of it.</summary>
internal static class MagneticEquator
{
    /// <summary>Straight pieces of this length stay within 0.05° of the curve.</summary>
    private const double StepDegrees = 2;

    /// <summary>Draws it at a height, between two longitudes, on a chart from <see cref="Chart.Map"/>.</summary>
    public static Chart WithMagneticEquator(this Chart map, GpsTime time, double heightKm, double westDegrees, double eastDegrees)
    {
        var field = new GeomagneticField(time);
        IEnumerable<(double, double)> line = Enumerable.Range(0, 1 + (int)Math.Ceiling((eastDegrees - westDegrees) / StepDegrees))
            .Select(step => westDegrees + step * StepDegrees)
            .Select(longitude => (longitude, Math.Round(field.DipEquatorDegrees(longitude, heightKm), 2)));
        return map.Line(line, Chart.Red, "Magnetic equator", dashed: true, width: 2);
    }
}
