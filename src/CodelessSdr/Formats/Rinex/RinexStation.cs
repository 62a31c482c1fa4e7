using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>Joins one station's RINEX observation files into one run.</summary>
internal sealed class RinexStation
{
    /// <summary>The signals are first guessed from this many epochs at the start of each file.</summary>
    private const int SurveyEpochs = 120;

    /// <summary>A few per cent of incomplete records are normal: L2 locks later than L1 as a satellite rises.</summary>
    private const double MostIncompleteShare = 0.2;

    private readonly StationIdentity identity = new();
    private readonly SignalCensus census = new();
    private readonly List<ReceiverEvent> events = [];
    private readonly Dictionary<SatelliteId, Target?> targets = [];
    private readonly SortedSet<SatelliteId> withoutChannel = [];
    private readonly SampleStore store;
    private readonly Orbits orbits;
    private readonly Func<SatelliteId, SignalChoice?> choose;
    private string otherSystems = "";

    private RinexStation(
        IEnumerable<string> paths, SignalSelection selection, SampleStore store, Orbits orbits, Func<SatelliteId, SignalChoice?> choose)
    {
        (this.store, this.orbits, this.choose) = (store, orbits, choose);
        foreach (string path in paths)
        {
            Load(path, selection.Systems);
        }
    }

    /// <summary>Reads the files, and reads them again if the whole run calls for other signals than its start did.</summary>
    /// <param name="paths">The files, in any order.</param>
    /// <param name="selection">The systems and codes that the user wants.</param>
    /// <param name="store">An empty store, which sets the span and the interval.</param>
    /// <param name="orbits">They give GLONASS's frequency channels where the headers do not.</param>
    /// <param name="given">The place that the user states, if any.</param>
    /// <param name="warn">Told about what is left out.</param>
    public static Station Read(
        IReadOnlyList<string> paths, SignalSelection selection, SampleStore store, Orbits orbits, Site? given, Action<ReceiverEvent> warn)
    {
        var survey = new SignalCensus();
        Survey[] files = [.. paths.Select(path => Look(path, selection.Systems, survey)).OrderBy(file => file.First?.Ticks ?? 0)];
        string[] ordered = Array.ConvertAll(files, file => file.Path);
        bool ours = files.Any(file => file.Header.ReceiverType == RinexText.ReceiverType);
        Dictionary<GnssSystem, SignalChoice> guess = survey.OfSystems(selection.Pairs, ours);
        var run = new RinexStation(ordered, selection, store, orbits, satellite => guess.GetValueOrDefault(satellite.System));
        Dictionary<SatelliteId, SignalChoice> choices = run.census.OfSatellites(selection.Pairs, ours);
        if (choices.Count == 0)
        {
            throw NothingUsable(paths[0], selection, run.census.Satellites.Any(), run.otherSystems);
        }

        run.census.Check(selection.Pairs);
        if (choices.Any(each => each.Value != guess.GetValueOrDefault(each.Key.System)))
        {
            run = new RinexStation(ordered, selection, store.Fresh(), orbits, choices.GetValueOrDefault);
        }

        run.events.ForEach(warn);
        selection.TellOfOthers(run.otherSystems, warn);
        if (run.withoutChannel.Count > 0)
        {
            warn(new InputWarning($"The frequency channels of {string.Join(' ', run.withoutChannel)} are unknown, so they are left out. "
                + $"Give a GLONASS navigation file with {Setting.Orbits}."));
        }

        StationIdentity identity = run.identity;
        return new Station(
            identity.Marker ?? Path.GetFileName(ordered[0]), given ?? (identity.Position is { } place ? Site.FromEcef(place) : null),
            run.store.Series)
        {
            Domes = identity.Domes,
            PairForced = selection.Pairs.Length > 0,
            Codeless = ours,
            Rinex2Names = files[0].Header.Version == 2,
            BiasesApplied = identity.BiasesApplied,
            IntervalSeconds = run.store.IntervalSeconds,
        };
    }

