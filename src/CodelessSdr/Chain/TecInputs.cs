using CodelessSdr.Formats;
using CodelessSdr.Formats.Biases;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Formats.Results;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Chain;

/// <summary>Everything that the TEC chain reads.</summary>
/// <param name="Station">The observations.</param>
/// <param name="Orbits">The orbits, which may be none.</param>
/// <param name="Settings">The user's choices, and the biases that were given.</param>
/// <param name="Maps">The maps to compare with, which may be none.</param>
/// <param name="AppliedBefore">The biases that our receiver had removed already.</param>
internal sealed record TecInputs(Station Station, Orbits Orbits, TecSettings Settings, TecMaps Maps, AppliedBias[] AppliedBefore)
{
    /// <summary>A product's maps are at most this far apart, so one of them lies this near to any run on its day.</summary>
    private const double MapStepSeconds = 7200;

    public static TecInputs Read(IReadOnlyList<string> observations, TecRequest request)
    {
        var selection = SignalSelection.Parse(request.Systems, request.Pair);
        (ReceiverFolder[] folders, string[] rinex, GivenFile[] orbitFiles) = Sort(observations, request.Raise);
        Orbits orbits = ReadOrbits(
            [
                .. request.Orbits.SelectMany(path => Wanted(path, "a navigation or SP3 file", FileKind.Navigation, FileKind.Sp3)),
                .. orbitFiles,
                .. folders.SelectMany(folder => folder.NavigationFiles).Select(path => new GivenFile(path, FileKind.Navigation, false)),
            ],
            selection.Systems, request.Raise);
        (BiasSources sources, List<TecMap> maps) = ReadProducts(request, orbits);
        var store = new SampleStore(request.IntervalSeconds, request.From, request.Until);
        Station station = folders.Length > 0
            ? ReceiverStation.Read(folders, selection, store, request.Raise)
            : RinexStation.Read(rinex, selection, store, orbits, request.Site, request.Raise);
        if (station.Series.Count == 0)
        {
            throw new InputException(
                rinex.FirstOrDefault() ?? folders[0].Path, "no observation is left to use",
                $"Check {Setting.From}, {Setting.Until}, {Setting.Systems} and {Setting.Pair}.");
        }

        if (maps.Count > 0 && !maps.Exists(map => map.Time >= station.Start - MapStepSeconds && map.Time <= station.End + MapStepSeconds))
        {
            request.Raise(new InputWarning("The IONEX maps are for other days than the observations, so nothing is compared with them."));
        }

        var settings = new TecSettings
        {
            MaskDegrees = request.MaskDegrees,
            Shell = request.Shell,
            Periods = request.Periods,
            Method = request.Method,
            Sources = sources,
        };
        return new TecInputs(
            station with { Site = request.Site ?? station.Site }, orbits, settings, new TecMaps(maps),
            folders.FirstOrDefault()?.Applied ?? []);
    }

    /// <summary>Every file and folder that a run names.</summary>
    public static string[] Paths(IEnumerable<string> observations, TecRequest request) =>
        [.. observations, .. request.Orbits, .. request.Biases.Where(path => !IsBroadcast(path)), .. request.Ionex];

    private static bool IsBroadcast(string path) => path.Equals(TecRequest.Broadcast, StringComparison.OrdinalIgnoreCase);

    /// <summary>Orbits and products may stand among the observations, as a wildcard or a folder puts them there.</summary>
    private static (ReceiverFolder[], string[] Rinex, GivenFile[] Orbits) Sort(IReadOnlyList<string> paths, Action<ReceiverEvent> warn)
    {
        string[] ours = [.. paths.SelectMany(InputPaths.Matches).Where(ReceiverFolder.IsOne)];
        GivenFile[] files = [.. paths.Except(ours).SelectMany(InputPaths.Expand).DistinctBy(file => file.Path)];
        ILookup<FileKind, GivenFile> kinds = files.ToLookup(file => file.Kind);
        ReceiverFolder[] folders = [.. ours.Concat(kinds[FileKind.ReceiverRows].Select(file => file.Path)).Select(ReceiverFolder.Open)];
        string[] rinex = [.. kinds[FileKind.Observations].Select(file => file.Path)];
        bool none = rinex.Length + folders.Length == 0;
        if (Array.Find(files, file => file.Named && (none || file.Kind is FileKind.Unknown or FileKind.Empty)) is { } wrong)
        {
            throw FileKinds.Misplaced(wrong.Path, wrong.Kind, "a RINEX observation file");
        }

        if ((rinex.Length > 0) == (folders.Length > 0))
        {
            throw rinex.Length > 0
                ? new InputException(folders[0].Path, $"our receiver's rows do not go with {rinex[0]}", "Give one or the other.")
                : new InputException(
                    string.Join(", ", paths),
                    "there is no RINEX observation file here, and no CSV file from `codeless process` or `codeless log`",
                    "Give such files, or the folder that holds them.");
        }

        foreach (GivenFile product in files.Where(file => file.Kind is FileKind.Ionex or FileKind.BiasSinex or FileKind.CodeDcb))
        {
            warn(new InputWarning($"{product.Path} stands among the observations, where it is passed over. {Setting.Biases} takes it."));
        }

        return (folders, rinex, [.. kinds[FileKind.Navigation], .. kinds[FileKind.Sp3]]);
    }

