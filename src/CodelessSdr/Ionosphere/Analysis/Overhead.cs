using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>Vertical TEC above the station at one time, the plasmasphere included.</summary>
internal sealed record Overhead(GpsTime Time, double Tec, double SigmaTecu)
{
    public const double StepHours = 0.25;

    /// <summary>A gap is bridged up to this many steps from the nearest data.</summary>
    private const int Reach = 2;

    /// <summary>
    /// Fits the local model to the points whose biases are known. It gives the value at the station on each quarter hour, and how far
    /// each point lies from the model, in slant TECU times the sine of its elevation.
    /// </summary>
    public static (List<Overhead> Values, double[] Residuals) Fit(List<FitPoint> all, BiasSet biases)
    {
        List<FitPoint> points = all.FindAll(point => biases.Covers(point.Track.Link));
        if (points.Count == 0)
        {
            return ([], []);
        }

        int first = (int)Math.Floor(points.Min(point => FitPoint.HoursOf(point.Track.Start)) / StepHours);
        int last = (int)Math.Ceiling(points.Max(point => FitPoint.HoursOf(point.Track.End)) / StepHours);
        ILookup<int, FitPoint> byStep = points.ToLookup(point => (int)Math.Round(point.Hours / StepHours));
        int[] steps =
        [
            .. byStep.SelectMany(step => Enumerable.Range(step.Key - Reach, 2 * Reach + 1))
                .Where(step => step >= first && step <= last).Distinct().Order(),
        ];
        var fit = new SparseFit();
        var overhead = new PiecewiseLinear(fit, steps.Select(step => step * StepHours), StepHours);
        VerticalModels.Observe(fit, VerticalModels.Local(fit, points, overhead), link => (biases.Total(link).Tecu, []));
        fit.Solve();

        // The biases' errors are mostly common to the satellites, so they do not average out.
        Dictionary<int, double> biasSigmas = points.Select(point => point.Track).DistinctBy(track => track.Number)
            .ToDictionary(track => track.Number, track => biases.Total(track.Link).SigmaTecu);
        Overhead At(int step)
        {
            Term[] value = overhead.At(step * StepHours);
            double biasSigma = Enumerable.Range(step - Reach, 2 * Reach + 1).SelectMany(near => byStep[near])
                .Average(point => biasSigmas[point.Track.Number]);
            return new Overhead(default(GpsTime) + 3600 * StepHours * step, fit.Value(value), double.Hypot(fit.Sigma(value), biasSigma));
        }

        return ([.. steps.Select(At)], fit.Residuals());
    }
}