    private static InputException NothingUsable(string path, SignalSelection selection, bool observed, string others)
    {
        string names = SignalSelection.Names(selection.Systems), available = SignalSelection.Supported(others);
        return new InputException(
            path,
            observed ? $"it has neither two {names} codes nor a code and its phase" : $"it holds no whole epoch of {names} observations",
            available.Length > 0
                ? (Message)$"It has {SignalSelection.Names(available)}: try {Setting.Systems} all."
                : "Give a file that has, or export it again with those observables.");
    }

    private static Survey Look(string path, string systems, SignalCensus census)
    {
        using var reader = new ObservationReader(path, systems);
        (ObservationHeader header, GpsTime? first) = (reader.Header, null);
        foreach (ObservationEpoch epoch in reader.Epochs().Where(epoch => epoch.Satellites.Count > 0).Take(SurveyEpochs))
        {
            first ??= epoch.Time;
            epoch.Satellites.ForEach(census.Add);
        }

        return new Survey(path, header, first);
    }

    private void Load(string path, string systems)
    {
        using var reader = new ObservationReader(path, systems, events.Add);
        ObservationHeader header = reader.Header;
        identity.Take(path, header);
        long records = 0, incomplete = 0, repeatedBefore = store.Repeated;
        HashSet<SignalChoice> lacking = [];
        foreach (ObservationEpoch epoch in reader.Epochs())
        {
            if (header != epoch.Header)
            {
                // A file that was joined from several has more headers.
                identity.Take(path, header = epoch.Header);
            }

            foreach (SatelliteRecord record in epoch.Satellites)
            {
                census.Add(record);
                if (TargetOf(record.Satellite, epoch) is { } target)
                {
                    records++;
                    if (!target.Add(store, epoch, record))
                    {
                        incomplete++;
                        lacking.Add(target.Choice);
                    }
                }
            }
        }

        otherSystems += reader.OtherSystems;
        if (incomplete > MostIncompleteShare * records)
        {
            string chosen = string.Join(", ", lacking.SelectMany(choice => choice.Needed).Distinct());
            events.Add(new InputWarning(
                $"{path}: {incomplete} of {records} records lack one of {chosen} and are left out. {Setting.Pair} chooses other codes."));
        }

        if (store.Repeated > repeatedBefore)
        {
            events.Add(
                new InputWarning($"{path}: {store.Repeated - repeatedBefore} records repeat or precede earlier ones and are left out."));
        }
    }

    private Target? TargetOf(SatelliteId satellite, ObservationEpoch epoch)
    {
        if (!targets.TryGetValue(satellite, out Target? target))
        {
            int? channel = satellite.System != GnssSystem.Glonass ? 0
                : epoch.Header.GlonassChannel(satellite) ?? orbits.GlonassChannel(satellite, epoch.Time);
            if (channel is null)
            {
                withoutChannel.Add(satellite);
            }

            targets[satellite] = target = channel is not null && choose(satellite) is { } choice
                ? new Target(choice, store[new Link(satellite, choice.Pair(satellite.System, channel.Value))])
                : null;
        }

        return target;
    }

    private sealed record Survey(string Path, ObservationHeader Header, GpsTime? First);

    /// <summary>Where one satellite's records go.</summary>
    private sealed class Target(SignalChoice choice, SampleSeries series)
    {
        private string[]? types;
        private int[] columns = [];

        public SignalChoice Choice => choice;

        /// <summary>False if the record lacks a chosen code or carrier.</summary>
        public bool Add(SampleStore store, ObservationEpoch epoch, SatelliteRecord record)
        {
            if (types != record.Types)
            {
                (types, columns) = (record.Types, choice.ColumnsIn(record.Types));
            }

            if (SignalChoice.ToSample(series.Link.Pair, epoch, record, columns) is not { } sample)
            {
                series.Postpone(SignalChoice.LostLock(epoch, record, columns));
                return false;
            }

            store.Add(series, sample);
            return true;
        }
    }
}
