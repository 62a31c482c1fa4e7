namespace CodelessSdr.Tracking.Loops;

/// <summary>
/// Watches for a step in the seconds that a <see cref="StepDetector"/> needs to get ready, which on a noisy clock is most of a blind
/// track's life. It takes the first difference of short means, and so depends on the rate that the search found.
/// </summary>
/// <param name="frameSeconds">The length of a frame.</param>
/// <param name="hz">The rate of the phase between the bands.</param>
internal sealed class EarlyStepDetector(double frameSeconds, double hz)
{
    /// <summary>With this signal-to-noise ratio in each mean, the least step is over five standard deviations.</summary>
    private const double BlockSnr = 50;

    /// <summary>Over longer means, an error of 0.05 Hz in the rate would make up much of a step. So weak signals are not judged.</summary>
    private const double LongestBlockSeconds = 0.3;

    /// <summary>Two means before a step, the one in which it falls, and two after.</summary>
    private readonly double[] means = new double[5];
    private double cycles, snr;
    private int frames, blocks;

    /// <inheritdoc cref="StepDetector.Add"/>
    public bool Add(double atSeconds, double measuredCycles, double frameSnr)
    {
        (cycles, snr, frames) = (cycles + measuredCycles - hz * atSeconds, snr + frameSnr, frames + 1);
        if (snr < BlockSnr || frames < StepDetector.ShortestBlockFrames)
        {
            return false;
        }

        Array.Copy(means, 1, means, 0, means.Length - 1);
        (means[^1], blocks) = (cycles / frames, frames * frameSeconds > LongestBlockSeconds ? 0 : blocks + 1);
        (cycles, snr, frames) = (0, 0, 0);
        return blocks >= means.Length && Math.Abs(means[4] + means[3] - means[1] - means[0]) / 2 > StepDetector.LeastCycles;
    }
}
