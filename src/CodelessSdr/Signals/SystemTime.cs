namespace CodelessSdr.Signals;

/// <summary>The time by which a system's satellites start their codes.</summary>
internal static class SystemTime
{
    /// <summary>BeiDou's time began in 2006, when UTC had fallen this far behind GPS time.</summary>
    public const int BeiDouSecondsBehindGps = 14;

    /// <summary>GPS time minus a system's own. Of the codes, only B1C's secondary code of 18 s is long enough to show it.</summary>
    public static int SecondsBehindGps(this GnssSystem system) => system == GnssSystem.BeiDou ? BeiDouSecondsBehindGps : 0;
}
