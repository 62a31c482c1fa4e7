using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Gps;
using CodelessSdr.Tones;
using MathNet.Numerics;

namespace CodelessSdr.Receiver;

/// <summary>
/// Follows one satellite's two tones for one unbroken phase arc. One loop carries the sum tone: motion and clock, or what C/A leaves of
/// them. Scaled by 17/137 it steers the difference tone too, and leaves a second loop only the ionosphere to carry.
/// </summary>
internal sealed class Channel
{
    /// <summary>The difference tone's Doppler over the sum tone's, and the sum tone's over L1's.</summary>
    public const double DifferencePerSum = Signal.DifferenceHz / Signal.SumHz, SumPerL1 = Signal.SumHz / Signal.L1Hz;

    /// <summary>A track ends below the first C/N0 and starts above the second, so that a satellite at the limit does not flicker.</summary>
    public const double WeakestCn0Hz = 2.5, WeakestStartCn0Hz = 4.5;

    /// <summary>Beyond 0.55 rad of doubt, half a cycle is less than six sigma away.</summary>
    private const double MostVariance = 0.55 * 0.55 / (Math.Tau * Math.Tau);
    private const double LongestCoastSeconds = 30;

    /// <summary>An equally strong neighbour is subtracted within the first, and counts as crossing within the second.</summary>
    private const double NeighbourHz = 30, CrossingHz = 1;

    /// <summary>What is left of a neighbour after subtraction stays correlated for at most this long.</summary>
    private const double NeighbourErrorSeconds = 20;

    /// <summary>A new channel is not subtracted from an older one until it has held its lock this long.</summary>
    private const double ProbationSeconds = 0.25;

    /// <summary>The share of a neighbour that its changing amplitude leaves after subtraction.</summary>
    private const double NeighbourAmplitudeError = 0.12;

    /// <summary>Below this signal-to-noise ratio a frame's own phase is now and then wild.</summary>
    private const double ArctangentSnr = 15;

    /// <summary>A wrong cycle of the sum tone moves the difference tone's steering by 17/137 = 0.124 cycle.</summary>
    private const double LeastJumpCycles = 0.08, JumpSigmas = 6.5, JoltSigmas = 4.7;

    private readonly double frameSeconds;
    private readonly LockMonitor monitor;
    private readonly StepDetector steps;
    private readonly Complex[] sumLags, differenceLags;
    private PhaseLoop sumLoop, ionosphereLoop;
    private (PhaseLoop Sum, PhaseLoop Ionosphere, double Age) lastSure;

    public Channel(ToneLayout layout, Detection found, LagProfile profile)
    {
        frameSeconds = layout.FrameSeconds;
        (Prn, CivilLock) = (found.Civil?.Prn, found.Civil?.Lock);
        Peak = new Peak(layout, found, profile);
        Sums = new EpochSums(layout, Peak);
        (monitor, steps) = (new LockMonitor(frameSeconds), new StepDetector(frameSeconds));
        (sumLags, differenceLags) = (new Complex[layout.Lags.Count], new Complex[layout.Lags.Count]);

        // The errors of a parabola fitted to the search's dwell, near its end.
        double phase = Math.Max(0.02, 1.5 / Math.Tau / Math.Sqrt(2 * found.Snr)), dwell = Math.Max(found.DwellSeconds, 0.25);
        var sigma = new Chirp(phase, 4.6 * phase / dwell, 9 * phase / (dwell * dwell));
        sumLoop = new PhaseLoop(found.Sum, sigma with { HzPerSecond = found.Civil is null ? Math.Min(sigma.HzPerSecond, 0.6) : 0.03 });
        ionosphereLoop = new PhaseLoop(found.Difference - found.Sum * DifferencePerSum, sigma with { HzPerSecond = 0.02 });
        lastSure = (sumLoop, ionosphereLoop, 0);
    }

    public int? Prn { get; }

    /// <summary>The C/A lock that steers this channel, if one does.</summary>
    public int? CivilLock { get; }

    public Peak Peak { get; }

    public EpochSums Sums { get; }

    /// <summary>Where the tones are expected in the current frame.</summary>
    public Steering Sum { get; private set; }

    /// <inheritdoc cref="Sum"/>
    public Steering Difference { get; private set; }

