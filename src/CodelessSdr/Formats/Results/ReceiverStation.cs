using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Formats.Results;

/// <summary>Joins the rows of one receiver's folders into one run.</summary>
internal sealed class ReceiverStation
{
    private const string Naming = "The receiver names satellites from their C/A code, or from orbits, a site and a start time.";

    /// <summary>A file whose rows are out of order is sorted in memory. No spreadsheet holds more rows than this.</summary>
    private const int MostSortedRows = 1 << 20;

    /// <summary>The length of a track's first epoch, which no earlier row shows.</summary>
    private const double UsualEpochSeconds = 1;

    private readonly List<ReceiverEvent> events = [];
    private readonly Dictionary<SatelliteId, (RowFile File, int Track, GpsTime Time, SampleSeries Series)> latest = [];
    private readonly Dictionary<(string? Scope, double? AppliedNs, int? Stated, int Realignments), int> alignments = [];
    private readonly SampleStore store;
    private readonly ReceiverRows rows;
    private readonly BandPlan? plan;
    private string systemsSeen = "";
    private int realignments;
    private bool unaligned;

    private ReceiverStation(SampleStore store, BandPlan? plan)
    {
        this.store = store;
        this.plan = plan;
        rows = new ReceiverRows(plan, events.Add);
    }

    /// <summary>Takes each system's P(Y) rows, or those of its open signals if the user chose them or it has no others.</summary>
    public static Station Read(
        IReadOnlyList<ReceiverFolder> folders, SignalSelection selection, SampleStore store, Action<ReceiverEvent> warn)
    {
        Site? site = folders.Select(folder => folder.Site).FirstOrDefault(place => place is not null);
        if (folders.FirstOrDefault(folder => Station.Apart(folder.Site?.ToEcef(), site?.ToEcef())) is { } elsewhere)
        {
            throw new InputException(elsewhere.Path, "it was recorded at another place than the rest", "Run each station by itself.");
        }

        ILookup<BandPlan?, RowFile> files = folders.SelectMany(folder => folder.RowFiles.Select(path => new RowFile(path, folder)))
            .OrderBy(file => ReceiverRows.FirstTime(file.Path)).ToLookup(file => ReceiverRows.PlanOf(file.Path));
        List<ReceiverStation> runs = [];
        string systems = selection.Systems;
        foreach (BandPlan? plan in Plans(selection, files, folders[0].Path))
        {
            bool wanted = plan is null || plan.Pairs.SelectMany(pair => pair.Satellites).Any(one => systems.Contains((char)one.System));
            if (runs.Count == 0 || wanted)
            {
                runs.Add(Load([.. files[plan]], plan, systems, store));
                systems = string.Concat(systems.Except(runs[^1].systemsSeen));
            }
        }

        Report(runs, selection, folders[0].Path, warn);
        return new Station(folders[0].Name ?? "CODELESS", site, [.. runs.SelectMany(run => run.store.Series)])
        {
            Codeless = true,
            MultipathTecu = folders.All(folder => folder.MultipathTecu is not null) ? folders.Max(folder => folder.MultipathTecu) : null,
            Rinex2Names = runs.TrueForAll(run => run.plan is null || run.store.Series.Count == 0),
            IntervalSeconds = runs.Max(run => run.store.IntervalSeconds),
        };
    }

    /// <summary>The kinds of row to take, in order of preference. Null stands for P(Y).</summary>
    private static BandPlan?[] Plans(SignalSelection selection, ILookup<BandPlan?, RowFile> files, string subject)
    {
        BandPlan?[] all = [null, .. BandPlan.All];
        return selection.Pairs.Length == 0 ? all : Array.ConvertAll(selection.Pairs, Named);

        BandPlan? Named(string name)
        {
            string plain = name.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant();
            IEnumerable<string> others = BandPlan.All.Select(one => $", or {one.Pairs[0].Signals} for those of {OutputTable.FileOf(one)}");
            return Array.FindAll(all, one => files[one].Any() && Names(one).Contains(plain)) is [var found] ? found
                : throw new InputException(
                    $"{Setting.Pair} {name}", $"{subject} has no such rows", $"Choose P1-P2 for those of tec.csv{string.Concat(others)}.");
        }
    }

    /// <summary>A pair may be named as in RINEX 2, or by another component of its second signal.</summary>
    private static IEnumerable<string> Names(BandPlan? plan) => plan is null ? ["P1-P2", $"{SignalPair.P1P2}"] : plan.Pairs
        .Select(pair => $"{pair.Signals}")
        .SelectMany(codes => new[] { codes, $"{codes[..2]}{codes[3..6]}", $"{codes[..6]}X", $"{codes[..6]}S", plan.Name });

    /// <summary>Streams the files. One that turns out not to be in order is sorted, and all are then read again.</summary>
    private static ReceiverStation Load(RowFile[] files, BandPlan? plan, string systems, SampleStore like)
    {
        for (HashSet<RowFile> unsorted = []; ;)
        {
            var run = new ReceiverStation(like.Fresh(), plan);
            if (Array.Find(files, file => !run.TryAdd(file, systems, unsorted.Contains(file))) is not { } disordered)
            {
                return run;
            }

            // Files that were saved again were most likely all saved alike.
            unsorted.UnionWith(unsorted.Count == 0 ? [disordered] : files);
        }
    }

