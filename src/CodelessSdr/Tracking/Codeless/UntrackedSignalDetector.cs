using System.Numerics;
using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>
/// Detects a satellite at nearly the same Doppler that no channel follows, such as one that has risen too near to be found. Fading moves
/// both tones' amplitudes alike. An interferer beats with each tone at a rate of its own, so it makes them differ, and it disturbs their
/// phases by as much as it does their amplitudes.
/// </summary>
internal sealed class UntrackedSignalDetector(double frameSeconds, CorrelationPeak peak)
{
    /// <summary>The imbalance is smoothed over this long, which passes the beats that an epoch's mean does not remove.</summary>
    private const double SmoothSeconds = 0.4;

    /// <summary>From this signal-to-noise ratio a frame's magnitude is its amplitude, whatever a clock does to its phase.</summary>
    private const double MagnitudeSnr = 3;

    /// <summary>Clock jitter and the dumps' droop weaken the sum tone alone, by up to this share.</summary>
    private const double UsualImbalance = 0.05;

    /// <summary>Page's cumulative test is for a variance this many times the usual, and raises the alarm at this log likelihood.</summary>
    private const double VarianceRatio = 5, Alarm = 10;

    /// <summary>The beat's power is a share of the tones', averaged over this long. An interferer 6 dB down makes the second.</summary>
    private const double PowerSeconds = 10, ExpectedPower = 0.125;

    /// <summary>
    /// An interferer may have captured the loops if it beats with this power, or has raised the amplitude by this factor.
    /// </summary>
    private const double MostPower = 0.2, MostGrowth = 1.6;

    /// <summary>Two satellites' delays differ by about this much TEC, and a mix of them holds for about this long.</summary>
    private const double ApartTecu = 40, MixSeconds = 100;

    private Cusum evidence;
    private double imbalance, power, calmAmplitude = peak.Amplitude;

    public bool Detected { get; private set; }

    /// <summary>What it adds to a tone's phase error, in cycles².</summary>
    public double Variance => DetectedPower / (Math.Tau * Math.Tau);

    /// <summary>The error from its delay mixing with the channel's, as white noise that misleads a mean as much, in TECU² s.</summary>
    public double DelayErrorDensity => Math.Pow(ApartTecu * DetectedPower, 2) * MixSeconds;

    public bool Overwhelming => Detected && (power > MostPower || peak.Amplitude > MostGrowth * calmAmplitude);

    private double DetectedPower => Detected ? Math.Max(power, 0) : 0;

    /// <summary>Takes an interferer to be there until the signal shows otherwise.</summary>
    public void Expect()
    {
        evidence.Add(Alarm, ceiling: Alarm);
        power = ExpectedPower;
        Detected = true;
    }

    /// <summary>Takes one frame of the two tones, against their NCOs.</summary>
    public void Add(Complex sum, Complex difference)
    {
        double apart = peak.FrameSnr > MagnitudeSnr ? difference.Magnitude - sum.Magnitude : difference.Real - sum.Real;
        double gain = frameSeconds / SmoothSeconds, noise = gain / (2 * peak.FrameSnr);
        imbalance += gain * (apart / peak.Amplitude - imbalance);
        double squared = imbalance * imbalance, usual = noise + UsualImbalance * UsualImbalance;

        // The smoothed imbalance gives one independent value in two time constants.
        double logLikelihood = (squared / usual * (1 - 1 / VarianceRatio) - Math.Log(VarianceRatio)) / 2;
        evidence.Add(gain / 2 * logLikelihood, ceiling: Alarm);
        power += (squared - noise - power) * frameSeconds / PowerSeconds;
        Detected = evidence.Sum == Alarm || (Detected && evidence.Sum > 0);
        calmAmplitude += evidence.Sum == 0 ? (peak.Amplitude - calmAmplitude) * frameSeconds / PowerSeconds : 0;
    }
}
