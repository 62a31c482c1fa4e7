using System.Runtime.CompilerServices;
using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking.Loops;

/// <summary>
/// A PLL for a phase whose noise is not known beforehand: the clock may be a maser or a TCXO, and the ionosphere calm or stormy. A bank of
/// Kalman filters sees the same measurements, and the one that has lately predicted them best steers. At 13 dB-Hz their noise bandwidths
/// run from 0.15 to 9 Hz. So the loop is as narrow as the signal allows, and knows how far it can coast. A copy is a snapshot.
/// </summary>
internal struct AdaptivePll
{
    private const int Levels = 8;

    /// <summary>The filters' frequency walks, in Hz² per second, run from an OCXO in a calm sky to a TCXO on the sum tone.</summary>
    private const double QuietestWalk = 2e-6, WalkRatio = 8;

    /// <summary>No filter's log likelihood falls farther behind than this, so any can take over within about a second.</summary>
    private const double MostBehind = 6;

    /// <summary>
    /// A wider filter steers unless it is this far behind, because too narrow a loop slips and too wide a one only jitters.
    /// </summary>
    private const double Benefit = 2.5;

    /// <summary>No filter steers whose own jitter is over 0.3 rad, or that expects twice that from one measurement to the next.</summary>
    private const double MostVariance = 0.3 * 0.3 / (Math.Tau * Math.Tau);

    private readonly bool steady;
    private Bank<KalmanPll> filters;
    private Bank<double> scores;
    private int steering;

    /// <summary>
    /// Starts from an estimate and its errors. A steady loop keeps to the quietest filter, for a phase that should not move.
    /// </summary>
    public AdaptivePll(Chirp start, Chirp sigma, bool steady = false)
    {
        this.steady = steady;
        for (int level = 0; level < Levels; level++)
        {
            filters[level] = new KalmanPll(start, sigma, QuietestWalk * Math.Pow(WalkRatio, level));
        }
    }

    public readonly Chirp State => filters[steering].State;

    /// <summary>The variance of the phase, in cycles².</summary>
    public readonly double Variance => filters[steering].Variance;

    public void Predict(double seconds)
    {
        foreach (ref KalmanPll filter in filters)
        {
            filter.Predict(seconds);
        }
    }

    /// <summary>Moves the phase, before any measurement.</summary>
    public void Shift(double cycles)
    {
        foreach (ref KalmanPll filter in filters)
        {
            filter.State += new Chirp(cycles, 0, 0);
        }
    }

    /// <summary>Takes a phase measured over some seconds.</summary>
    public void Update(double cycles, double variance, double seconds)
    {
        double best = double.NegativeInfinity;
        for (int level = 0; level < Levels; level++)
        {
            scores[level] += filters[level].Update(cycles, variance);
            best = Math.Max(best, scores[level]);
        }

        foreach (ref double score in scores)
        {
            score = Math.Max(score - best, -MostBehind);
        }

        int widest = steady ? 0 : Levels - 1;
        while (widest > 0 && (filters[widest].SettledVariance(variance * seconds) > MostVariance
            || filters[widest].StepVariance(seconds) > 4 * MostVariance))
        {
            widest--;
        }

        steering = Levels - 1;
        while (scores[steering] < -Benefit)
        {
            steering--;
        }

        steering = Math.Min(steering, widest);
    }

    [InlineArray(Levels)]
    private struct Bank<T>
    {
        private T first;
    }
}
