using System.Globalization;
using CodelessSdr.Exchange;
using CodelessSdr.Formats.Ionex;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Tests.Ionosphere.Maps;

namespace CodelessSdr.Tests.Cli.Map;

/// <summary>The figures of maps.md for whole days.</summary>
internal sealed class NetworkDayTests
{
    private const double MaskDegrees = 20;

    private static readonly string[] Europe = ["AJAC00FRA", "BOGI00POL", "BOR100POL", "BRST00FRA", "BRUX00BEL", "BUCU00ROU", "CEBR00ESP"];
    private static readonly string[] SouthAmerica = ["AREQ00PER", "BOAV00BRA", "BRAZ00BRA", "CHPI00BRA"];

    [Test]
    [Explicit, Category("Slow")]
    public void A_real_station_that_is_left_out_is_predicted_about_as_well_as_by_CODE_and_as_the_RMS_map_says()
    {
        List<Score> scores = LeaveOut(Europe, published: true, "BRUX00BEL", "BOR100POL");
        Assert.That(scores.Average(score => score.OverCode), Is.LessThan(1.1));
        Assert.That(scores, Has.All.Property("OverSigma").InRange(0.5, 1.5).And.All.Property("KnownShare").GreaterThan(0.99));
    }

    [Test]
    [Explicit("These stations chose the method's constants, so they only show its limits.")]
    public void A_real_station_at_the_edge_of_a_network_is_predicted_less_well()
    {
        List<Score> scores =
            [.. LeaveOut(Europe, published: true, "BRST00FRA"), .. LeaveOut(SouthAmerica, published: true, "BRAZ00BRA", "CHPI00BRA")];
        Assert.That(scores, Has.All.Property("OverCode").LessThan(1.9).And.All.Property("OverSigma").LessThan(1.8));
    }

    [Test]
    [Explicit("It shows what published biases are worth.")]
    public void A_real_station_is_predicted_less_well_with_estimated_biases() =>
        Assert.That(LeaveOut(Europe, published: false, "BRUX00BEL", "BOR100POL"), Has.All.Property("OverCode").LessThan(1.25));

    [Test]
    [Explicit("It writes 100 MB of rows, and prints times.")]
    public void A_simulated_day_of_5_stations_and_of_50()
    {
        using var scratch = new Scratch();
        var network = new SimulatedNetwork(scratch.Folder, seed: 2)
        {
            Start = GpsTime.FromCalendar(new DateTime(2024, 3, 20)),
            Hours = 24,
            StepSeconds = 30,
        };
        network.Scatter(50, 47, 12, 12);
        foreach (int stations in new[] { 5, 50 })
        {
            Outcome outcome = Command.Run(
                Needs.Program("time", "time"),
                ["-f", "%U s of CPU, %M kB", Command.CodelessPath, "map", .. network.Folders.Take(stations), "--out", scratch["map"]]);
            Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
            List<TecMap> maps = IonexFile.Read(scratch["map/map.inx"], Warnings.Fail).Maps;
            double tecu = Rms(maps.SelectMany(SimulatedNetwork.Misses).Where(double.IsFinite));
            TestContext.Out.WriteLine($"{stations} stations: {tecu:F2} TECU RMS, {outcome.Errors}");
            Assert.That(tecu, Is.LessThan(stations == 50 ? 0.55 : 1.1));
        }
    }

    /// <summary>Maps the network without each of some stations in turn, and scores the map at that one.</summary>
    private static List<Score> LeaveOut(string[] network, bool published, params string[] leftOut)
    {
        using var scratch = new Scratch();
        string Data(string name) => Needs.Shared($"data/rinex/network-2020-303/{name}");
        string[] biases = published ? ["--biases", Data("codg3030.20i.Z"), "--biases", Data("P1C12010.DCB.Z")] : [];
        foreach (string station in network)
        {
            string observations = Data($"{station}_R_20203030000_01D_30S_MO.crx.gz");
            Outcome outcome = Command.Codeless(
                ["tec", observations, "--nav", Data("COD21294.EPH.Z"), .. biases, "--out", scratch[station]]);
            Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        }

        List<TecMap> code = IonexFile.Read(Data("codg3030.20i.Z"), Warnings.Fail).Maps;
        double Code(Ray ray)
        {
            int hour = (int)((ray.Time - code[0].Time) / 3600);
            double Turned(TecMap map) => map.At(ray.Latitude, ray.Longitude + (ray.Time - map.Time) / 240);
            return double.Lerp(Turned(code[hour]), Turned(code[hour + 1]), (ray.Time - code[hour].Time) / 3600);
        }

        List<Score> scores = [];
        foreach (string station in leftOut)
        {
            var map = VerticalTecMap.FromFolders(network.Except([station]).Select(other => scratch[other]), Assert.Fail);
            (double Tecu, double RmsTecu) Ours(Ray ray) => map.At(ray.Time, ray.Latitude, ray.Longitude);
            Ray[] all = Rays(Path.Combine(scratch[station], "tec.csv")), rays = Array.FindAll(all, ray => double.IsFinite(Ours(ray).Tecu));
            (double ours, double theirs) = (ArcError(rays, ray => Ours(ray).Tecu), ArcError(rays, Code));
            double sigmas = Rms(rays.Select(ray => (ray.Vertical - Ours(ray).Tecu) / Ours(ray).RmsTecu));
            TestContext.Out.WriteLine(
                $"{station}: {rays.Length} of {all.Length} rows; along arcs {ours:F2} TECU, CODE {theirs:F2}; vertical "
                + $"{Rms(rays.Select(ray => ray.Vertical - Ours(ray).Tecu)):F2} TECU, "
                + $"CODE {Rms(rays.Select(ray => ray.Vertical - Code(ray))):F2}; over sigma {sigmas:F2}");
            scores.Add(new Score(ours / theirs, sigmas, rays.Length / (double)all.Length));
        }

        return scores;
    }

    /// <summary>The RMS error of slant TEC less its value at the top of the arc. No bias enters that, and phase gives it exactly.</summary>
    private static double ArcError(Ray[] rays, Func<Ray, double> vertical) => Rms(rays.GroupBy(ray => ray.Arc).SelectMany(arc =>
    {
        double Miss(Ray ray) => ray.Slant - ray.Factor * vertical(ray);
        double top = Miss(arc.MinBy(ray => ray.Factor)!);
        return arc.Select(ray => Miss(ray) - top);
    }));

    private static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    private static Ray[] Rays(string path) =>
    [
        .. CsvRow.Read(path).Where(row => row["vtec"] != "" && row.Number("el_deg") > MaskDegrees).Select(row => new Ray(
            GpsTime.FromCalendar(DateTime.Parse(row["gps_time"], CultureInfo.InvariantCulture)), row["track"], row.Number("ipp_lat_deg"),
            row.Number("ipp_lon_deg"), row.Number("tec"), row.Number("vtec"), row.Number("slant_factor"))),
    ];

    private sealed record Score(double OverCode, double OverSigma, double KnownShare);

    private sealed record Ray(GpsTime Time, string Arc, double Latitude, double Longitude, double Slant, double Vertical, double Factor);
}
