using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Biases;

/// <summary>One least-squares fit of vertical TEC and of the biases that are missing. Its unknowns for the biases are in ns.</summary>
internal sealed class BiasFit
{
    /// <summary>The biases of GPS's satellites scatter by the first figure. Those of the other systems span over 50 ns.</summary>
    private const double GpsSpreadNs = 6, OtherSpreadNs = 25;

    private readonly SparseFit fit = new();
    private readonly BiasSet given;
    private readonly Dictionary<ReceiverPath, Term[]> receivers = [];
    private readonly Dictionary<SatelliteId, Term[]> satellites = [];

    /// <summary>Makes the fit and solves it.</summary>
    /// <param name="points">The levelled measurements.</param>
    /// <param name="given">The biases that are known, wholly or approximately.</param>
    /// <param name="method">The assumption about vertical TEC.</param>
    /// <param name="open">Whether a link's receiver bias, and its satellite's, are to be estimated or corrected.</param>
    /// <param name="constellation">The number of a system's satellites, whose biases have zero mean.</param>
    /// <param name="withPlasmasphere">Whether the plasmasphere is modelled apart from the ionosphere.</param>
    public BiasFit(
        List<FitPoint> points, BiasSet given, BiasMethod method, Func<Link, (bool Receiver, bool Satellite)> open,
        Func<GnssSystem, int> constellation, bool withPlasmasphere)
    {
        this.given = given;
        List<Modelled> modelled = VerticalModels.For(method, fit, points);
        Plasmasphere = withPlasmasphere ? new PlasmasphereScale(fit, points) : null;
        modelled = Plasmasphere is null ? modelled : modelled.ConvertAll(Plasmasphere.Separate);
        Links = [.. modelled.Select(each => each.Point.Track.Link).Distinct().OrderBy(link => link.Satellite)];
        foreach (IGrouping<(GnssSystem, string, string), Link> links in Links.GroupBy(link => link.Receiver.Codes))
        {
            AddReceivers(links.Where(link => open(link).Receiver).Select(link => link.Receiver).Distinct());
            SatelliteId[] estimated = [.. links.Where(link => open(link).Satellite).Select(link => link.Satellite).Distinct()];
            Array.ForEach(estimated, satellite => satellites[satellite] = [Unknown(SpreadNs(satellite))]);
            if (links.All(link => satellites.ContainsKey(link.Satellite)))
            {
                // The satellites that were not seen make up the difference from zero.
                double unseen = Math.Max(0.01, constellation(estimated[0].System) - estimated.Length);
                fit.Constrain(
                    [.. estimated.Select(satellite => satellites[satellite][0])], estimated.Average(SpreadNs) * Math.Sqrt(unseen));
            }
        }

        VerticalModels.Observe(fit, modelled, link => (GivenNs(link) * link.Pair.TecuPerNs, Term.Times(Terms(link), link.Pair.TecuPerNs)));
        fit.Solve();
    }

    public PlasmasphereScale? Plasmasphere { get; }

    /// <summary>The links that the method could use.</summary>
    public Link[] Links { get; }

    /// <summary>A link's whole bias, and the formal standard deviation of what the fit adds to it.</summary>
    public (double Ns, double SigmaNs) Total(Link link) => (GivenNs(link) + fit.Value(Terms(link)), fit.Sigma(Terms(link)));

    /// <summary>What the fit adds to a receiver's bias, or null if that was held.</summary>
    public (double Ns, double SigmaNs)? Correction(ReceiverPath path) => Solved(receivers.GetValueOrDefault(path));

    /// <summary>What the fit adds to a satellite's bias, or null if that was held.</summary>
    public (double Ns, double SigmaNs)? Correction(SatelliteId satellite) => Solved(satellites.GetValueOrDefault(satellite));

    /// <summary>The paths of one alignment share an unknown, from which each GLONASS channel departs a little.</summary>
    private void AddReceivers(IEnumerable<ReceiverPath> paths)
    {
        Dictionary<int, Term> byAlignment = [];
        foreach (ReceiverPath path in paths)
        {
            if (given.Receivers.TryGetValue(path, out Bias? part))
            {
                receivers[path] = [Unknown(part.MissingNs)];
                continue;
            }

            Term shared = byAlignment.TryGetValue(path.Alignment, out Term known)
                ? known
                : byAlignment[path.Alignment] = Unknown(SparseFit.Free);
            receivers[path] = path.System == GnssSystem.Glonass ? [shared, Unknown(Bias.GlonassChannelSpreadNs)] : [shared];
        }
    }

    private double SpreadNs(SatelliteId satellite) =>
        given.Satellites.GetValueOrDefault(satellite)?.MissingNs ?? (satellite.System == GnssSystem.Gps ? GpsSpreadNs : OtherSpreadNs);

    private Term Unknown(double sigmaNs) => new(fit.Unknown(double.MaxValue, sigmaNs));

    private (double, double)? Solved(Term[]? terms) => terms is null ? null : (fit.Value(terms), fit.Sigma(terms));

    private Term[] Terms(Link link) =>
        [.. receivers.GetValueOrDefault(link.Receiver, []), .. satellites.GetValueOrDefault(link.Satellite, [])];

    private double GivenNs(Link link) =>
        (given.Receivers.GetValueOrDefault(link.Receiver)?.Ns ?? 0) + (given.Satellites.GetValueOrDefault(link.Satellite)?.Ns ?? 0);
}
