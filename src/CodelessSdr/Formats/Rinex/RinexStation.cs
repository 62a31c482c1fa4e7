using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Rinex;

/// <summary>Joins one station's RINEX observation files into one run.</summary>
/// <param name="store">Takes the samples.</param>
/// <param name="orbits">The orbits, which may be none.</param>
/// <param name="choose">Each satellite's signals.</param>
internal sealed class RinexStation(SampleStore store, Orbits orbits, Func<SatelliteId, SignalChoice?> choose)
{
    /// <summary>The signals are first guessed from this many epochs at the start of each file.</summary>
    private const int SurveyEpochs = 120;

    /// <summary>A few per cent of incomplete records are normal: L2 locks later than L1 as a satellite rises.</summary>
    private const double MostIncompleteShare = 0.2;

    private readonly SampleStore store = store;
    private readonly StationIdentity identity = new();
    private readonly SignalCensus census = new();
    private readonly RangeSurvey ranges = new(orbits);
    private readonly List<ReceiverEvent> events = [];
    private readonly Dictionary<SatelliteId, SampleMaker?> makers = [];
    private readonly SortedSet<SatelliteId> withoutChannel = [];
    private string otherSystems = "";

    /// <summary>Reads the files, and again if carriers need mending or the whole run calls for other signals than its start.</summary>
    /// <param name="paths">The files, in any order.</param>
    /// <param name="selection">The systems and codes that the user wants.</param>
    /// <param name="store">An empty store, which sets the span and the interval.</param>
    /// <param name="orbits">They check the position, and give GLONASS's frequency channels where the headers do not.</param>
    /// <param name="given">The place that the user states, if any.</param>
    /// <param name="warn">Told about what is left out.</param>
    public static Station Read(
        IReadOnlyList<string> paths, SignalSelection selection, SampleStore store, Orbits orbits, Site? given, Action<ReceiverEvent> warn)
    {
        var survey = new SignalCensus();
        Survey[] files = [.. paths.Select(path => Look(path, selection.Systems, survey)).OrderBy(file => file.First?.Ticks ?? 0)];
        bool ours = files.Any(file => file.Header.ReceiverType == RinexText.ReceiverType);
        Dictionary<GnssSystem, SignalChoice> guess = survey.OfSystems(selection.Pairs, ours);
        SignalChoice? Guessed(SatelliteId satellite) => guess.GetValueOrDefault(satellite.System);
        RinexStation Pass(Func<SatelliteId, SignalChoice?> choose, bool first = false)
        {
            var pass = new RinexStation(first ? store : store.Fresh(), orbits, choose);
            Array.ForEach(files, file => pass.Load(file, selection.Systems, first));
            return pass;
        }

        RinexStation run = Pass(Guessed, first: true);
        if (files.Any(file => file.Habits.Any))
        {
            run = Pass(Guessed);
        }

        Dictionary<SatelliteId, SignalChoice> choices = run.census.OfSatellites(selection.Pairs, ours);
        if (choices.Count == 0)
        {
            throw NothingUsable(paths[0], selection, run.census.Satellites.Any(), run.otherSystems);
        }

        run.census.Check(selection.Pairs);
        if (choices.Any(each => each.Value != Guessed(each.Key)))
        {
            run = Pass(choices.GetValueOrDefault);
        }

        run.Report(selection, warn);

        // Our own receiver's codes are noisy, and it has checks of its own.
        if (!ours)
        {
            SampleScreen.DropImpossibleCodes(run.store.Series, warn);
            SampleScreen.DropNoisyCarriers(run.store.Series, warn);
        }

        StationIdentity identity = run.identity;
        Site? site = run.ranges.Choose(given, identity.Position, files[0].Path, warn);
        return new Station(identity.Marker ?? Path.GetFileName(files[0].Path), site, run.store.Series)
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
        ObservationHeader header = reader.Header;
        GpsTime? first = null;
        foreach (ObservationEpoch epoch in reader.Epochs().Where(epoch => epoch.Satellites.Count > 0).Take(SurveyEpochs))
        {
            first ??= epoch.Time;
            epoch.Satellites.ForEach(census.Add);
        }

        return new Survey(path, header, first);
    }

    private void Report(SignalSelection selection, Action<ReceiverEvent> warn)
    {
        events.ForEach(warn);
        selection.TellOfOthers(otherSystems, warn);
        if (withoutChannel.Count > 0)
        {
            warn(new InputWarning($"The frequency channels of {string.Join(' ', withoutChannel)} are unknown, so they are left out. "
                + $"Give a GLONASS navigation file with {Setting.Orbits}."));
        }

        if (makers.Keys.Where(satellite => makers[satellite] is { Miscounted: true }).Order().ToArray() is [_, ..] miscounted)
        {
            warn(new InputWarning($"The two codes of {string.Join(' ', miscounted)} are whole milliseconds apart. Those are taken out."));
        }
    }

    private void Load(Survey file, string systems, bool firstReading)
    {
        string path = file.Path;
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
                header = epoch.Header;
                identity.Take(path, header);
            }

            ranges.Add(epoch);
            foreach (SatelliteRecord written in epoch.Satellites)
            {
                if (firstReading)
                {
                    file.Habits.Observe(epoch.Time, written);
                }

                SatelliteRecord record = firstReading ? written : file.Habits.Mend(written);
                census.Add(record);
                if (MakerOf(record.Satellite, epoch) is { } maker)
                {
                    records++;
                    if (!maker.Add(store, epoch, record))
                    {
                        incomplete++;
                        lacking.Add(maker.Choice);
                    }
                }
            }
        }

        otherSystems += reader.OtherSystems;
        events.AddRange(firstReading ? [] : file.Habits.Warnings(path));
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

    private SampleMaker? MakerOf(SatelliteId satellite, ObservationEpoch epoch)
    {
        if (!makers.TryGetValue(satellite, out SampleMaker? maker))
        {
            int? channel = satellite.System != GnssSystem.Glonass ? 0
                : epoch.Header.GlonassChannel(satellite) ?? orbits.GlonassChannel(satellite, epoch.Time);
            if (channel is null)
            {
                withoutChannel.Add(satellite);
            }

            makers[satellite] = maker = channel is not null && choose(satellite) is { } choice
                ? new SampleMaker(choice, store[new Link(satellite, choice.Pair(satellite.System, channel.Value))])
                : null;
        }

        return maker;
    }

    /// <summary>What is known of a file.</summary>
    private sealed record Survey(string Path, ObservationHeader Header, GpsTime? First)
    {
        public CarrierHabits Habits { get; } = new();
    }
}
