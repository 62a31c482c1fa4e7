using System.Globalization;
using System.Text.Json.Nodes;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Cli.Processing;

/// <summary>Recordings to give the program, and its results as a user's script would read them.</summary>
internal static class Results
{
    /// <summary>Two strong satellites of steady TEC on a narrow radio, which is quick to simulate.</summary>
    public static Scenario SmallSky { get; } = new()
    {
        Seconds = 4,
        FrontEnd = new FrontEnd { RateHz = 4e6 },
        Satellites =
        [
            new ListedSatellite(5) { DopplerHz = 1200, Tecu = 30, Cn0DbHz = new Strengths(60, 60) },
            new ListedSatellite(9) { DopplerHz = -2500, Tecu = 90, Cn0DbHz = new Strengths(60, 60) },
        ],
    };

    /// <summary>Writes a SigMF pair, and gives the paths of its metadata.</summary>
    public static string[] Record(Scenario scenario, string folder)
    {
        SimulatedRecording.Write(scenario, null, folder, _ => { }, CancellationToken.None);
        return [Path.Combine(folder, "l1.sigmf-meta"), Path.Combine(folder, "l2.sigmf-meta")];
    }

    /// <summary>The rows of a folder's tec.csv, each of which must be whole.</summary>
    public static List<Dictionary<string, string>> Rows(string folder)
    {
        string text = File.ReadAllText(Path.Combine(folder, "tec.csv"));
        string[][] lines = [.. text.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];
        Assert.That(text, Does.EndWith("\n"));
        Assert.That(lines, Has.All.Length.EqualTo(lines[0].Length));
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);

    public static JsonNode RunJson(string folder) => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "run.json")))!;

    public static string Report(string folder) => File.ReadAllText(Path.Combine(folder, "report.html"));

    public static Outcome Succeeds(this Outcome outcome)
    {
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        return outcome;
    }

    /// <summary>Exit code 2, with a message that has each of some words and no stack trace.</summary>
    public static void IsRefused(this Outcome outcome, params string[] words)
    {
        Assert.That(outcome.ExitCode, Is.EqualTo(2), outcome.Errors);
        Assert.That(outcome.Errors, Does.Contain("error: ").And.Not.Contain("   at "));
        foreach (string word in words)
        {
            Assert.That(outcome.Errors, Does.Contain(word));
        }
    }

    /// <summary>Every row belongs to a satellite of steady TEC, and is within four of its own sigmas of the truth.</summary>
    public static void AssertTrue(List<Dictionary<string, string>> rows, Scenario sky)
    {
        Assert.That(rows, Is.Not.Empty);
        foreach (Dictionary<string, string> row in rows)
        {
            ListedSatellite truth = sky.Satellites.Single(satellite => Math.Abs(satellite.DopplerHz - row.Number("doppler_l1_hz")) < 1);
            Assert.That(row.Number("tec"), Is.EqualTo(truth.Tecu).Within(4 * row.Number("tec_sigma")));
        }
    }
}
