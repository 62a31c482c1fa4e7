using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>Where and when an earthquake, an eruption or a launch began.</summary>
internal sealed record Origin(double LatitudeDegrees, double LongitudeDegrees, GpsTime Time)
{
    private readonly Ecef direction = Location.Direction(LatitudeDegrees, LongitudeDegrees);

    /// <summary>The great-circle distance along the ground to the place under a unit vector.</summary>
    public double DistanceKm(Ecef other) => 2 * Location.EarthRadiusKm * Math.Asin(Math.Min(1, (other - direction).Length / 2));
}
