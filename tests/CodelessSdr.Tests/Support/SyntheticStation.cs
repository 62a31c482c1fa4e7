using System.Globalization;
using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Support;

/// <summary>One satellite's observations, in the order of its system's types. NaN is missing.</summary>
internal sealed record SyntheticRecord(string Id, double[] Values);

/// <summary>
/// A geodetic station without noise, under circular orbits and a known ionosphere. Its physics is written out here, apart from the
/// library's. <see cref="SyntheticFiles"/> gives its files.
/// </summary>
internal sealed record SyntheticStation
{
    public const int SatellitesPerSystem = 24;

    private const double C = 299_792_458, EarthKm = 6371, ShellKm = 450;

    public static GpsTime Start { get; } = GpsTime.FromCalendar(new DateTime(2024, 5, 10));

    public Site Site { get; init; } = new(44, 7, 0);

    public string Marker { get; init; } = "TEST";

    public double Hours { get; init; } = 0.25;

    public double IntervalSeconds { get; init; } = 30;

    /// <summary>Each system's letter and observation types.</summary>
    public string[] Types { get; init; } = ["G C1C L1C C2W L2W"];

    /// <summary>Vertical TEC by local time and latitude.</summary>
    public Func<double, double, double> Vertical { get; init; } = (hours, latitude) =>
        20 - 12 * double.CosPi((hours - 2) / 12) - 0.5 * (latitude - 44);

    /// <summary>Slant over vertical by elevation. The default is CODE's modified single layer.</summary>
    public Func<double, double> Mapping { get; init; } = elevation => SlantFactor(506.7, 0.9782 * (90 - elevation));

    /// <summary>Further slant TEC by azimuth and elevation.</summary>
    public Func<double, double, double> Extra { get; init; } = (_, _) => 0;

    /// <summary>Whether a satellite's type is observed at an epoch's index.</summary>
    public Func<string, string, int, bool> Has { get; init; } = (_, _, _) => true;

    public string[] HeaderLines { get; init; } = [];

    public IEnumerable<string> Satellites =>
        Types.SelectMany(types => Enumerable.Range(1, SatellitesPerSystem).Select(number => $"{types[0]}{number:00}"));

    public static double SlantFactor(double shellKm, double zenithDegrees) =>
        1 / Math.Cos(Math.Asin(EarthKm / (EarthKm + shellKm) * double.SinPi(zenithDegrees / 180)));

    public static int Number(string id) => int.Parse(id.AsSpan(1), CultureInfo.InvariantCulture);

    public static int GlonassChannel(string id) => (Number(id) - 1) % 12 - 6;

    /// <summary>A code's delay in a satellite. Those of a system have zero mean.</summary>
    public static double SatelliteNs(string id, string code) => (Number(id) * 7 % SatellitesPerSystem - 11.5) / 8 * CodeFactor(code);

    /// <summary>A code's delay in the receiver, which for GLONASS depends on the channel.</summary>
    public static double ReceiverNs(string id, string code) =>
        CodeFactor(code) * (4 + id[0] % 5 + (id[0] == 'R' ? 0.2 * GlonassChannel(id) : 0));

    /// <summary>Six planes of four, with each system turned a little against the others.</summary>
    public static Ephemeris Orbit(string id) => new()
    {
        Satellite = SatelliteId.Parse(id)!.Value,
        Toc = Start + 43_200,
        Toe = Start + 43_200,
        Transmitted = Start,
        SqrtA = id[0] == 'G' ? 5153.6 : 5300,
        I0 = 0.96,
        Omega0 = Number(id) % 6 * Math.Tau / 6 + id[0],
        M0 = Number(id) * Math.Tau / SatellitesPerSystem + id[0],
        Tgd = (SatelliteNs(id, "C1W") - SatelliteNs(id, "C2W") + 3.7) * 1e-9 / (1 - 154.0 * 154 / (120 * 120)),
    };

    public string[] TypesOf(char system) => Array.Find(Types, types => types[0] == system)!.Split(' ')[1..];

    /// <summary>The truth along a ray: the vertical TEC at its pierce point, mapped.</summary>
    public double SlantTecu(GpsTime time, double azimuth, double elevation)
    {
        double angle = (90 - elevation) * Math.PI / 180 - Math.Acos(1 / SlantFactor(ShellKm, 90 - elevation));
        (double sinLat, double cosLat) = double.SinCosPi(Site.LatitudeDegrees / 180);
        double latitude = Math.Asin(sinLat * Math.Cos(angle) + cosLat * Math.Sin(angle) * double.CosPi(azimuth / 180));
        double longitude = Site.LongitudeDegrees + 180 * double.AsinPi(Math.Sin(angle) * double.SinPi(azimuth / 180) / Math.Cos(latitude));
        return Mapping(elevation) * Vertical((time - Start) / 3600 + longitude / 15, latitude * 180 / Math.PI) + Extra(azimuth, elevation);
    }

    public IEnumerable<(GpsTime Time, List<SyntheticRecord> Records)> Epochs()
    {
        (string Id, Ephemeris Orbit, string[] Types)[] all = [.. Satellites.Select(id => (id, Orbit(id), TypesOf(id[0])))];
        for (int epoch = 0; epoch * IntervalSeconds < 3600 * Hours; epoch++)
        {
            (GpsTime time, List<SyntheticRecord> records) = (Start + epoch * IntervalSeconds, []);
            foreach ((string id, Ephemeris orbit, string[] types) in all)
            {
                Ecef sight = orbit.SeenFrom(Site.ToEcef(), time - orbit.Toe).LineOfSight;
                if (Site.Look(sight) is (var azimuth, > 5 and var elevation))
                {
                    double tecu = SlantTecu(time, azimuth, elevation);
                    records.Add(new(
                        id, Array.ConvertAll(types, type => Has(id, type, epoch) ? Observe(id, type, sight.Length, tecu) : double.NaN)));
                }
            }

            yield return (time, records);
        }
    }

    private static double CodeFactor(string code) => code[1] - '1' + (code[2] is 'W' or 'P' ? 0 : 0.25);

    private static double Hz(string id, char band) => 1e6 * (id[0], band) switch
    {
        ('R', '1') => 1602 + 0.5625 * GlonassChannel(id),
        ('R', '2') => 1246 + 0.4375 * GlonassChannel(id),
        ('C', '2') => 1561.098,
        ('C', '6') => 1268.52,
        (_, '1') => 1575.42,
        (_, '2') => 1227.6,
        (_, '5') => 1176.45,
        _ => 1207.14,
    };

    private static double Observe(string id, string type, double range, double tecu)
    {
        double hz = Hz(id, type[1]), delay = 40.308e16 * tecu / (hz * hz);
        return Math.Round(
            type[0] switch
            {
                'C' => range + delay + C * 1e-9 * (SatelliteNs(id, type) + ReceiverNs(id, type)),
                'L' => (range - delay) * hz / C + 1000 * Number(id),
                _ => 45,
            },
            3);
    }
}
