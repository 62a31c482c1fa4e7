using System.Globalization;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Input;

namespace CodelessSdr.Tests.Cli.Logging;

/// <summary>Reads a log folder strictly, as another program would.</summary>
internal static class LoggedFiles
{
    /// <summary>Every row, by column name, having checked that no file is torn and that nothing in one is repeated.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="sameTimesAgain">A tape is played more than once, so a satellite may be seen at one time in several tracks.</param>
    /// <param name="kind">The files to give the rows of: tec or l2c.</param>
    public static List<Dictionary<string, string>> Rows(string folder, bool sameTimesAgain = false, string kind = "tec")
    {
        var rows = new List<Dictionary<string, string>>();
        foreach (string path in Directory.GetFiles(folder, $"{kind}-*.csv").Order())
        {
            string[][] lines = [.. WholeLines(path).Select(line => line.Split(','))];
            Assert.That(lines.Select(line => line.Length), Is.All.EqualTo(lines[0].Length), path);
            rows.AddRange(lines.Skip(1).Select(line => lines[0].Zip(line).ToDictionary()));
        }

        string Signal(Dictionary<string, string> row) => sameTimesAgain || row["prn"] == "" ? row["track"] : row["prn"];
        Assert.That(rows.CountBy(row => (row["gps_time"], Signal(row))).Where(count => count.Value > 1), Is.Empty, "repeated rows");
        foreach (string path in Directory.GetFiles(folder, "*O.rnx"))
        {
            string[] body = Body(path), epochs = [.. body.Where(line => line[0] == '>')];
            Assert.That(epochs.Sum(line => 1 + int.Parse(line[32..], CultureInfo.InvariantCulture)), Is.EqualTo(body.Length), path);
            Assert.That(epochs.Select(line => line[..29]).ToArray(), Is.Ordered.Using((IComparer<string>)StringComparer.Ordinal), path);
            Assert.That(epochs.DistinctBy(line => line[..29]).Count(), Is.EqualTo(epochs.Length), path);
        }

        foreach (string path in Directory.GetFiles(folder, "*N.rnx"))
        {
            Assert.That(8 * NavigationFile.Read(path, Assert.Fail).All.Count(), Is.EqualTo(Body(path).Length), path);
        }

        return rows;
    }

    public static GpsTime Time(Dictionary<string, string> row) => Time(row["gps_time"]);

    /// <summary>When the latest run's source began, by the computer's clock.</summary>
    public static GpsTime FirstSample(string folder) =>
        Time(JsonInput.Read(Path.Combine(folder, "run.json"))["settings"]["start_gps_time"].Text());

    private static GpsTime Time(string text) =>
        GpsTime.TryParse(text, out GpsTime time) ? time : throw new AssertionException($"{text} is no time");

    private static string[] Body(string path) => [.. WholeLines(path).SkipWhile(line => !line.Contains("END OF HEADER")).Skip(1)];

    private static string[] WholeLines(string path)
    {
        string text = File.ReadAllText(path);
        Assert.That(text.EndsWith('\n') && !text.Contains('\0'), $"{path} is torn");
        return text[..^1].Split('\n');
    }
}
