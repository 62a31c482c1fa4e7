using System.Text;
using System.Text.RegularExpressions;
using CodelessSdr.Exchange;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Maps;
using CodelessSdr.Tests.Ionosphere.Maps;

namespace CodelessSdr.Tests.Cli.Map;

/// <summary>The folders that a map takes, as users keep them, and those that it refuses.</summary>
internal sealed class TecFolderTests
{
    private static readonly Dictionary<string, Func<string, string>> Savings = new()
    {
        ["semicolons and decimal commas"] = text => text.Replace(',', ';').Replace('.', ',').Replace("\n", "\r\n"),
        ["tabs"] = text => text.Replace(',', '\t'),
        ["quotes"] = text => Regex.Replace(text, "[^,\n]+", "\"$0\""),
        ["capitals and blank lines"] = text => text.ToUpperInvariant().Replace("\n", "\n\n"),
        ["pandas, newest first"] = text => text.Split('\n', StringSplitOptions.RemoveEmptyEntries) is var lines
            ? string.Join('\n', lines[1..].Select((line, i) => $"{i},{line.Replace('T', ' ')}").Reverse().Prepend($",{lines[0]}")) + "\n"
            : "",
        ["a title and a note"] = text => $"Station A; March,,,\n\nexported by me\n{text}",
        ["American dates"] = text => Regex.Replace(text, "2024-03-20T(11:..:..)", "3/20/24 $1 AM"),
        ["British dates"] = text => text.Replace("2024-03-20T", "20/03/2024 "),
        ["headings in words"] = text => text.Replace('_', ' '),
        ["named months"] = text => text.Replace("2024-03-20T", "20-Mar-2024 "),
        ["more columns"] = text => text.Replace("\n", ",1\n").Replace("flags,1", "flags,second_order_l1_m"),
    };

    [Test]
    public void Rows_that_were_saved_again_give_the_same_points([ValueSource(nameof(Ways))] string way, [Values] bool utf16)
    {
        using var scratch = new Scratch();
        List<string> folders = new SimulatedNetwork(scratch.Folder) { Hours = 0.5 }.Add("A", 48, 10).Folders;
        PiercePoint[] Read() => TecFolders.ReadStations(folders, raised => Assert.Fail($"{raised}"), default)[0].Points;
        (PiercePoint[] before, string rows) = (Read(), Path.Combine(folders[0], "tec.csv"));
        File.WriteAllText(rows, Savings[way](File.ReadAllText(rows).ReplaceLineEndings("\n")), utf16 ? Encoding.Unicode : Encoding.UTF8);
        double[] Numbers(PiercePoint[] points) =>
            [.. points.SelectMany(at => new[] { at.Time.SecondsOfWeek, at.Tecu, at.Direction.Y, at.SlantFactor, at.SigmaTecu })];
        Assert.That(Numbers(Read()), Has.Length.GreaterThan(50).And.EqualTo(Numbers(before)).Within(1e-6));
    }

    [TestCase("4/3/2024 11:05", true)]
    [TestCase("3/4/2024 11:05:00", false)]
    [TestCase("45385.4618056", false)]
    public void The_stations_own_file_tells_the_day_from_the_month(string cell, bool warnsOfSeconds)
    {
        using var scratch = new Scratch();
        var time = GpsTime.FromCalendar(new DateTime(2024, 4, 3, 11, 5, 0));
        string folder = new SimulatedNetwork(scratch.Folder) { Start = time, Hours = 0.05 }.Add("A", 48, 10).Folders[0];
        string rows = Path.Combine(folder, "tec.csv");
        File.WriteAllText(rows, File.ReadAllText(rows).Replace($"{time}", cell));
        File.WriteAllText(Path.Combine(folder, "station.csv"), "gps_time,vtec\n2024-04-03T11:00:00,20\n");
        List<ReceiverEvent> warnings = [];

        Assert.That(TecFolders.ReadStations([folder], warnings.Add, default)[0].Span, Is.EqualTo((time, time)));
        Assert.That(warnings, Has.Count.EqualTo(warnsOfSeconds ? 1 : 0));
    }

