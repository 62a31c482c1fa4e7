using System.CommandLine;
using CodelessSdr.Gps;

namespace CodelessSdr.Cli.Inputs;

/// <summary>The --site option.</summary>
internal static class SiteOption
{
    public static Option<Site?> Create() => new("--site")
    {
        Description = "The antenna's place: degrees north, degrees east, and metres above the ellipsoid.",
        HelpName = "LAT,LON,HEIGHT",
        CustomParser = result => Array.ConvertAll(result.Tokens[0].Value.Split(','), NumberOption.Parse)
            is [>= -90 and <= 90 and var latitude, >= -180 and <= 360 and var longitude, >= -1000 and <= 100_000 and var height]
            ? new Site(latitude, longitude, height)
            : NumberOption.Refuse<Site?>(
                result, "--site", "latitude and longitude in degrees and height in metres, as in 35.71,139.49,120"),
    };
}
