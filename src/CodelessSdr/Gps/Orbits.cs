using CodelessSdr.Signals;

namespace CodelessSdr.Gps;

/// <summary>A set of broadcast ephemerides, and the ionosphere terms that came with them.</summary>
public sealed class Orbits
{
    /// <summary>A broadcast orbit is fitted to ±2 h. Twice that still gives directions to a thousandth of a degree.</summary>
    internal const double UsableSeconds = 4 * 3600;

    private readonly SortedDictionary<SatelliteId, List<Ephemeris>> bySatellite = [];

    internal Orbits()
    {
    }

    internal Klobuchar? Klobuchar { get; set; }

    internal LeapSeconds? LeapSeconds { get; set; }

    internal IEnumerable<SatelliteId> Satellites => bySatellite.Keys;

    internal IEnumerable<Ephemeris> All => bySatellite.Values.SelectMany(list => list);

    /// <summary>Adds an ephemeris, and says whether it was new.</summary>
    internal bool Add(Ephemeris ephemeris)
    {
        List<Ephemeris> known =
            bySatellite.TryGetValue(ephemeris.Satellite, out List<Ephemeris>? list) ? list : bySatellite[ephemeris.Satellite] = [];
        if (known.Exists(other => other.Toe == ephemeris.Toe && other.Iode == ephemeris.Iode && other.Health == ephemeris.Health))
        {
            return false;
        }

        known.Add(ephemeris);
        return true;
    }

    /// <summary>
    /// The satellite's ephemeris nearest in time, healthy or not, or null if none is usable then. If the satellite has changed its health
    /// since it sent that one, it is the last one that it sent.
    /// </summary>
    internal Ephemeris? Find(SatelliteId satellite, GpsTime time, double usableSeconds = UsableSeconds)
    {
        (Ephemeris? best, Ephemeris? newest, double nearest) = (null, null, usableSeconds);
        foreach (Ephemeris ephemeris in bySatellite.GetValueOrDefault(satellite) ?? [])
        {
            double age = Math.Abs(time - ephemeris.Toe);
            if (age <= nearest)
            {
                (best, nearest) = (ephemeris, age);
            }

            if (age <= usableSeconds && ephemeris.Transmitted <= time && !(ephemeris.Transmitted < newest?.Transmitted))
            {
                newest = ephemeris;
            }
        }

        return newest?.Transmitted > best?.Transmitted && newest.Health != best.Health ? newest : best;
    }

    /// <summary>Drops what is too old to use at a time, so that a receiver that runs for months does not grow.</summary>
    internal void ForgetBefore(GpsTime time)
    {
        foreach (List<Ephemeris> list in bySatellite.Values)
        {
            list.RemoveAll(ephemeris => time - ephemeris.Toe > UsableSeconds);
        }
    }
}
