using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Formats.Results;

/// <summary>Finds the folders of a map, also inside a parent folder, and joins each station's days.</summary>
internal static class TecFolders
{
    /// <summary>As many stations as the IGS has, for four days. A folder takes 1 to 4 MB of memory.</summary>
    public const int MostFolders = 2000;

    /// <summary>The deepest is DIR/2024-05-10/NAME.</summary>
    private const int MostLevels = 2;

    /// <summary>The stations of some folders, which must all have vertical TEC.</summary>
    public static MapStation[] ReadStations(IReadOnlyList<string> paths, Action<ReceiverEvent> warn, CancellationToken stop)
    {
        TecFolder[] folders = Read(paths, warn, stop);
        return Array.Find(folders, folder => !folder.HasVerticalTec) is { } lacking
            ? throw TecFolder.NoVerticalTecIn(lacking.Path)
            : Stations(folders);
    }

    /// <summary>
    /// Reads each folder once. A fault in one that was named is an error. One that was found in a parent is passed over with a warning.
    /// </summary>
    public static TecFolder[] Read(IReadOnlyList<string> paths, Action<ReceiverEvent> warn, CancellationToken stop)
    {
        (string Path, bool WasNamed)[] found = [.. paths.SelectMany(path => Expand(path, warn))];
        if (found.Length is 0 or > MostFolders)
        {
            throw new InputException(
                $"{found.Length} folders", $"a map takes from 1 to {MostFolders}", "Map one region, or fewer days, at a time.");
        }

        List<TecFolder> folders = [];
        InputException? firstFault = null;
        foreach ((string path, bool wasNamed) in found)
        {
            try
            {
                AddOnce(folders, TecFolder.Read(path, warn, stop), warn);
            }
            catch (InputException fault) when (!wasNamed)
            {
                firstFault ??= fault;
                warn(new InputWarning($"{fault.Text} That folder is left out."));
            }
        }

        if (folders.FindAll(folder => folder.LacksErrors) is [var first, .. var others])
        {
            string more = others.Count > 0 ? $", nor do {others.Count} more" : "";
            warn(new InputWarning(
                $"{first.Path} does not give the error of its TEC{more}, as when a bias was taken as zero. "
                + $"The map may be further off than its RMS says."));
        }

        return folders.Count > 0 ? [.. folders] : throw firstFault!;
    }

    /// <summary>A station for each antenna, in the order given. Two antennas of one name become NAME and NAME #2.</summary>
    public static MapStation[] Stations(IEnumerable<TecFolder> folders)
    {
        List<(int Place, MapStation Station)> joined = [];
        foreach ((int place, MapStation run) in folders.Select(folder => folder.Station).Index().OrderBy(each => each.Item.Span.First))
        {
            int earlier = joined.FindIndex(each => each.Station.GoesOnIn(run));
            if (earlier < 0)
            {
                joined.Add((place, run));
            }
            else
            {
                joined[earlier] = (joined[earlier].Place, joined[earlier].Station.Then(run));
            }
        }

        List<MapStation> stations = [];
        Dictionary<string, int> names = [];
        foreach ((_, MapStation station) in joined.OrderBy(each => each.Place))
        {
            int count = names[station.Name] = names.GetValueOrDefault(station.Name) + 1;
            stations.Add(count == 1 ? station : station with { Name = $"{station.Name} #{count}" });
        }

        return [.. stations];
    }

    private static void AddOnce(List<TecFolder> folders, TecFolder folder, Action<ReceiverEvent> warn)
    {
        bool IsTwin(TecFolder other) => other.Station.Site == folder.Station.Site && other.Station.Span == folder.Station.Span
            && other.Station.Points.AsSpan().SequenceEqual(folder.Station.Points);
        if (folders.Find(IsTwin) is { } twin)
        {
            warn(new InputWarning($"{folder.Path} holds the same rows as {twin.Path}, and they are used once."));
        }
        else
        {
            folders.Add(folder);
        }
    }

    private static IEnumerable<(string Path, bool WasNamed)> Expand(string path, Action<ReceiverEvent> warn)
    {
        string[] inside = Directory.Exists(path) && !HoldsRows(path) ? [.. Inside(path, MostLevels)] : [];
        if (!inside.Any(HoldsRows))
        {
            return [(path, true)];
        }

        UnusedFiles.Warn(
            inside.Where(folder => !HoldsRows(folder)),
            $"A station's folder needs the {AnalysisCsv.RowsName} and the {RunRecord.FileName} of `codeless tec`.",
            warn);
        return inside.Where(HoldsRows).Select(folder => (folder, false));
    }

    /// <summary>The folders with rows, and those that are neither that nor a parent of one.</summary>
    private static IEnumerable<string> Inside(string parent, int levels) => levels == 0 ? [] : Directory
        .EnumerateDirectories(parent, "*", new EnumerationOptions { AttributesToSkip = FileAttributes.Hidden })
        .Order(StringComparer.Ordinal)
        .SelectMany(folder =>
            !HoldsRows(folder) && Inside(folder, levels - 1).ToArray() is var deeper && deeper.Any(HoldsRows) ? deeper : [folder]);

    private static bool HoldsRows(string folder) =>
        File.Exists(Path.Combine(folder, AnalysisCsv.RowsName)) && RunRecord.CommandOf(Path.Combine(folder, RunRecord.FileName)) == "tec";
}
