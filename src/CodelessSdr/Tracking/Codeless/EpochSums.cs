using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>
/// Adds up a channel's frames over an epoch and measures them. The loops only say which cycle a tone is in: each value is the mean
/// steering plus the mean error against it, so it comes from this epoch's signal alone and its noise is independent of its neighbours'.
/// </summary>
internal sealed class EpochSums(ToneLayout layout, Peak peak, UntrackedSignalDetector stranger)
{
    /// <summary>At this signal-to-noise ratio an epoch's own amplitude is trusted as much as the channel's running one.</summary>
    private const double OwnAmplitudeSnr = 20;

    /// <summary>Above this, the delay is iterated to the epoch's own peak. Below it one linear step is less noisy.</summary>
    private const double IterateSnr = 150;

    private readonly Complex[] sumLags = new Complex[layout.Lags.Count], differenceLags = new Complex[layout.Lags.Count];
    private readonly double[] inPhase = new double[layout.Lags.Count];
    private readonly ChipClock? chipClock = layout.ChipLines ? new ChipClock(layout, peak) : null;
    private Point first, last;
    private double time, timeSquared, sumCycles, ionosphereCycles, sumCrosstalk, differenceCrosstalk;
    private bool crossing;
    private int frames;

    public void Add(ToneFrame frame, NcoState sum, NcoState difference, Complex[] sumFrame, Complex[] differenceFrame, Crosstalk onSum,
        Crosstalk onDifference)
    {
        last = new Point(frame.Seconds, sum, difference.Cycles - sum.Cycles * Channel.DifferencePerSum);
        first = frames++ == 0 ? last : first;
        double since = last.Seconds - first.Seconds;
        time += since;
        timeSquared += since * since;
        sumCycles += sum.Cycles - first.Sum.Cycles;
        ionosphereCycles += last.IonosphereCycles;

        // What is heard of a stranger includes what known neighbours leave.
        sumCrosstalk += Math.Max(onSum.Variance, stranger.Variance);
        differenceCrosstalk += Math.Max(onDifference.Variance, stranger.Variance);
        crossing |= onSum.Crossing || onDifference.Crossing || stranger.Heard;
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
        Measurement? measurement = frames >= Math.Max(neededFrames, 3) ? Measure(middleSeconds) : null;
        Array.Clear(sumLags);
        Array.Clear(differenceLags);
        chipClock?.Clear();
        time = timeSquared = sumCycles = ionosphereCycles = sumCrosstalk = differenceCrosstalk = 0;
        (frames, crossing) = (0, false);
        return measurement;
    }

    private Measurement? Measure(double middleSeconds)
    {
        Complex sum = peak.Prompt(sumLags) / frames, difference = peak.Prompt(differenceLags) / frames;
        double noise = peak.Noise / frames, own = (sum.Real + difference.Real) / 2;
        if (own < Math.Min(0.45 * peak.Amplitude, 6 * Math.Sqrt(noise)))
        {
            return null;
        }

        double snr = peak.Amplitude * peak.Amplitude / (2 * noise), trust = snr / (snr + OwnAmplitudeSnr);
        double amplitude = double.Lerp(peak.Amplitude, own, trust);
        double sumError = Math.Atan2(sum.Imaginary, double.Lerp(peak.Amplitude, sum.Real, trust)) / Math.Tau;
        double differenceError = Math.Atan2(difference.Imaginary, double.Lerp(peak.Amplitude, difference.Real, trust)) / Math.Tau;

        // From the mean over the frames to the value at the middle, along a parabola.
        double span = last.Seconds - first.Seconds, centre = time / frames, ahead = middleSeconds - first.Seconds - centre;
        double rate = (last.Sum.Hz - first.Sum.Hz) / span, hz = (last.Sum.Cycles - first.Sum.Cycles) / span + rate * (centre - span / 2);
        double steered = first.Sum.Cycles + sumCycles / frames + hz * ahead
            + rate * (ahead * ahead - timeSquared / frames + centre * centre) / 2;
        double ionosphere = ionosphereCycles / frames + (last.IonosphereCycles - first.IonosphereCycles) / span * ahead;

        double variance = noise / (amplitude * amplitude * Math.Tau * Math.Tau), crosstalkShare = 1 / (frames * Math.Max(1, span / 5));
        return new Measurement
        {
            Seconds = middleSeconds,
            T1Seconds = -(steered + sumError) / Signal.SumHz,
            T2MinusT1Seconds = sumError / Signal.SumHz - (ionosphere + differenceError) / Signal.DifferenceHz,
            T1Sigma = Math.Sqrt(variance + sumCrosstalk * crosstalkShare) / Signal.SumHz,
            T2Sigma = Math.Sqrt(variance + differenceCrosstalk * crosstalkShare) / Signal.DifferenceHz,
            DelaySeconds = Delay(sumError, differenceError, amplitude, 2 * snr > IterateSnr),
            DelaySigma = Math.Sqrt(peak.SlopeNoise / (2 * frames)) / (amplitude * peak.Sharpness) * (crossing ? Math.Sqrt(2) : 1),
            BlendTecu = Math.Sqrt(stranger.BlendDensity / (frames * layout.FrameSeconds)),
            DopplerL1Hz = (hz + rate * ahead) / Channel.SumPerL1,
            Cn0Hz = amplitude * amplitude / (2 * peak.Noise * layout.FrameSeconds),
            Crossing = crossing,
            Chip = chipClock?.Read(frames, -sumError / Signal.SumHz),
        };
    }

    /// <summary>GTR-2: where the two tones' in-phase amplitude peaks over lag.</summary>
    private double Delay(double sumError, double differenceError, double amplitude, bool iterate)
    {
        Complex sumTurn = Oscillator.Phasor(-sumError), differenceTurn = Oscillator.Phasor(-differenceError);
        for (int k = 0; k < inPhase.Length; k++)
        {
            inPhase[k] = (sumLags[k] * sumTurn + differenceLags[k] * differenceTurn).Real / (2 * frames);
        }

        double delay = peak.DelaySeconds;
        for (int step = 0; step < (iterate ? 4 : 1); step++)
        {
            delay = peak.StepTowardsCentre(inPhase, amplitude, delay);
        }

        return delay;
    }

    private readonly record struct Point(double Seconds, NcoState Sum, double IonosphereCycles);
}
