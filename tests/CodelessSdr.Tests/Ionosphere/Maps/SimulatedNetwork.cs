using System.Text.Json;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Maps;
using MathNet.Numerics.Distributions;

namespace CodelessSdr.Tests.Ionosphere.Maps;

/// <summary>
/// Writes the folders that <c>tec</c> would for stations under a known sky: a thin shell with a
/// day and a night, a trough, and a travelling wave. Each receiver's bias and each arc's level is wrong, as much as the folder says.
/// </summary>
internal sealed class SimulatedNetwork(string folder, int seed = 1)
{
    public const double BiasSigmaTecu = 1.5, ArcSigmaTecu = 1;

    private const double NoiseTecu = 0.05;

    private readonly Random random = new(seed);

    public GpsTime Start { get; init; } = GpsTime.FromCalendar(new DateTime(2024, 3, 20, 11, 0, 0));

    public double Hours { get; init; } = 2;

    public double StepSeconds { get; init; } = 300;

    /// <summary>The folders so far.</summary>
    public List<string> Folders { get; } = [];

    /// <summary>Each station's error in slant TEC from its receiver's bias.</summary>
    public List<double> BiasesTecu { get; } = [];

    /// <summary>From 5 TECU at night to 40 under the Sun, with a trough at 60° and a wave of 0.5 TECU, 1500 km and 90 minutes.</summary>
    public static double Truth(GpsTime time, double latitude, double longitude)
    {
        double hours = time.Calendar.TimeOfDay.TotalHours;
        double sun = double.CosPi(latitude / 180) * double.CosPi((hours - 14) / 12 + longitude / 180);
        double trough = 1 - 0.3 * Math.Exp(-Math.Pow((Math.Abs(latitude) - 60) / 6, 2));
        return (5 + 35 * Math.Pow((1 + sun) / 2, 3)) * trough + 0.5 * double.SinPi(2 * (latitude * 111 / 1500 + hours / 1.5));
    }

    /// <summary>A map less the truth at each node, or NaN.</summary>
    public static IEnumerable<double> Misses(TecMap map) => MapGrid.Degrees(map.Latitudes)
        .SelectMany(_ => MapGrid.Degrees(map.Longitudes), (latitude, longitude) => Truth(map.Time, latitude, longitude))
        .Zip(map.Tec, (truth, tecu) => tecu - truth);

    /// <summary>The RMS of the map less the truth, and of that over the RMS map, at every known node.</summary>
    public static (double Tecu, double Sigmas) Error(RegionalMap map)
    {
        (double Miss, float Rms)[] known =
            [.. map.Maps.SelectMany(each => Misses(each.Tec).Zip(each.Rms.Tec)).Where(node => !double.IsNaN(node.First))];
        return (
            Math.Sqrt(known.Average(node => node.Miss * node.Miss)), Math.Sqrt(known.Average(node => Math.Pow(node.Miss / node.Rms, 2))));
    }

    /// <summary>Adds stations at random within some degrees of arc north, south, east and west of a place.</summary>
    public SimulatedNetwork Scatter(int count, double latitude, double longitude, double degrees)
    {
        for (int i = 0; i < count; i++)
        {
            double north = latitude + degrees * (2 * random.NextDouble() - 1);
            Add($"S{Folders.Count:000}", north, longitude + degrees * (2 * random.NextDouble() - 1) / double.CosPi(north / 180));
        }

        return this;
    }

    /// <summary>Adds a station. A fault changes the slant TEC of each row, given the time and the satellite.</summary>
    public SimulatedNetwork Add(string name, double latitude, double longitude, Func<double, GpsTime, int, double>? fault = null)
    {
        var site = new Site(latitude, Math.IEEERemainder(longitude, 360), 0);
        Folders.Add(Directory.CreateDirectory(Path.Combine(folder, $"station{Folders.Count}")).FullName);
        BiasesTecu.Add(Normal.Sample(random, 0, BiasSigmaTecu));
        File.WriteAllLines(Path.Combine(Folders[^1], "tec.csv"), Rows(site, fault ?? ((tecu, _, _) => tecu)));
        File.WriteAllText(Path.Combine(Folders[^1], "run.json"), FormattableString.Invariant($$"""
            {
              "format": "codeless-run", "format_version": 1, "command": "tec", "status": "complete",
              "settings": { "station": {{JsonSerializer.Serialize(name)}}, "pair": "C1W-C2W", "shell_km": 450, "mapping": "thin" },
              "site": { "latitude_deg": {{site.LatitudeDegrees}}, "longitude_deg": {{site.LongitudeDegrees}}, "height_m": 0 },
              "biases_applied": [{ "kind": "receiver", "source": "estimated", "delay_ns": -5, "sigma_ns": {{BiasSigmaTecu / 2.853351}} }],
              "results": { "receiver_dcb_ns": 5 }
            }
            """));
        return this;
    }

    private IEnumerable<string> Rows(Site site, Func<double, GpsTime, int, double> fault)
    {
        yield return "gps_time,prn,track,az_deg,el_deg,tec,tec_sigma,vtec,slant_factor,ipp_lat_deg,ipp_lon_deg,flags";
        (var shell, var arcs, int count) = (new ThinShell(450), new (int Track, double Error)[CircularOrbits.Count + 1], 0);
        for (GpsTime time = Start; time < Start + 3600 * Hours; time += StepSeconds)
        {
            for (int prn = 1; prn < arcs.Length; prn++)
            {
                (double azimuth, double elevation) = site.Look(CircularOrbits.Position(prn, time) - site.ToEcef());
                arcs[prn] = elevation < 10 ? default : arcs[prn].Track > 0 ? arcs[prn] : (++count, Normal.Sample(random, 0, ArcSigmaTecu));
                if (arcs[prn].Track > 0)
                {
                    (_, _, double north, double east, double factor) = shell.Pierce(site, azimuth, elevation);
                    double error = BiasesTecu[^1] + arcs[prn].Error + Normal.Sample(random, 0, NoiseTecu);
                    double tecu = fault(factor * Truth(time, north, east) + error, time, prn);
                    double sigma = double.Hypot(BiasSigmaTecu, ArcSigmaTecu);
                    yield return FormattableString.Invariant($"{time},G{prn:00},{arcs[prn].Track},{azimuth:F4},{elevation:F4},{tecu:F3},")
                        + FormattableString.Invariant($"{sigma:F2},{tecu / factor:F3},{factor:F5},{north:F4},{east:F4},");
                }
            }
        }
    }
}
