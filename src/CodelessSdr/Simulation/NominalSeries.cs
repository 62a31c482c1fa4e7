using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>
/// A satellite of a made-up constellation like the real one, with a new ephemeris every two hours for ever. GPS has 31 satellites in
/// six planes at 55°. QZSS has three that share one figure-of-eight ground track over Japan and Australia. Galileo and BeiDou
/// have 27 each, in three planes.
/// The seed picks the clocks and the group delays, and leaves the orbits alone.
/// </summary>
internal sealed class NominalSeries(SatelliteId satellite, long seed) : EphemerisSeries
{
    private const int GpsSatellites = 31, Planes = 6, QzssSatellites = 3, FirstQzss = 2;
    private const long SpacingSeconds = 7200;

    /// <summary>Two orbits in a sidereal day. It is a whole number of the message's steps, so rounding leaves the period alone.</summary>
    private const double SqrtA = 5153.625;

    /// <summary>About one orbit in a sidereal day. Δn makes up the rest.</summary>
    private const double QzssSqrtA = 6493.25;

    /// <summary>17 orbits in ten sidereal days.</summary>
    private const double GalileoSqrtA = 5440.625;

    /// <summary>13 orbits in seven sidereal days.</summary>
    private const double BeiDouSqrtA = 5282.625;

    private const int WalkerPlanes = 3;
    private const int WalkerSatellites = 27;

    /// <summary>The first of BeiDou-3's satellites in medium orbits.</summary>
    private const int FirstBeiDou = 19;

    /// <summary>RINEX's flags for a Galileo ephemeris from the I/NAV message.</summary>
    private const int GalileoDataSources = 517;
    private const double NodeRate = -8e-9, DeltaN = 4.5e-9;

    /// <summary>A clock's error swings slowly, so that it drifts as real ones do and yet stays in its field.</summary>
    private const double ClockSwingSeconds = 4e-4, ClockRadiansPerSecond = Math.Tau / (1000 * 86_400.0);

    private (Ephemeris Before, Ephemeris After)? last;

    public static IEnumerable<SatelliteId> Satellites => Enumerable.Range(1, GpsSatellites).Select(SatelliteId.Gps)
        .Concat(Enumerable.Range(FirstQzss, QzssSatellites).Select(number => new SatelliteId(GnssSystem.Qzss, number)))
        .Concat(Enumerable.Range(1, WalkerSatellites).Select(number => new SatelliteId(GnssSystem.Galileo, number)))
        .Concat(Enumerable.Range(FirstBeiDou, WalkerSatellites).Select(number => new SatelliteId(GnssSystem.BeiDou, number)));

    public override (Ephemeris Before, Ephemeris After) Around(GpsTime time)
    {
        if (last is not { } pair || time < pair.Before.Toe || time >= pair.After.Toe)
        {
            long issue = time.Ticks / (SpacingSeconds * TimeSpan.TicksPerSecond);
            last = pair = (Issue(issue), Issue(issue + 1));
        }

        return pair;
    }

