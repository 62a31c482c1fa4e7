using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>Tracks one satellite's two tones for one unbroken phase arc. It ends, with a reason, when a cycle may have slipped.</summary>
internal sealed class CodelessChannel
{
    /// <summary>A track ends below the first C/N0 and starts above the second, so that a satellite at the limit flickers less.</summary>
    public const double WeakestCn0Hz = 2.5, WeakestStartCn0Hz = 4.5;

    /// <summary>
    /// A blind channel whose ionosphere keeps a rate this far (0.35 TECU/s) from its long mean may have been captured by the difference
    /// tone of an untracked satellite.
    /// </summary>
    public const double CapturedHz = 0.17;
    private const double ShortMeanSeconds = 4, LongMeanSeconds = 120;

    /// <summary>Older channels' rate counts as this much of the long mean. A channel is judged from the second age.</summary>
    private const double UsualWeightSeconds = 20, JudgedSeconds = 1;

    /// <summary>Once the predicted phase has a standard deviation of 0.55 rad, half a cycle is less than six of them away.</summary>
    private const double MostVariance = 0.55 * 0.55 / (Math.Tau * Math.Tau);
    private const double LongestCoastSeconds = 30;

    /// <summary>Below this signal-to-noise ratio a frame's arctangent has outliers.</summary>
    private const double ArctangentSnr = 15;

    /// <summary>
    /// A wrong cycle of the sum tone moves the difference tone's NCO by 17/137 = 0.124 cycle. Smaller errors are no slip.
    /// </summary>
    private const double LeastSlipCycles = 0.08;

    /// <summary>One channel alone is judged at the first number of standard deviations, and several together at the second.</summary>
    private const double SlipSigmas = 6.5, OutlierSigmas = 4.7;

    private readonly double frameSeconds, priorSeconds;
    private readonly LockMonitor monitor;
    private readonly StepDetector steps;
    private readonly EarlyStepDetector? earlySteps;
    private readonly EpochSums sums;
    private readonly Complex[] sumLags, differenceLags;
    private ToneLoops loops;
    private (ToneLoops Loops, double Age) lastConfident;
    private double shortMeanHz;
    private bool fadedInEpoch;

    public CodelessChannel(int number, FrameLayout layout, Detection found, LagProfile profile, double? usualIonosphereHz)
    {
        (MeanIonosphereHz, priorSeconds) = usualIonosphereHz is double hz ? (hz, UsualWeightSeconds) : (0, 0);
        (Id, frameSeconds, Ca, loops) = (new ChannelId(Technique.Codeless, number), layout.FrameSeconds, found.Ca, new ToneLoops(found));
        Peak = new CorrelationPeak(layout, found, profile);
        Untracked = new UntrackedSignalDetector(frameSeconds, Peak);
        sums = new EpochSums(layout, Peak, Untracked);
        (monitor, steps, lastConfident) = (new LockMonitor(frameSeconds), new StepDetector(frameSeconds), (loops, 0));
        earlySteps = Ca is null ? new EarlyStepDetector(frameSeconds, loops.Ionosphere.Hz) : null;
        (sumLags, differenceLags) = (new Complex[layout.Lags.Count], new Complex[layout.Lags.Count]);
    }

    public ChannelId Id { get; }

    /// <summary>The latest measurement of the C/A signal that aids this channel, if one does.</summary>
    public MasterMeasurement? Ca { get; private set; }

    public int? MasterLock => Ca?.Lock;

    public CorrelationPeak Peak { get; }

    public UntrackedSignalDetector Untracked { get; }

    /// <summary>The sum tone's NCO in the current frame.</summary>
    public NcoState Sum { get; private set; }

    /// <summary>The difference tone's NCO in the current frame.</summary>
    public NcoState Difference { get; private set; }

    /// <summary>The sum tone's Doppler rate in Hz per second, where no C/A carries it.</summary>
    public double SumRate => loops.Sum.HzPerSecond;

    /// <summary>How far the difference tone has lain from 17/137 of the sum tone, over the last minutes.</summary>
    public double MeanIonosphereHz { get; private set; }

    public bool Locked => End is null && monitor.State == LockState.Locked;

    /// <summary>Why it has ended, or null while it runs.</summary>
    public TrackEnd? End { get; private set; }

    /// <summary>The sum tone was far from its NCO in the last frame. Alone that is noise; on several channels it is a jump.</summary>
    public bool PhaseOutlier { get; private set; }

