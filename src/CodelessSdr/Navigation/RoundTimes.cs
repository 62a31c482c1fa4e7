using CodelessSdr.Gps;

namespace CodelessSdr.Navigation;

/// <summary>An instant at which the ranges are observed.</summary>
/// <param name="Time">A round time by the receiver's clock.</param>
/// <param name="Seconds">The same, from the first sample.</param>
/// <param name="Setting">The number of the clock's setting then.</param>
internal sealed record RoundTime(GpsTime Time, double Seconds, int Setting)
{
    /// <summary>What the clock then took for the time of the first sample. It may have been stepped since.</summary>
    public GpsTime Start => Time - Seconds;
}

/// <summary>
/// Picks the instants of the ranges. Programs that thin or pair RINEX files keep only round times, so these are the multiples of a round
/// interval in GPS time, wherever the epochs of the rows lie.
/// </summary>
/// <param name="epochSeconds">The length of an epoch.</param>
/// <param name="frameSeconds">The length of a frame.</param>
internal sealed class RoundTimes(double epochSeconds, double frameSeconds)
{
    /// <summary>A step of the clock can pass over a round time. One that was passed by no more than this is still observed.</summary>
    private const double MostLateSeconds = 0.03;

    private const int MillisecondsPerSecond = 1000;

    private readonly double intervalSeconds = IntervalSeconds(epochSeconds);
    private GpsTime? last;

    /// <summary>The shortest interval of at least an epoch that is whole seconds, or divides a second into milliseconds.</summary>
    public static double IntervalSeconds(double epochSeconds) => Enumerable.Range(1, MillisecondsPerSecond)
        .Where(milliseconds => MillisecondsPerSecond % milliseconds == 0)
        .Select(milliseconds => (double)milliseconds / MillisecondsPerSecond)
        .FirstOrDefault(seconds => seconds >= epochSeconds, Math.Ceiling(epochSeconds));

    /// <summary>The last multiple of an interval up to a time.</summary>
    public static GpsTime LastUpTo(GpsTime time, double intervalSeconds) =>
        new(time.Ticks - time.Ticks % (long)Math.Round(intervalSeconds * TimeSpan.TicksPerSecond));

    /// <summary>The round time that lies in a frame, if one does.</summary>
    /// <param name="middleSeconds">The frame's middle, from the first sample.</param>
    /// <param name="start">The time of the first sample.</param>
    /// <param name="setting">The number of the clock's setting.</param>
    public RoundTime? In(double middleSeconds, GpsTime start, int setting)
    {
        GpsTime end = start + (middleSeconds + frameSeconds / 2);
        GpsTime time = LastUpTo(end, intervalSeconds);
        if (time == last || end - time > frameSeconds + MostLateSeconds)
        {
            return null;
        }

        last = time;
        return new RoundTime(time, time - start, setting);
    }
}
