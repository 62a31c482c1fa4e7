namespace CodelessSdr.Tracking.Loops;

/// <summary>
/// Watches the phase between the bands for a step. A PLL takes a step for a lively ionosphere and follows it, but a cycle slip leaves one
/// of at least 0.11 cycle, and that shows in the second difference of short means.
/// </summary>
internal sealed class StepDetector(double frameSeconds)
{
    /// <summary>A mean is closed at this signal-to-noise ratio (0.007 cycle), or after this long.</summary>
    private const double BlockSnr = 250, LongestBlockSeconds = 1;
    public const int ShortestBlockFrames = 4;

    /// <summary>A step is at least this large, and this many times what noise and the ionosphere have lately made.</summary>
    public const double LeastCycles = 0.085;
    private const double Sigmas = 6;
    private const int Memory = 30;

    /// <summary>Every other mean is used, so that the one in which the step falls may be skipped.</summary>
    private readonly (double Seconds, double Cycles)[] means = new (double, double)[5];
    private double seconds, cycles, snr, usual;
    private int frames, blocks;

    /// <summary>Whether it has seen enough to find a step at any later time.</summary>
    public bool IsReady => blocks >= means.Length;

    /// <summary>Takes one frame's measured phase, and says whether a step is now certain.</summary>
    public bool Add(double atSeconds, double measuredCycles, double frameSnr)
    {
        (seconds, cycles, snr, frames) = (seconds + atSeconds, cycles + measuredCycles, snr + frameSnr, frames + 1);
        if (frames < ShortestBlockFrames || (snr < BlockSnr && frames * frameSeconds < LongestBlockSeconds))
        {
            return false;
        }

        Array.Copy(means, 1, means, 0, means.Length - 1);
        means[^1] = (seconds / frames, cycles / frames);
        double thermal = 6 / (2 * snr * Math.Tau * Math.Tau);
        (seconds, cycles, snr, frames) = (0, 0, 0, 0);
        if (++blocks < means.Length)
        {
            return false;
        }

        // Across a fade the newest mean is far from the others, and the line through them is that much less sure.
        double reach = (means[4].Seconds - means[2].Seconds) / (means[2].Seconds - means[0].Seconds);
        double step = (means[4].Cycles - means[2].Cycles - reach * (means[2].Cycles - means[0].Cycles)) / Math.Max(1, reach * reach);
        bool stepped = Math.Abs(step) > Math.Max(LeastCycles, Sigmas * Math.Sqrt(Math.Max(usual, thermal)));
        usual += (Math.Min(step * step, 9 * Math.Max(usual, thermal)) - usual) / Math.Min(blocks - means.Length + 1, Memory);
        return stepped;
    }
}
