using System.Numerics;
using CodelessSdr.Dsp;
using MathNet.Numerics;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>What neighbours in Doppler add to a tone's phase error, once all that is known of them has been subtracted.</summary>
/// <param name="Density">As white noise that would disturb a loop as much, in cycles² × seconds.</param>
/// <param name="Variance">In the mean over about a second, in cycles².</param>
/// <param name="Crossing">A neighbour is too near to be told apart within an epoch.</param>
internal readonly record struct Crosstalk(double Density, double Variance, bool Crossing)
{
    /// <summary>An equally strong neighbour counts as crossing within this.</summary>
    public const double CrossingHz = 1;

    /// <summary>An equally strong neighbour disturbs the phase within this.</summary>
    private const double NeighbourHz = 30;

    /// <summary>
    /// Farther off, its leakage averages out over an epoch, but in each frame it would pass for noise and lower the C/N0. So it is
    /// subtracted as long as it has this share of the noise's power.
    /// </summary>
    private const double LeastLeakage = 0.01;

    /// <summary>What is left of a neighbour stays correlated for at most this long.</summary>
    private const double ErrorSeconds = 20;

    /// <summary>A new channel is not subtracted from an older one until it has held its lock this long.</summary>
    private const double ProbationSeconds = 0.25;

    /// <summary>The share of a neighbour that its changing amplitude leaves after subtraction.</summary>
    private const double AmplitudeError = 0.12;

    /// <summary>Takes the other channels' tones out of one channel's lags.</summary>
    public static Crosstalk Subtract(
        CodelessChannel own, List<CodelessChannel> all, Tone tone, Frame frame, double frameSeconds, Span<Complex> lags)
    {
        Crosstalk left = default;
        foreach (CodelessChannel other in all)
        {
            NcoState apart = other.NcoOf(tone) - own.NcoOf(tone);
            double ratio = other.Peak.Amplitude / own.Peak.Amplitude, hz = Math.Abs(apart.Hz);
            double lobes = Math.PI * hz * frameSeconds;
            bool matters = hz <= NeighbourHz * ratio || other.Peak.FrameSnr > LeastLeakage * lobes * lobes;
            if (!matters || other == own || !other.Locked || other.AgeSeconds < Math.Min(own.AgeSeconds, ProbationSeconds))
            {
                continue;
            }

            Complex leak = Oscillator.Phasor(apart.Cycles) * Trig.Sinc(hz * frameSeconds);
            ReadOnlySpan<double> profile = other.Peak.Profile;
            for (int k = 0; k < lags.Length; k++)
            {
                lags[k] -= leak * profile[k];
            }

            left = left.With(hz, ratio, other.VarianceOf(tone) / 2 + Math.Pow(AmplitudeError / Math.Tau, 2));
        }

        return own.Ca is MasterMeasurement ca ? left.WithUntracked(ca, all, tone, frame) : left;
    }

    /// <summary>
    /// A satellite with C/A and no channel cannot be subtracted, but C/A says where its tones are, and their amplitude goes as its C/N0.
    /// </summary>
    private Crosstalk WithUntracked(MasterMeasurement own, List<CodelessChannel> all, Tone tone, Frame frame)
    {
        Crosstalk left = this;
        foreach (MasterMeasurement other in frame.Master.Measurements)
        {
            double hz = Math.Abs(other.Carrier.Hz - own.Carrier.Hz) * Tones.SumPerL1 * (tone == Tone.Sum ? 1 : Tones.DifferencePerSum);
            if (hz < NeighbourHz && !CodelessChannel.AnyFollows(all, other.Lock))
            {
                left = left.With(hz, other.Cn0Hz / own.Cn0Hz, 1 / (2 * Math.Tau * Math.Tau));
            }
        }

        return left;
    }

    /// <summary>Adds a neighbour some hertz away and some times as strong, which leaves a phase variance when equal and on top.</summary>
    private Crosstalk With(double hz, double ratio, double variance)
    {
        double beats = hz * ErrorSeconds;
        variance *= ratio * ratio;
        return new Crosstalk(
            Density + variance * ErrorSeconds / (1 + beats * beats),
            Variance + variance / (1 + 4 * hz * hz),
            Crossing || hz < CrossingHz * Math.Min(ratio * 2, 1));
    }
}