    /// <summary>The sum tone's Doppler rate in Hz per second, where no C/A carries it.</summary>
    public double SumRate => sumLoop.State.HzPerSecond;

    public bool Ended { get; private set; }

    /// <summary>It ended because its phases jumped, not because its signal went.</summary>
    public bool Slipped { get; private set; }

    /// <summary>
    /// The sum tone was far from its steering in the last frame. Alone that is noise; on several channels at once it is a jump.
    /// </summary>
    public bool Jolted { get; private set; }

    /// <summary>It was ended from outside, on no evidence of its own.</summary>
    public bool Condemned { get; private set; }

    public double AgeSeconds { get; private set; }

    /// <summary>Sets the steering for a frame. All channels do this before any tracks, so that each can subtract the others.</summary>
    public void Steer(ToneFrame frame)
    {
        Steering aid = default;
        if (CivilLock is int number)
        {
            CivilMeasurement? civil = frame.FindCivil(number);
            Ended |= civil is null;
            aid = (civil?.Carrier ?? default) * SumPerL1;
        }

        Sum = aid + sumLoop.State.Steering;
        Difference = Sum * DifferencePerSum + ionosphereLoop.State.Steering;
    }

    /// <summary>Ends the arc from outside. If it slipped, the epoch in progress gives no row.</summary>
    public void End(bool slipped = false)
    {
        Condemned |= !Ended;
        Ended = true;
        Slipped |= slipped;
    }

    /// <summary>Whether another channel is so near in Doppler, and so strong, that neither can be tracked without the other.</summary>
    public bool Entangled(Channel other) => Math.Abs(other.Sum.Hz - Sum.Hz) < 2 * CrossingHz && other.Peak.Amplitude > Peak.Amplitude / 2;

    public void Track(ToneFrame frame, List<Channel> all)
    {
        Jolted = false;
        frame.Integrate(Tone.Sum, Line.Centre, Sum, sumLags);
        frame.Integrate(Tone.Difference, Line.Centre, Difference, differenceLags);
        Crosstalk onSum = Subtract(all, Tone.Sum, sumLags), onDifference = Subtract(all, Tone.Difference, differenceLags);
        Complex sum = Peak.Prompt(sumLags), difference = Peak.Prompt(differenceLags);

        if (AgeSeconds == 0 && Peak.FrameSnr > ArctangentSnr)
        {
            // A search fits one parabola to its dwell, from which a noisy clock strays. A strong signal's first frame knows better.
            double turn = sum.Phase / Math.Tau;
            sumLoop.Shift(turn);
            ionosphereLoop.Shift(difference.Phase / Math.Tau - turn * DifferencePerSum);
            Advance();
            return;
        }

        LockState before = monitor.State;
        monitor.Add(sum, difference, Peak.Amplitude, Peak.Noise);
        if (before == LockState.Locked && monitor.State == LockState.Faded)
        {
            // The loops have been following noise since the fade began.
            (sumLoop, ionosphereLoop) = (lastSure.Sum, lastSure.Ionosphere);
            Predict(lastSure.Age);
        }
        else if (monitor.State == LockState.Locked && Follow(sum, difference, onSum, onDifference))
        {
            Sums.Add(frame, Sum, Difference, sumLags, differenceLags, onSum, onDifference);
            Peak.Add(sumLags, differenceLags, sum, difference);
        }

        Advance();
    }

    /// <summary>Moves on to the next frame, and ends the arc if its cycle count is in doubt or its signal too weak.</summary>
    private void Advance()
    {
        lastSure = monitor.Sure ? (sumLoop, ionosphereLoop, frameSeconds) : lastSure with { Age = lastSure.Age + frameSeconds };
        Slipped |= monitor.State == LockState.Slipped;
        Ended |= Slipped || Math.Max(sumLoop.Variance, ionosphereLoop.Variance) > MostVariance || lastSure.Age > LongestCoastSeconds
            || Peak.Amplitude <= 0 || Peak.Cn0Hz < WeakestCn0Hz;
        Predict(frameSeconds);
        AgeSeconds += frameSeconds;
    }

    private void Predict(double seconds)
    {
        sumLoop.Predict(seconds);
        ionosphereLoop.Predict(seconds);
    }

