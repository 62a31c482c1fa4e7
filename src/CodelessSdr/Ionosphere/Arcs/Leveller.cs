using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>The weighted mean of code TEC less phase TEC along an arc, which is the constant that makes phase TEC absolute.</summary>
internal sealed class Leveller
{
    /// <summary>Multipath shows as scatter between the means of blocks this long, beyond what thermal noise explains.</summary>
    private const double BlockSeconds = 60;

    /// <summary>The blocks' chi-square must pass its mean by this many of its standard deviations before it counts as multipath.</summary>
    private const double ExcessSigmas = 2.5;

    /// <summary>A step in the delay is judged against at least this much noise (8 ns), so that multipath does not look like one.</summary>
    private const double StepFloorTecu = 23;

    /// <summary>
    /// The CUSUM test for a step forgives the first figure in each epoch and fires at the second, in standard deviations.
    /// </summary>
    private const double StepAllowance = 1, StepAlarm = 12;

    /// <summary>An arc's own slope is believed from this significance, and a residual is an outlier from the second.</summary>
    private const double SlopeSigmas = 4, OutlierSigmas = 5;

    /// <summary>Outliers stay out of the mean for this many epochs in a row, by when the CUSUM test has fired on a real step.</summary>
    private const int MostPending = 4;

    /// <summary>
    /// In a crossing, an eighth of a neighbour's 40 TECU difference mixes into the code for some 100 s. White noise of this density, in
    /// TECU² s, misleads a mean as much.
    /// </summary>
    private const double CrossingDensity = 5 * 5 * 100;

    private double weight, meanSeconds, mean, timeSquares, timeProducts;
    private double blockStart = double.NaN, blockWeight, blockTotal, blockChiSquare;
    private Cusum stepUp;
    private Cusum stepDown;
    private int blocks, count, pending;

    /// <summary>What this arc says of a drift: Σ w (t − t̄)² and Σ w (t − t̄)(y − ȳ), with the weights cut by any excess scatter.</summary>
    public (double Squares, double Products) DriftEvidence => (timeSquares / Excess, timeProducts / Excess);

    /// <summary>The level's variance if the epochs' errors are independent and as stated.</summary>
    public double WhiteNoiseVariance => 1 / weight;

    /// <summary>The observed variance over the thermal one, where it is significantly more.</summary>
    private double Excess => blocks == 0 ? 1 : Math.Max(1, blockChiSquare / (blocks + ExcessSigmas * Math.Sqrt(2.0 * blocks)));

    /// <summary>The standard deviation by which an epoch's code TEC is weighted, where only its flags tell of a crossing.</summary>
    public static double CodeSigma(in TecObservation observation, double epochSeconds) =>
        observation.Flags.HasFlag(ObservationConditions.Crossing)
            ? double.Hypot(observation.TecCodeSigma, Math.Sqrt(CrossingDensity / epochSeconds))
            : observation.TecCodeSigma;

    /// <summary>The level in TECU at a time, and its variance.</summary>
    public (double Tecu, double Variance) At(double seconds, Drift drift)
    {
        double since = seconds - meanSeconds, driftSigma = drift.SigmaTecuPerSecond * since;
        return (mean + drift.TecuPerSecond * since, Excess / weight + driftSigma * driftSigma);
    }

    /// <summary>Adds an epoch, unless it completes the evidence that the delay has stepped; then it gives false.</summary>
    public bool TryAdd(double seconds, double codeLessPhase, double sigma, Drift drift)
    {
        if (count >= 2)
        {
            // Until a drift is known for all satellites, a steep one is this arc's own slope and not a step.
            double slope = timeProducts / timeSquares, slopeSigma = 1 / Math.Sqrt(timeSquares);
            bool steep = drift.TecuPerSecond == 0 && Math.Abs(slope) > SlopeSigmas * slopeSigma;
            (double level, double variance) = At(seconds, steep ? new Drift(slope, slopeSigma) : drift);
            double residual = codeLessPhase - level;
            double normalised = residual / Math.Sqrt(Math.Max(sigma * sigma, StepFloorTecu * StepFloorTecu) + variance);
            if (Math.Max(stepUp.Add(normalised - StepAllowance), stepDown.Add(-normalised - StepAllowance)) > StepAlarm)
            {
                return false;
            }

            // What may be the start of a step stays out of the mean until the test has had time to decide.
            pending =
                Math.Abs(residual) > Math.Max(StepFloorTecu / 2, OutlierSigmas * Math.Sqrt(sigma * sigma + variance)) ? pending + 1 : 0;
            if (pending is > 0 and <= MostPending)
            {
                return true;
            }
        }

        Add(seconds, codeLessPhase, sigma, drift);
        return true;
    }

    /// <summary>Adds an epoch that is known to belong to the arc.</summary>
    public void Add(double seconds, double codeLessPhase, double sigma, Drift drift)
    {
        count++;
        double w = 1 / (sigma * sigma), dt = seconds - meanSeconds, dy = codeLessPhase - mean;
        weight += w;
        meanSeconds += w / weight * dt;
        mean += w / weight * dy;
        timeSquares += w * dt * (seconds - meanSeconds);
        timeProducts += w * dt * (codeLessPhase - mean);
        AddToBlock(seconds, codeLessPhase - At(seconds, drift).Tecu, w);
    }

    private void AddToBlock(double seconds, double residual, double w)
    {
        if (!(seconds - blockStart < BlockSeconds))
        {
            if (blockWeight > 0)
            {
                blockChiSquare += blockTotal * blockTotal / blockWeight;
                blocks++;
            }

            (blockStart, blockWeight, blockTotal) = (seconds, 0, 0);
        }

        blockWeight += w;
        blockTotal += w * residual;
    }
}
