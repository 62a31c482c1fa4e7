using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ephemerides;

/// <summary>A satellite's path over some hours.</summary>
internal interface IOrbit
{
    /// <summary>Whether it is as good at a time as any other orbit would be.</summary>
    bool IsFresh(GpsTime time);

    /// <summary>The Earth-fixed position some seconds after a time.</summary>
    Ecef PositionAt(GpsTime time, double seconds);
}

/// <summary>An orbit from a navigation message.</summary>
internal interface IBroadcastOrbit : IOrbit
{
    SatelliteId Satellite { get; }

    GpsTime Epoch { get; }

    bool Healthy { get; }

    /// <summary>How far from its epoch it still gives the direction to a hundredth of a degree.</summary>
    double ReachSeconds { get; }
}

/// <summary>The broadcast and precise orbits of all systems that an analysis was given, and GPS's ionosphere terms.</summary>
internal sealed class OrbitSet
{
    private readonly Dictionary<SatelliteId, List<IBroadcastOrbit>> broadcast = [];
    private readonly Dictionary<SatelliteId, List<PreciseOrbit>> precise = [];
    private readonly List<(GpsTime Time, Klobuchar Terms)> ionosphere = [];

    public IEnumerable<SatelliteId> Satellites => broadcast.Keys.Union(precise.Keys);

    public IEnumerable<Ephemeris> GpsEphemerides => broadcast.Where(each => each.Key.System == GnssSystem.Gps)
        .SelectMany(each => each.Value).Cast<KeplerOrbit>().Select(orbit => orbit.Ephemeris);

    public static OrbitSet Of(IEnumerable<Ephemeris> ephemerides)
    {
        var set = new OrbitSet();
        set.Add([.. ephemerides.Select(ephemeris => new KeplerOrbit(ephemeris))], null);
        return set;
    }

    /// <summary>Adds a navigation file's content. The ionosphere terms are dated by the middle one of its orbits.</summary>
    public void Add(IReadOnlyList<IBroadcastOrbit> orbits, Klobuchar? terms)
    {
        foreach (IBroadcastOrbit orbit in orbits)
        {
            List<IBroadcastOrbit> list = broadcast.TryGetValue(orbit.Satellite, out var known) ? known : broadcast[orbit.Satellite] = [];
            list.Insert(CountUpTo(list, orbit.Epoch), orbit);
        }

        if (terms is not null && orbits.Count > 0)
        {
            var middle = new GpsTime(orbits.Select(orbit => orbit.Epoch.Ticks).Order().ElementAt(orbits.Count / 2));
            if (!ionosphere.Exists(other => other.Terms == terms && other.Time.Calendar.Date == middle.Calendar.Date))
            {
                ionosphere.Add((middle, terms));
            }
        }
    }

    public void Add(SatelliteId satellite, IEnumerable<PreciseOrbit> orbits)
    {
        foreach (PreciseOrbit orbit in orbits)
        {
            (precise.TryGetValue(satellite, out List<PreciseOrbit>? known) ? known : precise[satellite] = []).Add(orbit);
        }
    }

    /// <summary>A precise orbit that covers the time, or else the nearest broadcast one that reaches it.</summary>
    public IOrbit? Find(SatelliteId satellite, GpsTime time) =>
        (IOrbit?)precise.GetValueOrDefault(satellite)?.Find(orbit => orbit.IsFresh(time))
        ?? (Nearest(satellite, time) is { } near && Math.Abs(time - near.Epoch) <= near.ReachSeconds ? near : null);

    public bool Unhealthy(SatelliteId satellite, GpsTime time) =>
        Nearest(satellite, time) is { Healthy: false } near && Math.Abs(time - near.Epoch) <= Orbits.UsableSeconds;

    public int? GlonassChannel(SatelliteId satellite, GpsTime time) => (Nearest(satellite, time) as GlonassOrbit)?.Channel;

    /// <summary>The ionosphere terms nearest in time. They change every few days.</summary>
    public Klobuchar? KlobucharAt(GpsTime time)
    {
        (Klobuchar? best, double nearest) = (null, double.PositiveInfinity);
        foreach ((GpsTime date, Klobuchar terms) in ionosphere)
        {
            (best, nearest) = Math.Abs(time - date) < nearest ? (terms, Math.Abs(time - date)) : (best, nearest);
        }

        return best;
    }

    /// <summary>The number of orbits, in a list sorted by epoch, that are not later than a time.</summary>
    private static int CountUpTo(List<IBroadcastOrbit> sorted, GpsTime time)
    {
        (int low, int high) = (0, sorted.Count);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = sorted[middle].Epoch <= time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private IBroadcastOrbit? Nearest(SatelliteId satellite, GpsTime time)
    {
        if (!broadcast.TryGetValue(satellite, out List<IBroadcastOrbit>? list))
        {
            return null;
        }

        int next = CountUpTo(list, time);
        return next == list.Count || (next > 0 && time - list[next - 1].Epoch < list[next].Epoch - time) ? list[next - 1] : list[next];
    }
}

/// <summary>Follows one satellite across the sky of a site. It is fastest when the times come in order.</summary>
internal sealed class SatelliteView(OrbitSet orbits, SatelliteId satellite, Site site)
{
    private const double UsualFlightSeconds = 0.075;

    /// <summary>A satellite moves 4 m in this time, which is 0.00001° on the sky.</summary>
    private const double FlightToleranceSeconds = 1e-3;

    private readonly Ecef antenna = site.ToEcef();
    private IOrbit? orbit;
    private double flightSeconds = UsualFlightSeconds;

    /// <summary>The direction from which the signal arrives at a time, or null without an orbit.</summary>
    public (double AzimuthDegrees, double ElevationDegrees)? Direction(GpsTime time)
    {
        orbit = orbit?.IsFresh(time) == true ? orbit : orbits.Find(satellite, time);
        if (orbit is null)
        {
            return null;
        }

        double assumed = flightSeconds;
        Ecef sight = LineOfSight(orbit, time);
        return site.Look(Math.Abs(flightSeconds - assumed) < FlightToleranceSeconds ? sight : LineOfSight(orbit, time));
    }

    private Ecef LineOfSight(IOrbit path, GpsTime time)
    {
        Ecef sight = KeplerOrbit.TurnedWest(path.PositionAt(time, -flightSeconds), Ephemeris.EarthRotation * flightSeconds) - antenna;
        flightSeconds = sight.Length / Signal.SpeedOfLight is < 1 and var seconds ? seconds : UsualFlightSeconds;
        return sight;
    }
}
