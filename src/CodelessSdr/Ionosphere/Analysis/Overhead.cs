using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>Vertical TEC above the station at one time.</summary>
internal sealed record Overhead(GpsTime Time, double Tec, double SigmaTecu)
{
    public const double StepHours = 0.25;

    /// <summary>A gap is bridged up to this many steps from the nearest data.</summary>
    private const int Reach = 2;

    /// <summary>The local model's value at the station on each quarter hour, from the points whose biases are known.</summary>
    public static List<Overhead> Fit(List<FitPoint> all, BiasSet biases)
    {
        List<FitPoint> points = all.FindAll(point => biases.Covers(point.Track.Link));
        if (points.Count == 0)
        {
            return [];
        }

        double first = Math.Floor(points.Min(point => FitPoint.HoursOf(point.Track.Start)) / StepHours);
        double last = Math.Ceiling(points.Max(point => FitPoint.HoursOf(point.Track.End)) / StepHours);
        ILookup<double, FitPoint> byStep = points.ToLookup(point => Math.Round(point.Hours / StepHours));
        double[] hours =
        [
            .. byStep.Select(step => step.Key)
                .SelectMany(step => Enumerable.Range(-Reach, 2 * Reach + 1).Select(away => step + away))
                .Where(step => step >= first && step <= last).Distinct().Order().Select(step => step * StepHours),
        ];
        var fit = new SparseFit();
        var overhead = new PiecewiseLinear(fit, hours, StepHours);
        VerticalModels.Observe(fit, VerticalModels.Local(fit, points, overhead), link => (biases.Total(link).Tecu, []));
        fit.Solve();

        // The biases' errors are mostly common to the satellites, so they do not average out.
        double BiasError(double hour) => Enumerable.Range(-Reach, 2 * Reach + 1).SelectMany(away => byStep[hour / StepHours + away])
            .Average(point => biases.Total(point.Track.Link).SigmaTecu);
        return
        [
            .. hours.Select(hour => new Overhead(
                default(GpsTime) + 3600 * hour, fit.Value(overhead.At(hour)), double.Hypot(fit.Sigma(overhead.At(hour)), BiasError(hour)))),
        ];
    }
}
