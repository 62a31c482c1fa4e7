using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using static System.FormattableString;

namespace CodelessSdr.Chain;

/// <summary>Tells which files are of one station: those that agree on its four letters and its place, as far as they give them.</summary>
internal static class StationSorter
{
    /// <summary>The stations in order of name.</summary>
    public static StationFiles[] Sort(IEnumerable<ObservationSource> sources, Action<ReceiverEvent> warn)
    {
        // The files that say most come first, so that the others find the station to join.
        List<Group> groups = [];
        foreach (ObservationSource source in sources.OrderBy(source => source.Name is null).ThenBy(source => source.Position is null))
        {
            // A file without a name joins the one station that it can be of. Otherwise its own name has to stand for the station's.
            string id = Station.IdOf(source.Name ?? Path.GetFileName(source.Folder?.Directory ?? source.Path));
            List<Group> near = groups.FindAll(group => !Station.Apart(group.Position, source.Position));
            Group? home = source.Name is null && near is [var only] ? only : near.Find(group => group.Id == id);
            if (home is null)
            {
                home = new Group(id, source.Position, []);
                groups.Add(home);
            }

            home.Sources.Add(source);
        }

        IEnumerable<StationFiles> stations = groups.GroupBy(group => group.Id).SelectMany(namesakes => Named([.. namesakes], warn));
        return [.. stations.OrderBy(station => station.Name, StringComparer.Ordinal)];
    }

    /// <summary>Namesakes are told apart by their places, so that a folder's name does not depend on the order of the files.</summary>
    private static StationFiles[] Named(Group[] namesakes, Action<ReceiverEvent> warn)
    {
        if (namesakes is [var only])
        {
            return [new StationFiles(only.Id, only.Sources)];
        }

        StationFiles[] stations = Array.ConvertAll(namesakes, group => new StationFiles(group.Id + Place(group.Position), group.Sources));
        warn(new InputWarning($"The files of {namesakes[0].Id} give places that are over 1 km apart, so they are taken for "
            + $"{stations.Length} stations: {string.Join(", ", stations.Select(station => station.Name))}."));
        return stations;
    }

    private static string Place(Ecef? position)
    {
        if (position is not { } known)
        {
            return "";
        }

        Site site = Site.FromEcef(known);
        string latitude = Invariant($"{Math.Abs(site.LatitudeDegrees):F3}{(site.LatitudeDegrees < 0 ? 'S' : 'N')}");
        string longitude = Invariant($"{Math.Abs(site.LongitudeDegrees):F3}{(site.LongitudeDegrees < 0 ? 'W' : 'E')}");
        return Invariant($"_{latitude}_{longitude}_{site.HeightMetres:F0}m");
    }

    private sealed record Group(string Id, Ecef? Position, List<ObservationSource> Sources);
}
