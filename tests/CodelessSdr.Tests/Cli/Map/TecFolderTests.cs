using System.Text;
using System.Text.RegularExpressions;
using CodelessSdr.Exchange;
using CodelessSdr.Formats.Results;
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
        ["more columns"] = text => text.Replace("\n", ",1\n").Replace("flags,1", "flags,second_order_l1_m"),
    };

    [Test]
    public void Rows_that_were_saved_again_give_the_same_points([ValueSource(nameof(Ways))] string way, [Values] bool utf16)
    {
        using var scratch = new Scratch();
        List<string> folders = new SimulatedNetwork(scratch.Folder) { Hours = 0.5 }.Add("A", 48, 10).Folders;
        PiercePoint[] Read() => TecFolder.ReadAll(folders, raised => Assert.Fail($"{raised}"), default)[0].Points;
        (PiercePoint[] before, string rows) = (Read(), Path.Combine(folders[0], "tec.csv"));
        File.WriteAllText(rows, Savings[way](File.ReadAllText(rows).ReplaceLineEndings("\n")), utf16 ? Encoding.Unicode : Encoding.UTF8);
        double[] Numbers(PiercePoint[] points) =>
            [.. points.SelectMany(at => new[] { at.Time.SecondsOfWeek, at.Tecu, at.Direction.Y, at.SlantFactor, at.SigmaTecu })];
        Assert.That(Numbers(Read()), Has.Length.GreaterThan(50).And.EqualTo(Numbers(before)).Within(1e-6));
    }

    [TestCase("tec.csv", "2024-03-20", "2024-03-21", "are for 2024-03-21, but those of .*station0 are for 2024-03-20")]
    [TestCase("tec.csv", "2024-03-20T11:00", "2024-03-18T11:00", "more than a day")]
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
