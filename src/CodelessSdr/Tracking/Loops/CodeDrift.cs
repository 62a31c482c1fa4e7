namespace CodelessSdr.Tracking.Loops;

/// <summary>
/// The steady rate at which a code runs away from the carrier that aids it, as it does when L1's LO is off. A first-order DLL would lag
/// behind it, so once its corrections have added up to more than anything else can explain, their mean rate aids it too.
/// </summary>
/// <param name="least">The sum of corrections from which they count as a drift, in their own unit.</param>
internal struct CodeDrift(double least)
{
    /// <summary>Until this age the corrections are those of the pull-in.</summary>
    private const double PullInSeconds = 0.25;

    private double ageSeconds;
    private double total;

    /// <summary>Takes a DLL's correction over a step, and gives it with the drift added.</summary>
    public double Aid(double correction, double stepSeconds)
    {
        ageSeconds += stepSeconds;
        double spanSeconds = ageSeconds - PullInSeconds;
        double aided = correction + (spanSeconds > PullInSeconds && Math.Abs(total) > least ? total * stepSeconds / spanSeconds : 0);
        total += spanSeconds > 0 ? aided : 0;
        return aided;
    }
}
