using CodelessSdr.Gps;

namespace CodelessSdr.Chain;

/// <summary>The times from one up to, but without, another. An end that is null is open.</summary>
internal readonly record struct TimeWindow(GpsTime? From, GpsTime? Until)
{
    public bool IsBounded => From is not null || Until is not null;

    /// <summary>A day of GPS time.</summary>
    public static TimeWindow Of(DateOnly day) => new(Midnight(day), Midnight(day.AddDays(1)));

    public static DateOnly DayOf(GpsTime time) => DateOnly.FromDateTime(time.Calendar);

    public bool Contains(GpsTime time) => Overlaps(time, time);

    public bool Overlaps(GpsTime first, GpsTime last) => !(last < From || first >= Until);

    /// <summary>The seconds between the window and a period, or 0 if they overlap.</summary>
    public double SecondsTo(GpsTime first, GpsTime last) => Math.Max(0, Math.Max(From - last ?? 0, first - Until ?? 0));

    public TimeWindow Widened(double seconds) => new(From - seconds, Until + seconds);

    public TimeWindow Within(TimeWindow other) =>
        new(From is null || other.From > From ? other.From : From, Until is null || other.Until < Until ? other.Until : Until);

    private static GpsTime Midnight(DateOnly day) => GpsTime.FromCalendar(day.ToDateTime(TimeOnly.MinValue));
}
