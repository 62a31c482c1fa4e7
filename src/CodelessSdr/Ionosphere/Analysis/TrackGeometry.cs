using CodelessSdr.Dsp;
using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Ionosphere.Analysis;

/// <summary>Cuts a station's samples into arcs, finds their lines of sight, and numbers those that rise above the mask.</summary>
internal static class TrackGeometry
{
    /// <summary>Refraction and a mountain top let an antenna see a few degrees below the horizon, but no further.</summary>
    private const double LowestVisibleDegrees = -5;

    /// <summary>A receiver may now and then track noise under a hidden satellite's name.</summary>
    private const double MostHiddenShare = 0.01;

    /// <summary>So many arcs may be cut while the lines of sight of an earlier one are found.</summary>
    private const int ArcsAhead = 8;

    public static Track[] Tracks(Station station, Orbits orbits, TecSettings settings, Action<ReceiverEvent> warn)
    {
        List<Track> all = [];
        int samples = 0, unknown = 0, hidden = 0;
        foreach ((Link link, PhaseArc arc) in CycleSlips.Split(station.Series).OnOwnThread(ArcsAhead))
        {
            Sight[] sights = Sights(link, arc.Raw, station.Site, orbits, settings.Shell);
            List<int> kept = [];
            for (int i = 0; i < sights.Length; i++, samples++)
            {
                unknown += sights[i].Known ? 0 : 1;
                hidden += sights[i].ElevationDegrees < LowestVisibleDegrees ? 1 : 0;
                if (!(sights[i].ElevationDegrees < settings.MaskDegrees))
                {
                    kept.Add(i);
                }
            }

            all.Add(new Track(link, arc, sights, [.. kept]));
        }

        if (unknown > 0)
        {
            warn(new DirectionsMissing(WhyUnknown(station, orbits, all), unknown, samples));
        }

        if (hidden > (int)(MostHiddenShare * samples))
        {
            warn(new BelowHorizon(hidden, samples));
        }

        Track[] tracks = [.. all.Where(track => track.Kept.Length > 0).OrderBy(track => track.Start.Ticks)];
        if (tracks.Length == 0)
        {
            warn(new NothingAboveMask(settings.MaskDegrees));
        }

        return [.. tracks.Select((track, index) => track with { Number = index + 1 })];
    }

    private static Message WhyUnknown(Station station, Orbits orbits, List<Track> tracks)
    {
        if (station.Site is null)
        {
            return $"The station's position is unknown. Give it with {Setting.Site}.";
        }

        if (!orbits.Satellites.Any())
        {
            return $"There are no orbits. Give a navigation or SP3 file with {Setting.Orbits}.";
        }

        IEnumerable<string> names =
            tracks.Where(track => !track.Sights.All(sight => sight.Known)).Select(track => track.Satellite.ToString()).Distinct();
        return $"The navigation data lack orbits of {string.Join(' ', names)}. Check that they are for the same days and systems.";
    }

    private static Sight[] Sights(Link link, Sample[] samples, Site? place, Orbits orbits, ThinShell shell)
    {
        var sights = new Sight[samples.Length];
        Site site = place.GetValueOrDefault();
        var view = new SatelliteView(orbits, link.Satellite, site);
        for (int i = 0; i < samples.Length; i++)
        {
            (double azimuth, double elevation) = view.Direction(samples[i].Time) ?? samples[i].Direction;
            sights[i] = place is not null && double.IsFinite(azimuth + elevation) ? shell.Pierce(site, azimuth, elevation) : Sight.Unknown;
        }

        return sights;
    }
}