    private Ephemeris Issue(long issue)
    {
        int prn = satellite.Prn;
        (int slot, int plane) = Math.DivRem(prn - 1, Planes);
        int slots = (GpsSatellites - plane + Planes - 1) / Planes;
        CounterRng orbit = new CounterRng(0, RandomStream.Constellation)[satellite];
        CounterRng chance = new(seed, RandomStream.Constellation);
        chance = satellite.System is GnssSystem.Gps or GnssSystem.Qzss ? chance : chance[-(int)satellite.System];
        double age = issue * SpacingSeconds, perigee = Math.Tau * orbit.Uniform(0);
        double motion = Math.Sqrt(Ephemeris.EarthGravity) / (SqrtA * SqrtA * SqrtA) + DeltaN;
        (double sin, double cos) = Math.SinCos(ClockRadiansPerSecond * age + Math.Tau * chance.Uniform(prn));
        GpsTime toe = new GpsTime(0) + age;

        // Every step from −15 to 15 is used once, so the biases have zero mean, as published ones do.
        long biasSteps = (12 * prn + (long)(chance.Uniform(0) * GpsSatellites)) % GpsSatellites - GpsSatellites / 2;
        var gps = new Ephemeris
        {
            Satellite = satellite,
            Toc = toe,
            Toe = toe,
            Transmitted = toe - SpacingSeconds / 2,
            Af0 = ClockSwingSeconds * sin,
            Af1 = ClockSwingSeconds * ClockRadiansPerSecond * cos,
            Tgd = 2 * biasSteps * LnavFields.Tgd.Scale,
            Iode = (int)(issue % 240),
            AccuracyMetres = 2,
            CodesOnL2 = 1,
            SqrtA = SqrtA,
            Eccentricity = 0.002 + 0.015 * orbit.Uniform(1),
            M0 = Math.Tau * (slot + plane / (double)Planes + 0.1 * orbit.Uniform(2)) / slots - perigee + motion * age,
            DeltaN = DeltaN,
            Omega0 = Math.Tau * plane / Planes + NodeRate * age - Ephemeris.EarthRotation * (age - toe.SecondsOfWeek),
            OmegaDot = NodeRate,
            Omega = perigee,
            I0 = double.DegreesToRadians(54 + 2 * orbit.Uniform(3)),
            Cuc = -2e-6,
            Cus = 7e-6,
            Crc = 240,
            Crs = -40,
            Cic = 5e-8,
            Cis = -1e-7,
        };
        return satellite.System switch
        {
            GnssSystem.Qzss => LnavEncoder.Rounded(QuasiZenith(gps, age)),
            GnssSystem.Galileo => Walker(gps, age, satellite.Number - 1, GalileoSqrtA) with { CodesOnL2 = GalileoDataSources },
            GnssSystem.BeiDou => Walker(gps, age, satellite.Number - FirstBeiDou, BeiDouSqrtA) with { CodesOnL2 = 0 },
            _ => LnavEncoder.Rounded(gps),
        };
    }

    /// <summary>The same clock in a nearly round orbit, at one of the evenly spread places of a Walker constellation.</summary>
    private static Ephemeris Walker(Ephemeris gps, double age, int place, double sqrtA)
    {
        (int slot, int plane) = Math.DivRem(place, WalkerPlanes);
        double motion = Math.Sqrt(Ephemeris.NewerEarthGravity) / (sqrtA * sqrtA * sqrtA) + DeltaN;

        // The systems' planes lie between each other's.
        double node = Math.Tau * (plane + (gps.Satellite.System == GnssSystem.BeiDou ? 0.75 : 0.25)) / WalkerPlanes;
        return LnavEncoder.Rounded(gps with
        {
            SqrtA = sqrtA,
            Eccentricity = gps.Eccentricity / 20,
            M0 = Math.Tau * (slot * WalkerPlanes + plane) / WalkerSatellites - gps.Omega + motion * age,
            Omega0 = node + (NodeRate - Ephemeris.EarthRotation) * age + gps.TurnedThisWeek,
        });
    }

    /// <summary>The same clock in a geosynchronous orbit that has its apogee in the north and is centred on 139° east.</summary>
    private Ephemeris QuasiZenith(Ephemeris gps, double age)
    {
        const double Perigee = -Math.PI / 2, Motion = Ephemeris.EarthRotation - NodeRate;
        double node = Math.Tau * (satellite.Number - FirstQzss) / QzssSatellites;
        return gps with
        {
            SqrtA = QzssSqrtA,
            Eccentricity = 0.075,
            I0 = double.DegreesToRadians(41),
            Omega = Perigee,
            M0 = double.DegreesToRadians(139) - node - Perigee + Motion * age,
            DeltaN = Motion - Math.Sqrt(Ephemeris.EarthGravity) / (QzssSqrtA * QzssSqrtA * QzssSqrtA),
            Omega0 = node + NodeRate * age - Ephemeris.EarthRotation * (age - gps.Toe.SecondsOfWeek),
        };
    }
}
