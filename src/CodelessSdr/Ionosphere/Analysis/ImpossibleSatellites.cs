using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>Keeps a satellite whose codes are metres off from pulling the others' biases along, as their zero mean would.</summary>
internal static class ImpossibleSatellites
{
    /// <summary>
    /// Even in the equatorial anomaly, a satellite's vertical TEC does not keep further from the others' than their own value plus this
    /// error of its codes, which is 29 TECU for L1 and L2.
    /// </summary>
    private const double MostApartMetres = 3;

    /// <summary>Fewer satellites cannot tell which of them is wrong.</summary>
    private const int FewestPeers = 3;

    /// <summary>Calibrates until no satellite is impossible. Those that were lose their points and their biases.</summary>
    public static BiasSet LeaveOut(
        Track[] tracks, List<FitPoint> points, Func<Track[], Action<ReceiverEvent>, BiasSet> calibrate, Action<ReceiverEvent> warn)
    {
        HashSet<SatelliteId> left = [];
        while (true)
        {
            List<ReceiverEvent> events = [];
            BiasSet biases = calibrate(Array.FindAll(tracks, track => !left.Contains(track.Satellite)), events.Add);
            if (Worst(points.FindAll(point => biases.Covers(point.Track.Link)), biases) is not { } worst)
            {
                events.ForEach(warn);
                return biases with { Satellites = biases.Satellites.Where(each => !left.Contains(each.Key)).ToDictionary() };
            }

            left.Add(worst.Satellite);
            points.RemoveAll(point => point.Track.Satellite == worst.Satellite);
            warn(worst);
        }
    }

    private static SatelliteImpossible? Worst(List<FitPoint> points, BiasSet biases)
    {
        IEnumerable<(SatelliteImpossible Finding, double OverLimit)> findings = [.. ByBias(points, biases), .. ByTec(points, biases)];
        return findings.Where(each => each.OverLimit > 1).OrderByDescending(each => each.OverLimit).FirstOrDefault().Finding;
    }

    /// <summary>An estimated bias takes up the fault.</summary>
    private static IEnumerable<(SatelliteImpossible, double)> ByBias(List<FitPoint> points, BiasSet biases) =>
        from link in points.Select(point => point.Track.Link).Distinct()
        group link by link.Receiver.Codes into peers
        where peers.Count() >= FewestPeers
        let usual = Robust.Median([.. peers.Select(link => biases.Satellites[link.Satellite].Ns)])
        from link in peers
        let ns = usual - biases.Satellites[link.Satellite].Ns
        select (new SatelliteImpossible(link.Satellite, ns * link.Pair.TecuPerNs), Math.Abs(ns) / MostNs(link.Satellite.System));

    /// <summary>In CAS's products GPS's biases reach 10 ns, BeiDou's 81 and the others' 36.</summary>
    private static double MostNs(GnssSystem system) => system switch { GnssSystem.Gps => 20, GnssSystem.BeiDou => 120, _ => 55 };

    /// <summary>A published bias leaves it in the TEC, which is compared with that of the same codes in the same hour.</summary>
    private static IEnumerable<(SatelliteImpossible, double)> ByTec(List<FitPoint> points, BiasSet biases)
    {
        double Vertical(FitPoint point) => (point.Tec + biases.Total(point.Track.Link).Tecu) / point.SlantFactor;

        return from point in points
               group point by (point.Track.Link.Receiver.Codes, point.Track.Link.Alignment, (int)point.Hours) into hour
               where hour.DistinctBy(point => point.Track.Satellite).Count() >= FewestPeers
               let usual = Robust.Median([.. hour.Select(Vertical)])
               from point in hour
               let tecu = Vertical(point) - usual
               let limit = Math.Abs(usual) + MostApartMetres * point.Track.Link.Pair.TecuPerMetre
               group (Slant: tecu * point.SlantFactor, OverLimit: tecu / limit) by point.Track.Satellite into own
               select (
                   new SatelliteImpossible(own.Key, Robust.Median([.. own.Select(each => each.Slant)])),
                   Math.Abs(Robust.Median([.. own.Select(each => each.OverLimit)])));
    }
}

/// <summary>A satellite's code TEC is off by more than a bias or the ionosphere can explain.</summary>
internal sealed record SatelliteImpossible(SatelliteId Satellite, double Tecu) : ReceiverEvent
{
    public override Message Message =>
        $"The code TEC of {Satellite} is {Tecu:F0} TECU from what the other satellites allow, so the receiver has one of its codes wrong. "
        + $"It is left out of the biases, and has no tec or vtec.";
}
