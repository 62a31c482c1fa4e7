namespace CodelessSdr.Ionosphere;

/// <summary>
/// An unknown function of time in a fit: straight between evenly spaced knots, and a random walk across gaps in the data.
/// </summary>
internal sealed class PiecewiseLinear
{
    /// <summary>TECU per root hour. Loose enough for an equatorial sunrise, so that it matters only where data are missing.</summary>
    private const double WalkTecu = 10;

    private readonly Dictionary<long, int> knots = [];
    private readonly double stepHours;

    /// <summary>Adds the knots on both sides of each of some times to a fit, each zero within a sigma.</summary>
    public PiecewiseLinear(SparseFit fit, IEnumerable<double> hours, double stepHours, double sigma = SparseFit.Free)
    {
        this.stepHours = stepHours;
        long? previous = null;
        foreach (long knot in hours.Select(KnotBefore).Distinct().SelectMany(knot => new[] { knot, knot + 1 }).Distinct().Order())
        {
            knots[knot] = fit.Unknown(knot * stepHours, sigma);
            if (previous is { } last)
            {
                fit.Constrain([new(knots[knot]), new(knots[last], -1)], WalkTecu * Math.Sqrt((knot - last) * stepHours));
            }

            previous = knot;
        }
    }

    /// <summary>The curve at one of its times, multiplied by a factor.</summary>
    public Term[] At(double hours, double factor = 1)
    {
        long knot = KnotBefore(hours);
        double share = hours / stepHours - knot;
        return [new(knots[knot], factor * (1 - share)), new(knots[knot + 1], factor * share)];
    }

    private long KnotBefore(double hours) => (long)Math.Floor(hours / stepHours);
}
