using CodelessSdr.Signals;

namespace CodelessSdr.Gps;

/// <summary>
/// A GLONASS broadcast orbit: an Earth-fixed state vector that is integrated as in appendix A.3.1.2 of the GLONASS ICD 5.1.
/// </summary>
/// <param name="Satellite">The satellite, by its slot.</param>
/// <param name="Toe">The time of the state.</param>
/// <param name="Position">In metres. PZ-90 is within decimetres of WGS 84.</param>
/// <param name="Velocity">In m/s.</param>
/// <param name="LuniSolar">The acceleration by the Moon and the Sun, in m/s².</param>
/// <param name="Channel">The frequency channel.</param>
/// <param name="Healthy">The satellite's own word.</param>
internal sealed record GlonassOrbit(
    SatelliteId Satellite, GpsTime Toe, Ecef Position, Ecef Velocity, Ecef LuniSolar, int Channel, bool Healthy) : IBroadcastOrbit
{
    private const double EquatorialRadius = 6_378_136;

    /// <summary>The Earth's oblateness.</summary>
    private const double J2 = 1.0826257e-3;

    /// <summary>A Runge-Kutta step of this length errs by under a metre.</summary>
    private const double LongestStepSeconds = 300;

    /// <summary>A new state is sent every half hour.</summary>
    private const double FreshSeconds = 900;

    /// <summary>Holding the Moon's and the Sun's pull constant for this long costs about a kilometre.</summary>
    public double ReachSeconds => 6 * 3600;

    public bool IsFresh(GpsTime time) => Math.Abs(time - Toe) <= FreshSeconds;

    public Ecef PositionAt(GpsTime time, double seconds)
    {
        double span = time - Toe + seconds;
        double steps = Math.Ceiling(Math.Abs(span) / LongestStepSeconds);
        double h = span / steps;
        Ecef r = Position, v = Velocity;
        for (int i = 0; i < steps; i++)
        {
            Ecef a1 = Acceleration(r, v), v2 = v + a1 * (h / 2);
            Ecef a2 = Acceleration(r + v * (h / 2), v2), v3 = v + a2 * (h / 2);
            Ecef a3 = Acceleration(r + v2 * (h / 2), v3), v4 = v + a3 * h;
            Ecef a4 = Acceleration(r + v3 * h, v4);
            r += (v + (v2 + v3) * 2 + v4) * (h / 6);
            v += (a1 + (a2 + a3) * 2 + a4) * (h / 6);
        }

        return r;
    }

    /// <summary>Gravity with the Earth's oblateness, and the centrifugal and Coriolis terms of the rotating frame.</summary>
    private Ecef Acceleration(Ecef r, Ecef v)
    {
        const double Spin = Ephemeris.EarthRotation;
        double squared = r.Dot(r), central = Ephemeris.EarthGravity / (squared * Math.Sqrt(squared));
        double oblate = 1.5 * J2 * central * EquatorialRadius * EquatorialRadius / squared;
        double radial = -central - oblate * (1 - 5 * r.Z * r.Z / squared);
        return LuniSolar + new Ecef(
            (radial + Spin * Spin) * r.X + 2 * Spin * v.Y, (radial + Spin * Spin) * r.Y - 2 * Spin * v.X, (radial - 2 * oblate) * r.Z);
    }
}