    /// <summary>Its satellite scintillates deeply, so that a slip says nothing of the samples.</summary>
    public bool Fading { get; private set; }

    /// <summary>The phase between the bands in the last frame. Ends are left out, since the bank counts them itself.</summary>
    public PhaseSample Phase { get; private set; }

    public double AgeSeconds { get; private set; }

    /// <summary>Whether any of some channels is aided by a C/A lock.</summary>
    public static bool AnyFollows(IReadOnlyList<CodelessChannel> channels, int lockNumber)
    {
        for (int i = 0; i < channels.Count; i++)
        {
            if (channels[i].MasterLock == lockNumber)
            {
                return true;
            }
        }

        return false;
    }

    public NcoState NcoOf(Tone tone) => tone == Tone.Sum ? Sum : Difference;

    /// <summary>The variance of a tone's predicted phase, in cycles².</summary>
    public double VarianceOf(Tone tone) => loops.Variance(tone);

    /// <summary>Sets the NCOs for a frame. All channels do this before any tracks, so that each can subtract the others.</summary>
    public void Steer(Frame frame)
    {
        Fading = frame.IsFading(MasterLock);
        fadedInEpoch |= Fading;
        if (MasterLock is int number)
        {
            MasterMeasurement? now = frame.Master.Find(number);
            End ??= now is null ? TrackEnd.MasterLockLost : null;
            Ca = now ?? Ca;
        }

        Sum = (Ca?.Carrier ?? default) * Tones.SumPerL1 + loops.Sum.NcoState;
        Difference = Sum * Tones.DifferencePerSum + loops.Ionosphere;
    }

    /// <summary>Ends the channel. A slip outranks an earlier reason that is none.</summary>
    public void Stop(TrackEnd reason) => End = End is TrackEnd first && (first.IsSlip() || !reason.IsSlip()) ? first : reason;

    /// <summary>Whether another channel is so near in Doppler, and so strong, that neither can be tracked without the other.</summary>
    public bool IsCoupledTo(CodelessChannel other) =>
        Math.Abs(other.Sum.Hz - Sum.Hz) < 2 * Crosstalk.CrossingHz && other.Peak.Amplitude > Peak.Amplitude / 2;

    public void Track(Frame frame, List<CodelessChannel> all)
    {
        PhaseOutlier = false;
        Phase = new PhaseSample(Id, Id.Number, null, 0, null);
        frame.Integrate(Tone.Sum, Line.Centre, Sum, sumLags);
        frame.Integrate(Tone.Difference, Line.Centre, Difference, differenceLags);
        Crosstalk onSum = Crosstalk.Subtract(this, all, Tone.Sum, frame, frameSeconds, sumLags);
        Crosstalk onDifference = Crosstalk.Subtract(this, all, Tone.Difference, frame, frameSeconds, differenceLags);
        Complex sum = Peak.Prompt(sumLags), difference = Peak.Prompt(differenceLags);
        if (AgeSeconds == 0 && Peak.FrameSnr > ArctangentSnr)
        {
            // A search fits one parabola to its dwell, from which a noisy clock strays. A strong signal's first frame is more exact.
            loops.Shift(sum.Phase / Math.Tau, difference.Phase / Math.Tau);
            Advance();
            return;
        }

        LockState before = monitor.State;
        monitor.Add(sum, difference, Peak.Amplitude, Peak.Noise);
        if (before == LockState.Locked && monitor.State == LockState.Faded)
        {
            // The loops have been following noise since the fade began.
            loops = lastConfident.Loops;
            loops.Predict(lastConfident.Age);
        }
        else if (monitor.State == LockState.Locked && StepLoops(sum, difference, onSum, onDifference))
        {
            Untracked.Add(sum, difference);
            sums.Add(frame, Sum, Difference, sumLags, differenceLags, onSum, onDifference);
            Peak.Add(sumLags, differenceLags, sum, difference);
        }

        Advance();
    }

    /// <summary>Measures the epoch that has just ended, and begins the next.</summary>
    public ChannelEpoch CloseEpoch(double middleSeconds, int neededFrames)
    {
        Measurement? measured = sums.Close(middleSeconds, neededFrames) is { } whole ? whole with { Faded = fadedInEpoch } : null;
        fadedInEpoch = false;
        return new ChannelEpoch(Id, Ca?.Satellite, MasterLock, End?.IsSlip() == true ? null : measured, End)
        {
            LagProfile = Peak.Profile.ToArray(),
        };
    }

