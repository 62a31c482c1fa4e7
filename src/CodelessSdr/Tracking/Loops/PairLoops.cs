using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Loops;

/// <summary>
/// The loops of an aided channel. The master's carrier aids all three, so they follow only the ionosphere and any LO error: a PLL on the
/// second carrier, and a DLL on each band's code. Each measurement is the loop's state plus the frame's own discriminator.
/// </summary>
internal sealed class PairLoops
{
    /// <summary>The DLLs pull in over these frames, which are not measured.</summary>
    private const int PullInFrames = 3;

    /// <summary>The noise is averaged over this long.</summary>
    private const double NoiseSeconds = 8;

    /// <summary>It is known after this many frames.</summary>
    private const int LeastNoiseFrames = 5;

    /// <summary>The amplitude is averaged to this signal-to-noise ratio.</summary>
    private const double AmplitudeSnr = 100;

    /// <summary>It is averaged over at least five frames.</summary>
    private const double MostAmplitudeGain = 0.2;

    /// <summary>Below this signal-to-noise ratio a frame's arctangent has outliers.</summary>
    private const double ArctangentSnr = 15;

    /// <summary>The PLL starts with at most this uncertainty in frequency.</summary>
    private const double MostSigmaHz = 10;

    /// <summary>The uncertainty of its rate, in Hz/s.</summary>
    private const double RateSigma = 0.03;

    /// <summary>A weak signal's DLLs start as narrow as if they had already averaged to this signal-to-noise ratio, on P(Y).</summary>
    private const double StartSnr = 5;

    /// <summary>The same on open codes, whose search has found the tops of the peaks.</summary>
    private const double OpenStartSnr = 100;

    /// <summary>At 0.25 Hz a DLL follows the ionosphere with no lag to speak of.</summary>
    private static readonly Dll CodeDll = new(WidestHz: 25, NarrowestHz: 0.25, MemoryShare: 0.5);

    private readonly ChannelId id;
    private readonly double frameSeconds;
    private readonly int searchFrames;
    private readonly CodeLoop l1;
    private readonly CodeLoop l2;
    private readonly PairLockDetector detector;
    private AdaptivePll pll;
    private FadeDetector fades;
    private CodeDrift drift;
    private MasterMeasurement master;
    private Replica replica;
    private (double Cycles, double DelaySeconds) previous;
    private double codeLessCarrier;
    private double phaseNoise = 0.5;
    private double delayNoise;
    private int frames;

    /// <summary>Starts from what a search found, in the frame that it found it in.</summary>
    public PairLoops(
        ChannelId id, CodeDetection found, MasterMeasurement master, double seconds, (CorrelatorShape L1, CorrelatorShape L2) shapes,
        double frameSeconds)
    {
        this.id = id;
        this.master = master;
        this.frameSeconds = frameSeconds;
        searchFrames = found.Frames;
        l1 = new CodeLoop(shapes.L1, frameSeconds);
        l2 = new CodeLoop(shapes.L2, frameSeconds);
        detector = new PairLockDetector(frameSeconds, shapes.L2.SampleSeconds);
        fades = new FadeDetector(found.Snr / found.Frames, frameSeconds);
        drift = new CodeDrift(shapes.L1.SpacingSeconds);
        PeriodZero = found.Cell.PeriodZero;
        Amplitude = Math.Sqrt(found.Snr / found.Frames);
        replica = found.Cell.Replica(master, id.Technique, 0) with { Step = SearchStep.Done };
        codeLessCarrier = Math.IEEERemainder(seconds - replica.Seconds + master.Carrier.Cycles / Signal.L1Hz, Signal.Millisecond);

        // The errors of a line fitted to the search's phases, at its end.
        double sigma = 1 / Math.Sqrt(found.Snr);
        double sigmaHz = found.Frames == 1 ? MostSigmaHz : Math.Min(sigma / (found.Frames * frameSeconds), MostSigmaHz);
        pll = new AdaptivePll(new Chirp(found.L2.Cycles, found.L2.Hz, 0), new Chirp(2 * sigma / Math.Tau, sigmaHz, RateSigma));
    }

    /// <summary>The millisecond of the week at which the master's count began.</summary>
    public long PeriodZero { get; }

    /// <summary>The running mean of the carrier's amplitude.</summary>
    public double Amplitude { get; private set; }

    /// <summary>Whether either band scintillates deeply.</summary>
    public bool Fading => fades.Fading || master.Fading;

