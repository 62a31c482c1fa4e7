using System.Numerics.Tensors;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// The errors that remain in the stations' slant TEC: one for each receiver bias, and one more for each arc, from its levelling and
/// its satellite's bias. They are found by robust least squares from how the rays differ where they pass near each other.
/// </summary>
/// <remarks>
/// The common level of a group of stations floats in the fit, so that a wrong one does not distort the rest, and is then put back.
/// Only the mapping function could reveal it, and the plasmasphere misleads that.
/// </remarks>
internal sealed class OffsetFit
{
    /// <summary>Stations within this distance see some of the same sky above 10°.</summary>
    public const double OverlapKm = 2500;

    /// <summary>Published biases claim 0.05 ns, but no receiver or arc is taken to fit its neighbours to better than 0.15 ns.</summary>
    private const double LeastSigmaTecu = 0.4;

    /// <summary>
    /// Every bias comes from some model of the ionosphere, whose error all stations share and no formal sigma shows. This is 0.35 ns.
    /// </summary>
    private const double DatumSigmaTecu = 1;

    /// <summary>A bias that was typed in, or taken as zero, is trusted to 1 ns.</summary>
    public const double UnstatedSigmaTecu = 3;

    /// <summary>Errors follow Student's t with this many degrees of freedom, so that a gross one is found and does not spread.</summary>
    private const double DegreesOfFreedom = 4;

    /// <summary>The ionosphere's roughness is measured for each station over windows of this length.</summary>
    private const double WindowHours = 3;

    /// <summary>No sky is smoother than this, and a smaller scale would let rounding outweigh the priors.</summary>
    private const double LeastScaleTecu = 0.05;

    /// <summary>A point that misses its neighbours by this many standard deviations is left out.</summary>
    private const double OutlierSigmas = 8;

    /// <summary>
    /// The first passes leave the receivers nearly free, so that a gross error of one is not put down to all of its arcs.
    /// </summary>
    private const double FreeSigmaTecu = 30;

    /// <summary>The weights are renewed in each pass, and settle within these.</summary>
    private const int FreePasses = 3, Passes = 8;

    /// <summary>A pass ends when a step is this small, far under the 0.1 TECU of IONEX.</summary>
    private const double ConvergedTecu = 0.001;

    private const int MostIterations = 200;

    private readonly Network network;
    private readonly Innovations innovations;
    private readonly int[] groupOf;

    /// <summary>The unknowns: an offset for each arc, receiver and group. Each is expected to equal that of its parent, the next.</summary>
    private readonly double[] offsets;

    /// <summary>Inverse variances: of the points' innovations, and of the arcs' and the receivers' priors.</summary>
    private readonly double[] weights;

    /// <summary>For each arc and receiver, its parent's index and the standard deviation of their difference.</summary>
    private readonly (int Parent, double SigmaTecu)[] links;

    public OffsetFit(Network network, CancellationToken stop)
    {
        (this.network, innovations, groupOf) = (network, new Innovations(network, stop), Groups(network.Stations));
        int groups = Arcs + network.ReceiverStations.Count;
        links =
        [
            .. network.Arcs.Select((arc, i) => (Arcs + arc.Receiver, ArcSigmaTecu(i))),
            .. network.ReceiverStations.Select(station => (groups + groupOf[station], BiasSigmaTecu(station))),
        ];
        (offsets, weights) = (new double[links.Length + groupOf.Max() + 1], new double[innovations.Count]);
        for (int pass = 0; pass < Passes; pass++)
        {
            stop.ThrowIfCancellationRequested();
            WeighPoints();
            double receivers = pass < FreePasses ? FreeSigmaTecu : 0;
            Solve([.. links.Select((link, i) => Weight(offsets[i] - offsets[link.Parent], link.SigmaTecu + (i < Arcs ? 0 : receivers)))]);
        }

        IsOutlier = WeighPoints();
        ILookup<int, int> pointsOf = Enumerable.Range(0, weights.Length).ToLookup(network.StationOf);
        ILookup<int, int> members = Enumerable.Range(0, groupOf.Length).ToLookup(station => groupOf[station]);
        double vertical = network.Points.Average(point => 1 / point.SlantFactor);
        Tecu = [.. network.ArcOf.Select((arc, point) => Corrected(point, offsets[arc]))];
        ReceiverOffsetTecu =
            [.. groupOf.Select((_, station) => pointsOf[station].Average(point => offsets[ReceiverOf(point)]) - GroupOffsetTecu(station))];

        // Biases that were made alike err alike, so a group's level is no better than the weighted mean of their standard deviations.
        double LevelSigma(IEnumerable<double> sigmas) => sigmas.Sum(sigma => 1 / sigma) / sigmas.Sum(sigma => 1 / (sigma * sigma));
        LevelSigmaTecu =
            Array.ConvertAll(groupOf, group => vertical * double.Hypot(DatumSigmaTecu, LevelSigma(members[group].Select(BiasSigmaTecu))));
    }

    /// <summary>The points' vertical TEC without the offsets.</summary>
    public double[] Tecu { get; }

    public bool[] IsOutlier { get; }

    /// <summary>For each station, how much too high its receiver biases left its slant TEC, on average.</summary>
    public double[] ReceiverOffsetTecu { get; }

