using CodelessSdr.Signals;

namespace CodelessSdr.Monitoring;

/// <summary>
/// Whether a satellite's phase TEC fluctuates from one epoch to the next. The clock cancels in TEC, so this finds a disturbance that is
/// the same on all satellites, which their L1 phases alone would pass for the clock.
/// </summary>
internal sealed class TecRoughness
{
    private const double L1RadiansPerTecu = Math.Tau * Signal.L1Hz * Signal.L1SecondsPerTecu;

    /// <summary>Over longer epochs a quiet ionosphere bends too.</summary>
    private const double LongestIntervalSeconds = 2;

    /// <summary>A second difference has six times the variance of white noise.</summary>
    private const double SecondDifferenceGain = 6;

    /// <summary>Stated sigmas are good to about 20%, and a minute's variance to about 25%.</summary>
    private const double NoiseMargin = 3;

    /// <summary>An exponential mean with this memory is as steady as one over the indices' window.</summary>
    private const double MemorySeconds = ScintillationMeter.WindowSeconds / 2.0;

    private (int Track, double Seconds, double Tecu)? last, beforeLast;
    private double excessRadians2;

    public bool IsRough => excessRadians2 > CommonClock.QuietRadians * CommonClock.QuietRadians;

    public void Add(int track, double seconds, double tecu, double sigmaTecu)
    {
        if ((beforeLast, last) is ({ } a, { } b) && a.Track == track && b.Track == track && seconds - b.Seconds is var step
            && step <= LongestIntervalSeconds && Math.Abs(b.Seconds - a.Seconds - step) < step / 2)
        {
            double excess = Math.Pow(tecu - 2 * b.Tecu + a.Tecu, 2) / SecondDifferenceGain - NoiseMargin * sigmaTecu * sigmaTecu;
            excessRadians2 += (excess * L1RadiansPerTecu * L1RadiansPerTecu - excessRadians2) * step / MemorySeconds;
        }

        (beforeLast, last) = (last, (track, seconds, tecu));
    }
}
