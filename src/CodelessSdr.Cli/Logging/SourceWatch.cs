using CodelessSdr.Alignment;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;

namespace CodelessSdr.Cli.Logging;

/// <summary>
/// Follows a live source over the times that it is opened: its counts in all, when to reopen it, and how long to wait then.
/// </summary>
internal sealed class SourceWatch
{
    /// <summary>Some drivers, once they overflow, go on doing so until they are restarted.</summary>
    private const int MostGapsPerMinute = 20;
    private const double FirstWaitSeconds = 1, LongestWaitSeconds = 60;

    /// <summary>A driver that refuses a setting so many times in a row means it.</summary>
    private const int MostRefusals = 3;

    private RadioHealth earlier = new();
    private (double Seconds, long Gaps) minute;
    private double waitSeconds = FirstWaitSeconds;
    private int refusals;
    private bool hasWorked;

    /// <summary>Why an event calls for opening a source afresh, or null if it does not.</summary>
    public static string? Complaint(ReceiverEvent raised, SourceInfo source) => raised switch
    {
        // Radios without timestamps would only start with another unknown skew, and the skew finder sees to those.
        AlignmentLost when !source.SkewUnknown => "The bands may have slipped, and a new start aligns them.",
        SkewNotFound { HearsL1: true } => "The bands may have slipped further than the search for their skew reaches.",
        _ => null,
    };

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

        return now.Gaps - minute.Gaps >= MostGapsPerMinute ? "The radio keeps losing samples." : null;
    }

    public void Opened() => hasWorked = true;

    /// <summary>
    /// Whether a failure to open is worth another try. Settings that have worked once are not at fault, whatever is said now.
    /// </summary>
    public bool MayPass(InputException error) =>
        hasWorked || SoapyDevice.MayPass(error) || (SoapyDevice.WasRefused(error) && ++refusals < MostRefusals);

    public void Closed(RadioHealth last) => (earlier, minute) = (Total(last), default);

    /// <summary>The wait before the next try. It doubles each time, until the radio has run for a minute.</summary>
    public double NextWaitSeconds()
    {
        double seconds = waitSeconds;
        waitSeconds = Math.Min(2 * waitSeconds, LongestWaitSeconds);
        return seconds;
    }
}
