using CodelessSdr.Ephemerides;
using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>One satellite's ephemerides, one after another.</summary>
internal abstract class EphemerisSeries
{
    /// <summary>
    /// The last whose Toe is not after a time, and the next. Beyond either end of the series, both are the one at that end.
    /// </summary>
    public abstract (Ephemeris Before, Ephemeris After) Around(GpsTime time);

    public Ephemeris Nearest(GpsTime time)
    {
        (Ephemeris before, Ephemeris after) = Around(time);
        return time - before.Toe < after.Toe - time ? before : after;
    }
}

/// <summary>The ephemerides of a navigation file.</summary>
internal sealed class RecordedSeries : EphemerisSeries
{
    /// <summary>
    /// An upload gives a second ephemeris within seconds of the last. Keeping one leaves time to pass smoothly between them.
    /// </summary>
    private const double LeastSpacingSeconds = 1800;
    private readonly List<Ephemeris> kept = [];
    private readonly GpsTime[] toes;

    public RecordedSeries(IEnumerable<Ephemeris> ephemerides)
    {
        foreach (Ephemeris ephemeris in ephemerides.OrderBy(ephemeris => ephemeris.Toe))
        {
            if (kept.Count == 0 || ephemeris.Toe - kept[^1].Toe >= LeastSpacingSeconds)
            {
                kept.Add(ephemeris);
            }
        }

        toes = [.. kept.Select(ephemeris => ephemeris.Toe)];
    }

    public override (Ephemeris Before, Ephemeris After) Around(GpsTime time)
    {
        int found = Array.BinarySearch(toes, time), after = found < 0 ? ~found : found + 1;
        return (kept[Math.Max(after - 1, 0)], kept[Math.Min(after, kept.Count - 1)]);
    }
}

/// <summary>
/// A satellite of a made-up constellation like the real one: 31 in six planes at 55°, with a new ephemeris every two hours for ever.
/// The seed picks the clocks and the group delays, and leaves the orbits alone.
/// </summary>
internal sealed class NominalSeries(int prn, long seed) : EphemerisSeries
{
    public const int Satellites = 31;
    private const int Planes = 6;
    private const long SpacingSeconds = 7200;

    /// <summary>Two orbits in a sidereal day. It is a whole number of the message's steps, so rounding leaves the period alone.</summary>
    private const double SqrtA = 5153.625;
    private const double NodeRate = -8e-9, DeltaN = 4.5e-9;

    /// <summary>A clock's error swings slowly, so that it drifts as real ones do and yet stays in its field.</summary>
    private const double ClockSwingSeconds = 4e-4, ClockRadiansPerSecond = Math.Tau / (1000 * 86_400.0);

    private (Ephemeris Before, Ephemeris After)? last;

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
        (int slot, int plane) = Math.DivRem(prn - 1, Planes);
        int slots = (Satellites - plane + Planes - 1) / Planes;
        CounterRng orbit = new CounterRng(0, RandomStream.Constellation)[prn], chance = new(seed, RandomStream.Constellation);
        double age = issue * SpacingSeconds, perigee = Math.Tau * orbit.Uniform(0);
        double motion = Math.Sqrt(Ephemeris.EarthGravity) / (SqrtA * SqrtA * SqrtA) + DeltaN;
        (double sin, double cos) = Math.SinCos(ClockRadiansPerSecond * age + Math.Tau * chance.Uniform(prn));
        GpsTime toe = new GpsTime(0) + age;

        // Every step from −15 to 15 is used once, so the biases have zero mean, as published ones do.
        long biasSteps = (12 * prn + (long)(chance.Uniform(0) * Satellites)) % Satellites - Satellites / 2;
        return LnavEncoder.Rounded(new Ephemeris
        {
            Satellite = SatelliteId.Gps(prn),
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
        });
    }
}
