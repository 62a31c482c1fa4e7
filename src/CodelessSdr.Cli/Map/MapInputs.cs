using CodelessSdr.Cli.Reports;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Maps;

namespace CodelessSdr.Cli.Map;

/// <summary>The folders of <c>codeless map</c>, and what is made of each: the map, the pictures of disturbances, or both.</summary>
internal sealed class MapInputs
{
    /// <summary>A figure names this many stations. It counts more.</summary>
    private const int MostNamed = 6;

    private readonly TecFolder[] folders;
    private readonly Action<ReceiverEvent> warn;

    public MapInputs(IReadOnlyList<string> paths, Action<ReceiverEvent> warn)
    {
        this.warn = warn;
        folders = TecFolders.Read(paths, warn, Shell.Stopping);
        Stations = TecFolders.Stations(folders);
        Compatibility.Require(Stations);
    }

    /// <summary>Every station, with vertical TEC or without.</summary>
    public MapStation[] Stations { get; }

    /// <summary>The periods that dtec keeps, in words. Empty if the folders do not say.</summary>
    public string Periods => string.Join(", or ", DistinctPeriods);

    public Provenance Provenance =>
        new(Stations.Length <= MostNamed ? string.Join(", ", Stations.Select(each => each.Name)) : $"{Stations.Length} stations")
        {
            First = Stations.Min(station => station.Span.First).ToUtc(),
            Last = Stations.Max(station => station.Span.Last).ToUtc(),
            TimeScale = Provenance.Utc,
            Satellites = [.. folders.SelectMany(folder => folder.Satellites).Distinct()],
        };

    private string[] DistinctPeriods => [.. folders.Select(folder => folder.Periods).OfType<string>().Distinct()];

    /// <summary>The map of the folders that have vertical TEC. Only the study of an event may go on with none, and gets null.</summary>
    public RegionalMap? Map(bool isOfEvent)
    {
        ILookup<bool, TecFolder> having = folders.ToLookup(folder => folder.HasVerticalTec);
        if (!having[true].Any() && !isOfEvent)
        {
            throw TecFolder.NoVerticalTecIn(folders[0].Path);
        }

        foreach (TecFolder lacking in having[false])
        {
            warn(new InputWarning($"{TecFolder.NoVerticalTecIn(lacking.Path).Text} Only its disturbances are shown."));
        }

        return having[true].Any() ? RegionalMap.Fit(TecFolders.Stations(having[true]), warn, Shell.Stopping) : null;
    }

    /// <summary>Reads the rows again for their dtec and ROTI. Null if they have neither.</summary>
    public Disturbances? Disturbances(Origin? origin)
    {
        TecFolder[] disturbed = Array.FindAll(folders, folder => !folder.Disturbed.IsEmpty);
        RowTimes all = disturbed.Aggregate(RowTimes.None, (times, folder) => times.With(folder.Disturbed));
        if (all.IsEmpty)
        {
            return origin is null ? null : throw NoDtec();
        }

        RowTimes window = Ionosphere.Maps.Disturbances.Window(all, origin);
        if (window.IsEmpty)
        {
            throw new InputException(
                OriginOption.Name,
                $"it is at {origin!.Time.ToUtc():yyyy-MM-dd HH:mm} UTC, but the rows run from {all.First.ToUtc():yyyy-MM-dd HH:mm} "
                    + $"to {all.Last.ToUtc():yyyy-MM-dd HH:mm}",
                "Give its time in UTC, and folders that cover the day after it.");
        }

        var disturbances = new Disturbances([.. disturbed.Select(folder => folder.Station.Site).Distinct()], window, origin);
        foreach (TecFolder folder in disturbed.Where(each => each.Disturbed.First <= window.Last && each.Disturbed.Last >= window.First))
        {
            // The first reading gave the warnings.
            disturbances.Add(PierceRows.Read(folder.Path, _ => { }, Shell.Stopping));
        }

        if (DistinctPeriods.Length > 1)
        {
            warn(new InputWarning($"The folders' dtec keeps different periods: {Periods}. Make them all with the same --periods."));
        }

        return origin is not null && disturbances.DtecByDistance.IsEmpty ? throw NoDtec() : disturbances;
    }

    private static InputException NoDtec() => new(
        OriginOption.Name, $"the folders have no dtec above {PierceRow.DisturbanceMaskDegrees}° of elevation around that time",
        "Run `codeless tec` again, on arcs that are longer than its longest --periods.");
}
