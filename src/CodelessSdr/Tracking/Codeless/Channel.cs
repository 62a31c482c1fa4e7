using System.Numerics;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Open;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>Follows one satellite's two tones for one unbroken phase arc, and ends when their cycle count is in doubt.</summary>
internal sealed class Channel
{
    /// <summary>The difference tone's Doppler over the sum tone's, and the sum tone's over L1's.</summary>
    public const double DifferencePerSum = Signal.DifferenceHz / Signal.SumHz, SumPerL1 = Signal.SumHz / Signal.L1Hz;

    /// <summary>A track ends below the first C/N0 and starts above the second, so that a satellite at the limit flickers less.</summary>
    public const double WeakestCn0Hz = 2.5, WeakestStartCn0Hz = 4.5;

    /// <summary>Beyond 0.55 rad of doubt, half a cycle is less than six sigma away.</summary>
    private const double MostVariance = 0.55 * 0.55 / (Math.Tau * Math.Tau);
    private const double LongestCoastSeconds = 30;

    /// <summary>Below this signal-to-noise ratio a frame's own phase is now and then wild.</summary>
    private const double ArctangentSnr = 15;

    /// <summary>A wrong cycle of the sum tone moves the difference tone's steering by 17/137 = 0.124 cycle.</summary>
    private const double LeastJumpCycles = 0.08, JumpSigmas = 6.5, JoltSigmas = 4.7;

    /// <summary>
    /// A blind channel whose ionosphere keeps a rate this far (0.35 TECU/s) from its long mean may have been captured by the difference
    /// tone of a neighbour that no channel knows of.
    /// </summary>
    public const double CapturedHz = 0.17;
    private const double ShortMeanSeconds = 4, LongMeanSeconds = 120;

    private readonly double frameSeconds;
    private readonly LockMonitor monitor;
    private readonly StepDetector steps;
    private readonly Complex[] sumLags, differenceLags;
    private ToneLoops loops;
    private (ToneLoops Loops, double Age) lastSure;
    private double shortMeanHz;

    public Channel(ToneLayout layout, Detection found, LagProfile profile)
    {
        (frameSeconds, Civil, loops) = (layout.FrameSeconds, found.Civil, new ToneLoops(found));
        Peak = new Peak(layout, found, profile);
        Stranger = new UntrackedSignalDetector(frameSeconds, Peak);
        Sums = new EpochSums(layout, Peak, Stranger);
        (monitor, steps, lastSure) = (new LockMonitor(frameSeconds), new StepDetector(frameSeconds), (loops, 0));
        (sumLags, differenceLags) = (new Complex[layout.Lags.Count], new Complex[layout.Lags.Count]);
    }

    /// <summary>The latest measurement of the C/A signal that steers this channel, if one does.</summary>
    public CaMeasurement? Civil { get; private set; }

    public int? CaLock => Civil?.Lock;

    public Peak Peak { get; }

    public EpochSums Sums { get; }

    public UntrackedSignalDetector Stranger { get; }

    /// <summary>Where the tones are expected in the current frame.</summary>
    public NcoState Sum { get; private set; }

    /// <inheritdoc cref="Sum"/>
    public NcoState Difference { get; private set; }

    /// <summary>The sum tone's Doppler rate in Hz per second, where no C/A carries it.</summary>
    public double SumRate => loops.Sum.HzPerSecond;

    /// <summary>How far the difference tone has lain from 17/137 of the sum tone, over the last minutes.</summary>
    public double MeanIonosphereHz { get; private set; }

    public bool Locked => !Ended && monitor.State == LockState.Locked;

    public bool Ended { get; private set; }

    /// <summary>It ended because its phases jumped, not because its signal went.</summary>
    public bool Slipped { get; private set; }

    /// <summary>The sum tone was far from its steering in the last frame. Alone that is noise; on several channels it is a jump.</summary>
    public bool Jolted { get; private set; }

    /// <summary>It was ended from outside, on no evidence of its own.</summary>
    public bool Condemned { get; private set; }

    public double AgeSeconds { get; private set; }

    /// <summary>Whether any of some channels is steered by a C/A lock.</summary>
    public static bool AnyFollows(List<Channel> channels, int lockNumber)
    {
        foreach (Channel channel in channels)
        {
            if (channel.CaLock == lockNumber)
            {
                return true;
            }
        }

        return false;
    }

    public NcoState SteeringOf(Tone tone) => tone == Tone.Sum ? Sum : Difference;

    /// <summary>The variance of a tone's steering, in cycles².</summary>
    public double VarianceOf(Tone tone) => loops.Variance(tone);

    /// <summary>Sets the steering for a frame. All channels do this before any tracks, so that each can subtract the others.</summary>
    public void Steer(ToneFrame frame)
    {
        if (CaLock is int number)
        {
            CaMeasurement? now = frame.FindCivil(number);
            Ended |= now is null;
            Civil = now ?? Civil;
        }

        Sum = (Civil?.Carrier ?? default) * SumPerL1 + loops.Sum.NcoState;
        Difference = Sum * DifferencePerSum + loops.Ionosphere;
    }

    /// <summary>Ends the arc from outside. If it slipped, the epoch in progress gives no row.</summary>
    public void End(bool slipped = false)
    {
        Condemned |= !Ended;
        Ended = true;
        Slipped |= slipped;
    }

