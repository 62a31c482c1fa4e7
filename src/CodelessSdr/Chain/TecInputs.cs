using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Chain;

/// <summary>Everything that the TEC chain reads for one station.</summary>
/// <param name="Station">The observations.</param>
/// <param name="Orbits">The orbits, which may be none.</param>
/// <param name="Settings">The user's choices, and the biases that were given.</param>
/// <param name="Maps">The maps to compare with, which may be none.</param>
/// <param name="AppliedBefore">The biases that our receiver had removed already.</param>
internal sealed record TecInputs(Station Station, Orbits Orbits, TecSettings Settings, TecMaps Maps, AppliedBias[] AppliedBefore)
{
    /// <summary>A product's maps are at most this far apart, so one of them lies this near to any run on its day.</summary>
    private const double MapStepSeconds = 7200;

    /// <summary>Reads at least one file of observations.</summary>
    public static TecInputs Read(ObservationSource[] sources, TecProducts products, TecRequest request)
    {
        foreach (ReceiverEvent flaw in products.Events)
        {
            request.Raise(flaw);
        }

        Station station = ReadStation(sources, products.Orbits, request);
        if (station.Series.Count == 0)
        {
            throw NothingLeft(sources[0]);
        }

        TimeWindow near = new TimeWindow(station.Start, station.End).Widened(MapStepSeconds);
        if (products.Maps.Count > 0 && !products.Maps.Any(map => near.Contains(map.Time)))
        {
            request.Raise(new InputWarning("The IONEX maps are for other days than the observations, so nothing is compared with them."));
        }

        var settings = new TecSettings
        {
            MaskDegrees = request.MaskDegrees,
            Shell = request.Shell,
            Periods = request.Periods,
            Method = request.Method,
            Sources = products.Sources,
        };
        return new TecInputs(
            station with { Site = request.Site ?? station.Site }, products.Orbits, settings, new TecMaps(products.Maps),
            sources[0].Folder?.Applied ?? []);
    }

    public static InputException NothingLeft(ObservationSource source) => new(
        source.Folder?.Path ?? source.Path, "no observation is left to use",
        $"Check {Setting.From}, {Setting.Until}, {Setting.Systems} and {Setting.Pair}.");

    private static Station ReadStation(ObservationSource[] sources, Orbits orbits, TecRequest request)
    {
        var selection = SignalSelection.Parse(request.Systems, request.Pair);
        var store = new SampleStore(request.IntervalSeconds, request.From, request.Until);
        string[] rinex = [.. sources.Where(source => source.Folder is null).Select(source => source.Path)];
        ReceiverFolder[] folders =
        [
            .. sources.Where(source => source.Folder is not null).GroupBy(source => source.Folder!, source => source.Path)
                .Select(files => files.Key with { RowFiles = [.. files] }),
        ];
        if (rinex.Length > 0 && folders.Length > 0)
        {
            throw new InputException(folders[0].Path, $"our receiver's rows do not go with {rinex[0]}", "Give one or the other.");
        }

        return folders.Length > 0
            ? ReceiverStation.Read(folders, selection, store, request.Raise)
            : RinexStation.Read(rinex, selection, store, orbits, request.Site, request.Raise);
    }
}
