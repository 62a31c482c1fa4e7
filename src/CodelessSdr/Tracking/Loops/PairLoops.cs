using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Loops;

/// <summary>
/// The loops of an aided channel. The master's carrier aids all three, so they follow only the ionosphere and any LO error: a PLL
/// on L2's phase, and a DLL on each band's code. Each measurement is the loop's state plus the frame's own discriminator.
/// </summary>
internal sealed class PairLoops
{
    /// <summary>A channel ends below this C/N0. At that level a second of phase has a standard deviation of 0.3 rad.</summary>
    private const double WeakestCn0Hz = 5;

    /// <summary>The DLLs pull in over these frames, which are not measured.</summary>
    private const int PullInFrames = 3;

    /// <summary>The noise is averaged over this long, and is known after this many frames.</summary>
    private const double NoiseSeconds = 8;
    private const int LeastNoiseFrames = 5;

    /// <summary>The amplitude is averaged to this signal-to-noise ratio, over at least five frames.</summary>
    private const double AmplitudeSnr = 100, MostAmplitudeGain = 0.2;

    /// <summary>Below this signal-to-noise ratio a frame's arctangent has outliers.</summary>
    private const double ArctangentSnr = 15;

    /// <summary>
    /// The lock detector is Page's test on the in-phase part, with under one false alarm a week. It expects a share of the usual amplitude,
    /// but no more than an ample C/N0 gives, so that a strong signal may scintillate. One frame alone cannot raise the alarm.
    /// </summary>
    private const double Alarm = 16, MostPerFrame = 7, ExpectedShare = 0.7, AmpleCn0Hz = 150;

    /// <summary>
    /// The same test looks for a step of the delay beyond a quarter of a sample, or this if it is more, as when one band loses a sample.
    /// It begins once the DLLs have had so many frames and such a signal-to-noise ratio to settle.
    /// </summary>
    private const double LeastDelayStepSeconds = 10e-9, SettledFrames = 20, SettledSnr = 100;

    /// <summary>The PLL starts with at most this uncertainty in frequency, and this in its rate, in Hz/s.</summary>
    private const double MostSigmaHz = 10, RateSigma = 0.03;

    /// <summary>At 0.25 Hz a DLL lags an LO error of 20 Hz by 13 ns, which is still on its discriminator's slope.</summary>
    private static readonly Dll CodeDll = new(WidestHz: 25, NarrowestHz: 0.25, MemoryShare: 0.5);

    private readonly ChannelId id;
    private readonly double frameSeconds, delayStepSeconds;
    private readonly int searchFrames;
    private readonly CodeLoop l1, l2;
    private readonly StepDetector steps;
    private AdaptivePll pll;
    private MasterMeasurement ca;
    private Replica replica;
    private (double Cycles, double DelaySeconds) previous;
    private Cusum absent;
    private Cusum later;
    private Cusum earlier;
    private double amplitude;
    private double codeLessCarrier;
    private double phaseNoise = 0.5;
    private double delayNoise;
    private int frames;

    /// <summary>Starts from what a search found, in the frame that it found it in.</summary>
    public PairLoops(ChannelId id, CodeDetection found, MasterMeasurement ca, double seconds, CorrelatorShape shape, double frameSeconds)
    {
        (this.id, this.ca, this.frameSeconds, searchFrames) = (id, ca, frameSeconds, found.Frames);
        (l1, l2, steps) = (new CodeLoop(shape, frameSeconds), new CodeLoop(shape, frameSeconds), new StepDetector(frameSeconds));
        (PeriodZero, amplitude) = (found.Cell.PeriodZero, Math.Sqrt(found.Snr / found.Frames));
        delayStepSeconds = Math.Max(LeastDelayStepSeconds, shape.SampleSeconds / 4);
        replica = Replica.From(ca, id.Technique, PeriodZero, found.Cell.DelaySeconds);
        codeLessCarrier = Math.IEEERemainder(seconds - replica.Seconds + ca.Carrier.Cycles / Signal.L1Hz, Signal.Millisecond);

        // The errors of a line fitted to the search's phases, at its end.
        double sigma = 1 / Math.Sqrt(found.Snr);
        pll = new AdaptivePll(
            new Chirp(found.L2.Cycles, found.L2.Hz, 0),
            new Chirp(
                2 * sigma / Math.Tau, found.Frames == 1 ? MostSigmaHz : Math.Min(sigma / (found.Frames * frameSeconds), MostSigmaHz),
                RateSigma));
    }

    /// <summary>The millisecond of the week at C/A's code period zero.</summary>
    public long PeriodZero { get; }

    /// <summary>The running mean of the carrier's amplitude.</summary>
    public double Amplitude => amplitude;

    /// <summary>Moves on to the next frame, and gives the replica for it.</summary>
    public Replica Steer(MasterMeasurement now)
    {
        pll.Predict(frameSeconds);
        double seconds = replica.Seconds + frameSeconds + (now.Carrier.Cycles - ca.Carrier.Cycles) / Signal.L1Hz;
        double whole = Math.Floor(seconds / Signal.Millisecond);
        Replica aided = Replica.From(ca = now, id.Technique, PeriodZero, replica.DelaySeconds);
        return replica = aided with
        {
            Millisecond = replica.Millisecond + (long)whole,
            Seconds = seconds - whole * Signal.Millisecond,
            L2 = aided.L2 + pll.State.NcoState,
        };
    }

