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
    /// <summary>A step in the delay is judged against at least this much noise (8 ns), so that multipath does not look like one.</summary>
    private const double StepFloorTecu = 23;

    /// <summary>The CUSUM test forgives this many standard deviations in each epoch.</summary>
    private const double StepAllowance = 1;

    /// <summary>It fires at this sum.</summary>
    private const double StepAlarm = 12;

    /// <summary>An arc's own slope is believed from this significance.</summary>
    private const double SlopeSigmas = 4;

    private const double OutlierSigmas = 5;

    /// <summary>Outliers stay out of the mean for this many epochs in a row, by when the CUSUM test has fired on a real step.</summary>
    private const int MostPending = 4;

    private Cusum stepUp;
    private Cusum stepDown;
    private int count;
    private int pending;

    /// <summary>The mean of the epochs that fitted, as if their errors were independent.</summary>
    public Leveller Mean { get; } = new();

    public CodeFit Add(in CodeEpoch epoch, Drift drift)
    {
        CodeFit fit = count < 2 ? CodeFit.Fits : Judge(epoch, drift);
        if (fit == CodeFit.Fits)
        {
            count++;
            Mean.Add(epoch with { Multipath = Multipath.None }, drift);
        }

        return fit;
    }

    private CodeFit Judge(in CodeEpoch epoch, Drift drift)
    {
        // Until a drift is known for all satellites, a steep one is this arc's own slope and not a step.
        DriftEvidence own = Mean.StatedEvidence;
        bool steep = drift.TecuPerSecond == 0 && own.Significance > SlopeSigmas;
        (double level, double levelVariance) = Mean.At(epoch.Seconds, steep ? new Drift(own.Slope, own.Sigma) : drift);
        double residual = epoch.CodeLessPhase - level;
        double noise = epoch.Sigma * epoch.Sigma;
        double rest = levelVariance + epoch.Multipath.Variance + epoch.SlipVariance;
        double normalised = residual / Math.Sqrt(Math.Max(noise, StepFloorTecu * StepFloorTecu) + rest);
        if (Math.Max(stepUp.Add(normalised - StepAllowance), stepDown.Add(-normalised - StepAllowance)) > StepAlarm)
        {
            return CodeFit.Stepped;
        }

        pending = Math.Abs(residual) > Math.Max(StepFloorTecu / 2, OutlierSigmas * Math.Sqrt(noise + rest)) ? pending + 1 : 0;
        return pending is > 0 and <= MostPending ? CodeFit.Outlier : CodeFit.Fits;
    }
}
