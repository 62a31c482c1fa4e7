using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Logging;

/// <summary>The vertical TEC that the status shows, with every bias removed.</summary>
/// <param name="Missing">What is lacking for a present value, or null while there is one.</param>
/// <param name="Points">One a minute for each satellite, oldest first.</param>
internal sealed record VerticalTec(string? Missing, IReadOnlyList<VerticalPoint> Points)
{
    /// <summary>The latest value above the station.</summary>
    public double? OverheadTecu { get; init; }
}

/// <summary>Vertical TEC at one satellite's pierce point.</summary>
internal readonly record struct VerticalPoint(GpsTime Time, SatelliteId Satellite, double Tecu, double ElevationDegrees);
