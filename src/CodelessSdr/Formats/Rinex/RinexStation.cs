using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;

namespace CodelessSdr.Formats.Rinex;

/// <summary>Joins one station's RINEX observation files into one run.</summary>
internal static class RinexStation
{
    /// <summary>The signals are chosen from this many epochs at the start of each file.</summary>
    private const int SurveyEpochs = 120;

    public static Station Read(IReadOnlyList<string> paths, string? pair, SampleStore store, Action<string> warn)
    {
        Dictionary<string, int> counts = [];
        Survey[] files = [.. paths.Select(path => Look(path, counts)).OrderBy(file => file.First)];
        var identity = new StationIdentity();
        Array.ForEach(files, file => identity.Take(file.Path, file.Header));
        SignalChoice signals = SignalChoice.From(counts, pair);
        if (!signals.Usable)
        {
            throw new InputException(
                paths[0],
                counts.Count == 0
                    ? "it holds no whole epoch of GPS observations"
                    : "it has neither GPS L1 and L2 codes nor L1 code and phase",
                "Give a file that has, or export it again with those observables.");
        }

        foreach (Survey file in files)
        {
            Load(file.Path, identity, signals, store, warn);
        }

        string Name(string code) => files[0].Header.Version == 2 ? CodePair.OldName(code) : code;
        return new Station(
            identity.Marker ?? Path.GetFileName(files[0].Path),
            identity.Position is { } place ? Site.FromEcef(place) : null,
            signals.Types[1] is { } second ? new CodePair(Name(signals.Types[0]!), Name(second)) : null,
            store.Satellites)
        {
            PairForced = pair is not null,
            Codeless = identity.Codeless,
        };
    }

    private static Survey Look(string path, Dictionary<string, int> counts)
    {
        using var reader = new ObservationReader(path);
        ObservationHeader header = reader.Header;
        GpsTime? first = null;
        foreach (ObservationEpoch epoch in reader.Epochs().Where(epoch => epoch.Satellites.Count > 0).Take(SurveyEpochs))
        {
            first ??= epoch.Time;
            for (int i = 0; i < epoch.Types.Length; i++)
            {
                if (epoch.Satellites.Count(record => !double.IsNaN(record.Values[i])) is > 0 and var seen)
                {
                    string type = CodePair.ModernName(epoch.Types[i]);
                    counts[type] = counts.GetValueOrDefault(type) + seen;
                }
            }
        }

        return new Survey(path, header, first);
    }

    private static void Load(string path, StationIdentity identity, SignalChoice signals, SampleStore store, Action<string> warn)
    {
        using var reader = new ObservationReader(path, warn);
        (string[]? types, int[] columns) = (null, []);
        long records = 0, incomplete = 0, repeatedBefore = store.Repeated;
        foreach (ObservationEpoch epoch in reader.Epochs())
        {
            if (types != epoch.Types)
            {
                // A file that was joined from several has more headers, each with its own list of types.
                identity.Take(path, reader.Header);
                (types, columns) = (epoch.Types, signals.ColumnsIn(epoch.Types));
            }

            foreach (SatelliteRecord record in epoch.Satellites)
            {
                records++;
                if (signals.ToSample(epoch, record, columns) is { } sample)
                {
                    store.Add(record.Prn, sample);
                }
                else
                {
                    incomplete++;
                    store.Postpone(record.Prn, SignalChoice.LostLock(epoch, record, columns));
                }
            }
        }

        // A few per cent are normal: L2 locks later than L1 as a satellite rises.
        if (incomplete > records / 5)
        {
            string chosen = string.Join(", ", signals.Types.Take(4).OfType<string>());
            warn($"{path}: {incomplete} of {records} GPS records lack one of {chosen} and are left out. --pair chooses other codes.");
        }

        if (store.Repeated > repeatedBefore)
        {
            warn($"{path}: {store.Repeated - repeatedBefore} records repeat or precede earlier ones and are left out.");
        }
    }

    private sealed record Survey(string Path, ObservationHeader Header, GpsTime? First);
}
