using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.SemiCodeless;

/// <summary>
/// What one C/A lock's own signals say of its period zero: the millisecond of the week at which its count of code periods began.
/// </summary>
internal sealed class SatelliteTime(int longMilliseconds)
{
    public const long WeekMilliseconds = 604_800_000;

    private long? bitEdge;

    /// <summary>The whole of it, once the navigation message has told it.</summary>
    public long? FromMessage { get; private set; }

    /// <summary>Its remainder modulo 1500, while L2C is tracked.</summary>
    public long? FromLongCode { get; set; }

    /// <summary>The step between the values that are still possible.</summary>
    public int Ambiguity => FromLongCode is not null ? longMilliseconds : bitEdge is not null ? CaCode.PeriodsPerBit : 1;

    public static long Wrap(long milliseconds) => (milliseconds % WeekMilliseconds + WeekMilliseconds) % WeekMilliseconds;

    /// <summary>Takes a bit, and says whether the message has just told something new.</summary>
    public bool Add(NavigationBit bit)
    {
        long? before = FromMessage;
        bitEdge = -bit.EndPeriod;
        if (bit.Words is { } words)
        {
            FromMessage = Wrap((long)Math.Round(words.SecondsOfWeek * 1000) - bit.EndPeriod);
        }

        return FromMessage != before;
    }

    /// <summary>The values within some milliseconds of a guess that the bit edges and L2C allow, nearest first.</summary>
    public IEnumerable<long> Near(double guess, double reach)
    {
        (long known, int step) = (FromLongCode ?? bitEdge ?? 0, Ambiguity);
        long nearest = known + (long)Math.Round((guess - known) / step) * step;
        return Enumerable.Range(0, 2 * (int)(reach / step) + 3)
            .Select(i => nearest + (i % 2 == 0 ? -i / 2 : (i + 1) / 2) * (long)step)
            .Where(value => Math.Abs(value - guess) <= reach)
            .Select(Wrap);
    }
}
