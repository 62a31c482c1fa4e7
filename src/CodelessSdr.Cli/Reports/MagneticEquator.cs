using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;

namespace CodelessSdr.Cli.Reports;

/// <summary>The dip equator on a map. The crests of the equatorial anomaly lie some 15° to either side of it.</summary>
internal static class MagneticEquator
{
    private const string Label = "Magnetic equator";

    /// <summary>Straight pieces of this length stay within 0.05° of the curve.</summary>
    private const double StepDegrees = 2;

    /// <summary>Draws it at a height, between two longitudes, on a chart from <see cref="Chart.Map"/>.</summary>
    public static Chart WithMagneticEquator(this Chart map, GpsTime time, double heightKm, double westDegrees, double eastDegrees)
    {
        var field = new GeomagneticField(time);
        var line = new (double, double)[1 + (int)Math.Ceiling((eastDegrees - westDegrees) / StepDegrees)];
        for (int step = 0; step < line.Length; step++)
        {
            double longitude = westDegrees + step * StepDegrees;
            line[step] = (longitude, Math.Round(field.DipEquatorDegrees(longitude, heightKm), 2));
        }

        return map.Line(line, Chart.Red, Label, dashed: true, width: 2).WithoutHover(Label);
    }
}
