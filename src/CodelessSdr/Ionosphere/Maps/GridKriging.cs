using CodelessSdr.Gps;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>
/// Kriges a grid. Nearby nodes share the choice of points and its factorisation, in overlapping patches whose results are blended so
/// that no edge shows. Patches go by distance, so a pole or the date line is a place like any other.
/// </summary>
internal sealed class GridKriging
{
    /// <summary>A node is unknown this far from every pierce point, or an hour from one at the same place.</summary>
    public const double ReachKm = NeighbourTree.KmPerHour;

    /// <summary>
    /// It is also unknown outside every station's view, the circle through its furthest pierce point, by more than about a cell.
    /// </summary>
    public const double MarginKm = 200;

    /// <summary>
    /// Every node is this near the centre of a patch. It is less than the spread of the nearest points in a dense network.
    /// </summary>
    private const double SpacingKm = 300;

    /// <summary>A patch's weight falls to zero here, so that about three patches meet at a node.</summary>
    private const double RadiusKm = 1.3 * SpacingKm;

    private readonly Network network;
    private readonly OffsetFit fit;
    private readonly MapGrid grid;
    private readonly Location[] nodes;
    private readonly bool[] inView;
    private readonly double patternVariance;
    private readonly List<(int Centre, (int Node, double Weight)[] Members)> patches = [];

    public GridKriging(Network network, OffsetFit fit, MapGrid grid)
    {
        Ecef[] directions = grid.Directions();
        (this.network, this.fit, this.grid, nodes) = (network, fit, grid, Array.ConvertAll(directions, network.Locate));
        (Ecef Zenith, double Radius)[] views = [.. network.Stations.Select(View)];
        inView = Array.ConvertAll(directions, node => Array.Exists(views, view => (node - view.Zenith).Length <= view.Radius));
        patternVariance = PatternChoice.Variance(network, fit);
        bool[] served = new bool[nodes.Length];
        for (int centre = 0; centre < nodes.Length; centre++)
        {
            if (served[centre] || !inView[centre])
            {
                continue;
            }

            List<(int, double)> members = [];
            for (int node = 0; node < nodes.Length; node++)
            {
                double km = (directions[node] - directions[centre]).Length * Location.EarthRadiusKm;
                served[node] |= km <= SpacingKm;
                if (km < RadiusKm)
                {
                    members.Add((node, 1 - km / RadiusKm));
                }
            }

            patches.Add((centre, [.. members]));
        }
    }

    /// <summary>Vertical TEC and its standard deviation.</summary>
    public (TecMap Tec, TecMap Rms) At(GpsTime time)
    {
        double hours = (time - network.Start) / 3600;
        Func<int, bool> sound = point => !fit.IsOutlier[point];
        Location[] now = Array.ConvertAll(nodes, node => node.At(hours));
        bool[] known = [.. now.Select((node, i) => inView[i] && network.Tree.AnyWithin(node, ReachKm, sound))];
        var sums = new (double Weight, double Tecu, double Variance)[nodes.Length];
        var kriging = new LocalKriging(network, patternVariance);
        foreach ((int centre, (int Node, double Weight)[] members) in patches)
        {
            if (!Array.Exists(members, member => known[member.Node]))
            {
                continue;
            }

            kriging.Centre(now[centre], network.Points.Length, sound);
            double scale = kriging.Load(fit.Tecu), level = fit.LevelSigmaTecu[network.StationOf(kriging.Selected[0])];
            foreach ((int node, double weight) in members)
            {
                if (known[node])
                {
                    (double tecu, double variance) = kriging.Predict(now[node]);
                    sums[node].Weight += weight;
                    sums[node].Tecu += weight * tecu;
                    sums[node].Variance += weight * (scale * variance + level * level);
                }
            }
        }

        // An unknown node has no weight, which makes it NaN.
        return (
            new TecMap(time, grid.Latitudes, grid.Longitudes, Array.ConvertAll(sums, sum => (float)(sum.Tecu / sum.Weight))),
            new TecMap(time, grid.Latitudes, grid.Longitudes, Array.ConvertAll(sums, sum => (float)Math.Sqrt(sum.Variance / sum.Weight))));
    }

    private static (Ecef Zenith, double Radius) View(MapStation station)
    {
        Ecef zenith = Location.Direction(station.Site.LatitudeDegrees, station.Site.LongitudeDegrees);
        return (zenith, station.Points.Max(point => (point.Direction - zenith).Length) + MarginKm / Location.EarthRadiusKm);
    }
}