    /// <summary>Updates both loops, unless the tones have jumped against each other as no ionosphere can make them.</summary>
    private bool Follow(Complex sum, Complex difference, Crosstalk onSum, Crosstalk onDifference)
    {
        double sumError = PhaseError(sum), ionosphereError = PhaseError(difference) - sumError * DifferencePerSum;
        double height = Peak.FrameSnr > ArctangentSnr
            ? Math.Min(Peak.Amplitude, difference.Magnitude + 2 * Math.Sqrt(Peak.Noise))
            : Peak.Amplitude;
        double variance = Peak.Noise / (height * height * Math.Tau * Math.Tau);

        double turn = sum.Phase / Math.Tau, apart = difference.Phase / Math.Tau - sumError * DifferencePerSum;
        Jolted = Surprise(turn, sum.Magnitude / height, variance + sumLoop.Variance) > JoltSigmas;
        if (Surprise(apart, difference.Magnitude / height, variance + ionosphereLoop.Variance) > JumpSigmas
            || (!onDifference.Crossing && steps.Add(AgeSeconds, ionosphereLoop.State.Cycles + ionosphereError, Peak.FrameSnr)))
        {
            Slipped = true;
            return false;
        }

        sumLoop.Update(sumLoop.State.Cycles + sumError, variance + onSum.Density / frameSeconds, frameSeconds);
        ionosphereLoop.Update(ionosphereLoop.State.Cycles + ionosphereError, variance + onDifference.Density / frameSeconds, frameSeconds);
        return true;
    }

    /// <summary>
    /// A phase error in sigmas. A frame that noise has nearly cancelled can have any phase, so it counts by its distance from the real
    /// axis.
    /// </summary>
    private static double Surprise(double cycles, double relativeMagnitude, double variance) => Math.Abs(cycles) < LeastJumpCycles
        ? 0
        : relativeMagnitude * double.SinPi(Math.Min(2 * Math.Abs(cycles), 0.5)) / (Math.Tau * Math.Sqrt(variance));

    /// <summary>In cycles. An arctangent wastes a weak frame, so there the error is the quadrature part over the known amplitude.</summary>
    private double PhaseError(Complex prompt) =>
        (Peak.FrameSnr > ArctangentSnr ? prompt.Phase : prompt.Imaginary / Peak.Amplitude) / Math.Tau;

    /// <summary>Takes the other satellites' tones out of this one's lags, and says what their own phase errors leave behind.</summary>
    private Crosstalk Subtract(List<Channel> all, Tone tone, Span<Complex> lags)
    {
        Crosstalk left = default;
        foreach (Channel other in all)
        {
            Steering apart = tone == Tone.Sum ? other.Sum - Sum : other.Difference - Difference;
            double ratio = other.Peak.Amplitude / Peak.Amplitude, hz = Math.Abs(apart.Hz);
            if (hz > NeighbourHz * ratio || other == this || other.Ended || other.monitor.State != LockState.Locked
                || other.AgeSeconds < Math.Min(AgeSeconds, ProbationSeconds))
            {
                continue;
            }

            Complex leak = Oscillator.Phasor(apart.Cycles) * Trig.Sinc(hz * frameSeconds);
            ReadOnlySpan<double> profile = other.Peak.Profile;
            for (int k = 0; k < lags.Length; k++)
            {
                lags[k] -= leak * profile[k];
            }

            double variance = ratio * ratio * (tone == Tone.Sum ? other.sumLoop.Variance : other.ionosphereLoop.Variance) / 2
                + Math.Pow(ratio * NeighbourAmplitudeError / Math.Tau, 2);
            double beats = hz * NeighbourErrorSeconds;
            left = new Crosstalk(
                left.Density + variance * NeighbourErrorSeconds / (1 + beats * beats),
                left.Variance + variance / (1 + 4 * hz * hz),
                left.Crossing || hz < CrossingHz * Math.Min(ratio * 2, 1));
        }

        return left;
    }
}

/// <summary>What neighbours in Doppler add to a tone's phase error.</summary>
/// <param name="Density">As white noise that would disturb a loop as much, in cycles² × seconds.</param>
/// <param name="Variance">In the mean over about a second, in cycles².</param>
/// <param name="Crossing">A neighbour is too near to be told apart within an epoch.</param>
internal readonly record struct Crosstalk(double Density, double Variance, bool Crossing);
