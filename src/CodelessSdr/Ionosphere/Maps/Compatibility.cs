using CodelessSdr.Gps;
using CodelessSdr.Input;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// Stations belong in one map if they share a month, a shell and a mapping function. Those that differ from most are named.
/// </summary>
internal static class Compatibility
{
    /// <summary>A map has a picture for each quarter hour, whether or not there are rows.</summary>
    public const int MostDays = 31;

    /// <summary>A file may run an hour past its day.</summary>
    public const double LongestSeconds = MostDays * 86_400 + 3600;

    public static void Require(IReadOnlyList<MapStation> stations)
    {
        RequireOneMonth(stations);
        RequireOneShell(stations);
    }

    private static void RequireOneMonth(IReadOnlyList<MapStation> stations)
    {
        MapStation earliest = stations.MinBy(station => station.Span.First)!;
        MapStation latest = stations.MaxBy(station => station.Span.Last)!;
        if (latest.Span.Last - earliest.Span.First <= LongestSeconds)
        {
            return;
        }

        GpsTime usual = stations.Select(station => station.Span.First).Order().ElementAt((stations.Count - 1) / 2);
        MapStation stray = usual - earliest.Span.First > latest.Span.First - usual ? earliest : latest;
        throw new InputException(
            stray.Source,
            $"with it the rows run from {earliest.Span.First.Calendar:yyyy-MM-dd} to {latest.Span.Last.Calendar:yyyy-MM-dd}",
            $"Map at most {MostDays} days at a time.");
    }

    private static void RequireOneShell(IReadOnlyList<MapStation> stations)
    {
        static string Shell(MapStation station) =>
            FormattableString.Invariant($"a shell at {station.ShellKm} km with the {station.Mapping} mapping");

        string usual = stations.CountBy(Shell).MaxBy(shell => shell.Value).Key;
        ILookup<bool, MapStation> sharing = stations.ToLookup(station => Shell(station) == usual);
        if (sharing[false].Any())
        {
            string theirs = string.Join(" and ", sharing[false].Select(Shell).Distinct());
            throw new InputException(
                string.Join(", ", sharing[false].Select(station => station.Source)),
                $"the rows are for {theirs}, but those of {sharing[true].First().Source} are for {usual}",
                "Make all the folders with the same shell and mapping.");
        }
    }
}
