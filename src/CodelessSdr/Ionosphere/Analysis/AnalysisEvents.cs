using CodelessSdr.Gps;
using CodelessSdr.Input;

namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>Some rows have no azimuth and elevation.</summary>
internal sealed record DirectionsMissing(Message Cause, int Rows, int OfRows) : ReceiverEvent
{
    public override Message Message => $"{Cause} {Rows} of {OfRows} rows have no direction, no mask and no vertical TEC.";
}

/// <summary>Satellites were observed that the geometry puts below the horizon.</summary>
internal sealed record BelowHorizon(int Rows, int OfRows) : ReceiverEvent
{
    public override Message Message =>
        $"{Rows} of {OfRows} rows are of satellites below the horizon, so the position, the time or the orbits are wrong, "
        + $"and with them all vertical TEC. Check {Setting.Site} and {Setting.Orbits}.";
}

/// <summary>The mask leaves no row.</summary>
internal sealed record NothingAboveMask(double MaskDegrees) : ReceiverEvent
{
    public override Message Message => $"No satellite rises above the mask of {MaskDegrees}°. Lower {Setting.MaskDegrees}.";
}

/// <summary>No satellite has two codes.</summary>
internal sealed record SingleFrequency : ReceiverEvent
{
    public override Message Message => "Only L1 has a code, so TEC has no absolute level. tec_divergence gives its change along each arc.";
}

/// <summary>The biases in use make TEC negative.</summary>
internal sealed record NegativeTec(double Tecu, GpsTime Time) : ReceiverEvent
{
    public override Message Message =>
        $"Vertical TEC comes out negative ({Tecu:F1} TECU at {Time}), so a bias is wrong or changes during the run.";
}
