namespace CodelessSdr.Ionosphere.Biases;

/// <summary>
/// The plasmasphere in a fit: one unknown for each day, which scales the model's content. A shell cannot stand in for it, because it
/// hardly grows towards the horizon. Left out, it passes for a bias.
/// </summary>
internal sealed class PlasmasphereScale
{
    /// <summary>The standard deviation of a day's content about the model's, as a share of it.</summary>
    private const double Spread = 0.3;

    /// <summary>A fit that pulls the scale two standard deviations down has found no such plasmasphere.</summary>
    private const double LeastCredible = 1 - 2 * Spread;

    private readonly SparseFit fit;
    private readonly double firstHours;
    private readonly Dictionary<int, int> byDay = [];

    public PlasmasphereScale(SparseFit fit, List<FitPoint> points)
    {
        this.fit = fit;
        firstHours = points.Min(point => point.Hours);
    }

    /// <summary>Whether the solved fit bears the model out.</summary>
    public bool Credible => byDay.Values.Average(unknown => 1 + fit.Value(new Term(unknown))) >= LeastCredible;

    /// <summary>A point less the model's plasmasphere and mapped for the layer below it, with the unknown rest as a term.</summary>
    public Modelled Separate(Modelled whole)
    {
        FitPoint point = whole.Point;
        int day = (int)((point.Hours - firstHours) / 24);
        int unknown = byDay.TryGetValue(day, out int known) ? known : byDay[day] = fit.Unknown(firstHours + 24 * (day + 1), Spread);
        return new Modelled(
            point with { Tec = point.Tec - point.PlasmasphereTecu, SlantFactor = point.LayerFactor }, whole.Vertical)
        {
            Slant = [new(unknown, point.PlasmasphereTecu)],
        };
    }
}
