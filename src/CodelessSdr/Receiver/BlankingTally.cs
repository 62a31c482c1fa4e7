using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Receiver;

/// <summary>Samples of one band were blanked, because they were pulses, fill values or not numbers.</summary>
/// <param name="Band">The band.</param>
/// <param name="Samples">How many so far, in all.</param>
/// <param name="Share">Their share of all the samples so far.</param>
/// <param name="FirstSeconds">The start of the first frame that had any.</param>
/// <param name="LastSeconds">The end of the latest such frame.</param>
internal sealed record SamplesBlanked(FrequencyBand Band, long Samples, double Share, double FirstSeconds, double LastSeconds)
    : ReceiverEvent
{
    /// <summary>Blanking this share of one band costs about 0.05 dB.</summary>
    private const double HarmlessShare = 0.01;

    public override Message Message =>
        $"{Band} has pulses or fill values (constant, full scale or NaN) between {FirstSeconds:0.00} and {LastSeconds:0.00} s. "
        + $"{Samples} {(Samples == 1 ? "sample was" : "samples were")} blanked{Advice}";

    private Message Advice => Share < HarmlessShare
        ? "."
        : (Message)$", which is {Share:0%} of the band so far. Look for pulsed interference, or for samples that the recorder lost.";
}

/// <summary>
/// Counts one band's blanked samples. It reports a second after the first, again whenever the count has grown tenfold, and at the end.
/// </summary>
internal sealed class BlankingTally(FrequencyBand band, int frameLength, double rateHz)
{
    /// <summary>The wait lets one warning give the whole of a short burst.</summary>
    private const double WaitSeconds = 1;

    private const int Growth = 10;

    private long frames, blanked, reported;
    private double firstSeconds, lastSeconds, dueSeconds = double.PositiveInfinity;

    /// <summary>Adds a frame, given the time of its middle, and returns the warning that is now due, if any.</summary>
    public SamplesBlanked? Add(int count, double seconds)
    {
        frames++;
        if (count > 0)
        {
            double half = frameLength / rateHz / 2;
            (firstSeconds, lastSeconds) = (blanked == 0 ? Math.Max(0, seconds - half) : firstSeconds, seconds + half);
            blanked += count;
            dueSeconds = blanked >= Growth * reported ? Math.Min(dueSeconds, seconds + WaitSeconds) : dueSeconds;
        }

        return seconds >= dueSeconds ? Report() : null;
    }

    /// <summary>The total, unless it has been reported.</summary>
    public SamplesBlanked? Report()
    {
        bool grown = blanked > reported;
        (reported, dueSeconds) = (blanked, double.PositiveInfinity);
        return grown ? new SamplesBlanked(band, blanked, (double)blanked / frames / frameLength, firstSeconds, lastSeconds) : null;
    }
}
