using CodelessSdr.Signals;

namespace CodelessSdr.Gps;

/// <summary>The broadcast and precise orbits of any systems, and GPS's ionosphere terms.</summary>
public sealed class Orbits
{
    /// <summary>A broadcast orbit is fitted to ±2 h. Twice that still gives directions to a thousandth of a degree.</summary>
    internal const double UsableSeconds = 4 * 3600;

    /// <summary>Each list is in order of Toe.</summary>
    private readonly Dictionary<SatelliteId, List<IBroadcastOrbit>> broadcast = [];
    private readonly Dictionary<SatelliteId, PreciseOrbit[]> precise = [];
    private readonly List<(GpsTime Time, Klobuchar Terms)> ionosphere = [];

    internal Orbits()
    {
    }

    /// <summary>The ionosphere terms that came last.</summary>
    internal Klobuchar? Klobuchar { get; set; }

    internal LeapSeconds? LeapSeconds { get; set; }

    internal IEnumerable<SatelliteId> Satellites => broadcast.Keys.Union(precise.Keys).Order();

    /// <summary>The Keplerian orbits, by satellite and time.</summary>
    internal IEnumerable<Ephemeris> All => broadcast.OrderBy(each => each.Key).SelectMany(each => each.Value).OfType<Ephemeris>();

    internal IEnumerable<Ephemeris> GpsEphemerides => All.Where(ephemeris => ephemeris.Satellite.System == GnssSystem.Gps);

    /// <summary>Adds an orbit, and says whether it was new.</summary>
    internal bool Add(IBroadcastOrbit orbit)
    {
        List<IBroadcastOrbit> list = broadcast.GetValueOrDefault(orbit.Satellite) ?? (broadcast[orbit.Satellite] = []);
        int place = CountUpTo(list, orbit.Toe);
        for (int i = place - 1; i >= 0 && list[i].Toe == orbit.Toe; i--)
        {
            if (list[i] is Ephemeris known && orbit is Ephemeris sent && known.Iode == sent.Iode && known.Health == sent.Health)
            {
                return false;
            }
        }

        list.Insert(place, orbit);
        return true;
    }

    /// <summary>Adds a navigation file's content. The ionosphere terms are dated by the middle one of its orbits.</summary>
    internal void Add(List<IBroadcastOrbit> orbits, Klobuchar? terms)
    {
        orbits.ForEach(orbit => Add(orbit));
        if (terms is null || orbits.Count == 0)
        {
            return;
        }

        Klobuchar = terms;
        var middle = new GpsTime(orbits.Select(orbit => orbit.Toe.Ticks).Order().ElementAt(orbits.Count / 2));
        if (!ionosphere.Exists(other => other.Terms == terms && other.Time.Calendar.Date == middle.Calendar.Date))
        {
            ionosphere.Add((middle, terms));
        }
    }

    internal void Add(SatelliteId satellite, IEnumerable<PreciseOrbit> orbits) =>
        precise[satellite] = [.. precise.GetValueOrDefault(satellite, []), .. orbits];

    /// <summary>
    /// The satellite's ephemeris nearest in time, healthy or not, or null if none is usable then. If the satellite has changed its health
    /// since it sent that one, it is the last one that it sent.
    /// </summary>
    internal Ephemeris? Find(SatelliteId satellite, GpsTime time, double usableSeconds = UsableSeconds)
    {
        if (Nearest(satellite, time, usableSeconds) is not Ephemeris nearest)
        {
            return null;
        }

        Ephemeris newest = nearest;
        foreach (IBroadcastOrbit orbit in broadcast[satellite])
        {
            if (orbit is Ephemeris sent && sent.Transmitted <= time && sent.Transmitted > newest.Transmitted
                && Math.Abs(time - sent.Toe) <= usableSeconds)
            {
                newest = sent;
            }
        }

        return newest.Health == nearest.Health ? nearest : newest;
    }

    /// <summary>For positions alone: a precise orbit that covers the time, or else the nearest broadcast one that reaches it.</summary>
    internal IOrbit? Path(SatelliteId satellite, GpsTime time) =>
        (IOrbit?)precise.GetValueOrDefault(satellite)?.FirstOrDefault(orbit => orbit.IsFresh(time)) ?? Nearest(satellite, time);

    internal bool Unhealthy(SatelliteId satellite, GpsTime time) => Nearest(satellite, time, UsableSeconds) is { Healthy: false };

    internal int? GlonassChannel(SatelliteId satellite, GpsTime time) =>
        (Nearest(satellite, time, double.PositiveInfinity) as GlonassOrbit)?.Channel;

    /// <summary>The ionosphere terms nearest in time. They change every few days.</summary>
    internal Klobuchar? KlobucharAt(GpsTime time) =>
        ionosphere.Count > 1 ? ionosphere.MinBy(dated => Math.Abs(time - dated.Time)).Terms : Klobuchar;

    /// <summary>Drops what is too old to use at a time, so that a receiver that runs for months does not grow.</summary>
    internal void ForgetBefore(GpsTime time)
    {
        foreach (List<IBroadcastOrbit> list in broadcast.Values)
        {
            list.RemoveAll(orbit => time - orbit.Toe > UsableSeconds);
        }
    }

    /// <summary>The number of a satellite's orbits that are not later than a time.</summary>
    private static int CountUpTo(List<IBroadcastOrbit> list, GpsTime time)
    {
        int low = 0, high = list.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (list[middle].Toe <= time)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    /// <summary>The nearest orbit, if it lies within some seconds, or else within its own reach. Of equals it is the last added.</summary>
    private IBroadcastOrbit? Nearest(SatelliteId satellite, GpsTime time, double? withinSeconds = null)
    {
        if (broadcast.GetValueOrDefault(satellite) is not [_, ..] list)
        {
            return null;
        }

        int next = CountUpTo(list, time);
        bool earlier = next == list.Count || (next > 0 && time - list[next - 1].Toe < list[next].Toe - time);
        IBroadcastOrbit nearest = list[(earlier ? next : CountUpTo(list, list[next].Toe)) - 1];
        return Math.Abs(time - nearest.Toe) <= (withinSeconds ?? nearest.ReachSeconds) ? nearest : null;
    }
}
