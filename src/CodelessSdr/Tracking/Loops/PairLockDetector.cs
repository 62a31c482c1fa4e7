using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Loops;

/// <summary>Decides when an aided channel ends: by Page's test on its in-phase part and on its delay, and by steps of its phase.</summary>
/// <param name="frameSeconds">The length of a frame.</param>
/// <param name="sampleSeconds">The time between the samples.</param>
internal sealed class PairLockDetector(double frameSeconds, double sampleSeconds)
{
    /// <summary>A channel ends below this C/N0. At that level a second of phase has a standard deviation of 0.3 rad.</summary>
    private const double WeakestCn0Hz = 5;

    /// <summary>The log likelihood ratio that raises an alarm, falsely under once a week.</summary>
    private const double Alarm = 16;

    /// <summary>One frame alone cannot raise it.</summary>
    private const double MostPerFrame = 7;

    /// <summary>The test expects this share of the usual amplitude.</summary>
    private const double ExpectedShare = 0.7;

    /// <summary>It expects no more than this C/N0 gives, so that a strong signal may scintillate.</summary>
    private const double AmpleCn0Hz = 150;

    /// <summary>A frame with this much power over the noise has some signal in it, wherever its phase lies.</summary>
    private const double PresentPower = 4;

    /// <summary>A step of the delay is looked for beyond a quarter of a sample, or beyond this if it is more.</summary>
    private const double LeastDelayStepSeconds = 10e-9;

    /// <summary>That test begins once the DLLs have had so many frames to settle.</summary>
    private const int SettledFrames = 20;

    /// <summary>They must also have added up to this signal-to-noise ratio.</summary>
    private const double SettledSnr = 100;

    private readonly double delayStepSeconds = Math.Max(LeastDelayStepSeconds, sampleSeconds / 4);
    private StepDetector? steps;
    private Cusum absent;
    private Cusum later;
    private Cusum earlier;

    /// <summary>Whether nothing has spoken against the lock, and a frame still has a signal, as it has on the way into a fade.</summary>
    public bool IsConfident(in PairSums sums) =>
        Math.Max(absent.Sum, Math.Max(later.Sum, earlier.Sum)) < Alarm / 2 && sums.Carrier.Power() > PresentPower * sums.Noise;

    /// <summary>In a fade the tests of the phase mean nothing, and start afresh after it.</summary>
    public TrackEnd? InFade(bool gone)
    {
        absent = default;
        steps = null;
        return gone ? TrackEnd.LongFade : null;
    }

    /// <summary>Whether the delay has stepped, as it does when one band loses a sample.</summary>
    public bool DelayStepped(double errorSeconds, double variance, double snr, int frames)
    {
        double Evidence(double error) => Math.Min(2 * delayStepSeconds * (error - delayStepSeconds) / variance, MostPerFrame);
        if (frames > SettledFrames && frames * snr > SettledSnr)
        {
            later.Add(Evidence(errorSeconds));
            earlier.Add(Evidence(-errorSeconds));
        }

        return Math.Max(later.Sum, earlier.Sum) > Alarm;
    }

    /// <param name="sums">The frame.</param>
    /// <param name="amplitude">The running amplitude.</param>
    /// <param name="cycles">The measured phase, once the loops have settled.</param>
    /// <param name="thermalShare">The share of that phase's noise that is thermal.</param>
    /// <param name="frames">The channel's age.</param>
    public TrackEnd? ReasonToEnd(in PairSums sums, double amplitude, double? cycles, double thermalShare, int frames)
    {
        double snr = amplitude * amplitude / sums.Noise;
        double expected = Math.Min(ExpectedShare * amplitude, Math.Sqrt(sums.Noise * AmpleCn0Hz * frameSeconds));
        absent.Add(Math.Min(expected * (expected - 2 * sums.Carrier.Real) / sums.Noise, MostPerFrame));
        steps ??= new StepDetector(frameSeconds);
        return !(absent.Sum < Alarm) ? TrackEnd.LostLock
            : amplitude <= 0 || snr < WeakestCn0Hz * frameSeconds ? TrackEnd.WeakSignal
            : cycles is double phase && steps.Add(frames * frameSeconds, phase, thermalShare * snr) ? TrackEnd.PhaseStep
            : null;
    }
}
