using CodelessSdr.Formats;
using CodelessSdr.Formats.Biases;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Chain;

/// <summary>Orbits, biases and maps as they were read. Any number of stations may use them at once.</summary>
internal sealed class TecProducts
{
    private readonly List<ReceiverEvent> events = [];
    private readonly List<TecMap> maps = [];
    private readonly List<PublishedBias> published = [];
    private double? broadcastMeanNs;

    public TecProducts(ProductFiles files, TecRequest request)
    {
        ReadOrbits(files.Orbits, SignalSelection.Parse(request.Systems, request.Pair).Systems);
        foreach (GivenFile? file in files.Biases)
        {
            published.AddRange(file is null ? BroadcastBiases() : ReadBiases(file, keepMaps: files.Ionex.Length == 0));
        }

        maps.AddRange(files.Ionex.SelectMany(file => IonexFile.Read(file.Path, events.Add).Maps));
        Sources = new BiasSources
        {
            Published = published,
            Receiver = request.ReceiverBiasNs is { } ns and not double.NaN ? new Bias(ns, 0, request.NameOf(Setting.ReceiverBiasNs)) : null,
            EstimateReceiver = request.ReceiverBiasNs is double.NaN,
            BroadcastMeanNs = broadcastMeanNs,
        };
    }

    public Orbits Orbits { get; } = new();

    public BiasSources Sources { get; }

    public IReadOnlyList<TecMap> Maps => maps;

    /// <summary>The flaws in the files, which concern every run that uses them.</summary>
    public IReadOnlyList<ReceiverEvent> Events => events;

    private void ReadOrbits(GivenFile[] files, string systems)
    {
        ILookup<FileKind, string> paths = files.ToLookup(file => file.Kind, file => file.Path);
        foreach (string path in paths[FileKind.Navigation])
        {
            // GPS's orbits date its ionosphere terms, which every system's rows are compared with.
            var file = NavigationReader.Read(path, systems + "G", events.Add);
            Orbits.Add(file.Orbits, file.Klobuchar);
        }

        Sp3File.Read(paths[FileKind.Sp3], systems, Orbits, events.Add);
    }

    private List<PublishedBias> BroadcastBiases()
    {
        if (!Orbits.GpsEphemerides.Any(orbit => orbit.Tgd != 0))
        {
            throw new InputException(
                $"{Setting.Biases} {TecRequest.Broadcast}", "no navigation file gives TGD",
                $"Give a broadcast file with {Setting.Orbits}.");
        }

        (List<PublishedBias> lines, broadcastMeanNs) = BiasTable.FromBroadcast(Orbits.GpsEphemerides, "broadcast TGD");
        return lines;
    }

    private List<PublishedBias> ReadBiases(GivenFile file, bool keepMaps)
    {
        if (file.Kind != FileKind.Ionex)
        {
            return BiasFile.Read(file.Path, events.Add);
        }

        var ionex = IonexFile.Read(file.Path, events.Add);
        maps.AddRange(keepMaps ? ionex.Maps : []);
        return ionex.Biases.Count == 0 && file.Named
            ? throw new InputException(file.Path, "it holds no bias", $"Give it with {Setting.Ionex}.")
            : ionex.Biases;
    }
}
