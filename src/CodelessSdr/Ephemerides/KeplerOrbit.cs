using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ephemerides;

/// <summary>
/// The broadcast orbit of a GPS, QZSS, Galileo or BeiDou satellite. GPS's value of GM serves for all: the others' differs by 1.5 parts
/// in 10⁷, which is 20 m along the track in a day.
/// </summary>
internal sealed record KeplerOrbit(Ephemeris Ephemeris) : IBroadcastOrbit
{
    /// <summary>BeiDou gives a geostationary orbit's elements in a frame tilted by this much, to keep the inclination from zero.</summary>
    private const double GeostationaryTiltDegrees = 5;

    /// <summary>The last bit of QZSS's health is about L6 or L1C/B, and is set on working satellites.</summary>
    private const int QzssHealthBits = 0x3e;

    public SatelliteId Satellite => Ephemeris.Satellite;

    public GpsTime Epoch => Ephemeris.Toe;

    public bool Healthy => (Ephemeris.Health & (Satellite.System == GnssSystem.Qzss ? QzssHealthBits : -1)) <= 0;

    /// <summary>A day-old orbit is some kilometres off.</summary>
    public double ReachSeconds => 86_400;

    /// <summary>A position in a frame that has since turned eastwards about the pole by an angle.</summary>
    public static Ecef TurnedWest(Ecef position, double radians)
    {
        (double sin, double cos) = Math.SinCos(radians);
        return new Ecef(position.X * cos + position.Y * sin, position.Y * cos - position.X * sin, position.Z);
    }

    public bool IsFresh(GpsTime time) => Math.Abs(time - Epoch) <= Orbits.UsableSeconds / 2;

    public Ecef PositionAt(GpsTime time, double seconds)
    {
        double sinceToe = time - Epoch + seconds;
        Ecef position = Ephemeris.At(sinceToe).Position;
        if (Satellite is not { System: GnssSystem.BeiDou, Number: <= 5 or >= 59 })
        {
            return position;
        }

        Ecef tilted = TurnedWest(position, -Ephemeris.EarthRotation * sinceToe);
        (double sin, double cos) = double.SinCosPi(GeostationaryTiltDegrees / 180);
        return TurnedWest(
            tilted with { Y = tilted.Y * cos - tilted.Z * sin, Z = tilted.Y * sin + tilted.Z * cos }, Ephemeris.EarthRotation * sinceToe);
    }
}
