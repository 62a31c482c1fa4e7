using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>
/// Adds up a channel's frames over an epoch and measures them. The loops only say which cycle a tone is in: each value is the mean
/// NCO phase plus the mean error against it, so it comes from this epoch's signal alone and its noise is independent of its neighbours'.
/// </summary>
internal sealed class EpochSums(FrameLayout layout, CorrelationPeak peak, UntrackedSignalDetector untracked)
{
    /// <summary>At this signal-to-noise ratio an epoch's own amplitude is trusted as much as the channel's running one.</summary>
    private const double OwnAmplitudeSnr = 20;

    /// <summary>Above this, the delay is iterated to the epoch's own peak. Below it one linear step is less noisy.</summary>
    private const double IterateSnr = 150;

    /// <summary>The tones were there if the epoch has this share of their usual amplitude, or so many standard deviations.</summary>
    private const double PresentShare = 0.45, PresentSigmas = 6;

    /// <summary>Crosstalk averages down only over epochs longer than this.</summary>
    private const double CrosstalkSeconds = 5;

    private readonly Complex[] sumLags = new Complex[layout.Lags.Count], differenceLags = new Complex[layout.Lags.Count];
    private readonly double[] inPhase = new double[layout.Lags.Count];
    private readonly ChipClock? chipClock = layout.ChipLines ? new ChipClock(layout, peak) : null;
    private PhaseAverage sumNco, ionosphereNco;
    private double sumCrosstalk, differenceCrosstalk;
    private bool crossing;

    private int Frames => sumNco.Frames;

    public void Add(Frame frame, NcoState sum, NcoState difference, Complex[] sumFrame, Complex[] differenceFrame, Crosstalk onSum,
        Crosstalk onDifference)
    {
        sumNco.Add(frame.Seconds, sum);
        ionosphereNco.Add(frame.Seconds, new NcoState(difference.Cycles - sum.Cycles * Tones.DifferencePerSum, 0));

        // What is measured of an untracked satellite includes what the tracked ones leave.
        sumCrosstalk += Math.Max(onSum.Variance, untracked.Variance);
        differenceCrosstalk += Math.Max(onDifference.Variance, untracked.Variance);
        crossing |= onSum.Crossing || onDifference.Crossing || untracked.Detected;
        for (int k = 0; k < sumLags.Length; k++)
        {
            sumLags[k] += sumFrame[k];
            differenceLags[k] += differenceFrame[k];
        }

        chipClock?.Add(frame, sum, difference);
    }

    /// <summary>
    /// Measures at an instant and starts afresh. Gives null if fewer frames came than needed, or the tones were not in them.
    /// </summary>
    public Measurement? Close(double middleSeconds, int neededFrames)
    {
        Measurement? measurement = Frames >= Math.Max(neededFrames, Measurement.LeastFrames) ? Measure(middleSeconds) : null;
        Array.Clear(sumLags);
        Array.Clear(differenceLags);
        chipClock?.Clear();
        (sumNco, ionosphereNco, sumCrosstalk, differenceCrosstalk, crossing) = (default, default, 0, 0, false);
        return measurement;
    }

    private Measurement? Measure(double middleSeconds)
    {
        Complex sum = peak.Prompt(sumLags) / Frames, difference = peak.Prompt(differenceLags) / Frames;
        double noise = peak.Noise / Frames, own = (sum.Real + difference.Real) / 2;
        if (own < Math.Min(PresentShare * peak.Amplitude, PresentSigmas * Math.Sqrt(noise)))
        {
            return null;
        }

        double snr = peak.Amplitude * peak.Amplitude / (2 * noise), trust = snr / (snr + OwnAmplitudeSnr);
        double amplitude = double.Lerp(peak.Amplitude, own, trust);
        double sumError = Math.Atan2(sum.Imaginary, double.Lerp(peak.Amplitude, sum.Real, trust)) / Math.Tau;
        double differenceError = Math.Atan2(difference.Imaginary, double.Lerp(peak.Amplitude, difference.Real, trust)) / Math.Tau;

        NcoState steered = sumNco.At(middleSeconds);
        double ionosphere = ionosphereNco.At(middleSeconds).Cycles, variance = noise / (amplitude * amplitude * Math.Tau * Math.Tau);
        double crosstalkShare = 1 / (Frames * Math.Max(1, sumNco.SpanSeconds / CrosstalkSeconds));
        double t1Sigma = Math.Sqrt(variance + sumCrosstalk * crosstalkShare) / Signal.SumHz;
        double t2Sigma = Math.Sqrt(variance + differenceCrosstalk * crosstalkShare) / Signal.DifferenceHz;
        var tones = new ToneTimes(
            -(steered.Cycles + sumError) / Signal.SumHz,
            sumError / Signal.SumHz - (ionosphere + differenceError) / Signal.DifferenceHz,
            t1Sigma,
            t2Sigma,
            chipClock?.Read(Frames, -sumError / Signal.SumHz));
        return new Measurement
        {
            Technique = Technique.Codeless,
            Seconds = middleSeconds,
            Frames = Frames,
            Signals = SignalPair.P1P2,
            Tones = tones,
            TecPhase = tones.TecPhase,
            TecPhaseSigma = double.Hypot(t1Sigma, t2Sigma) / Signal.ToneSecondsPerTecu,
            DelaySeconds = Delay(sumError, differenceError, amplitude, 2 * snr > IterateSnr),
            DelaySigma = Math.Sqrt(peak.SlopeNoise / (2 * Frames)) / (amplitude * peak.Sharpness) * (crossing ? Math.Sqrt(2) : 1),
            CrosstalkTecu = Math.Sqrt(untracked.DelayErrorDensity / (Frames * layout.FrameSeconds)),
            DopplerL1Hz = steered.Hz / Tones.SumPerL1,
            Cn0Hz = amplitude * amplitude / (2 * peak.Noise * layout.FrameSeconds),
            Crossing = crossing,
        };
    }

    /// <summary>GTR-2: where the two tones' in-phase amplitude peaks over lag.</summary>
    private double Delay(double sumError, double differenceError, double amplitude, bool iterate)
    {
        Complex sumTurn = Oscillator.Phasor(-sumError), differenceTurn = Oscillator.Phasor(-differenceError);
        for (int k = 0; k < inPhase.Length; k++)
        {
            inPhase[k] = (sumLags[k] * sumTurn + differenceLags[k] * differenceTurn).Real / (2 * Frames);
        }

        double delay = peak.DelaySeconds;
        for (int step = 0; step < (iterate ? 4 : 1); step++)
        {
            delay = peak.StepTowardsCentre(inPhase, amplitude, delay);
        }

        return delay;
    }
}