    [Test]
    public void A_parent_folder_gives_one_map_across_midnight_and_a_bad_folder_in_it_is_passed_over()
    {
        using var scratch = new Scratch();
        var midnight = GpsTime.FromCalendar(new DateTime(2024, 3, 21));
        foreach ((string day, int seed, GpsTime start) in new[] { ("2024-03-20", 1, midnight - 3600), ("2024-03-21", 2, midnight) })
        {
            _ = new SimulatedNetwork(scratch[day], seed) { Start = start, Hours = 1 }.Add("A", 48, 10).Add("B", 51, 6).Add("C", 46, 4);
        }

        File.WriteAllText(scratch["2024-03-21/station2/tec.csv"], "broken\n");
        List<ReceiverEvent> warnings = [];
        MapStation[] stations = TecFolders.ReadStations([scratch.Folder], warnings.Add, default);
        RegionalMap map = RegionalMap.Fit(stations, warnings.Add, default);

        Assert.That(stations.Select(station => (station.Name, station.Runs)), Is.EqualTo(new[] { ("A", 2), ("B", 2), ("C", 1) }));
        Assert.That($"{warnings.Single().Message}", Does.Contain("station2").And.Contain("left out"));
        Assert.That(map.Maps, Has.Length.EqualTo(9));
        Assert.That(SimulatedNetwork.Error(map).Tecu, Is.LessThan(SimulatedNetwork.BiasSigmaTecu));
    }

    [TestCase("tec.csv", "2024-03-20", "2024-05-21", "the rows run from 2024-03-20 to 2024-05-21")]
    [TestCase("tec.csv", "2024-03-20T11:00", "2024-01-18T11:00", "more than 31 days")]
    [TestCase("tec.csv", "2024-03-20T", "3/4/2024 ", "line 2: .* may be 3 April or 4 March")]
    [TestCase("tec.csv", @"(?m)^(2(?:[^,]*,){7})[^,]*", "$1", "no vertical TEC")]
    [TestCase("tec.csv", @"(?m),\r?$", ",unhealthy", "no vertical TEC")]
    [TestCase("tec.csv", "ipp_lat_deg", "latitude", "no column ipp_lat_deg")]
    [TestCase("tec.csv", ",G", ",X", "line 2: prn is 'X")]
    [TestCase("run.json", "450", "350", "a shell at 350 km")]
    [TestCase("run.json", "thin", "modified", "the modified mapping")]
    [TestCase("run.json", "\"tec\"", "\"log\"", "Run `codeless tec` on it first")]
    [TestCase("run.json", "complete", "running", "did not finish")]
    [TestCase("run.json", "version\": 1", "version\": 2", "newer codeless")]
    public void A_folder_that_does_not_belong_is_refused_by_name(string file, string pattern, string replacement, string cause)
    {
        using var scratch = new Scratch();
        List<string> folders = new SimulatedNetwork(scratch.Folder) { Hours = 0.5 }.Scatter(3, 48, 10, 3).Folders;
        string path = Path.Combine(folders[1], file);
        File.WriteAllText(path, Regex.Replace(File.ReadAllText(path), pattern, replacement));
        Assert.That(
            Assert.Throws<InputException>(() => VerticalTecMap.FromFolders(folders)).Message, Does.StartWith(folders[1]).And.Match(cause));
    }

    [Test]
    public void Rows_that_went_missing_are_warned_of()
    {
        using var scratch = new Scratch();
        string folder = new SimulatedNetwork(scratch.Folder) { Hours = 0.5 }.Add("A", 48, 10).Folders[0];
        string run = Path.Combine(folder, "run.json");
        File.WriteAllText(run, File.ReadAllText(run).Replace("\"receiver_dcb_ns\"", "\"rows\": 9000, \"receiver_dcb_ns\""));
        List<string> warnings = [];
        VerticalTecMap.FromFolders([folder], warnings.Add);
        Assert.That(warnings, Has.One.Match("tec.csv has .* rows, but .* wrote 9000"));
    }

    [Test]
    public void A_refusal_exits_with_2_and_keeps_the_earlier_map()
    {
        using var scratch = new Scratch();
        string folder = new SimulatedNetwork(scratch.Folder) { Hours = 0.05 }.Add("A", 48, 10).Folders[0];
        Assert.That(Command.Codeless("map", folder, "--out", scratch["map"]).ExitCode, Is.Zero);
        string[] Written() => [.. Directory.GetFiles(scratch["map"]).Order().Select(File.ReadAllText)];
        string[] before = Written();
        Outcome outcome = Command.Codeless("map", folder, scratch["missing"], "--out", scratch["map"]);
        Assert.That(outcome, Has.Property("ExitCode").EqualTo(2).And.Property("Errors").Contains("missing: there is no such folder"));
        Assert.That(Written(), Has.Length.EqualTo(3).And.EqualTo(before));
    }

    private static string[] Ways() => [.. Savings.Keys];
}
