namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Says how far slips in fades may have moved an arc's phase TEC. A slip cannot be told from the ionosphere there, but it is part of the
/// change of phase TEC, so the square of that change bounds its variance.
/// </summary>
internal sealed class FadeSlips
{
    /// <summary>A slip is shared between the means of two epochs, whose squared changes hold two thirds of its square on average.</summary>
    private const double SharedSlipFactor = 1.5;

    /// <summary>A whole cycle of the second band (2.3 TECU) in every second, in TECU²/s. Any more change is the ionosphere's.</summary>
    private const double MostVariancePerSecond = 2.3 * 2.3;

    /// <summary>The ionosphere's steady rate is averaged over this time.</summary>
    private const double RateSeconds = 60;

    private double lastSeconds;
    private double lastTecu;
    private double tecuPerSecond;
    private int count;
    private bool lastFaded;

    /// <summary>Takes an epoch, and gives the variance of the slips since the previous one.</summary>
    public double Add(double seconds, double tecPhase, bool faded)
    {
        double variance = 0;
        if (count > 0)
        {
            double elapsed = seconds - lastSeconds;
            double surprise = tecPhase - lastTecu - tecuPerSecond * elapsed;
            double share = Math.Clamp(elapsed / RateSeconds, 1.0 / count, 1);
            tecuPerSecond += share * surprise / elapsed;
            double most = MostVariancePerSecond * Math.Max(1, elapsed);
            variance = faded || lastFaded ? SharedSlipFactor * Math.Min(surprise * surprise, most) : 0;
        }

        count++;
        lastSeconds = seconds;
        lastTecu = tecPhase;
        lastFaded = faded;
        return variance;
    }
}
