using CodelessSdr.Gps;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;

namespace CodelessSdr.Receiver;

/// <summary>Names the satellites of blind arcs from their Dopplers, whenever the time, the site and the orbits are known.</summary>
internal sealed class ArcNamer(Navigator navigator)
{
    /// <summary>An arc without a name is tried each epoch while it is young, and after that with a pause.</summary>
    private const double YoungSeconds = 20, YoungPauseSeconds = 0.9, PauseSeconds = 10;

    private readonly DopplerNamer namer = new();
    private double dueSeconds;

    public void Name(List<Arc> live, double seconds)
    {
        if (seconds < dueSeconds || live.TrueForAll(arc => arc.Satellite is not null)
            || (navigator.Start + seconds, navigator.Site) is not (GpsTime time, Site site))
        {
            return;
        }

        bool young = live.Exists(arc => arc.Satellite is null && arc.Averages.SpanSeconds < YoungSeconds);
        dueSeconds = seconds + (young ? YoungPauseSeconds : PauseSeconds);
        DopplerSighting[] sky =
        [
            .. Enumerable.Range(1, CaCode.MaxPrn).Select(prn => navigator.Orbit(SatelliteId.Gps(prn), time)).OfType<Ephemeris>()
                .Select(orbit => DopplerNamer.Predict(orbit, site, time)).OfType<DopplerSighting>(),
        ];

        // Under C/A the clock may wander, and a rate says nothing.
        bool steady = live.TrueForAll(arc => arc.MasterLock is null);
        SatelliteId?[] names = namer.Name(
            live.ConvertAll(arc => arc.Doppler with { Satellite = arc.Satellite, SpanSeconds = steady ? arc.Doppler.SpanSeconds : 0 }),
            sky);
        for (int i = 0; i < live.Count; i++)
        {
            live[i].Satellite ??= names[i];
        }
    }
}
