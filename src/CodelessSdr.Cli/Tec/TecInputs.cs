using System.CommandLine;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Biases;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Formats.Results;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;

namespace CodelessSdr.Cli.Tec;

/// <summary>Everything that <c>codeless tec</c> reads.</summary>
/// <param name="Station">The observations.</param>
/// <param name="Orbits">The orbits, if there are any.</param>
/// <param name="Given">The biases that need no estimate.</param>
/// <param name="Maps">The maps to compare with, which may be none.</param>
/// <param name="IntervalSeconds">The interval to which the observations were thinned, or 0.</param>
/// <param name="AppliedBefore">The biases that our receiver had removed already.</param>
internal sealed record TecInputs(
    Station Station, Orbits? Orbits, Biases Given, TecMaps Maps, double IntervalSeconds, AppliedBias[] AppliedBefore)
{
    public required List<DatedKlobuchar> Broadcasts { get; init; }

    /// <summary>Every file and folder that the command line names.</summary>
    public static string[] Paths(ParseResult parsed) =>
    [
        .. parsed.GetRequiredValue(TecOptions.Observations), .. parsed.GetValue(TecOptions.Nav) ?? [],
        .. (parsed.GetValue(TecOptions.Biases) ?? []).Where(path => !IsBroadcast(path)), .. parsed.GetValue(TecOptions.Ionex) ?? [],
    ];

    public static TecInputs Read(ParseResult parsed, Action<string> warn)
    {
        ILookup<FileKind, string> inputs = parsed.GetRequiredValue(TecOptions.Observations).ToLookup(KindOf);
        string[] rinex = [.. inputs[FileKind.Observations]];
        ReceiverFolder[] folders = [.. inputs[FileKind.ReceiverRows].Select(ReceiverFolder.Open)];
        string? pair = parsed.GetValue(TecOptions.Pair);
        if (rinex.Length + folders.Length == 0)
        {
            throw FileKinds.Misplaced(inputs[FileKind.Navigation].First(), FileKind.Navigation, "observations");
        }

        if (folders.Length > 0 && (rinex.Length > 0 || pair is not null))
        {
            throw new InputException(
                folders[0].Path, $"our receiver's rows do not go with {rinex.FirstOrDefault() ?? "--pair"}", "Give one or the other.");
        }

        (Orbits? orbits, List<DatedKlobuchar> broadcasts) =
            ReadOrbits([.. parsed.GetValue(TecOptions.Nav) ?? [], .. inputs[FileKind.Navigation]], folders, warn);
        (List<PublishedBias> published, List<TecMap> maps, double? broadcastMeanNs) = ReadProducts(parsed, orbits, warn);
        var store = new SampleStore(
            parsed.GetValue(TecOptions.Interval), parsed.GetValue(TecOptions.From), parsed.GetValue(TecOptions.Until));
        Station station = folders.Length > 0 ? ReceiverFolder.Read(folders, store, warn) : RinexStation.Read(rinex, pair, store, warn);
        station = station with { Site = parsed.GetValue(TecOptions.Site) ?? station.Site };
        if (station.Satellites.Count == 0)
        {
            throw new InputException(
                rinex.FirstOrDefault() ?? folders[0].Path, "no observation is left to use", "Check --from, --until and --pair.");
        }

        GpsTime start = station.Satellites.Values.Min(samples => samples[0].Time);
        GpsTime end = station.Satellites.Values.Max(samples => samples[^1].Time);
        Biases given = BiasTable.Select(published, station, start, end, warn);
        if (published.Count > 0 && station.Pair is not null && given.Satellites.Count == 0)
        {
            warn($"No satellite's {station.Pair} bias follows from --biases.");
        }

        if (maps.Count > 0 && !maps.Exists(map => map.Time >= start - 7200 && map.Time <= end + 7200))
        {
            warn("The IONEX maps are for other days than the observations, so nothing is compared with them.");
        }

        Bias? receiver = parsed.GetValue(TecOptions.ReceiverBias) switch
        {
            double.NaN => null,
            { } ns => new Bias(ns, 0, TecOptions.ReceiverBias.Name),

            // A receiver without delay has this bias against satellites of zero mean.
            null when given.Receiver is null && parsed.GetValue(TecOptions.Method) == BiasMethod.None && broadcastMeanNs is { } mean =>
                new Bias(mean, double.NaN, "taken as zero against the broadcast TGD"),
            null => given.Receiver,
        };
        return new TecInputs(
            station, orbits, given with { Receiver = receiver }, new TecMaps(maps),
            store.IntervalSeconds, folders.FirstOrDefault()?.Applied ?? [])
        {
            Broadcasts = broadcasts,
        };
    }

    private static bool IsBroadcast(string path) => path.Equals(TecOptions.Broadcast, StringComparison.OrdinalIgnoreCase);

    /// <summary>Navigation files may stand among the observations, as a wildcard puts them there.</summary>
    private static FileKind KindOf(string path) =>
        Directory.Exists(path) ? FileKind.ReceiverRows
        : path.StartsWith("--", StringComparison.Ordinal) && !File.Exists(path)
            ? throw new InputException(path, "there is no such option", "See `codeless tec --help`.")
        : FileKinds.Of(path) is var kind && kind is FileKind.Observations or FileKind.Navigation or FileKind.ReceiverRows ? kind
        : throw FileKinds.Misplaced(path, kind, "a RINEX observation file");

    private static (Orbits?, List<DatedKlobuchar>) ReadOrbits(string[] paths, ReceiverFolder[] folders, Action<string> warn)
    {
        (Orbits all, List<DatedKlobuchar> broadcasts) = (new(), []);
        foreach (string path in paths.Concat(folders.SelectMany(folder => folder.NavigationFiles)))
        {
            Orbits one = NavigationFile.ReadAny(path, warn);
            GpsTime[] times = [.. one.All.Select(orbit => orbit.Toe).Order()];
            if (times.Length == 0)
            {
                warn($"{path} holds no GPS orbit.");
            }
            else if (one.Klobuchar is { } terms)
            {
                broadcasts.Add(new DatedKlobuchar(times[times.Length / 2], terms));
            }

            foreach (Ephemeris orbit in one.All)
            {
                all.Add(orbit);
            }
        }

        return (all.Satellites.Any() ? all : null, [.. broadcasts.DistinctBy(each => (each.Time.Calendar.Date, each.Terms))]);
    }

    private static (List<PublishedBias>, List<TecMap>, double? BroadcastMeanNs) ReadProducts(
        ParseResult parsed, Orbits? orbits, Action<string> warn)
    {
        (List<PublishedBias> published, List<TecMap> maps, double? meanNs) = ([], [], null);
        string[] comparisons = parsed.GetValue(TecOptions.Ionex) ?? [];
        foreach (string path in parsed.GetValue(TecOptions.Biases) ?? [])
        {
            if (IsBroadcast(path))
            {
                (List<PublishedBias> lines, meanNs) = orbits?.All.Any(orbit => orbit.Tgd != 0) == true
                    ? BiasTable.FromBroadcast(orbits, "broadcast TGD")
                    : throw new InputException("--biases broadcast", "no navigation file gives TGD", "Give a broadcast file with --nav.");
                published.AddRange(lines);
            }
            else if (FileKinds.Of(path) == FileKind.Ionex)
            {
                IonexFile ionex = IonexFile.Read(path, warn);
                published.AddRange(
                    ionex.Biases.Count > 0
                        ? ionex.Biases
                        : throw new InputException(path, "it holds no GPS bias", "Give it with --ionex."));
                maps.AddRange(comparisons.Length == 0 ? ionex.Maps : []);
            }
            else
            {
                published.AddRange(BiasFile.Read(path, warn));
            }
        }

        maps.AddRange(comparisons.SelectMany(path => IonexFile.Read(path, warn).Maps));
        return (published, maps, meanNs);
    }
}
