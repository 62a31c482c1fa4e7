using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Gps;

namespace CodelessSdr.Formats;

/// <summary>What a file's name says of it, where it follows the IGS's short or long convention, or is one of our logger's.</summary>
internal static partial class StandardName
{
    private const double HourSeconds = 3600;

    private const double DaySeconds = 24 * HourSeconds;

    /// <summary>The station of a file that is named as RINEX observations are, or null.</summary>
    public static string? StationOf(string path) =>
        ObservationName().IsMatch(Path.GetFileName(path)) ? Path.GetFileName(path)[..4].ToUpperInvariant() : null;

    /// <summary>The period that a name such as brdc1310.24n or BRDC00IGS_R_20241310000_01D_MN.rnx states, or null.</summary>
    public static (GpsTime Start, GpsTime End)? PeriodOf(string path)
    {
        if (LongName().Match(Path.GetFileName(path)) is { Success: true } whole)
        {
            GpsTime? start = Day(Number(whole, "year"), Number(whole, "day")) + HourSeconds * Number(whole, "hour");
            return Period(start, Number(whole, "count") * (whole.Groups["unit"].Value is "D" or "d" ? DaySeconds : HourSeconds));
        }

        return ShortName().Match(Path.GetFileName(path)) is { Success: true } brief
            ? Period(Day(Columns.FullYear(Number(brief, "year")), Number(brief, "day")), DaySeconds)
            : null;
    }

    /// <summary>The day or the hour of the logger's rows in a file such as tec-2024-05-10T12.csv, or null.</summary>
    public static (GpsTime Start, GpsTime End)? LoggedPeriodOf(string path)
    {
        Match name = LoggedName().Match(Path.GetFileName(path));
        string[] layouts = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH"];
        return DateTime.TryParseExact(name.Groups["start"].Value, layouts, CultureInfo.InvariantCulture, default, out DateTime start)
            ? Period(GpsTime.FromCalendar(start), name.Groups["hour"].Success ? HourSeconds : DaySeconds)
            : null;
    }

    private static (GpsTime Start, GpsTime End)? Period(GpsTime? start, double seconds) =>
        start is { } known && seconds > 0 ? (known, known + seconds) : null;

    private static GpsTime? Day(int year, int dayOfYear) =>
        year is >= GpsTime.FirstYear and <= GpsTime.LastYear && dayOfYear is >= 1 and <= 366
            ? GpsTime.FromCalendar(new DateTime(year, 1, 1).AddDays(dayOfYear - 1))
            : null;

    private static int Number(Match name, string part) => int.Parse(name.Groups[part].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"(?i)^[a-z0-9]{4}([0-9]{3}[0a-x]([0-9]{2})?\.[0-9]{2}[od]|[0-9]{2}[a-z]{3}_[rsu]_[0-9]{11}_.*o\.(rnx|crx))(\.\w+)?$")]
    private static partial Regex ObservationName();

    [GeneratedRegex("(?i)_(?<year>[0-9]{4})(?<day>[0-9]{3})(?<hour>[0-9]{2})00_(?<count>[0-9]{2})(?<unit>[hd])_")]
    private static partial Regex LongName();

    [GeneratedRegex(@"(?i)^[a-z0-9]{4}(?<day>[0-9]{3})[0a-x]\.(?<year>[0-9]{2})[a-z](\.|$)")]
    private static partial Regex ShortName();

    [GeneratedRegex(@"^[a-z0-9]+-(?<start>[0-9]{4}-[0-9]{2}-[0-9]{2}(?<hour>T[0-9]{2})?)\.csv$")]
    private static partial Regex LoggedName();
}
