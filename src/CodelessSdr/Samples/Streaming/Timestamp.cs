using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Gps;
using CodelessSdr.Input;

namespace CodelessSdr.Samples.Streaming;

/// <summary>
/// Times in metadata, as decimal seconds of GPS time, because one sample is shorter than a tick of <see cref="GpsTime"/>.
/// </summary>
internal static partial class Timestamp
{
    /// <summary>The last second that is taken as a time, in the year 2296.</summary>
    private const decimal LatestSeconds = 1e10m;

    /// <summary>
    /// Reads year, month, day and time of day as untidily as recorders write them, in UTC unless told otherwise. Null if it is no
    /// such time; zero if it is before GPS began, which is how a recorder without a clock stamps its files.
    /// </summary>
    public static decimal? Parse(string text, bool gpsScale = false)
    {
        Match match = Pattern().Match(text.Trim());
        int Part(int group) => match.Groups[group].Success ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;
        if (!match.Success || Part(1) is < 1 or > 2200 || Part(2) is < 1 or > 12 || Part(3) < 1
            || Part(3) > DateTime.DaysInMonth(Part(1), Part(2)) || Part(4) > 23 || Part(5) > 59 || Part(6) > 60)
        {
            return null;
        }

        if (Part(1) < 1980)
        {
            return 0;
        }

        int zoneMinutes = (match.Groups[8].Value == "-" ? -1 : 1) * ((60 * Part(9)) + Part(10));
        DateTime minute = new DateTime(Part(1), Part(2), Part(3), Part(4), Part(5), 0).AddMinutes(-zoneMinutes);
        GpsTime time = gpsScale ? GpsTime.FromCalendar(minute) : GpsTime.FromUtc(minute);
        decimal fraction = decimal.Parse($"0.{match.Groups[7].Value}0", CultureInfo.InvariantCulture);
        return Math.Max(0, (time.Ticks / TimeSpan.TicksPerSecond) + Part(6) + fraction);
    }

    /// <summary>The start time in a text that may be absent. One that cannot be read adds a warning, as TEC needs no time.</summary>
    public static decimal? Start(string? text, string file, List<Message> warnings, bool gpsScale = false)
    {
        decimal? seconds = string.IsNullOrWhiteSpace(text) ? 0 : Parse(text, gpsScale);
        if (seconds is null)
        {
            warnings.Add(
                $"{file}: its start time is ignored, because \"{text![..Math.Min(40, text!.Length)]}\" is not year-month-day and time.");
        }

        return seconds > 0 ? seconds : null;
    }

    /// <summary>A time in seconds of UTC since 1970. Null if it is before GPS began, as from a clock that was never set.</summary>
    public static decimal? FromUnix(decimal seconds) =>
        seconds is > 0 and < LatestSeconds && DateTime.UnixEpoch.AddSeconds((long)seconds) is { Year: > 1980 } utc
            ? (GpsTime.FromUtc(utc).Ticks / TimeSpan.TicksPerSecond) + (seconds % 1)
            : null;

    public static GpsTime ToGpsTime(decimal seconds) => new((long)Math.Round(Math.Min(seconds, LatestSeconds) * TimeSpan.TicksPerSecond));

    [GeneratedRegex(
        @"^([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})[T ]+([0-9]{1,2}):([0-9]{1,2})(?::([0-9]{1,2})(?:[.,]([0-9]{0,18})[0-9]*)?)?"
            + @" ?(?:Z|UTC|([-+])([0-9]{2}):?([0-9]{2})?)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();
}
