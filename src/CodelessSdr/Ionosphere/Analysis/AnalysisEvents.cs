using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Biases;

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
        $"Vertical TEC comes out negative ({Tecu:F1} TECU at {Time}), so a bias is wrong or changes during the run. "
        + $"The values overhead are held at 0, and the rows are left as they come.";
}

/// <summary>Too many rays lie far from the local model of vertical TEC.</summary>
internal sealed record RaysDisagree(double Share, double LimitTecu) : ReceiverEvent
{
    public override Message Message =>
        $"{100 * Share:F0}% of the rays disagree with their neighbours by over {LimitTecu:F0} TECU. Unless the ionosphere is "
        + $"very disturbed, a bias is wrong or changes during the run. {Setting.From} and {Setting.Until} split the run.";
}

/// <summary>The data give the receiver another bias than the one in use.</summary>
internal sealed record ReceiverBiasDisputed(string Pair, Bias Given, Bias Found) : ReceiverEvent
{
    public override Message Message =>
        $"The receiver's {Pair} bias is taken as {Given.Ns:F1} ns from {Given.Source}, "
        + $"but the data give {Found.Ns:F1} ± {Found.SigmaNs:F1} ns. "
        + $"It may be that of another station or an earlier receiver. {Setting.ReceiverBiasNs} estimate uses the data's.";
}
