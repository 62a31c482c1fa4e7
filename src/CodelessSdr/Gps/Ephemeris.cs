using CodelessSdr.Signals;

namespace CodelessSdr.Gps;

/// <summary>
/// One broadcast orbit and clock of GPS, QZSS, Galileo or BeiDou, with the names of IS-GPS-200 tables 20-I to 20-IV. Units are seconds,
/// metres and radians, and times are GPS time.
/// </summary>
internal sealed record Ephemeris : IBroadcastOrbit
{
    public const double EarthGravity = 3.986005e14;
    public const double EarthRotation = 7.2921151467e-5;
    public const double UsualFlightSeconds = 0.075;

    /// <summary>BeiDou time is this far behind GPS time.</summary>
    public const double BeiDouLagSeconds = SystemTime.BeiDouSecondsBehindGps;

    private const double BeiDouEarthRotation = 7.2921150e-5;

    /// <summary>The value of GM that Galileo and BeiDou assume.</summary>
    public const double NewerEarthGravity = 3.986004418e14;

    /// <summary>BeiDou gives a geostationary orbit's elements in a frame tilted by this much, to keep the inclination from zero.</summary>
    private const double GeostationaryTiltDegrees = 5;

    /// <summary>QZSS's health bits for L1 C/A and for L1C/B. A satellite sends one of the two, and sets the other's bit.</summary>
    private const int QzssAlternatives = 0b01_0001;

    public required SatelliteId Satellite { get; init; }
    public required GpsTime Toc { get; init; }
    public required GpsTime Toe { get; init; }
    public GpsTime Transmitted { get; init; }
    public double Af0 { get; init; }
    public double Af1 { get; init; }
    public double Af2 { get; init; }
    public double Tgd { get; init; }
    public int Iode { get; init; }
    public int Iodc { get; init; }
    public int Health { get; init; }
    public double AccuracyMetres { get; init; }
    public int CodesOnL2 { get; init; }

    /// <summary>The satellite says that its L2 P code carries no data, so the data bits do not cancel in the product.</summary>
    public bool L2PDataOff { get; init; }
    public double FitHours { get; init; } = 4;
    public required double SqrtA { get; init; }
    public double Eccentricity { get; init; }
    public double M0 { get; init; }
    public double DeltaN { get; init; }
    public double Omega0 { get; init; }
    public double OmegaDot { get; init; }
    public double Omega { get; init; }
    public double I0 { get; init; }
    public double IDot { get; init; }
    public double Cuc { get; init; }
    public double Cus { get; init; }
    public double Crc { get; init; }
    public double Crs { get; init; }
    public double Cic { get; init; }
    public double Cis { get; init; }

    public bool Healthy => IsHealthy(Satellite, Health);

    /// <summary>A day-old orbit is some kilometres off.</summary>
    public double ReachSeconds => 86_400;

    /// <summary>Whether the elements are in BeiDou's tilted frame.</summary>
    public bool Tilted => Satellite is { System: GnssSystem.BeiDou, Number: <= 5 or >= 59 };

    /// <summary>The angle that the Earth has turned through from the start of the system's week to Toe.</summary>
    public double TurnedThisWeek => Satellite.System == GnssSystem.BeiDou
        ? BeiDouEarthRotation * (Toe - BeiDouLagSeconds).SecondsOfWeek
        : EarthRotation * Toe.SecondsOfWeek;

    /// <summary>Whether a satellite's health bits call it usable.</summary>
    public static bool IsHealthy(SatelliteId satellite, int bits) =>
        bits <= 0 || (satellite.System == GnssSystem.Qzss && (bits & ~QzssAlternatives) == 0 && bits != QzssAlternatives);

    public bool IsFresh(GpsTime time) => Math.Abs(time - Toe) <= Orbits.UsableSeconds / 2;

    public Ecef PositionAt(GpsTime time, double seconds) => At(time - Toe + seconds).Position;

    /// <summary>The position, and the clock's lead on GPS time (relativity included, TGD not), some seconds after Toe.</summary>
    public (Ecef Position, double ClockSeconds) At(double sinceToe)
    {
        double axis = SqrtA * SqrtA;
        double gravity = Satellite.System is GnssSystem.Galileo or GnssSystem.BeiDou ? NewerEarthGravity : EarthGravity;
        double mean = M0 + (Math.Sqrt(gravity / (axis * axis * axis)) + DeltaN) * sinceToe;
        double eccentric = mean;
        for (int i = 0; i < 3; i++)
        {
            eccentric -= (eccentric - Eccentricity * Math.Sin(eccentric) - mean) / (1 - Eccentricity * Math.Cos(eccentric));
        }

        (double sinE, double cosE) = Math.SinCos(eccentric);
        double latitude = Math.Atan2(Math.Sqrt(1 - Eccentricity * Eccentricity) * sinE, cosE - Eccentricity) + Omega;
        (double sin2, double cos2) = Math.SinCos(2 * latitude);
        double radius = axis * (1 - Eccentricity * cosE) + Crs * sin2 + Crc * cos2;
        (double sinU, double cosU) = Math.SinCos(latitude + Cus * sin2 + Cuc * cos2);
        (double sinI, double cosI) = Math.SinCos(I0 + IDot * sinceToe + Cis * sin2 + Cic * cos2);
        (double sinN, double cosN) = Math.SinCos(Omega0 + (OmegaDot - EarthRotation) * sinceToe - TurnedThisWeek);
        var position = new Ecef(cosU * cosN - sinU * cosI * sinN, cosU * sinN + sinU * cosI * cosN, sinU * sinI) * radius;
        position = Tilted ? Upright(position.After(-sinceToe)).After(sinceToe) : position;

        double sinceToc = sinceToe + (Toe - Toc);
        double relativity = -2 * Math.Sqrt(EarthGravity) * SqrtA * Eccentricity * sinE / (Signal.SpeedOfLight * Signal.SpeedOfLight);
        return (position, Af0 + sinceToc * (Af1 + sinceToc * Af2) + relativity);
    }

    /// <summary>
    /// The vector from a receiver to where the satellite was when it sent what arrives some seconds after Toe, in the Earth-fixed frame
    /// of the arrival, and the satellite clock's lead when it sent it.
    /// </summary>
    public (Ecef LineOfSight, double ClockSeconds) SeenFrom(Ecef receiver, double sinceToe)
    {
        Ecef sight = default;
        double clock = 0;
        double flight = UsualFlightSeconds;
        for (int i = 0; i < 3; i++)
        {
            (Ecef sent, clock) = At(sinceToe - flight);
            sight = sent.After(flight) - receiver;
            flight = sight.Length / Signal.SpeedOfLight;
        }

        return (sight, clock);
    }

    private static Ecef Upright(Ecef tilted)
    {
        (double sin, double cos) = double.SinCosPi(GeostationaryTiltDegrees / 180);
        return tilted with { Y = tilted.Y * cos - tilted.Z * sin, Z = tilted.Y * sin + tilted.Z * cos };
    }
}
