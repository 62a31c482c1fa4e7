using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>What a channel has learnt of its satellite's peak over lag: where it is, how high, how sharp, and how noisy.</summary>
internal sealed class CorrelationPeak
{
    /// <summary>The signal-to-noise ratios over which the height and the shape are averaged.</summary>
    private const double HeightSnr = 60, ShapeSnr = 300;

    /// <summary>The nominal shape counts as much as a measured one of this signal-to-noise ratio.</summary>
    private const double NominalShapeSnr = 60;

    /// <summary>A front end that is flat to half the rate gives a peak this much sharper than the nominal one. More is noise.</summary>
    private const double SharpestOverNominal = 1.25;

    /// <summary>
    /// The noise that a search measured counts for the first number of frames. In a strong signal it counts for few, because the search
    /// takes in the code's own fluctuation, which does not disturb the phase, and leaves out the clock's, which does.
    /// </summary>
    private const int SearchFrames = 200, StrongSearchFrames = 4;
    private const double StrongFrameSnr = 50;

    /// <summary>The noise is averaged over the first time, and the weights follow the peak at intervals of the second.</summary>
    private const double NoiseSeconds = 10, RefreshSeconds = 0.25;

    private readonly LagWindow lags;
    private readonly double frameSeconds;
    private readonly double[] profile, weights, slopes;
    private readonly NoiseEstimator promptNoise, slopeNoise;
    private double shapeFrames, sinceRefresh;

    public CorrelationPeak(FrameLayout layout, Detection found, LagProfile first)
    {
        (lags, frameSeconds) = (layout.Lags, layout.FrameSeconds);
        (profile, weights, slopes) = ([.. first.InPhase], new double[lags.Count], new double[lags.Count]);
        (Amplitude, DelaySeconds, shapeFrames) = (found.Amplitude, first.DelaySeconds, first.Frames);

        int memory = (int)(NoiseSeconds / frameSeconds);
        bool strong = found.Amplitude * found.Amplitude > 2 * StrongFrameSnr * found.Noise;
        promptNoise = new NoiseEstimator(memory, found.Noise, strong ? StrongSearchFrames : SearchFrames);
        slopeNoise = new NoiseEstimator(4 * memory, 0, 0);
        Refresh();
    }

    /// <summary>The mean in-phase amplitude at each lag.</summary>
    public ReadOnlySpan<double> Profile => profile;

    /// <summary>The lags of <see cref="Profile"/>.</summary>
    public LagWindow Lags => lags;

    /// <summary>The mean amplitude of <see cref="Prompt"/>.</summary>
    public double Amplitude { get; private set; }

    /// <summary>The variance of the real or imaginary part of one frame's <see cref="Prompt"/>.</summary>
    public double Noise => Math.Max(promptNoise.Variance, 1e-30);

    /// <summary>The same for the lags weighted by the peak's slope.</summary>
    public double SlopeNoise => slopeNoise.Variance;

    /// <summary>Where the peak has lately been.</summary>
    public double DelaySeconds { get; private set; }

    /// <summary>How fast the slope-weighted amplitude grows away from the peak, per second and unit amplitude.</summary>
    public double Sharpness { get; private set; }

    public double FrameSnr => Amplitude * Amplitude / (2 * Noise);

    public double Cn0Hz => FrameSnr / frameSeconds;

    /// <summary>A tone's amplitude from all lags.</summary>
    public Complex Prompt(ReadOnlySpan<Complex> tone) => Sums.Weigh(tone, weights);

    /// <summary>Learns from one frame of both tones, which the steering has turned onto the real axis.</summary>
    public void Add(ReadOnlySpan<Complex> sum, ReadOnlySpan<Complex> difference, Complex sumPrompt, Complex differencePrompt)
    {
        // The difference tone's phase is eight times steadier than the sum's, so its quadrature part is the cleaner noise.
        promptNoise.Add(0, differencePrompt.Imaginary);
        Complex sumSlope = Sums.Weigh(sum, slopes), differenceSlope = Sums.Weigh(difference, slopes);
        slopeNoise.Add(0, sumSlope.Real);
        slopeNoise.Add(1, sumSlope.Imaginary);
        slopeNoise.Add(2, differenceSlope.Real);
        slopeNoise.Add(3, differenceSlope.Imaginary);

        double snr = FrameSnr;
        Amplitude += Math.Min(snr / HeightSnr, 0.1) * ((sumPrompt.Real + differencePrompt.Real) / 2 - Amplitude);
        shapeFrames = Math.Min(shapeFrames + 1, Math.Max(ShapeSnr / snr, RefreshSeconds / frameSeconds));
        for (int k = 0; k < profile.Length; k++)
        {
            profile[k] += ((sum[k].Real + difference[k].Real) / 2 - profile[k]) / shapeFrames;
        }

        if ((sinceRefresh += frameSeconds) >= RefreshSeconds)
        {
            Refresh();
        }
    }

    /// <summary>One Newton step from a delay towards the centre of a profile of some amplitude.</summary>
    public double StepTowardsCentre(ReadOnlySpan<double> inPhase, double amplitude, double delaySeconds) =>
        delaySeconds - lags.Weigh(inPhase, lags.Shape.Slope, delaySeconds) / (amplitude * Sharpness);

    private void Refresh()
    {
        sinceRefresh = 0;
        lags.Fill(lags.Shape.Peak, DelaySeconds, weights);
        double nominal = -lags.Weigh(weights, lags.Shape.Curvature, DelaySeconds) / lags.Weigh(weights, lags.Shape.Peak, DelaySeconds);
        double height = lags.Weigh(profile, lags.Shape.Peak, DelaySeconds);
        double measured = height > 0 ? -lags.Weigh(profile, lags.Shape.Curvature, DelaySeconds) / height : nominal;
        double snr = height * height * shapeFrames / Noise;
        Sharpness = Math.Clamp(double.Lerp(nominal, measured, snr / (snr + NominalShapeSnr)), nominal / 100, SharpestOverNominal * nominal);
        if (height > 0)
        {
            double most = 0.5 / Math.Sqrt(Sharpness);
            DelaySeconds += Math.Clamp(StepTowardsCentre(profile, height, DelaySeconds) - DelaySeconds, -most, most);
        }

        lags.Fill(lags.Shape.Peak, DelaySeconds, weights);
        lags.Fill(lags.Shape.Slope, DelaySeconds, slopes);
    }
}
