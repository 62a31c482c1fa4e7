using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Ionosphere.Biases;

/// <summary>The ways to find the instrumental delays. Each is an assumption about vertical TEC.</summary>
internal enum BiasMethod
{
    /// <summary>
    /// It is a low polynomial in the distance from the station, whose coefficients change by the hour, under a plasmasphere.
    /// </summary>
    Local,

    /// <summary>It is constant in a cell of latitude and local time (Kantor's first method).</summary>
    Cells,

    /// <summary>It is the same for two tracks where they cross in latitude and local time (his second).</summary>
    Crossings,

    /// <summary>It has one shape in local time on all arcs, apart from a constant for each (his third).</summary>
    Similitude,

    /// <summary>It is 4 TECU before dawn.</summary>
    Night,

    /// <summary>It is constant along each arc.</summary>
    NoGradient,

    /// <summary>Nothing is estimated: a bias that is not given counts as zero.</summary>
    None,
}

/// <summary>A point, and its vertical TEC in the unknowns of a fit.</summary>
internal sealed record Modelled(FitPoint Point, Term[] Vertical)
{
    /// <summary>Further content along the ray, which is not mapped.</summary>
    public Term[] Slant { get; init; } = [];
}

/// <summary>Each method's assumption, as unknowns of a fit.</summary>
internal static class VerticalModels
{
    private const double CellDegrees = 2, CellHours = 0.5;

    /// <summary>
    /// The prior sigma of the change in vertical TEC over ten degrees. It matters only with fewer than four satellites in view.
    /// </summary>
    private const double GradientTecu = 30;

    public static List<Modelled> For(BiasMethod method, SparseFit fit, List<FitPoint> points) => method switch
    {
        BiasMethod.Cells => Cells(fit, points),
        BiasMethod.Crossings => Crossings(fit, points),
        BiasMethod.Similitude => Similitude(fit, points),
        BiasMethod.NoGradient => Constant(fit, points.GroupBy(point => point.Track.Number).Where(arc => arc.Skip(1).Any())),
        _ => Local(fit, points, new PiecewiseLinear(fit, points.Select(point => point.Hours), 1)),
    };

    /// <summary>
    /// Overhead + b east + c north + d north². The curvature follows the equatorial anomaly and the mid-latitude trough. One in
    /// longitude as well would be hard to tell from a bias, since both depend on the elevation alone.
    /// </summary>
    public static List<Modelled> Local(SparseFit fit, List<FitPoint> points, PiecewiseLinear overhead)
    {
        PiecewiseLinear Gradient() => new(fit, points.Select(point => point.Hours), 1, GradientTecu);
        (PiecewiseLinear east, PiecewiseLinear north, PiecewiseLinear bend) = (Gradient(), Gradient(), Gradient());
        return points.ConvertAll(point =>
        {
            (double hours, double x, double y) = (point.Hours, point.EastDegrees / 10, point.NorthDegrees / 10);
            return new Modelled(point, [.. overhead.At(hours), .. east.At(hours, x), .. north.At(hours, y), .. bend.At(hours, y * y)]);
        });
    }

    private static List<Modelled> Cells(SparseFit fit, List<FitPoint> points) => Constant(
        fit,
        points.GroupBy(point => (Math.Floor(point.LatitudeDegrees / CellDegrees), Math.Floor(point.LocalHours / CellHours)))
            .Where(cell => cell.Any(point => point.Track.Satellite != cell.First().Track.Satellite)));

    private static List<Modelled> Crossings(SparseFit fit, List<FitPoint> points)
    {
        (FitPoint From, FitPoint To)[] legs =
        [
            .. points.Zip(points.Skip(1))
                .Where(leg => leg.First.Track.Number == leg.Second.Track.Number)
                .Where(leg => 3600 * (leg.Second.Hours - leg.First.Hours) < 4 * FitPoint.SpacingSeconds)
                .OrderBy(leg => Math.Min(leg.First.LocalHours, leg.Second.LocalHours)),
        ];
        List<FitPoint[]> crossings = [];
        for (int i = 0; i < legs.Length; i++)
        {
            (FitPoint a, FitPoint b) = legs[i];
            double latest = Math.Max(a.LocalHours, b.LocalHours);
            for (int j = i + 1; j < legs.Length && Math.Min(legs[j].From.LocalHours, legs[j].To.LocalHours) <= latest; j++)
            {
                (FitPoint c, FitPoint d) = legs[j];
                double area = Cross(a, b, c, d), alongFirst = Cross(a, c, c, d) / area, alongSecond = Cross(a, c, a, b) / area;
                if (a.Track.Satellite != c.Track.Satellite && alongFirst is >= 0 and < 1 && alongSecond is >= 0 and < 1)
                {
                    crossings.Add([a.Towards(b, alongFirst), c.Towards(d, alongSecond)]);
                }
            }
        }

        return Constant(fit, crossings);
    }

    /// <summary>The cross product of the steps from a to b and from c to d, in local time and latitude.</summary>
    private static double Cross(FitPoint a, FitPoint b, FitPoint c, FitPoint d) =>
        (b.LocalHours - a.LocalHours) * (d.LatitudeDegrees - c.LatitudeDegrees)
        - (b.LatitudeDegrees - a.LatitudeDegrees) * (d.LocalHours - c.LocalHours);

    private static List<Modelled> Similitude(SparseFit fit, List<FitPoint> points)
    {
        var shape = new PiecewiseLinear(fit, points.Select(point => point.LocalHours), CellHours);
        return
        [
            .. Constant(fit, points.GroupBy(point => point.Track.Number), point => point.LocalHours)
                .Select(floating => floating with { Vertical = [.. floating.Vertical, .. shape.At(floating.Point.LocalHours)] }),
        ];
    }

    /// <summary>One unknown for each group of points.</summary>
    private static List<Modelled> Constant(SparseFit fit, IEnumerable<IEnumerable<FitPoint>> groups, Func<FitPoint, double>? time = null)
    {
        List<Modelled> modelled = [];
        foreach (IEnumerable<FitPoint> group in groups)
        {
            Term[] vertical = [new(fit.Unknown(group.Max(time ?? (point => point.Hours))))];
            modelled.AddRange(group.Select(point => new Modelled(point, vertical)));
        }

        return modelled;
    }

    /// <summary>
    /// Adds slant = factor × vertical + the arc's levelling error + biases to a fit. With that error as an unknown, a short or noisy
    /// arc lends its shape to the fit but not its level.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="modelled">The points and their vertical TEC.</param>
    /// <param name="bias">For a link, the TEC that its known biases take away, and the unknown rest in the same sense.</param>
    public static void Observe(SparseFit fit, List<Modelled> modelled, Func<Link, (double KnownTecu, Term[] Unknown)> bias)
    {
        foreach (IGrouping<int, Modelled> arc in modelled.GroupBy(each => each.Point.Track.Number))
        {
            Track track = arc.First().Point.Track;
            (double known, Term[] unknown) = bias(track.Link);
            Term[] offsets = [new(fit.Unknown(FitPoint.HoursOf(track.End), track.LevelSigmaTecu)), .. Term.Times(unknown, -1)];
            foreach (Modelled each in arc)
            {
                FitPoint point = each.Point;
                fit.Observe([.. Term.Times(each.Vertical, point.SlantFactor), .. each.Slant, .. offsets], point.Tec + known, point.Weight);
            }
        }
    }
}