    private static void Report(List<ReceiverStation> runs, SignalSelection selection, string subject, Action<ReceiverEvent> warn)
    {
        long rows = runs.Sum(run => run.rows.Count);
        long nameless = runs.Sum(run => run.rows.Nameless);
        long unusable = runs.Sum(run => run.rows.Unusable);
        if (rows == nameless + unusable)
        {
            throw rows == 0 ? new InputException(subject, "the receiver tracked no satellite", "See its report for what to check.")
                : nameless > 0 ? new InputException(subject, "no row has both a satellite's name and a GPS time", Naming)
                : new InputException(subject, "every row is flagged mirrored or has no TEC", "See the receiver's report for the remedy.");
        }

        runs.ForEach(run => run.events.ForEach(warn));
        selection.TellOfOthers(string.Concat(runs.SelectMany(run => run.systemsSeen).Except(selection.Systems)), warn);
        (long Count, string Why)[] leftOut =
        [
            (nameless, $"have no satellite name or no GPS time and are left out. {Naming}"),
            (unusable, "are flagged mirrored, or have no TEC, and are left out."),
            (runs.Sum(run => run.store.Repeated), "repeat or precede earlier ones and are left out."),
        ];
        foreach ((long count, string why) in leftOut.Where(each => each.Count > 0))
        {
            warn(new InputWarning($"{count} of {rows} rows {why}"));
        }
    }

    /// <summary>Adds a file's rows, and gives false if they were not sorted and a satellite's are out of order.</summary>
    private bool TryAdd(RowFile file, string systems, bool sort)
    {
        foreach (ReceiverRow row in sort ? Sorted(file) : rows.Read(file.Path))
        {
            char system = (char)row.Satellite.System;
            systemsSeen = systemsSeen.Contains(system) ? systemsSeen : systemsSeen + system;
            if (!systems.Contains(system))
            {
                continue;
            }

            // Track numbers are unique within a folder, and rise with time.
            GpsTime time = row.Sample.Time;
            bool known = latest.TryGetValue(row.Satellite, out var last);
            bool same = known && last.File.Folder == file.Folder && last.Track == row.Track;
            if (!sort && known && last.File == file && time < last.Time && row.Track <= last.Track)
            {
                return false;
            }

            int alignment = AlignmentOf(file, row);
            SampleSeries series = known && last.Series.Link.Alignment == alignment
                ? last.Series
                : store[new Link(row.Satellite, row.Observation.Pair, alignment)];
            Sample sample = Sample.From(time, row.Observation, same && time > last.Time ? time - last.Time : UsualEpochSeconds);
            sample = sample with
            {
                LostLock = !same,
                Direction = row.Sample.Direction,
                Cn0DbHz = row.Sample.Cn0DbHz,
                Indices = row.Sample.Indices,
            };
            store.Add(series, series.AllowingForFades(sample, row.Faded));
            latest[row.Satellite] = (file, row.Track, time, series);
        }

        return true;
    }

    private IEnumerable<ReceiverRow> Sorted(RowFile file) =>
        rows.Read(file.Path).Take(MostSortedRows + 1).ToList() is { Count: <= MostSortedRows } all
            ? all.OrderBy(row => row.Sample.Time.Ticks)
            : throw new InputException(file.Path, $"its rows are out of order, and over {MostSortedRows}", "Sort them by gps_time.");

    /// <summary>
    /// The receiver's own number, where that tells the alignments apart. Another calibration shifts the rows as a new skew does. Where
    /// there are no numbers, each change of the flag `unaligned` begins a new alignment.
    /// </summary>
    private int AlignmentOf(RowFile file, in ReceiverRow row)
    {
        realignments += row.Alignment is null && row.Unaligned != unaligned ? 1 : 0;
        unaligned = row.Unaligned;

        // Runs share an alignment only where each began with the skew that the hardware has, or that one opening of it had.
        bool ownSkew = file.IsOneRun && row.Alignment is int stated && (stated > 1 || row.Unaligned);
        var key = (ownSkew ? file.Folder : file.Opening, file.AppliedNs, row.Alignment, row.Alignment is null ? realignments : 0);
        if (!alignments.TryGetValue(key, out int number))
        {
            number = row.Alignment ?? (alignments.Count == 0 ? 0 : alignments.Values.Max() + 1);
            alignments[key] = number = alignments.ContainsValue(number) ? alignments.Values.Max() + 1 : number;
        }

        return number;
    }

    private sealed class RowFile(string path, ReceiverFolder folder)
    {
        public string Path => path;

        public string Folder { get; } = folder.Directory;

        public string? Opening => folder.Opening;

        public bool IsOneRun => folder.IsOneRun;

        public double? AppliedNs { get; } = folder.Applied.Sum(bias => bias.DelayNs);
    }
}