    /// <summary>Moves on to the next frame, and gives the replica for it.</summary>
    public Replica Steer(MasterMeasurement now)
    {
        pll.Predict(frameSeconds);
        double seconds = replica.Seconds + frameSeconds + (now.Carrier.Cycles - master.Carrier.Cycles) / Signal.L1Hz;
        double whole = Math.Floor(seconds / Signal.Millisecond);
        master = now;
        Replica aided = Replica.From(master, id.Technique, PeriodZero, replica.DelaySeconds);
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
        double intensity = sums.Carrier.Power() - sums.Noise;
        if (master.Fading)
        {
            fades.Hold();
        }

        double snr = Amplitude * Amplitude / sums.Noise;
        fades.Add(intensity / sums.Noise, settled && detector.IsConfident(sums));
        double gain = AmplitudeGain(snr);
        double weight = Math.Min(fades.Weight, master.Weight);
        double cycles = pll.State.Cycles + (snr > ArctangentSnr ? sums.Carrier.Phase : sums.Carrier.Imaginary / Amplitude) / Math.Tau;
        double l1Error = l1.Discriminate(sums.L1, gain, settled);
        double l2Error = l2.Discriminate(sums.L2, gain, settled);
        double delay = replica.DelaySeconds + l2Error - l1Error;

        // The noise is kept as it is before the division by amplitude and slope, so that a fade shows in the variances at once.
        double phaseScale = Math.Sqrt(sums.Noise) / (Math.Tau * Amplitude);
        double delayScale = Math.Sqrt(sums.Noise) * double.Hypot(1 / l1.Slope, 1 / l2.Slope);
        MeasureNoise((cycles - previous.Cycles - pll.State.Hz * frameSeconds) / phaseScale, (delay - previous.DelaySeconds) / delayScale);
        previous = (cycles, delay);
        double delayVariance = delayNoise * delayScale * delayScale;

        // On the way out of a fade the running amplitude lags, which magnifies the discriminators.
        double unfaded = Fading ? Math.Min(1, Amplitude / sums.Carrier.Magnitude) : 1;
        Replica onMaster = Replica.From(master, id.Technique, PeriodZero, 0);
        double lateSeconds = (onMaster.Millisecond - replica.Millisecond) * Signal.Millisecond + onMaster.Seconds - replica.Seconds;
        var measured = new PairMeasurement(id, master)
        {
            Settled = settled,
            Fading = Fading,
            Weight = weight,
            PeriodZero = PeriodZero,
            End = detector.DelayStepped(unfaded * (l2Error - l1Error), delayVariance, snr, frames) ? TrackEnd.DelayStep
                : Fading ? detector.InFade(fades.Gone)
                : detector.ReasonToEnd(sums, Amplitude, settled ? cycles : null, Math.Min(1, 0.5 / phaseNoise), frames),
            SecondCycles = cycles,
            PhaseVariance = phaseNoise * phaseScale * phaseScale,
            DelaySeconds = delay,
            DelayVariance = frames > PullInFrames + LeastNoiseFrames ? delayVariance : double.NaN,
            CodeLessCarrierSeconds = codeLessCarrier + l1Error,
            FirstLessMasterSeconds = lateSeconds + l1Error,
            Cn0Hz = snr / frameSeconds,
            SecondCn0Hz = snr / frameSeconds,
            Intensity = intensity,
        };

        pll.Update(cycles, measured.PhaseVariance, frameSeconds);
        StepCodeLoops(weight * l1.Limit(l1Error, snr), weight * l2.Limit(l2Error, snr), snr);
        Amplitude += gain * ((Fading ? Math.Sqrt(Math.Max(intensity, 0)) : sums.Carrier.Real) - Amplitude);
        return measured;
    }

    /// <summary>The weight of a frame in the running amplitude: a plain mean at first, with the search's frames in it.</summary>
    private double AmplitudeGain(double snr)
    {
        double young = 1 / (Math.Min(searchFrames, AmplitudeSnr / snr) + frames);
        double steady = Math.Min(snr / AmplitudeSnr, MostAmplitudeGain);
        return Math.Max(young, steady);
    }

    /// <summary>White noise has half the variance of its steps. In a fade the phase's steps are not noise.</summary>
    private void MeasureNoise(double phaseStep, double delayStep)
    {
        if (frames > PullInFrames + 1)
        {
            double count = Math.Min(frames - PullInFrames - 1, NoiseSeconds / frameSeconds);
            phaseNoise += Fading ? 0 : (phaseStep * phaseStep / 2 - phaseNoise) / (count + LeastNoiseFrames);
            delayNoise += (delayStep * delayStep / 2 - delayNoise) / count;
        }
    }

    private void StepCodeLoops(double l1Error, double l2Error, double snr)
    {
        double age = (frames + (id.Technique == Technique.OpenCodes ? OpenStartSnr : StartSnr) / snr) * frameSeconds;
        double first = CodeDll.Correction(l1Error, age, frameSeconds);
        double second = CodeDll.Correction(l2Error, age, frameSeconds);
        double common = drift.Aid(first, frameSeconds);
        codeLessCarrier += common;
        replica = replica with { Seconds = replica.Seconds - common, DelaySeconds = replica.DelaySeconds + second - first };
    }
}