    /// <summary>Whether another channel is so near in Doppler, and so strong, that neither can be tracked without the other.</summary>
    public bool Entangled(Channel other) =>
        Math.Abs(other.Sum.Hz - Sum.Hz) < 2 * Crosstalk.CrossingHz && other.Peak.Amplitude > Peak.Amplitude / 2;

    public void Track(ToneFrame frame, List<Channel> all)
    {
        Jolted = false;
        frame.Integrate(Tone.Sum, Line.Centre, Sum, sumLags);
        frame.Integrate(Tone.Difference, Line.Centre, Difference, differenceLags);
        Crosstalk onSum = Crosstalk.Subtract(this, all, Tone.Sum, frame, frameSeconds, sumLags);
        Crosstalk onDifference = Crosstalk.Subtract(this, all, Tone.Difference, frame, frameSeconds, differenceLags);
        Complex sum = Peak.Prompt(sumLags), difference = Peak.Prompt(differenceLags);
        if (AgeSeconds == 0 && Peak.FrameSnr > ArctangentSnr)
        {
            // A search fits one parabola to its dwell, from which a noisy clock strays. A strong signal's first frame knows better.
            loops.Shift(sum.Phase / Math.Tau, difference.Phase / Math.Tau);
            Advance();
            return;
        }

        LockState before = monitor.State;
        monitor.Add(sum, difference, Peak.Amplitude, Peak.Noise);
        if (before == LockState.Locked && monitor.State == LockState.Faded)
        {
            // The loops have been following noise since the fade began.
            loops = lastSure.Loops;
            loops.Predict(lastSure.Age);
        }
        else if (monitor.State == LockState.Locked && Follow(sum, difference, onSum, onDifference))
        {
            Stranger.Add(sum, difference);
            Sums.Add(frame, Sum, Difference, sumLags, differenceLags, onSum, onDifference);
            Peak.Add(sumLags, differenceLags, sum, difference);
        }

        Advance();
    }

    /// <summary>
    /// A phase error in sigmas. Noise can give a nearly cancelled frame any phase, so it counts by distance from the axis.
    /// </summary>
    private static double Surprise(double cycles, double relativeMagnitude, double variance) => Math.Abs(cycles) < LeastJumpCycles
        ? 0
        : relativeMagnitude * double.SinPi(Math.Min(2 * Math.Abs(cycles), 0.5)) / (Math.Tau * Math.Sqrt(variance));

    /// <summary>Moves on to the next frame, and ends the arc if its cycle count is in doubt or its signal too weak.</summary>
    private void Advance()
    {
        lastSure = monitor.Sure ? (loops, frameSeconds) : lastSure with { Age = lastSure.Age + frameSeconds };
        AgeSeconds += frameSeconds;
        shortMeanHz += (loops.Ionosphere.Hz - shortMeanHz) * frameSeconds / Math.Min(AgeSeconds, ShortMeanSeconds);
        MeanIonosphereHz += (loops.Ionosphere.Hz - MeanIonosphereHz) * frameSeconds / Math.Min(AgeSeconds, LongMeanSeconds);
        Slipped |= monitor.State == LockState.Slipped || (Civil is null && Math.Abs(shortMeanHz - MeanIonosphereHz) > CapturedHz);
        Ended |= Slipped || Math.Max(VarianceOf(Tone.Sum), VarianceOf(Tone.Difference)) > MostVariance
            || lastSure.Age > LongestCoastSeconds || Peak.Amplitude <= 0 || Peak.Cn0Hz < WeakestCn0Hz
            || (Civil is null && Stranger.Overpowering);
        loops.Predict(frameSeconds);
    }

    /// <summary>Updates the loops, unless the tones have jumped against each other as no ionosphere can make them.</summary>
    private bool Follow(Complex sum, Complex difference, Crosstalk onSum, Crosstalk onDifference)
    {
        bool strong = Peak.FrameSnr > ArctangentSnr;
        double height = strong ? Math.Min(Peak.Amplitude, difference.Magnitude + 2 * Math.Sqrt(Peak.Noise)) : Peak.Amplitude;
        double variance = Peak.Noise / (height * height * Math.Tau * Math.Tau);

        // An arctangent wastes a weak frame, so there the error is the quadrature part over the known amplitude.
        double sumError = (strong ? sum.Phase : sum.Imaginary / height) / Math.Tau;
        double differenceError = (strong ? difference.Phase : difference.Imaginary / height) / Math.Tau;
        double apart = difference.Phase / Math.Tau - sumError * DifferencePerSum;
        double ionosphere = loops.Ionosphere.Cycles + differenceError - sumError * DifferencePerSum;
        Jolted = Surprise(sum.Phase / Math.Tau, sum.Magnitude / height, variance + VarianceOf(Tone.Sum) + onSum.Variance) > JoltSigmas;
        if (Surprise(apart, difference.Magnitude / height, variance + VarianceOf(Tone.Difference) + onDifference.Variance) > JumpSigmas
            || (!onDifference.Crossing && steps.Add(AgeSeconds, ionosphere, Peak.FrameSnr)))
        {
            Slipped = true;
            return false;
        }

        loops.Update(
            sumError, variance + onSum.Density / frameSeconds, differenceError, variance + onDifference.Density / frameSeconds,
                frameSeconds);
        return true;
    }
}
