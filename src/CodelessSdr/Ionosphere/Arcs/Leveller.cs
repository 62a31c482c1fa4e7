using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Estimates the constant that makes an arc's phase TEC absolute, from code TEC less phase TEC. It is a Kalman filter of that level and
/// of the parts of the multipath. With no multipath and no fades it is the weighted mean.
/// </summary>
internal sealed class Leveller
{
    /// <summary>Errors beyond the model show as scatter between the means of blocks this long.</summary>
    private const double BlockSeconds = 60;

    /// <summary>The blocks' chi-square must pass its mean by this many of its standard deviations before it widens the sigma.</summary>
    private const double ExcessSigmas = 2.5;

    /// <summary>
    /// In a crossing, an eighth of a neighbour's 40 TECU difference mixes into the code for some 100 s. White noise of this density, in
    /// TECU² s, misleads a mean as much.
    /// </summary>
    private const double CrossingDensity = 5 * 5 * 100;

    /// <summary>The level, and then the parts of the multipath. An epoch measures their sum.</summary>
    private double[] state = [];

    /// <summary>What the same filter makes of a ramp of 1 TECU/s. It is linear, so any drift can be taken out afterwards.</summary>
    private double[] ramp = [];

    private double[,] covariance = { { double.PositiveInfinity } };
    private DriftEvidence evidence;
    private double severity;
    private double lastSeconds;
    private double blockStart = double.NaN;
    private double blockWeight;
    private double blockTotal;
    private double blockChiSquare;
    private int blocks;

    /// <summary>What this arc says of a drift, with the weights cut by any excess scatter.</summary>
    public DriftEvidence DriftEvidence => evidence.Weighted(1 / Excess);

    /// <summary>The same if the epochs' errors are as stated.</summary>
    public DriftEvidence StatedEvidence => evidence;

    /// <summary>The level's variance if the epochs' errors are as stated.</summary>
    public double StatedVariance => covariance[0, 0];

    /// <summary>The observed variance over the stated one, where it is significantly more.</summary>
    private double Excess => blocks == 0 ? 1 : Math.Max(1, blockChiSquare / (blocks + ExcessSigmas * Math.Sqrt(2.0 * blocks)));

    /// <summary>The standard deviation by which an epoch's code TEC is weighted, where only its flags tell of a crossing.</summary>
    public static double CodeSigma(in TecObservation observation, double epochSeconds) =>
        observation.Flags.HasFlag(ObservationConditions.Crossing)
            ? double.Hypot(observation.TecCodeSigma, Math.Sqrt(CrossingDensity / epochSeconds))
            : observation.TecCodeSigma;

    /// <summary>The level in TECU at a time, and its variance.</summary>
    public (double Tecu, double Variance) At(double seconds, Drift drift)
    {
        if (state.Length == 0)
        {
            return (0, StatedVariance);
        }

        double since = seconds - ramp[0];
        double driftSigma = drift.SigmaTecuPerSecond * since;
        return (state[0] + drift.TecuPerSecond * since, Excess * StatedVariance + driftSigma * driftSigma);
    }

    /// <summary>Adds an epoch that belongs to the arc.</summary>
    public void Add(in CodeEpoch epoch, Drift drift)
    {
        if (state.Length == 0)
        {
            Begin(epoch);
        }
        else
        {
            Reconsider(epoch.Multipath.Severity);
            Predict(epoch);
            Correct(epoch, drift);
        }

        lastSeconds = epoch.Seconds;
    }

    /// <summary>Nothing is known of the level before, so it takes the whole of the first epoch's error.</summary>
    private void Begin(in CodeEpoch epoch)
    {
        int size = 1 + epoch.Multipath.Variances.Count;
        state = new double[size];
        ramp = new double[size];
        covariance = new double[size, size];
        severity = epoch.Multipath.Severity;
        state[0] = epoch.CodeLessPhase;
        ramp[0] = epoch.Seconds;
        covariance[0, 0] = epoch.Sigma * epoch.Sigma;
        for (int i = 1; i < size; i++)
        {
            double variance = epoch.Multipath.EpochVariance(i - 1, epoch.LengthSeconds);
            covariance[0, 0] += variance;
            covariance[i, i] = variance;
            covariance[0, i] = covariance[i, 0] = -variance;
        }

        AddToBlock(epoch.Seconds, 0, 1 / covariance[0, 0]);
    }

    /// <summary>If the station turns out worse than was thought, so were the epochs that are in the level already.</summary>
    private void Reconsider(double newSeverity)
    {
        double factor = newSeverity / severity;
        if (factor <= 1)
        {
            return;
        }

        severity = newSeverity;
        evidence = evidence.Weighted(1 / factor);
        blockChiSquare /= factor;
        for (int i = 0; i < state.Length; i++)
        {
            for (int j = 0; j < state.Length; j++)
            {
                covariance[i, j] *= factor;
            }
        }
    }

    private void Predict(in CodeEpoch epoch)
    {
        covariance[0, 0] += epoch.SlipVariance;
        for (int i = 1; i < state.Length; i++)
        {
            double kept = Math.Exp((lastSeconds - epoch.Seconds) / Multipath.CorrelationSeconds[i - 1]);
            state[i] *= kept;
            ramp[i] *= kept;
            for (int j = 0; j < state.Length; j++)
            {
                covariance[i, j] *= kept;
                covariance[j, i] *= kept;
            }

            covariance[i, i] += (1 - kept * kept) * epoch.Multipath.EpochVariance(i - 1, epoch.LengthSeconds);
        }
    }

    private void Correct(in CodeEpoch epoch, Drift drift)
    {
        double innovation = epoch.CodeLessPhase;
        double rampInnovation = epoch.Seconds;
        double variance = epoch.Sigma * epoch.Sigma;
        Span<double> withSum = stackalloc double[state.Length];
        for (int i = 0; i < state.Length; i++)
        {
            for (int j = 0; j < state.Length; j++)
            {
                withSum[i] += covariance[i, j];
            }

            innovation -= state[i];
            rampInnovation -= ramp[i];
            variance += withSum[i];
        }

        double varianceGivenLevel = variance - withSum[0] * withSum[0] / covariance[0, 0];
        AddToBlock(epoch.Seconds, (innovation - drift.TecuPerSecond * rampInnovation) / variance, 1 / varianceGivenLevel);
        evidence += new DriftEvidence(rampInnovation * rampInnovation / variance, rampInnovation * innovation / variance);
        for (int i = 0; i < state.Length; i++)
        {
            double gain = withSum[i] / variance;
            state[i] += gain * innovation;
            ramp[i] += gain * rampInnovation;
            for (int j = 0; j < state.Length; j++)
            {
                covariance[i, j] -= gain * withSum[j];
            }
        }
    }

    private void AddToBlock(double seconds, double weightedResidual, double weight)
    {
        if (!(seconds - blockStart < BlockSeconds))
        {
            if (blockWeight > 0)
            {
                blockChiSquare += blockTotal * blockTotal / blockWeight;
                blocks++;
            }

            blockStart = seconds;
            blockWeight = 0;
            blockTotal = 0;
        }

        blockWeight += weight;
        blockTotal += weightedResidual;
    }
}
