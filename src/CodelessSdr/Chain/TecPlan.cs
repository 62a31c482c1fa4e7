using CodelessSdr.Formats;
using CodelessSdr.Input;

namespace CodelessSdr.Chain;

/// <summary>Sorts the files of a request into stations and days, and gives the jobs. It reads little more than headers.</summary>
internal sealed class TecPlan
{
    /// <summary>Few passes of GPS last longer than this on one side of midnight.</summary>
    private const double LongestMarginSeconds = 6 * 3600;

    /// <summary>With both margins, a day at 1 s must still fit into a run.</summary>
    private const int MostMarginEpochs = 3600;

    /// <summary>The nodes of a precise orbit, and the nearest broadcast one, lie this near to the time that they serve.</summary>
    private const double OrbitMarginSeconds = 2 * 3600;

    /// <summary>A daily product ends at midnight, give or take the leap seconds. This much keeps it out of the next day.</summary>
    private const double MidnightSeconds = 3600;

    private readonly ProductCalendar calendar = new();
    private readonly GivenObservations given;
    private readonly ProductFiles products;
    private readonly TecRequest request;
    private readonly Lazy<StationFiles[]> stations;

    public TecPlan(IReadOnlyList<string> observations, TecRequest request)
    {
        _ = SignalSelection.Parse(request.Systems, request.Pair);
        this.request = request;
        given = GivenObservations.Sort(observations, request.Raise);
        products = ProductFiles.Of(request).WithOrbits(given.Orbits);
        stations = new Lazy<StationFiles[]>(() => StationSorter.Sort(given.Sources, request.Raise));
    }

    public IReadOnlyList<BadFile> BadFiles => given.BadFiles;

    /// <summary>The files are of several stations, counting those that cannot be read but whose names tell.</summary>
    public bool IsNetwork => stations.Value is not [var only] || given.BadFiles.Any(file => file.Fatal && IsForeign(file, only));

    /// <summary>All files as one station's run, in which any fault is an error.</summary>
    public TecJob Whole()
    {
        foreach (BadFile file in given.BadFiles)
        {
            request.Raise(file.Fatal ? throw file.Fault : new InputWarning($"{file.Fault.Text} It is passed over."));
        }

        return Jobs([new StationFiles("", given.Sources)], day: null).Single();
    }

    /// <summary>A job for each station.</summary>
    public IEnumerable<TecJob> EachStation() => Jobs(CheckedStations(), day: null);

    /// <summary>A job for each station and day, by day. Each is made when asked for, so that only a day's products are held.</summary>
    public IEnumerable<TecJob> EachDay(int threads)
    {
        ILookup<DateOnly, StationFiles> byDay = CheckedStations().AsParallel().AsOrdered().WithDegreeOfParallelism(threads)
            .SelectMany(station => station.Days(request.Window).Select(day => (Day: day, Station: station)))
            .AsSequential().ToLookup(each => each.Day, each => each.Station);
        return byDay.Count > 0
            ? byDay.OrderBy(day => day.Key).SelectMany(day => Jobs(day, day.Key))
            : throw TecInputs.NothingLeft(given.Sources[0]);
    }

    private static bool IsForeign(BadFile file, StationFiles station) => StandardName.StationOf(file.Path) is { } id
        && id != station.Name && station.Sources.All(source => StandardName.StationOf(source.Path) != id);

    private StationFiles[] CheckedStations()
    {
        Setting? own = request.Site is not null ? Setting.Site
            : request.ReceiverBiasNs is not (null or double.NaN) ? Setting.ReceiverBiasNs : null;
        return own is { } setting && stations.Value.Length > 1
            ? throw new InputException(
                $"{setting}", $"it holds for one station, but the files are of {stations.Value.Length}", "Run that station by itself.")
            : stations.Value;
    }

    private IEnumerable<TecJob> Jobs(IEnumerable<StationFiles> members, DateOnly? day)
    {
        TimeWindow window = day is { } date ? TimeWindow.Of(date).Within(request.Window) : request.Window;
        double marginSeconds =
            day is null ? 0 : Math.Min(LongestMarginSeconds, MostMarginEpochs * request.IntervalSeconds ?? double.MaxValue);
        TimeWindow orbitWindow = window.Widened(marginSeconds + OrbitMarginSeconds);
        TecRequest dated = request with { From = window.From, Until = window.Until };
        ProductFiles shared = (day is null ? products : BiasesOf(day.Value)) with { Orbits = calendar.Pick(products.Orbits, orbitWindow) };
        Lazy<TecProducts> Content(ProductFiles files) => new(() => new TecProducts(files, request));
        Lazy<TecProducts> sharedContent = Content(shared);
        foreach (StationFiles station in members)
        {
            // Our receiver's folders bring the orbits that it decoded.
            GivenFile[] decoded =
            [
                .. station.Sources.Select(source => source.Folder).Distinct().SelectMany(folder => folder?.NavigationFiles ?? [])
                    .Select(path => new GivenFile(path, FileKind.Navigation, Named: false)),
            ];
            ProductFiles files = shared.WithOrbits(calendar.Pick(decoded, orbitWindow));
            yield return new TecJob(station, dated, files, decoded.Length == 0 ? sharedContent : Content(files))
            {
                Day = day,
                MarginSeconds = marginSeconds,
            };
        }
    }

    private ProductFiles BiasesOf(DateOnly day)
    {
        TimeWindow window = TimeWindow.Of(day).Widened(-MidnightSeconds);
        GivenFile[] picked = calendar.Pick(products.Biases.OfType<GivenFile>(), window);
        return products with
        {
            Biases = Array.FindAll(products.Biases, file => file is null || picked.Contains(file)),
            Ionex = calendar.Pick(products.Ionex, window),
        };
    }
}
