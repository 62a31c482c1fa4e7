using CodelessSdr.Gps;

namespace CodelessSdr.Chain;

/// <summary>One station's files of observations, and the times that they cover.</summary>
/// <param name="name">The name of the station's folder.</param>
/// <param name="sources">Its files.</param>
internal sealed class StationFiles(string name, IReadOnlyList<ObservationSource> sources)
{
    /// <summary>The next file of a series begins this near to the end of the last, though some epochs may be missing.</summary>
    private const double HandoverSeconds = 600;

    private readonly GpsTime[] starts = [.. sources.Select(source => source.Stated?.First).OfType<GpsTime>().Order()];

    public string Name => name;

    public IReadOnlyList<ObservationSource> Sources => sources;

    /// <summary>The days within a window on which there should be observations.</summary>
    public IEnumerable<DateOnly> Days(TimeWindow window) => Within(window).Select(SpanOf).OfType<(GpsTime First, GpsTime Last)>()
        .Where(span => window.Overlaps(span.First, span.Last))
        .SelectMany(span => DaysOf(new TimeWindow(span.First, new GpsTime(span.Last.Ticks + 1)).Within(window)))
        .Distinct();

    /// <summary>The files that may reach into a window.</summary>
    public ObservationSource[] Within(TimeWindow window) => [.. sources.Where(source => Reaches(source, window))];

    private static IEnumerable<DateOnly> DaysOf(TimeWindow window)
    {
        for (DateOnly day = TimeWindow.DayOf(window.From!.Value); TimeWindow.Of(day).From < window.Until; day = day.AddDays(1))
        {
            yield return day;
        }
    }

    private bool Reaches(ObservationSource source, TimeWindow window)
    {
        if (source.Stated is not var (first, last))
        {
            return true;
        }

        return !(first >= window.Until) && (!(last <= window.From) || SpanOf(source)?.Last >= window.From);
    }

    /// <summary>
    /// A RINEX file that was joined from several runs on past the end that it states. So that end is believed only where another file takes
    /// over, and otherwise the file is read through.
    /// </summary>
    private (GpsTime First, GpsTime Last)? SpanOf(ObservationSource source)
    {
        if (source.Stated is not var (first, last) || source.Folder is not null)
        {
            return source.Stated ?? source.Scanned;
        }

        int found = Array.BinarySearch(starts, last - HandoverSeconds);
        int place = found < 0 ? ~found : found;
        bool followed = place < starts.Length && starts[place] > first && starts[place] <= last + HandoverSeconds;
        return followed ? (first, new GpsTime(Math.Min(last.Ticks, starts[place].Ticks - 1))) : source.Scanned;
    }
}
