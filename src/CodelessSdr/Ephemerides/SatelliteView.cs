using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ephemerides;

/// <summary>Follows one satellite across the sky of a site. It is fastest when the times come in order.</summary>
internal sealed class SatelliteView(Orbits orbits, SatelliteId satellite, Site site)
{
    /// <summary>A satellite moves 4 m in this time, which is 0.00001° on the sky.</summary>
    private const double FlightToleranceSeconds = 1e-3;

    private readonly Ecef antenna = site.ToEcef();
    private IOrbit? orbit;
    private double flightSeconds = Ephemeris.UsualFlightSeconds;

    /// <summary>The direction from which the signal arrives at a time, or null without an orbit.</summary>
    public (double AzimuthDegrees, double ElevationDegrees)? Direction(GpsTime time)
    {
        orbit = orbit?.IsFresh(time) == true ? orbit : orbits.Path(satellite, time);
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
        Ecef sight = path.PositionAt(time, -flightSeconds).After(flightSeconds) - antenna;
        flightSeconds = sight.Length / Signal.SpeedOfLight is < 1 and var seconds ? seconds : Ephemeris.UsualFlightSeconds;
        return sight;
    }
}
