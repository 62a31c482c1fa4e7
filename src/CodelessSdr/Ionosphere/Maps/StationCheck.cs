using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// A station's vertical TEC, with its receiver bias adjusted, less what the other stations give for the same place and time.
/// </summary>
/// <param name="Time">When it was measured.</param>
/// <param name="Arc">On which arc.</param>
/// <param name="Tecu">The difference.</param>
/// <param name="SigmaTecu">Its expected standard deviation.</param>
internal readonly record struct Residual(GpsTime Time, ArcKey Arc, double Tecu, double SigmaTecu);

/// <summary>Cross-validation: compares each station with its neighbours, and finds one that disagrees with them.</summary>
internal sealed class StationCheck
{
    /// <summary>
    /// A station disagrees when its residuals, in standard deviations RMS, are this many times the median station's. Sound real ones
    /// reach 1.6 times.
    /// </summary>
    private const double TimesMedian = 1.8;

    /// <summary>
    /// Whatever the median, a station agrees under the first, since sound real ones reach 1.1, and disagrees over the second.
    /// </summary>
    private const double LeastLimitSigmas = 1.3, MostLimitSigmas = 2;

    /// <summary>Without its nearest neighbour a station is compared less sharply, so this share of the limit confirms the fault.</summary>
    private const double ConfirmingShare = 0.75;

    /// <summary>No residual counts for more, so that a few wild arcs, which the fit mends, do not condemn a station.</summary>
    private const double LargestSigmas = 4;

    /// <summary>Points further from the neighbours' may lie under another sky, such as the aurora, and are not compared.</summary>
    private const double SameSkyKm = 500;

    /// <summary>A verdict needs an hour or two of several arcs, and a few hundred points give it to 10%.</summary>
    private const int LeastPoints = 20, MostPoints = 300;

    private readonly Network network;
    private readonly OffsetFit fit;
    private readonly ILookup<int, int> pointsOf;
    private readonly double limit;

    public StationCheck(Network network, OffsetFit fit)
    {
        (this.network, this.fit, pointsOf) = (network, fit, Enumerable.Range(0, network.Points.Length).ToLookup(network.StationOf));
        Residuals = new Residual[network.Stations.Count][];
        Parallel.For(0, Residuals.Length, station => Residuals[station] = Compare(station, without: station));
        limit = Math.Clamp(TimesMedian * Robust.Median(Array.ConvertAll(Residuals, Sigmas)), LeastLimitSigmas, MostLimitSigmas);
    }

    /// <summary>For each station, a random sample of its points that have neighbours.</summary>
    public Residual[][] Residuals { get; }

    /// <summary>The RMS of residuals over their standard deviations, without the worst arc. NaN if they are too few.</summary>
    public static double Sigmas(Residual[] residuals)
    {
        static double Square(Residual each) => Math.Pow(Math.Min(Math.Abs(each.Tecu / each.SigmaTecu), LargestSigmas), 2);
        Residual[] rest = [.. residuals.GroupBy(each => each.Arc).OrderByDescending(arc => arc.Sum(Square)).Skip(1).SelectMany(arc => arc)];
        return rest.Length < LeastPoints ? double.NaN : Math.Sqrt(rest.Average(Square));
    }

    /// <summary>
    /// The stations that disagree with their neighbours, the worst first. A faulty one can make its neighbours do so too.
    /// </summary>
    public int[] Suspects() =>
    [
        .. Enumerable.Range(0, Residuals.Length).Where(station => Sigmas(Residuals[station]) > limit)
            .OrderByDescending(station => Sigmas(Residuals[station])),
    ];

    /// <summary>The suspect that is most clearly at fault. Of two that disagree with each other, only a third station can tell.</summary>
    public int? Culprit()
    {
        int[] suspects = Suspects();
        foreach (int suspect in suspects)
        {
            int[] neighbours =
            [
                .. Enumerable.Range(0, Residuals.Length)
                    .Where(other => other != suspect && OffsetFit.Overlap(network.Stations[suspect], network.Stations[other]))
                    .OrderBy(other => (network.Stations[suspect].Site.ToEcef() - network.Stations[other].Site.ToEcef()).Length),
            ];

            // If it is only some neighbour's fault, the disagreement goes when that one is left out.
            bool IsWorseThan(int other) => Sigmas(Compare(suspect, without: other)) is var own
                && own > ConfirmingShare * limit && !(Sigmas(Compare(other, without: suspect)) > own);
            if (neighbours.Length > 1 && neighbours.Take(1).Union(neighbours.Intersect(suspects)).All(IsWorseThan))
            {
                return suspect;
            }
        }

        return null;
    }

    private Residual[] Compare(int station, int without)
    {
        Func<int, bool> others = point =>
            network.StationOf(point) is var owner && owner != station && owner != without && !fit.IsOutlier[point];
        var kriging = new LocalKriging(network);
        List<Residual> residuals = [];
        foreach (int point in pointsOf[station].Where(point => network.Tree.AnyWithin(network.Locations[point], SameSkyKm, others))
            .Take(MostPoints))
        {
            kriging.Centre(network.Locations[point], network.Points.Length, others);
            double scale = kriging.Load(fit.Tecu), arcSigma = fit.ArcSigmaTecu(network.ArcOf[point]) / network.Points[point].SlantFactor;
            (double tecu, double variance) = kriging.Predict(network.Locations[point], network.Rays[point]);
            residuals.Add(new Residual(
                network.Points[point].Time, network.Points[point].Arc, fit.TecuWithArcOffset(point) - tecu,
                Math.Sqrt(scale * variance + arcSigma * arcSigma)));
        }

        return [.. residuals];
    }
}
