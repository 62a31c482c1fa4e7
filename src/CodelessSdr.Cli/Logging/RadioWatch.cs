using CodelessSdr.Radio;

namespace CodelessSdr.Cli.Logging;

/// <summary>Follows a radio over the times that it is opened: its counts in all, when to give it up, and how long to wait then.</summary>
internal sealed class RadioWatch
{
    /// <summary>Some drivers, once they overflow, go on doing so until they are restarted.</summary>
    private const int MostGapsPerMinute = 20;
    private const double FirstWaitSeconds = 1, LongestWaitSeconds = 60;

    private RadioHealth earlier = new();
    private (double Seconds, long Gaps) minute;
    private double waitSeconds = FirstWaitSeconds;

    /// <summary>The radio's state, with the counts of its earlier openings added.</summary>
    public RadioHealth Total(RadioHealth now) => now with
    {
        Gaps = earlier.Gaps + now.Gaps,
        LostSamples = earlier.LostSamples + now.LostSamples,
        DroppedSamples = earlier.DroppedSamples + now.DroppedSamples,
        PeakBufferFill = Math.Max(earlier.PeakBufferFill, now.PeakBufferFill),
    };

    /// <summary>Why a radio that has run for so many seconds had better be opened afresh, or null if it is well.</summary>
    public string? Complaint(RadioHealth now, double seconds)
    {
        if (seconds - minute.Seconds >= 60)
        {
            (minute, waitSeconds) = ((seconds, now.Gaps), FirstWaitSeconds);
        }

        return now.Slips > 0 ? "The bands may have slipped, and only a new start can align them."
            : now.Gaps - minute.Gaps >= MostGapsPerMinute ? "The radio keeps losing samples." : null;
    }

    public void Closed(RadioHealth last) => (earlier, minute) = (Total(last), default);

    /// <summary>The wait before the next try. It doubles each time, until the radio has run for a minute.</summary>
    public double NextWaitSeconds()
    {
        double seconds = waitSeconds;
        waitSeconds = Math.Min(2 * waitSeconds, LongestWaitSeconds);
        return seconds;
    }
}