    /// <summary>The files of some kinds at a path, which must hold one.</summary>
    private static GivenFile[] Wanted(string path, string wanted, params FileKind[] kinds)
    {
        GivenFile[] all = [.. InputPaths.Expand(path)], found = Array.FindAll(all, file => kinds.Contains(file.Kind));
        return found.Length > 0 ? found
            : all is [var only] ? throw FileKinds.Misplaced(only.Path, only.Kind, wanted)
            : throw new InputException(path, $"none of the files here is {wanted}", "Check the name and the folder.");
    }

    private static Orbits ReadOrbits(GivenFile[] files, string systems, Action<ReceiverEvent> warn)
    {
        var orbits = new Orbits();
        ILookup<FileKind, string> paths = files.DistinctBy(file => file.Path).ToLookup(file => file.Kind, file => file.Path);
        foreach (string path in paths[FileKind.Navigation])
        {
            // GPS's orbits date its ionosphere terms, which every system's rows are compared with.
            var file = NavigationReader.Read(path, systems + "G", warn);
            orbits.Add(file.Orbits, file.Klobuchar);
        }

        Sp3File.Read(paths[FileKind.Sp3], systems, orbits, warn);
        return orbits;
    }

    private static (BiasSources, List<TecMap>) ReadProducts(TecRequest request, Orbits orbits)
    {
        (List<PublishedBias> published, List<TecMap> maps, double? meanNs) = ([], [], null);
        foreach (string given in request.Biases)
        {
            if (IsBroadcast(given))
            {
                (List<PublishedBias> lines, meanNs) = orbits.GpsEphemerides.Any(orbit => orbit.Tgd != 0)
                    ? BiasTable.FromBroadcast(orbits.GpsEphemerides, "broadcast TGD")
                    : throw new InputException(
                        $"{Setting.Biases} {given}", "no navigation file gives TGD", $"Give a broadcast file with {Setting.Orbits}.");
                published.AddRange(lines);
                continue;
            }

            foreach (GivenFile file in Wanted(
                given, "an IONEX, Bias-SINEX or CODE DCB file", FileKind.Ionex, FileKind.BiasSinex, FileKind.CodeDcb))
            {
                IonexFile? ionex = file.Kind == FileKind.Ionex ? IonexFile.Read(file.Path, request.Raise) : null;
                published.AddRange(ionex is { Biases.Count: 0 } && file.Named
                    ? throw new InputException(file.Path, "it holds no bias", $"Give it with {Setting.Ionex}.")
                    : ionex?.Biases ?? BiasFile.Read(file.Path, request.Raise));
                maps.AddRange(request.Ionex.Count == 0 ? ionex?.Maps ?? [] : []);
            }
        }

        maps.AddRange(request.Ionex.SelectMany(path => Wanted(path, "an IONEX map", FileKind.Ionex))
            .SelectMany(file => IonexFile.Read(file.Path, request.Raise).Maps));
        var sources = new BiasSources
        {
            Published = published,
            Receiver = request.ReceiverBiasNs is { } ns and not double.NaN ? new Bias(ns, 0, request.NameOf(Setting.ReceiverBiasNs)) : null,
            EstimateReceiver = request.ReceiverBiasNs is double.NaN,
            BroadcastMeanNs = meanNs,
        };
        return (sources, maps);
    }
}
