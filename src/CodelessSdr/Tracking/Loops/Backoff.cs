namespace CodelessSdr.Tracking.Loops;

/// <summary>When a search is next due. The pause doubles with each failure, since a satellite may not send the code at all.</summary>
internal struct Backoff
{
    private const double FirstPauseSeconds = 0.25, LongestPauseSeconds = 30;

    /// <summary>A channel that held this long was real, so the search after it starts afresh.</summary>
    private const double HeldSeconds = 5;

    private double dueSeconds;

    public int Failures { get; private set; }

    public readonly bool IsDue(double seconds) => seconds >= dueSeconds;

    public void Fail(double seconds) => dueSeconds = seconds + Math.Min(Math.ScaleB(FirstPauseSeconds, Failures++), LongestPauseSeconds);

    /// <summary>Notes the end of a channel that the search started at some time.</summary>
    public void ChannelEnded(double startedSeconds, double seconds)
    {
        if (seconds - startedSeconds < HeldSeconds)
        {
            Fail(seconds);
        }
        else
        {
            this = default;
        }
    }
}
