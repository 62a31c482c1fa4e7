using System.Text.Json.Nodes;
using CodelessSdr.Gps;
using CodelessSdr.Tests.Cli.Reports;
using CodelessSdr.Tests.Ionosphere.Maps;
using MathNet.Numerics;

namespace CodelessSdr.Tests.Cli.Map;

/// <summary>A simulated wave that spreads from a point over 50 stations, from their RINEX files to the pictures of <c>map</c>.</summary>
[Explicit, Category("Slow")]
internal sealed class RingWaveTests
{
    private const double HeightTecu = 0.3;
    private const double KmPerSecond = 0.2;
    private const double PeriodSeconds = 600;
    private const double Latitude = 38;
    private const double Longitude = 142;
    private const string Origin = "38,142,2024-03-20T11:20";

    private static readonly DateTime OriginUtc = new(2024, 3, 20, 11, 20, 0, DateTimeKind.Utc);

    private Scratch scratch = null!;
    private string report = "";

    [OneTimeSetUp]
    public void Map()
    {
        scratch = new Scratch();
        var random = new Random(1);
        var start = GpsTime.FromCalendar(new DateTime(2024, 3, 20, 11, 0, 0));
        Directory.CreateDirectory(scratch["rinex"]);
        File.WriteAllLines(scratch["orbits.24n"], CircularOrbits.Navigation(start + 3600));
        for (int station = 0; station < 50; station++)
        {
            var site = new Site(Latitude - 4 + 8 * random.NextDouble(), Longitude - 8 + 8 * random.NextDouble(), 0);
            File.WriteAllLines(
                scratch[$"rinex/s{station:000}.24o"], CircularOrbits.Observations(site, start, hours: 2, $"S{station:000}", Wave));
        }

        Outcome rows = Command.Codeless(
            "tec", scratch["rinex"], "--nav", scratch["orbits.24n"], "--method", "none", "--shell", "450", "--out", scratch["tec"]);
        Assert.That(rows.ExitCode, Is.Zero, rows.Errors);
        Outcome map = Command.Codeless("map", scratch["tec"], "--origin", Origin, "--out", scratch["map"]);
        Assert.That(map.ExitCode, Is.Zero, map.Errors);
        report = File.ReadAllText(scratch["map/report.html"]);
    }

    [OneTimeTearDown]
    public void Clean() => scratch.Dispose();

    [Test]
    public void It_is_a_straight_ridge_whose_slope_is_its_speed()
    {
        JsonNode cells = WrittenChart.Traces(report, "dTEC against distance")[0];
        double[] seconds = [.. WrittenChart.Numbers(cells["x"]).Select(x => x - (OriginUtc - DateTime.UnixEpoch).TotalSeconds)];
        (double Km, double Seconds, double Tecu)[] crests =
        [
            .. from line in WrittenChart.Numbers(cells["y"]).Zip(WrittenChart.Numbers(cells["z"]).Chunk(seconds.Length))
               where line.First is >= 100 and <= 900
               let crest = line.Second.Index().MaxBy(cell => cell.Item)
               select (line.First, seconds[crest.Index], crest.Item),
        ];
        (double startSeconds, double secondsPerKm) = Fit.Line([.. crests.Select(at => at.Km)], [.. crests.Select(at => at.Seconds)]);
        double worstSeconds = crests.Max(crest => Math.Abs(crest.Seconds - startSeconds - secondsPerKm * crest.Km));
        double height = crests.Average(crest => crest.Tecu);
        TestContext.Out.WriteLine($"{1000 / secondsPerKm:F1} m/s, straight to {worstSeconds:F0} s, {height:F3} TECU");

        Assert.That(crests, Has.Length.GreaterThan(30));
        Assert.That(1 / secondsPerKm, Is.EqualTo(KmPerSecond).Within(2).Percent);
        Assert.That(startSeconds, Is.Zero.Within(30), "half the rows' interval");
        Assert.That(worstSeconds, Is.LessThan(PeriodSeconds / 6));
        Assert.That(height, Is.EqualTo(HeightTecu).Within(15).Percent);
    }

    [Test]
    public void The_pierce_points_show_the_ring_where_it_is()
    {
        const string Name = "dTEC at the pierce points";
        var time = GpsTime.FromCalendar(new DateTime(2024, 3, 20, 11, 45, 0));
        List<string> times = [.. WrittenChart.Figure(report, Name)["about"]!["frames"]!.AsArray().Select(each => $"{each}")];
        JsonNode dots = WrittenChart.Traces(report, Name).Single(trace => trace["frames"] is not null);
        JsonNode now = dots["frames"]![times.IndexOf("2024-03-20 11:44:42 UTC")]!;
        double[] truth = [.. WrittenChart.Numbers(now["y"]).Zip(WrittenChart.Numbers(now["x"]), (north, east) => Wave(time, north, east))];

        Assert.That(truth.Max(), Is.GreaterThan(HeightTecu / 2));
        Assert.That(WrittenChart.Numbers(now["colours"]), Is.EqualTo(truth).Within(HeightTecu / 3));
    }

    [TestCase("38,142,2024-03-22T11:20", "rows run from 2024-03-20")]
    [TestCase("38,142,20/03/2024 11:20", "must be latitude and longitude")]
    [TestCase("142,38,2024-03-20T11:20", "must be latitude and longitude")]
    public void An_origin_that_cannot_be_right_is_refused(string origin, string cause) => Assert.That(
        Command.Codeless("map", scratch["tec/S000"], "--origin", origin, "--out", scratch["refused"]),
        Has.Property("ExitCode").EqualTo(2).And.Property("Errors").Contains(cause));

    /// <summary>One crest between two troughs, by the spherical law of cosines.</summary>
    private static double Wave(GpsTime time, double latitude, double longitude)
    {
        double cosine = double.SinPi(latitude / 180) * double.SinPi(Latitude / 180)
            + double.CosPi(latitude / 180) * double.CosPi(Latitude / 180) * double.CosPi((longitude - Longitude) / 180);
        double periods = (time - GpsTime.FromUtc(OriginUtc) - 6371 * Math.Acos(cosine) / KmPerSecond) / PeriodSeconds;
        return HeightTecu * double.CosPi(2 * periods) * Math.Exp(-periods * periods / 0.5);
    }
}
