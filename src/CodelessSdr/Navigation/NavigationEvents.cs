using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Navigation;

internal sealed record TimeCorrected(double AheadSeconds, double Seconds, bool ByPCode) : ReceiverEvent
{
    public override Message Message =>
        $"The {(ByPCode ? "P code" : "navigation message")} shows that the time was {Math.Abs(AheadSeconds):F2} s "
        + $"{(AheadSeconds > 0 ? "ahead" : "behind")}. `gps_time` is corrected from {Seconds:F0} s on.";
}

internal sealed record SatelliteOutvoted(SatelliteId Satellite, double AheadSeconds, int Others) : ReceiverEvent
{
    public override Message Message =>
        $"{Satellite} sends a time that is {Math.Abs(AheadSeconds):F2} s {(AheadSeconds > 0 ? "ahead of" : "behind")} the time told "
        + $"by {Others} satellite{(Others == 1 ? "" : "s")}. It is left out of the time, the position and RINEX.";
}

internal sealed record EraGuessed(GpsTime Time) : ReceiverEvent
{
    public override Message Message =>
        $"The navigation message counts weeks only up to 1024, and neither the start time nor a navigation file confirms its date. "
        + $"{Time.Calendar:yyyy-MM-dd} is a guess, and may be off by a multiple of 19.6 years. "
        + $"Give {Setting.Start} or {Setting.Orbits} to be sure.";
}

internal sealed record DateInTheFuture(GpsTime Time) : ReceiverEvent
{
    public override Message Message =>
        $"The date, {Time.Calendar:yyyy-MM-dd}, lies in the future by this computer's clock. Unless the signal is simulated, it is "
        + $"1024 weeks late: check {Setting.Start} and {Setting.Orbits}.";
}

internal sealed record LeapSecondsDiffer(int Broadcast, int BuiltIn) : ReceiverEvent
{
    public override Message Message =>
        $"The navigation message puts GPS time {Broadcast} s ahead of UTC, and this program's table says {BuiltIn} s. `gps_time` and "
        + $"RINEX follow the message. Times given in UTC are off by the difference until you install a newer version.";
}

internal sealed record SatelliteAlert(SatelliteId Satellite) : ReceiverEvent
{
    public override Message Message =>
        $"{Satellite} has set its alert flag, so its ranges may be wrong. "
        + $"It is left out of the position, and counts less for the time.";
}

internal sealed record L2PDataOff(SatelliteId Satellite) : ReceiverEvent
{
    public override Message Message =>
        $"{Satellite} says that its L2 P code carries no data. The data bits then do not cancel in the product, and it gives no P(Y) TEC.";
}

internal sealed record OrbitsMissing(GpsTime Time) : ReceiverEvent
{
    public override Message Message =>
        $"The navigation file has no orbit for {Time}, so it gives no directions or names. Check the time, or get that day's file.";
}

internal sealed record SiteDisagrees(double Metres, Site Fix) : ReceiverEvent
{
    public override Message Message =>
        $"The given site is {Metres / 1000:F0} km from the position fix ({Fix.LatitudeDegrees:F4}, {Fix.LongitudeDegrees:F4}). "
        + $"Directions use the given one.";
}

internal sealed record AntennaMoved(double Metres, double Seconds, bool SiteGiven) : ReceiverEvent
{
    public override Message Message =>
        $"The antenna has moved by {Metres:F0} m, shortly before {Seconds:F0} s. "
        + $"Directions use the {(SiteGiven ? "given site" : "new place")}. "
        + $"A RINEX header and the TEC analysis hold one place, so process each place's data on its own.";
}
