using CodelessSdr.Dsp;
using CodelessSdr.Tracking.Loops;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>
/// The two PLLs that steer a satellite's tones. It is a value: a copy is a snapshot to go back to.
/// Blind, the first carries the sum tone (motion and clock), and the second what 17/137 of that leaves of the difference tone (the
/// ionosphere). Aided, C/A gives L1's phase, and the tones are L1's plus and minus L2's: the first loop carries what L2 does of its own,
/// from both tones, and the second only a constant. A neighbour that sits on one tone then cannot pull the satellite away.
/// </summary>
internal struct ToneLoops
{
    private const double DifferencePerSum = Tones.DifferencePerSum;

    /// <summary>Limits on the first estimates: of phase in cycles, of the dwell in seconds, and of the Doppler rate in Hz/s.</summary>
    private const double LeastPhaseSigma = 0.02, ShortestDwell = 0.25, MostRateSigma = 0.6;

    /// <summary>The ionosphere's own Doppler rate is within these, in Hz/s, on L2 and on the difference tone.</summary>
    private const double L2RateSigma = 0.03, DifferenceRateSigma = 0.02;

    private readonly bool aided;
    private AdaptivePll first, second;

    public ToneLoops(Detection found)
    {
        // The errors of a parabola fitted to the search's dwell, near its end.
        double phase = Math.Max(LeastPhaseSigma, 1.5 / Math.Tau / Math.Sqrt(2 * found.Snr));
        double dwell = Math.Max(found.DwellSeconds, ShortestDwell);
        var sigma = new Chirp(phase, 4.6 * phase / dwell, Math.Min(9 * phase / (dwell * dwell), MostRateSigma));
        aided = found.Ca is not null;
        first = new AdaptivePll(found.Sum, aided ? sigma with { HzPerSecond = L2RateSigma } : sigma);
        second = aided
            ? new AdaptivePll(found.Difference + found.Sum, new Chirp(phase, 0, 0), steady: true)
            : new AdaptivePll(found.Difference - found.Sum * DifferencePerSum, sigma with { HzPerSecond = DifferenceRateSigma });
    }

    /// <summary>The sum tone, or what C/A leaves of it.</summary>
    public readonly Chirp Sum => first.State;

    /// <summary>The difference tone less 17/137 of the sum tone, which only the ionosphere and LO errors move.</summary>
    public readonly NcoState Ionosphere => (aided ? second.State - first.State * (1 + DifferencePerSum) : second.State).NcoState;

    /// <summary>The variance of a tone's predicted phase, in cycles².</summary>
    public readonly double Variance(Tone tone) => tone == Tone.Sum ? first.Variance : second.Variance + (aided ? first.Variance : 0);

    public void Predict(double seconds)
    {
        first.Predict(seconds);
        second.Predict(seconds);
    }

    /// <summary>Moves the tones by some cycles each, before any measurement.</summary>
    public void Shift(double sum, double difference)
    {
        first.Shift(sum);
        second.Shift(aided ? difference + sum : difference - sum * DifferencePerSum);
    }

    /// <summary>Takes each tone's error against its NCO over some seconds, in cycles, with its variance.</summary>
    public void Update(double sum, double sumVariance, double difference, double differenceVariance, double seconds)
    {
        if (aided)
        {
            double both = sumVariance + differenceVariance, own = (sum * differenceVariance - difference * sumVariance) / both;
            first.Update(first.State.Cycles + own, sumVariance * differenceVariance / both, seconds);
            second.Update(second.State.Cycles + sum + difference, both, seconds);
        }
        else
        {
            first.Update(first.State.Cycles + sum, sumVariance, seconds);
            second.Update(second.State.Cycles + difference - sum * DifferencePerSum, differenceVariance, seconds);
        }
    }
}
