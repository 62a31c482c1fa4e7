using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Maps;

/// <summary>The pierce points of some stations in one list, in the random order that <see cref="NeighbourTree"/> needs.</summary>
internal sealed class Network
{
    private readonly GeomagneticField field;

    public Network(IReadOnlyList<MapStation> stations)
    {
        GpsTime start = stations.Min(station => station.Span.First);
        (Stations, Start, field) = (stations, start, new GeomagneticField(start));
        List<(PiercePoint Point, int Arc)> all = [];
        for (int station = 0; station < stations.Count; station++)
        {
            foreach (IGrouping<(GnssSystem, int, int), PiercePoint> receiver in
                stations[station].Points.GroupBy(point => (point.Arc.Satellite.System, point.Arc.Alignment, point.Arc.Run)))
            {
                foreach (IGrouping<ArcKey, PiercePoint> arc in receiver.GroupBy(point => point.Arc))
                {
                    all.AddRange(arc.Select(point => (point, Arcs.Count)));
                    Arcs.Add((station, ReceiverStations.Count, arc.Min(point => point.SigmaTecu)));
                }

                ReceiverStations.Add(station);
            }
        }

        // A fixed seed makes the map repeatable.
        new Random(1).Shuffle(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(all));
        Points = [.. all.Select(each => each.Point)];
        ArcOf = [.. all.Select(each => each.Arc)];
        Locations = Array.ConvertAll(Points, point => Locate(point.Direction).At((point.Time - start) / 3600));
        Rays = [.. Points.Select((point, i) => new Ray(ArcOf[i] + 1, point.SlantFactor - 1))];
        Tree = new NeighbourTree(Locations);
        MeanTecu = Points.Average(point => point.Tecu);
    }

    public IReadOnlyList<MapStation> Stations { get; }

    /// <summary>The time from which <see cref="Location.Hours"/> counts.</summary>
    public GpsTime Start { get; }

    public PiercePoint[] Points { get; }

    public Location[] Locations { get; }

    /// <summary>Each point's index in <see cref="Arcs"/>.</summary>
    public int[] ArcOf { get; }

    /// <summary>Each arc's station, its receiver bias, and the least standard deviation of its slant TEC.</summary>
    public List<(int Station, int Receiver, double SigmaTecu)> Arcs { get; } = [];

    /// <summary>The station of each receiver bias.</summary>
    public List<int> ReceiverStations { get; } = [];

    /// <summary>The ray through each point.</summary>
    public Ray[] Rays { get; }

    public NeighbourTree Tree { get; }

    public double MeanTecu { get; }

    public int StationOf(int point) => Arcs[ArcOf[point]].Station;

    public Location Locate(Ecef direction) => Location.Of(direction, field, Stations[0].ShellKm);
}
