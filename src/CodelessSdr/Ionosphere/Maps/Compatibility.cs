using System.Globalization;
using CodelessSdr.Input;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// Stations belong in one map if they share a day, a shell and a mapping function. Those that differ from most are named.
/// </summary>
internal static class Compatibility
{
    /// <summary>A day, and a file that runs a little past it.</summary>
    public const double LongestHours = 25;

    /// <summary>A folder that strays this far into another day, as with an epoch at 24:00, is not of that day.</summary>
    private const double StraySeconds = 1800;

    public static void Require(IReadOnlyList<MapStation> stations)
    {
        RequireShared(stations, Days, "Map each day by itself.");
        RequireShared(
            stations, station => [FormattableString.Invariant($"a shell at {station.ShellKm} km with the {station.Mapping} mapping")],
            "Make all the folders with the same shell and mapping.");
    }

    private static string[] Days(MapStation station)
    {
        double stray = Math.Min(StraySeconds, (station.Span.Last - station.Span.First) / 2);
        return
        [
            .. new[] { station.Span.First + stray, station.Span.Last - stray }
                .Select(time => time.Calendar.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)).Distinct(),
        ];
    }

    private static void RequireShared(IReadOnlyList<MapStation> stations, Func<MapStation, string[]> traits, string remedy)
    {
        string usual = stations.SelectMany(traits).CountBy(trait => trait).MaxBy(trait => trait.Value).Key;
        ILookup<bool, MapStation> sharing = stations.ToLookup(station => traits(station).Contains(usual));
        if (sharing[false].Any())
        {
            string theirs = string.Join(" and ", sharing[false].SelectMany(traits).Distinct());
            throw new InputException(
                string.Join(", ", sharing[false].Select(station => station.Source)),
                $"the rows are for {theirs}, but those of {sharing[true].First().Source} are for {usual}", remedy);
        }
    }
}
