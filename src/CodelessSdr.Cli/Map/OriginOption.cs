using System.CommandLine;
using System.Globalization;
using CodelessSdr.Cli.Inputs;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Cli.Map;

/// <summary>The --origin option.</summary>
internal static class OriginOption
{
    public const string Name = "--origin";

    private const string Wanted = "latitude and longitude in degrees and the time in UTC, as in 52.77,-131.93,2012-10-28T03:04:09";

    /// <summary>A zone is taken if it is given, and UTC if not.</summary>
    private static readonly string[] TimeLayouts =
        ["yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mmK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK"];

    public static Option<Origin?> Create() => new(Name)
    {
        Description = "The place and time of an earthquake, eruption or launch. The report then shows dtec against distance and time.",
        HelpName = "LAT,LON,UTC",
        CustomParser = result => Parse(result.Tokens[0].Value) ?? NumberOption.Refuse<Origin?>(result, Name, Wanted),
    };

    private static Origin? Parse(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries) is [string north, string east, string when]
        && NumberOption.Parse(north) is >= -90 and <= 90 and var latitude
        && NumberOption.Parse(east) is >= -180 and <= 360 and var longitude
        && DateTime.TryParseExact(
            when.ToUpperInvariant(), TimeLayouts, CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal, out DateTime utc)
        && utc.Year is >= GpsTime.FirstYear and <= GpsTime.LastYear
            ? new Origin(latitude, longitude, GpsTime.FromUtc(utc))
            : null;
}
