using System.Text.Json.Nodes;
using CodelessSdr.Exchange;
using CodelessSdr.Simulation;
using CodelessSdr.Tests.Cli.Logging;
using CodelessSdr.Tests.Cli.Processing;

namespace CodelessSdr.Tests.Cli;

/// <summary>
/// Released/ holds what the second release wrote, less the reports: log/ from station.toml, process/ from samples.toml, tec/ from log/,
/// and a live logger's two pages for programs. Those files never change.
/// </summary>
[Parallelizable(ParallelScope.All)]
public class ReleasedFolderTests
{
    private static readonly string Released = Path.Combine(Needs.Repository, "tests", "CodelessSdr.Tests", "Cli", "Released");

    /// <summary>The simulated receiver has no bias, and minutes of rows are too few to estimate one.</summary>
    private static readonly string[] KnownBiases = ["--biases", "broadcast", "--method", "none"];

    [Test]
    public void A_log_folder_is_continued_with_no_row_lost_or_repeated()
    {
        using Scratch scratch = Scratch.CopyOf(Released);
        File.WriteAllText(scratch["sky.toml"], File.ReadAllText(scratch["sky.toml"]).Replace("seconds = 130", "seconds = 190"));
        Command.Codeless("log", scratch["station.toml"]).Succeeds();

        foreach (string old in Directory.GetFiles(Path.Combine(Released, "log")).Where(path => Path.GetExtension(path) != ".json"))
        {
            Assert.That(File.ReadAllText(scratch[$"log/{Path.GetFileName(old)}"]), Does.StartWith(File.ReadAllText(old)));
        }

        foreach (string kind in new[] { "tec", "l2c" })
        {
            List<Dictionary<string, string>> rows = LoggedFiles.Rows(scratch["log"], kind: kind);
            IEnumerable<double> times = rows.Select(row => row.Number("t_s")).Distinct().Order();
            Assert.That(times, Is.EqualTo(Enumerable.Range(0, 19).Select(n => 10 * n + 5)));
            Assert.That(rows.Select(row => row.Keys), Is.All.SupersetOf(Columns(scratch[$"log/{kind}-2024-05-10T12.csv"])));
        }

        string[][] minutes = [.. Directory.GetFiles(scratch["log"], "*.ismr").SelectMany(File.ReadLines).Select(line => line.Split(','))];
        Assert.That(minutes, Has.All.Length.EqualTo(62));
        Assert.That(minutes.Select(cells => (Second: cells[1], Svid: cells[2])), Is.Unique);
        Assert.That(minutes.Select(cells => cells[1]), Is.SupersetOf(new[] { "475260", "475320", "475380" }), "12:01 to 12:03");
        AssertKeepsKeys("log/run.json", File.ReadAllText(scratch["log/run.json"]));
    }

    /// <summary>The simulated ionosphere holds 33 TECU overhead. So short a run levels its arcs to about 1 TECU.</summary>
    [Test]
    public void A_receivers_folder_gives_vertical_TEC_in_every_released_column(
        [Values("log", "process")] string folder, [Values("C1W-C2W", "C1C-C2L")] string pair)
    {
        using Scratch scratch = Scratch.CopyOf(Released);
        Command.Codeless(["tec", scratch[folder], "--pair", pair, "--out", scratch["tec"], .. KnownBiases]).Succeeds();

        var sky = new Sky(ScenarioFile.Read(scratch["sky.toml"]));
        Assert.That(Results.Rows(scratch["tec"]).Average(row => row.Number("vtec")), Is.EqualTo(sky.OverheadTecu(0)).Within(3));
        AssertKeepsColumnsAndKeys(scratch, "tec");
    }

    [Test]
    public void A_process_folder_is_replaced_by_one_with_every_released_column()
    {
        using Scratch scratch = Scratch.CopyOf(Released);
        string[] recording = Results.Record(ScenarioFile.Read(scratch["samples.toml"]) with { Seconds = 2.05 }, scratch["iq"]);
        Command.Codeless(["process", .. recording, "--site", "46.9,7.5,0", "--out", scratch["process"]]).Succeeds();

        Assert.That(Results.Rows(scratch["process"]).Select(row => row["t_s"]).Distinct(), Is.EqualTo(["0.5", "1.5"]));
        AssertKeepsColumnsAndKeys(scratch, "process");
        Assert.That(ObservationTypes(scratch["process"]), Is.EqualTo(ObservationTypes(Path.Combine(Released, "process"))));

        static IEnumerable<string> ObservationTypes(string folder) =>
            File.ReadLines(Path.Combine(folder, "observations.rnx")).Where(line => line.Contains("OBS TYPES"));
    }

    [Test]
    public void A_tec_folder_is_mapped()
    {
        using Scratch scratch = Scratch.CopyOf(Released);
        Command.Codeless("map", scratch["tec"], "--out", scratch["map"]).Succeeds();

        var map = VerticalTecMap.FromFolders([scratch["tec"]]);
        double stored = Results.Rows(scratch["tec"]).Average(row => row.Number("vtec"));
        Assert.That(map.At(map.Times[0], 46.9, 7.5).Tecu, Is.EqualTo(stored).Within(2));
        Assert.That(File.ReadAllText(scratch["map/map.inx"]), Does.Contain("START OF TEC MAP"));
    }

    [Test]
    public void A_logger_serves_every_released_metric_and_key()
    {
        using var scratch = new Scratch();
        RunningLogger.ConfigureSky(scratch, live: false, double.PositiveInfinity);
        using var logger = new RunningLogger(scratch);
        logger.Await("codeless_l2c_tracks", 1);

        IEnumerable<string> types = File.ReadLines(Path.Combine(Released, "metrics.txt")).Where(line => line.Contains("# TYPE"));
        Assert.That(logger.Get("metrics").Split('\n'), Is.SupersetOf(types));
        AssertKeepsKeys("status.json", logger.Get("status.json"));
    }

    private static void AssertKeepsColumnsAndKeys(Scratch scratch, string folder)
    {
        foreach (string old in Directory.GetFiles(Path.Combine(Released, folder), "*.csv"))
        {
            string[] released = Columns(old);
            Assert.That(Columns(scratch[$"{folder}/{Path.GetFileName(old)}"]).Take(released.Length), Is.EqualTo(released));
        }

        AssertKeepsKeys($"{folder}/run.json", File.ReadAllText(scratch[$"{folder}/run.json"]));
    }

    private static void AssertKeepsKeys(string released, string json) =>
        Assert.That(Keys(JsonNode.Parse(json)), Is.SupersetOf(Keys(JsonNode.Parse(File.ReadAllText(Path.Combine(Released, released))))));

    /// <summary>The path of every key. The items of a list have the same keys, so the first stands for all.</summary>
    private static IEnumerable<string> Keys(JsonNode? node) => node switch
    {
        JsonObject keys => keys.SelectMany(pair => Keys(pair.Value).Select(inner => $"{pair.Key}.{inner}").Append(pair.Key)),
        JsonArray items => Keys(items.FirstOrDefault()),
        _ => [],
    };

    private static string[] Columns(string path) => File.ReadLines(path).First().Split(',');
}
