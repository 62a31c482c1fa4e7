using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>What a map takes from one row of a station's analysis. NaN is unknown.</summary>
/// <param name="Time">When it was measured.</param>
/// <param name="Arc">The phase arc.</param>
/// <param name="ElevationDegrees">The satellite's elevation.</param>
/// <param name="LatitudeDegrees">The pierce point's latitude.</param>
/// <param name="LongitudeDegrees">Its longitude.</param>
internal readonly record struct PierceRow(
    GpsTime Time, ArcKey Arc, double ElevationDegrees, double LatitudeDegrees, double LongitudeDegrees)
{
    /// <summary>Lower rays blur a wave's place by hundreds of kilometres, and their multipath passes for a disturbance.</summary>
    public const double DisturbanceMaskDegrees = 20;

    public double VerticalTecu { get; init; }

    public double SlantFactor { get; init; }

    /// <summary>The standard deviation of the slant TEC, biases included.</summary>
    public double SigmaTecu { get; init; }

    /// <summary>Band-passed slant TEC.</summary>
    public double DtecTecu { get; init; }

    public double RotiTecuPerMinute { get; init; }

    /// <summary>Whether it has a part in the pictures of disturbances.</summary>
    public bool ShowsDisturbance =>
        ElevationDegrees >= DisturbanceMaskDegrees && !(double.IsNaN(DtecTecu) && double.IsNaN(RotiTecuPerMinute));

    /// <summary>The unit vector from the Earth's centre to the pierce point.</summary>
    public Ecef Direction => Location.Direction(LatitudeDegrees, LongitudeDegrees);
}
