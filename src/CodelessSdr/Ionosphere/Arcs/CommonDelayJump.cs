namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>How far an epoch's code TEC lies from what its arc expects.</summary>
/// <param name="Tecu">The residual.</param>
/// <param name="Sigma">Its standard deviation.</param>
internal readonly record struct CodeResidual(double Tecu, double Sigma);

/// <summary>
/// Finds the epoch in which one band lost a sample. Only a part of it has the new delay, which may be too little for any one arc to
/// show, but all arcs move alike.
/// </summary>
internal sealed class CommonDelayJump
{
    private int running;

    /// <summary>Takes the residuals of an epoch's arcs, and says whether the epoch is in doubt.</summary>
    public bool Add(IReadOnlyList<CodeResidual> residuals)
    {
        double significance = residuals.Sum(one => one.Tecu / one.Sigma) / Math.Sqrt(residuals.Count);
        int moved = residuals.Count(one => one.Tecu * Math.CopySign(1, significance) > DelayStepTest.LeastOutlierTecu);
        running = Math.Abs(significance) > DelayStepTest.OutlierSigmas && 2 * moved > residuals.Count ? running + 1 : 0;
        return running is > 0 and <= DelayStepTest.MostPending;
    }
}