    /// <summary>For each station, the standard deviation in vertical TEC of its group's level.</summary>
    public double[] LevelSigmaTecu { get; }

    /// <summary>How much too high the slant TEC of a station's whole group is, if the mapping function is exact.</summary>
    public double GroupOffsetTecu(int station) => offsets[links.Length + groupOf[station]];

    private int Arcs => network.Arcs.Count;

    /// <summary>A point's vertical TEC without its receiver's offset, but with what is its arc's alone.</summary>
    public double TecuWithArcOffset(int point) => Corrected(point, offsets[ReceiverOf(point)]);

    public double BiasSigmaTecu(int station) => Math.Max(LeastSigmaTecu, network.Stations[station].BiasSigmaTecu ?? UnstatedSigmaTecu);

    /// <summary>The standard deviation of an arc's own offset: that of its rows, less the part that is the receiver's.</summary>
    public double ArcSigmaTecu(int arc)
    {
        (double rows, double receiver) = (network.Arcs[arc].SigmaTecu, network.Stations[network.Arcs[arc].Station].BiasSigmaTecu ?? 0);
        return Math.Sqrt(Math.Max(LeastSigmaTecu * LeastSigmaTecu, rows * rows - receiver * receiver));
    }

    public static bool Overlap(MapStation one, MapStation other) => (one.Site.ToEcef() - other.Site.ToEcef()).Length < 1000 * OverlapKm;

    /// <summary>Numbers the groups of stations that are linked by chains of overlaps.</summary>
    private static int[] Groups(IReadOnlyList<MapStation> stations)
    {
        int[] groups = [.. Enumerable.Range(0, stations.Count)];
        for (int one = 0; one < groups.Length; one++)
        {
            for (int other = 0; other < one; other++)
            {
                if (groups[one] != groups[other] && Overlap(stations[one], stations[other]))
                {
                    groups.AsSpan().Replace(Math.Max(groups[one], groups[other]), Math.Min(groups[one], groups[other]));
                }
            }
        }

        int[] firsts = [.. groups.Distinct()];
        return Array.ConvertAll(groups, first => Array.IndexOf(firsts, first));
    }

    private int ReceiverOf(int point) => links[network.ArcOf[point]].Parent;

    /// <summary>The group's offset is put back, which holds its level.</summary>
    private double Corrected(int point, double offset) =>
        network.Points[point].Tecu - (offset - GroupOffsetTecu(network.StationOf(point))) / network.Points[point].SlantFactor;

    private static double Weight(double error, double sigma) => (DegreesOfFreedom + 1) / (DegreesOfFreedom * sigma * sigma + error * error);

    private bool[] WeighPoints()
    {
        bool[] outliers = new bool[weights.Length];
        foreach (IGrouping<(int, double), int> window in Enumerable.Range(0, weights.Length)
            .GroupBy(point => (network.StationOf(point), Math.Floor(Math.Abs(network.Locations[point].Hours) / WindowHours))))
        {
            double[] residuals = [.. window.Select(point => innovations.Residual(point, offsets))];
            double scale = Math.Max(LeastScaleTecu, Robust.Sigma(residuals));
            foreach ((int point, double residual) in window.Zip(residuals))
            {
                (weights[point], outliers[point]) = (Weight(residual, scale), Math.Abs(residual) > OutlierSigmas * scale);
            }
        }

        return outliers;
    }

    /// <summary>Conjugate gradients on the normal equations, from the last solution and preconditioned by their diagonal.</summary>
    private void Solve(double[] priors)
    {
        double[] residual = Normal(offsets, priors), none = new double[offsets.Length];
        double[] diagonal = [.. priors, .. new double[offsets.Length - links.Length]];
        TensorPrimitives.Negate<double>(residual, residual);
        for (int point = 0; point < weights.Length; point++)
        {
            innovations.Spread(point, weights[point] * innovations.Residual(point, none), residual);
            innovations.SpreadSquares(point, weights[point], diagonal);
        }

        for (int i = 0; i < links.Length; i++)
        {
            diagonal[links[i].Parent] += priors[i];
        }

        double[] direction = new double[offsets.Length], step = new double[offsets.Length];
        double last = 1;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            TensorPrimitives.Divide<double>(residual, diagonal, step);
            if (Math.Abs(TensorPrimitives.MaxMagnitude<double>(step)) < ConvergedTecu)
            {
                return;
            }

            double size = TensorPrimitives.Dot<double>(residual, step);
            TensorPrimitives.MultiplyAdd<double>(direction, size / last, step, direction);
            double[] change = Normal(direction, priors);
            double length = size / TensorPrimitives.Dot<double>(direction, change);
            TensorPrimitives.MultiplyAdd<double>(direction, length, offsets, offsets);
            TensorPrimitives.MultiplyAdd<double>(change, -length, residual, residual);
            last = size;
        }
    }

    /// <summary>The normal matrix times a vector.</summary>
    private double[] Normal(double[] vector, double[] priors)
    {
        double[] product = new double[vector.Length];
        for (int point = 0; point < weights.Length; point++)
        {
            innovations.Spread(point, weights[point] * innovations.Effect(point, vector), product);
        }

        for (int i = 0; i < links.Length; i++)
        {
            double pull = priors[i] * (vector[i] - vector[links[i].Parent]);
            product[i] += pull;
            product[links[i].Parent] -= pull;
        }

        return product;
    }
}
