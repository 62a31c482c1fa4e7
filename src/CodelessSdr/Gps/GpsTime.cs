using System.Globalization;

namespace CodelessSdr.Gps;

/// <summary>An instant on the GPS time scale, which has no leap seconds, to 100 ns.</summary>
/// <param name="Ticks">100 ns steps since 1980-01-06 00:00:00.</param>
public readonly record struct GpsTime(long Ticks) : IComparable<GpsTime>
{
    internal const int SecondsPerWeek = 604_800;

    /// <summary>A year outside these, in any file, is taken for damage.</summary>
    internal const int FirstYear = 1980, LastYear = 2199;

    private const long TicksPerWeek = SecondsPerWeek * TimeSpan.TicksPerSecond;
    private const string Layout = "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF";
    private static readonly DateTime Origin = new(1980, 1, 6);

    /// <summary>The first UTC days after each leap second since the origin.</summary>
    private static readonly DateTime[] LeapDays =
    [
        new(1981, 7, 1), new(1982, 7, 1), new(1983, 7, 1), new(1985, 7, 1), new(1988, 1, 1), new(1990, 1, 1),
        new(1991, 1, 1), new(1992, 7, 1), new(1993, 7, 1), new(1994, 7, 1), new(1996, 1, 1), new(1997, 7, 1),
        new(1999, 1, 1), new(2006, 1, 1), new(2009, 1, 1), new(2012, 7, 1), new(2015, 7, 1), new(2017, 1, 1),
    ];

    /// <summary>The GPS week, counted without rollover.</summary>
    public int Week => (int)(Ticks / TicksPerWeek);

    /// <summary>Seconds since the week began.</summary>
    public double SecondsOfWeek => Ticks % TicksPerWeek / (double)TimeSpan.TicksPerSecond;

    /// <summary>The date and time of day on the GPS scale (not UTC).</summary>
    public DateTime Calendar => Origin.AddTicks(Ticks);

    /// <summary>The nearest whole millisecond.</summary>
    internal GpsTime WholeMilliseconds =>
        new((Ticks + TimeSpan.TicksPerMillisecond / 2) / TimeSpan.TicksPerMillisecond * TimeSpan.TicksPerMillisecond);

    /// <summary>The instant whose date and time of day on the GPS scale are these.</summary>
    public static GpsTime FromCalendar(DateTime calendar) => new(calendar.Ticks - Origin.Ticks);

    /// <summary>The instant of a UTC time. One that is marked as local, as <see cref="DateTime.Now"/> is, is converted first.</summary>
    public static GpsTime FromUtc(DateTime utc) =>
        utc.Kind == DateTimeKind.Local ? FromUtc(utc.ToUniversalTime()) : FromCalendar(utc) + LeapSecondsAt(utc);

    /// <summary>The instant of a week and the seconds into it.</summary>
    public static GpsTime FromWeek(int week, double seconds) => new GpsTime(week * TicksPerWeek) + seconds;

    /// <summary>The instant some seconds later.</summary>
    public static GpsTime operator +(GpsTime time, double seconds) =>
        new(time.Ticks + (long)Math.Round(seconds * TimeSpan.TicksPerSecond));

    /// <summary>The instant some seconds earlier.</summary>
    public static GpsTime operator -(GpsTime time, double seconds) => time + -seconds;

    /// <summary>The seconds from the right instant to the left.</summary>
    public static double operator -(GpsTime left, GpsTime right) => (left.Ticks - right.Ticks) / (double)TimeSpan.TicksPerSecond;

    /// <summary>Whether the left instant is earlier.</summary>
    public static bool operator <(GpsTime left, GpsTime right) => left.Ticks < right.Ticks;

    /// <summary>Whether the left instant is later.</summary>
    public static bool operator >(GpsTime left, GpsTime right) => left.Ticks > right.Ticks;

    /// <summary>Whether the left instant is not later.</summary>
    public static bool operator <=(GpsTime left, GpsTime right) => left.Ticks <= right.Ticks;

    /// <summary>Whether the left instant is not earlier.</summary>
    public static bool operator >=(GpsTime left, GpsTime right) => left.Ticks >= right.Ticks;

    /// <summary>The same instant in UTC.</summary>
    public DateTime ToUtc() =>
        DateTime.SpecifyKind(Calendar.AddSeconds(-LeapSecondsAt(Calendar.AddSeconds(-LeapSecondsAt(Calendar)))), DateTimeKind.Utc);

    /// <inheritdoc/>
    public int CompareTo(GpsTime other) => Ticks.CompareTo(other.Ticks);

    /// <summary>The form used in every result file, such as 2024-05-10T12:00:18.5.</summary>
    public override string ToString() => Text(Calendar);

    /// <summary>A date and time in that form, without a zone. Trimming the standard format is far faster than a custom one.</summary>
    internal static string Text(DateTime time) =>
        time.ToString("O", CultureInfo.InvariantCulture).AsSpan(0, "yyyy-MM-ddTHH:mm:ss.fffffff".Length)
            .TrimEnd('0').TrimEnd('.').ToString();

    /// <summary>Reads the form that <see cref="ToString"/> writes.</summary>
    internal static bool TryParse(ReadOnlySpan<char> text, out GpsTime time)
    {
        bool parsed = DateTime.TryParseExact(text, Layout, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime calendar);
        time = FromCalendar(calendar);
        return parsed && calendar.Year is >= FirstYear and <= LastYear;
    }

    /// <summary>The instant within half a week of this one that lies some seconds into its own week.</summary>
    internal GpsTime Nearest(double secondsOfWeek) => this + Math.IEEERemainder(secondsOfWeek - SecondsOfWeek, SecondsPerWeek);

    /// <summary>GPS time minus UTC, in seconds.</summary>
    internal static int LeapSecondsAt(DateTime utc) => Array.FindLastIndex(LeapDays, day => day <= utc) + 1;
}
