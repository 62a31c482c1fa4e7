using CodelessSdr.Dsp;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>How an epoch's code TEC fits its arc.</summary>
internal enum CodeFit
{
    Fits,

    /// <summary>It may be the start of a step, and stays out of the level until the test has had time to decide.</summary>
    Outlier,

    /// <summary>It completes the evidence that the delay has stepped.</summary>
    Stepped,
}

/// <summary>
/// Watches an arc's code TEC less phase TEC for a step. It compares with the plain mean, since a filter that follows multipath would
/// follow a step too.
/// </summary>
internal sealed class DelayStepTest
{
    public const double OutlierSigmas = 5;

    /// <summary>No smaller residual is an outlier, however little the noise.</summary>
    public const double LeastOutlierTecu = StepFloorTecu / 2;

    /// <summary>Outliers stay out of the mean for this many epochs in a row, by when the CUSUM test has fired on a real step.</summary>
    public const int MostPending = 4;

    /// <summary>A step in the delay is judged against at least this much noise (8 ns), so that multipath does not look like one.</summary>
    private const double StepFloorTecu = 23;

    /// <summary>The CUSUM test forgives this many standard deviations in each epoch.</summary>
    private const double StepAllowance = 1;

    /// <summary>It fires at this sum.</summary>
    private const double StepAlarm = 12;

    /// <summary>An arc's own slope is believed from this significance.</summary>
    private const double SlopeSigmas = 4;

    /// <summary>The slope from an LO error of 20 Hz, which is the most that the aided loops follow.</summary>
    private const double SteepestTecuPerSecond = 36;

    private Cusum stepUp;
    private Cusum stepDown;
    private double firstSeconds;
    private int count;
    private int pending;

    /// <summary>The mean of the epochs that fitted, as if their errors were independent.</summary>
    public Leveller Mean { get; } = new();

    /// <summary>The latest epoch's residual, or null if nothing could be expected of it.</summary>
    public CodeResidual? Residual { get; private set; }

    public CodeFit Add(in CodeEpoch epoch, Drift drift)
    {
        firstSeconds = count == 0 ? epoch.Seconds : firstSeconds;
        Residual = count == 0 ? null : ResidualOf(epoch, drift);
        CodeFit fit = Residual is { } residual ? Judge(residual, epoch.Sigma) : CodeFit.Fits;
        if (fit == CodeFit.Fits)
        {
            count++;
            Mean.Add(epoch with { Multipath = Multipath.None }, drift);
        }

        return fit;
    }

    private CodeResidual? ResidualOf(in CodeEpoch epoch, Drift drift)
    {
        // Until a drift is known for all satellites, a steep one is this arc's own slope and not a step.
        DriftEvidence own = Mean.StatedEvidence;
        bool steep = drift.TecuPerSecond == 0 && own.Significance > SlopeSigmas;
        (double level, double variance) = Mean.At(epoch.Seconds, steep ? new Drift(own.Slope, own.Sigma) : drift);
        double residual = epoch.CodeLessPhase - level;

        // One epoch shows no slope, so the second may lie anywhere that an LO error could put it.
        return count == 1 && Math.Abs(residual) < SteepestTecuPerSecond * (epoch.Seconds - firstSeconds)
            ? null
            : new CodeResidual(residual, Math.Sqrt(epoch.Sigma * epoch.Sigma + variance + epoch.Multipath.Variance + epoch.SlipVariance));
    }

    private CodeFit Judge(CodeResidual residual, double noiseTecu)
    {
        double shortOfFloor = Math.Max(0, StepFloorTecu * StepFloorTecu - noiseTecu * noiseTecu);
        double normalised = residual.Tecu / Math.Sqrt(residual.Sigma * residual.Sigma + shortOfFloor);
        if (count > 1 && Math.Max(stepUp.Add(normalised - StepAllowance), stepDown.Add(-normalised - StepAllowance)) > StepAlarm)
        {
            return CodeFit.Stepped;
        }

        pending = Math.Abs(residual.Tecu) > Math.Max(LeastOutlierTecu, OutlierSigmas * residual.Sigma) ? pending + 1 : 0;
        return pending is > 0 and <= MostPending ? CodeFit.Outlier : CodeFit.Fits;
    }
}
