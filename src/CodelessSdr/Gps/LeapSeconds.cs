namespace CodelessSdr.Gps;

/// <summary>GPS time minus UTC as the navigation message gives it (IS-GPS-200 section 20.3.3.5.2.4).</summary>
/// <param name="Seconds">ΔtLS, which holds until the end of the stated day.</param>
/// <param name="SecondsAfter">ΔtLSF, which holds from then on. It is the same when no leap second is due.</param>
/// <param name="Week">The week of that day, without rollover.</param>
/// <param name="Day">The day of that week, from 1 for Sunday.</param>
internal sealed record LeapSeconds(int Seconds, int SecondsAfter, int Week, int Day)
{
    public int At(GpsTime time) => time < GpsTime.FromWeek(Week, Day * TimeSpan.SecondsPerDay + SecondsAfter) ? Seconds : SecondsAfter;
}
