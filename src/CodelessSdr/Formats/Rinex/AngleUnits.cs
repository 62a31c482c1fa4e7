using CodelessSdr.Gps;

namespace CodelessSdr.Formats.Rinex;

/// <summary>Finds the orbits whose angles a converter has left in the message's semicircles, where RINEX has radians.</summary>
internal static class AngleUnits
{
    /// <summary>Geostationary orbits lean by less than this, in radians, even in BeiDou's tilted frame.</summary>
    private const double MostStationaryInclination = 0.15;

    /// <summary>The others lean by 34° to 65°. That is over this in radians, and under it in semicircles.</summary>
    private const double LeastInclination = 0.45;

    /// <summary>Converts such orbits among one file's, and gives their number.</summary>
    public static int Mend(List<IBroadcastOrbit> orbits)
    {
        // A geostationary orbit does not show its unit, so it goes with the others of its system.
        var bySystem = orbits.OfType<Ephemeris>().GroupBy(orbit => orbit.Satellite.System)
            .ToDictionary(system => system.Key, system => MostlySemicircles([.. system]));
        int count = 0;
        for (int i = 0; i < orbits.Count; i++)
        {
            if (orbits[i] is Ephemeris orbit && CouldBeSemicircles(orbit) && (IsInclined(orbit) || bySystem[orbit.Satellite.System]))
            {
                orbits[i] = InRadians(orbit);
                count++;
            }
        }

        return count;
    }

    private static bool IsInclined(Ephemeris orbit) => !orbit.Tilted && orbit.I0 > MostStationaryInclination;

    /// <summary>The message gives angles from −1 to 1 semicircle, which some converters turn into 0 to 2.</summary>
    private static bool CouldBeSemicircles(Ephemeris orbit) =>
        orbit.I0 < LeastInclination && new[] { orbit.M0, orbit.Omega0, orbit.Omega }.All(angle => angle is >= -1 and <= 2);

    /// <summary>Where there are only geostationary orbits, the right unit is that in which each leads on to the next.</summary>
    private static bool MostlySemicircles(Ephemeris[] orbits)
    {
        static double Step(Ephemeris one, Ephemeris next) => (one.PositionAt(next.Toe, 0) - next.At(0).Position).Length;

        IEnumerable<bool> votes = orbits.Any(IsInclined)
            ? orbits.Where(IsInclined).Select(CouldBeSemicircles)
            : orbits.GroupBy(orbit => orbit.Satellite).SelectMany(own => own.Zip(own.Skip(1))).Where(two => two.First.Toe != two.Second.Toe)
                .Select(two => Step(InRadians(two.First), InRadians(two.Second)) < Step(two.First, two.Second));
        return votes.Sum(vote => vote ? 1 : -1) > 0;
    }

    private static Ephemeris InRadians(Ephemeris orbit) => orbit with
    {
        M0 = Math.PI * orbit.M0,
        DeltaN = Math.PI * orbit.DeltaN,
        Omega0 = Math.PI * orbit.Omega0,
        OmegaDot = Math.PI * orbit.OmegaDot,
        Omega = Math.PI * orbit.Omega,
        I0 = Math.PI * orbit.I0,
        IDot = Math.PI * orbit.IDot,
    };
}
