using System.Globalization;
using System.Text.Json.Nodes;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Tests.Ionosphere.Maps;

namespace CodelessSdr.Tests.Cli.Map;

/// <summary>The files that <c>codeless map</c> writes, as their readers see them.</summary>
internal sealed class MapCommandTests
{
    [Test]
    public void It_writes_the_map_the_record_and_the_report_and_names_a_station_that_it_leaves_out()
    {
        const string Name = "<script>END OF HEADER\n東";
        using var scratch = new Scratch();
        SimulatedNetwork network = new SimulatedNetwork(scratch.Folder).Add(Name, 48, 10).Add("TWIN", 52, 9).Add("TWIN", 46, 4)
            .Add("FAULTY", 49, 12, (tecu, _, prn) => tecu + 20 * Math.Sin(prn * prn));
        Outcome outcome = Command.Codeless(["map", .. network.Folders, network.Folders[0], "--out", scratch["map"]]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(outcome.Errors, Does.Contain($"FAULTY ({network.Folders[3]}) disagrees").And.Contain("used once"));

        JsonNode run = JsonNode.Parse(File.ReadAllText(scratch["map/run.json"]))!;
        Assert.That($"{run["command"]} {run["status"]} {run["results"]!["left_out"]![0]}", Is.EqualTo("map complete FAULTY"));
        Assert.That(
            run["results"]!["stations"]!.AsArray().Select(each => $"{each!["name"]}"),
            Is.EqualTo(new[] { Name, "TWIN", "TWIN #2", "FAULTY" }));
        Assert.That(File.ReadAllText(scratch["map/report.html"]), Does.Contain("FAULTY (left out)").And.Not.Contain("<script>END"));

        string[] lines = File.ReadAllLines(scratch["map/map.inx"]);
        string[] Labelled(string label) =>
            [.. lines.Where(line => line.Contains(label, StringComparison.Ordinal)).Select(line => line[..60].TrimEnd())];
        Assert.That(lines, Is.All.Match("^[ -~]{5,80}$"));
        Assert.That(Labelled("EPOCH OF FIRST MAP"), Is.EqualTo(new[] { "  2024     3    20    11     0     0" }));
        Assert.That(Labelled("EPOCH OF LAST MAP"), Is.EqualTo(new[] { "  2024     3    20    13     0     0" }));
        Assert.That(
            Labelled("INTERVAL").Concat(Labelled("# OF MAPS")).Concat(Labelled("# OF STATIONS")),
            Is.EqualTo(new[] { "   900", "     9", "     3" }));
        Assert.That(Labelled("END OF HEADER").Concat(Labelled("END OF FILE")), Is.EqualTo(new[] { "", "" }));
        Assert.That(Labelled("START OF RMS MAP"), Has.Length.EqualTo(9).And.EqualTo(Labelled("END OF TEC MAP")));
        Assert.That(lines, Has.Some.StartWith(" 9999 9999"));
    }

    /// <summary>RTKLIB takes an axis in one direction only, which depends on the hemisphere.</summary>
    [TestCase(48, 10)]
    [TestCase(-30, -60)]
    [TestCase(-5, 179)]
    public void RTKLIB_finds_a_site_with_L1_and_the_map(double latitude, double longitude)
    {
        string rtklib = Needs.Program("rnx2rtkp", "rtklib");
        using var scratch = new Scratch();
        Site site = MapAndUser(scratch, latitude, longitude);
        double[] Misses(string ionosphere)
        {
            File.WriteAllLines(
                scratch["rtklib.conf"],
                [$"pos1-ionoopt={ionosphere}", "pos1-tropopt=off", "out-solformat=xyz", $"file-ionofile={scratch["map.24i"]}"]);
            return
            [
                .. Command.Run(rtklib, "-k", scratch["rtklib.conf"], "-p", "0", scratch["user.24o"], scratch["user.24n"]).Output.Split('\n')
                    .Where(line => line is [not '%', _, ..])
                    .Select(line => Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[2..5], Number))
                    .Select(xyz => (new Ecef(xyz[0], xyz[1], xyz[2]) - site.ToEcef()).Length),
            ];
        }

        (double[] with, double[] without) = (Misses("ionex-tec"), Misses("off"));
        Assert.That(with, Has.Length.EqualTo(60));
        TestContext.Out.WriteLine($"{with.Average():F2} m from the site with the map, and {without.Average():F2} m without.");
        Assert.That(with.Average(), Is.LessThan(0.5).And.LessThan(without.Average() / 4));
    }

    [Test]
    public void Tec_compares_a_station_with_the_map()
    {
        using var scratch = new Scratch();
        Site site = MapAndUser(scratch, -30, -60);
        Outcome outcome = Command.Codeless(
            "tec", scratch["user.24o"], "--nav", scratch["user.24n"], "--method", "none", "--shell", "450", "--ionex", scratch["map.24i"],
            "--out", scratch["user"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        double[] misses =
        [
            .. CsvRow.Read(scratch["user/station.csv"]).Select(row => row.Number("ionex_vtec") - SimulatedNetwork.Truth(
                GpsTime.FromCalendar(DateTime.Parse(row["gps_time"], CultureInfo.InvariantCulture)),
                site.LatitudeDegrees, site.LongitudeDegrees)),
        ];
        Assert.That(misses, Has.Length.GreaterThan(3).And.All.EqualTo(0).Within(1.5));

        // That folder is as tec really writes them, and has no errors.
        var time = GpsTime.FromCalendar(new DateTime(2024, 3, 20, 12, 0, 0));
        var alone = VerticalTecMap.FromFolders([scratch["user"]]);
        Assert.That(alone.At(time, -30, -60).Tecu, Is.EqualTo(SimulatedNetwork.Truth(time, -30, -60)).Within(0.5));
    }

    [Test]
    public void The_example_of_the_library_page_gives_the_true_TEC()
    {
        using var scratch = new Scratch();
        SimulatedNetwork network = new SimulatedNetwork(scratch["stations"]) { Hours = 1 }.Scatter(12, 48, 10, 5);
        string[] lines = DocExample.Run("A regional map", scratch.Folder).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.That(
            lines.Select(line => Number(line.Split(' ')[1])),
            Is.EqualTo(Enumerable.Range(0, 5).Select(i => SimulatedNetwork.Truth(network.Start + 900 * i, 48, 10))).Within(1.5));
        Assert.That(scratch["map.inx"], Does.Exist);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Writes the map of three stations around a site, and the RINEX of a fourth at it.</summary>
    private static Site MapAndUser(Scratch scratch, double latitude, double longitude)
    {
        SimulatedNetwork network = new SimulatedNetwork(scratch.Folder)
            .Add("A", latitude + 4, longitude).Add("B", latitude - 3, longitude - 5).Add("C", latitude - 3, longitude + 5);
        VerticalTecMap.FromFolders(network.Folders).WriteIonex(scratch["map.24i"]);
        var site = new Site(latitude, longitude, 0);
        File.WriteAllLines(scratch["user.24o"], CircularOrbits.Observations(site, network.Start + 1800));
        File.WriteAllLines(scratch["user.24n"], CircularOrbits.Navigation(network.Start + 3600));
        return site;
    }
}