    /// <summary>
    /// A phase error in standard deviations. Noise can give a nearly cancelled frame any phase, so it counts by distance from the axis.
    /// </summary>
    private static double Normalised(double cycles, double relativeMagnitude, double variance) => Math.Abs(cycles) < LeastSlipCycles
        ? 0
        : relativeMagnitude * double.SinPi(Math.Min(2 * Math.Abs(cycles), 0.5)) / (Math.Tau * Math.Sqrt(variance));

    /// <summary>
    /// The PLL discriminator, in cycles: the four-quadrant arctangent for a strong frame, and for a weak one, which an arctangent would
    /// waste, the quadrature part over the known amplitude.
    /// </summary>
    private static double Discriminator(Complex prompt, double amplitude, bool strong) =>
        (strong ? prompt.Phase : prompt.Imaginary / amplitude) / Math.Tau;

    private void Advance()
    {
        lastConfident = monitor.Confident ? (loops, frameSeconds) : lastConfident with { Age = lastConfident.Age + frameSeconds };
        AgeSeconds += frameSeconds;
        shortMeanHz += (loops.Ionosphere.Hz - shortMeanHz) * frameSeconds / Math.Min(AgeSeconds, ShortMeanSeconds);
        MeanIonosphereHz += (loops.Ionosphere.Hz - MeanIonosphereHz) * frameSeconds / Math.Min(AgeSeconds + priorSeconds, LongMeanSeconds);
        End ??= ReasonToEnd();
        loops.Predict(frameSeconds);
    }

    private TrackEnd? ReasonToEnd() =>
        monitor.State == LockState.Slipped ? TrackEnd.LostLock
        : Ca is null && AgeSeconds > JudgedSeconds && Math.Abs(shortMeanHz - MeanIonosphereHz) > CapturedHz ? TrackEnd.Captured
        : Math.Max(VarianceOf(Tone.Sum), VarianceOf(Tone.Difference)) > MostVariance || lastConfident.Age > LongestCoastSeconds
            ? TrackEnd.LongFade
        : Peak.Amplitude <= 0 || Peak.Cn0Hz < WeakestCn0Hz ? TrackEnd.WeakSignal
        : Ca is null && Untracked.Overwhelming ? TrackEnd.Interference
        : null;

    private bool Stepped(double cycles) =>
        steps.Add(AgeSeconds, cycles, Peak.FrameSnr) || (!steps.IsReady && earlySteps?.Add(AgeSeconds, cycles, Peak.FrameSnr) == true);

    /// <summary>Updates the loops, unless the tones have jumped against each other as no ionosphere can make them.</summary>
    private bool StepLoops(Complex sum, Complex difference, Crosstalk onSum, Crosstalk onDifference)
    {
        bool strong = Peak.FrameSnr > ArctangentSnr;
        double height = strong ? Math.Min(Peak.Amplitude, difference.Magnitude + 2 * Math.Sqrt(Peak.Noise)) : Peak.Amplitude;
        double variance = Peak.Noise / (height * height * Math.Tau * Math.Tau);
        double sumError = Discriminator(sum, height, strong), differenceError = Discriminator(difference, height, strong);
        double apart = difference.Phase / Math.Tau - sumError * Tones.DifferencePerSum;
        double ionosphere = loops.Ionosphere.Cycles + differenceError - sumError * Tones.DifferencePerSum;
        Phase = Phase with { Cycles = Fading || onDifference.Crossing ? null : ionosphere, Variance = variance };
        PhaseOutlier =
            Normalised(sum.Phase / Math.Tau, sum.Magnitude / height, variance + VarianceOf(Tone.Sum) + onSum.Variance) > OutlierSigmas;
        if (Normalised(apart, difference.Magnitude / height, variance + VarianceOf(Tone.Difference) + onDifference.Variance) > SlipSigmas
            || (!onDifference.Crossing && Stepped(ionosphere)))
        {
            End = TrackEnd.PhaseStep;
            return false;
        }

        loops.Update(
            sumError, variance + onSum.Density / frameSeconds, differenceError, variance + onDifference.Density / frameSeconds,
            frameSeconds);
        return true;
    }
}
