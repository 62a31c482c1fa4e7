using CodelessSdr.Gps;

namespace CodelessSdr.Simulation;

/// <summary>One satellite's ephemerides, one after another.</summary>
internal abstract class EphemerisSeries
{
    /// <summary>
    /// The last whose Toe is not after a time, and the next. Beyond either end of the series, both are the one at that end.
    /// </summary>
    public abstract (Ephemeris Before, Ephemeris After) Around(GpsTime time);

    public Ephemeris Nearest(GpsTime time)
    {
        (Ephemeris before, Ephemeris after) = Around(time);
        return time - before.Toe < after.Toe - time ? before : after;
    }
}

/// <summary>The ephemerides of a navigation file.</summary>
internal sealed class RecordedSeries : EphemerisSeries
{
    /// <summary>
    /// An upload gives a second ephemeris within seconds of the last. Keeping one leaves time to pass smoothly between them.
    /// </summary>
    private const double LeastSpacingSeconds = 1800;
    private readonly List<Ephemeris> kept = [];
    private readonly GpsTime[] toes;

    public RecordedSeries(IEnumerable<Ephemeris> ephemerides)
    {
        foreach (Ephemeris ephemeris in ephemerides.OrderBy(ephemeris => ephemeris.Toe))
        {
            if (kept.Count == 0 || ephemeris.Toe - kept[^1].Toe >= LeastSpacingSeconds)
            {
                kept.Add(ephemeris);
            }
        }

        toes = [.. kept.Select(ephemeris => ephemeris.Toe)];
    }

    public override (Ephemeris Before, Ephemeris After) Around(GpsTime time)
    {
        int found = Array.BinarySearch(toes, time), after = found < 0 ? ~found : found + 1;
        return (kept[Math.Max(after - 1, 0)], kept[Math.Min(after, kept.Count - 1)]);
    }
}