    /// <summary>Steps the loops with the sums of the replica last given, and measures that frame.</summary>
    public PairMeasurement Update(PairSums sums)
    {
        bool settled = ++frames > PullInFrames;
        double snr = amplitude * amplitude / sums.Noise;
        double gain =
            Math.Max(1.0 / (Math.Min(searchFrames, AmplitudeSnr / snr) + frames), Math.Min(snr / AmplitudeSnr, MostAmplitudeGain));
        double cycles = pll.State.Cycles + (snr > ArctangentSnr ? sums.Carrier.Phase : sums.Carrier.Imaginary / amplitude) / Math.Tau;
        double l1Error = l1.Discriminate(sums.L1, gain, settled), l2Error = l2.Discriminate(sums.L2, gain, settled);
        double delay = replica.DelaySeconds + l2Error - l1Error;

        // The noise is kept as it is before the division by amplitude and slope, so that a fade shows in the variances at once.
        double phaseScale = Math.Sqrt(sums.Noise) / (Math.Tau * amplitude);
        double delayScale = Math.Sqrt(sums.Noise) * double.Hypot(1 / l1.Slope, 1 / l2.Slope);
        MeasureNoise((cycles - previous.Cycles - pll.State.Hz * frameSeconds) / phaseScale, (delay - previous.DelaySeconds) / delayScale);
        previous = (cycles, delay);

        Replica onCa = Replica.From(ca, id.Technique, PeriodZero, 0);
        double cn0Hz = snr / frameSeconds;
        var measured = new PairMeasurement(id, ca)
        {
            Settled = settled,
            PeriodZero = PeriodZero,
            End = DelayStepped(l2Error - l1Error, delayNoise * delayScale * delayScale, snr)
                ? TrackEnd.DelayStep
                : ReasonToEnd(sums, cycles, snr, settled),
            SecondCycles = cycles,
            PhaseVariance = phaseNoise * phaseScale * phaseScale,
            DelaySeconds = delay,
            DelayVariance = frames > PullInFrames + LeastNoiseFrames ? delayNoise * delayScale * delayScale : double.NaN,
            CodeLessCarrierSeconds = codeLessCarrier + l1Error,
            FirstLessMasterSeconds = (onCa.Millisecond - replica.Millisecond) * Signal.Millisecond + onCa.Seconds - replica.Seconds + l1Error,
            Cn0Hz = cn0Hz,
            SecondCn0Hz = cn0Hz,
            Intensity = sums.Carrier.Power() - sums.Noise,
        };

        pll.Update(cycles, measured.PhaseVariance, frameSeconds);
        StepCodeLoops(l1.Limit(l1Error, snr), l2.Limit(l2Error, snr), snr);
        amplitude += gain * (sums.Carrier.Real - amplitude);
        return measured;
    }

    /// <summary>White noise has half the variance of its steps.</summary>
    private void MeasureNoise(double phaseStep, double delayStep)
    {
        if (frames > PullInFrames + 1)
        {
            double count = Math.Min(frames - PullInFrames - 1, NoiseSeconds / frameSeconds);
            phaseNoise += (phaseStep * phaseStep / 2 - phaseNoise) / (count + LeastNoiseFrames);
            delayNoise += (delayStep * delayStep / 2 - delayNoise) / count;
        }
    }

    private void StepCodeLoops(double l1Error, double l2Error, double snr)
    {
        // A weak signal's loops start as narrow as if they had already averaged to a signal-to-noise ratio of 5.
        double age = (frames + 5 / snr) * frameSeconds;
        double first = CodeDll.Correction(l1Error, age, frameSeconds), second = CodeDll.Correction(l2Error, age, frameSeconds);
        codeLessCarrier += first;
        replica = replica with { Seconds = replica.Seconds - first, DelaySeconds = replica.DelaySeconds + second - first };
    }

    private bool DelayStepped(double errorSeconds, double variance, double snr)
    {
        double Evidence(double error) => Math.Min(2 * delayStepSeconds * (error - delayStepSeconds) / variance, MostPerFrame);
        if (frames > SettledFrames && frames * snr > SettledSnr)
        {
            later.Add(Evidence(errorSeconds));
            earlier.Add(Evidence(-errorSeconds));
        }

        return Math.Max(later.Sum, earlier.Sum) > Alarm;
    }

    private TrackEnd? ReasonToEnd(PairSums sums, double cycles, double snr, bool settled)
    {
        double expected = Math.Min(ExpectedShare * amplitude, Math.Sqrt(sums.Noise * AmpleCn0Hz * frameSeconds));
        absent.Add(Math.Min(expected * (expected - 2 * sums.Carrier.Real) / sums.Noise, MostPerFrame));
        return !(absent.Sum < Alarm) ? TrackEnd.LostLock
            : amplitude <= 0 || snr < WeakestCn0Hz * frameSeconds ? TrackEnd.WeakSignal
            : settled && steps.Add(frames * frameSeconds, cycles, Math.Min(snr, 0.5 * snr / phaseNoise)) ? TrackEnd.PhaseStep
            : null;
    }
}
