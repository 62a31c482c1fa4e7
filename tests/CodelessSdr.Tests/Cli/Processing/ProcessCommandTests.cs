using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CodelessSdr.Exchange;
using CodelessSdr.Formats.Results;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Simulation;
using static CodelessSdr.Tests.Cli.Processing.Results;

namespace CodelessSdr.Tests.Cli.Processing;

[Parallelizable(ParallelScope.Children)]
public partial class ProcessCommandTests
{
    [Test]
    [Explicit, Category("Slow")]
    public void A_pair_gives_the_true_TEC_in_either_order_and_on_any_number_of_threads()
    {
        using var scratch = new Scratch();
        string[] pair = Record(SmallSky, scratch["<b>sky"]);
        Outcome outcome = Command.Codeless("process", pair[0], pair[1], "--interval", "0.5", "--out", scratch["a"]).Succeeds();
        Command.Codeless("process", pair[1], pair[0], "--interval", "0.5", "--threads", "1", "--out", scratch["b"]).Succeeds();

        AssertTrue(Rows(scratch["a"]), SmallSky);
        Assert.That(Rows(scratch["a"]), Has.Count.EqualTo(16).And.EqualTo(Rows(scratch["b"])));
        Assert.That(outcome.Output, Does.Contain("1200.0").And.Contain("No bias is removed"));
        Assert.That(outcome.Output.Any(letter => letter == '\e'), Is.False, "There is no terminal, so nothing is redrawn.");
        Assert.That(outcome.Errors, Is.Empty);
        JsonNode run = RunJson(scratch["a"]);
        Assert.That(
            ((string)run["status"]!, (double)run["settings"]!["interval_s"]!, (int)run["results"]!["rows"]!),
            Is.EqualTo(("complete", 0.5, 16)));
        Assert.That(
            Report(scratch["a"]),
            Does.Contain("&lt;b&gt;sky").And.Contain("Track 2: level").And.Contain("Sum tone").And.Contain("Amplitude against lag")
                .And.Contain("Every track: The chip clock").And.Not.Contain("exception").IgnoreCase);
    }

    [Test]
    public void Seconds_start_and_site_reach_the_results_and_old_RINEX_does_not()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["observations.rnx"], RinexText.Opening("OBSERVATION DATA", default));
        new RunRecord("process").Write(scratch["run.json"]);
        Command.Codeless(
            ["process", .. Record(SmallSky, scratch["sky"]), "--seconds", "2", "--start", "2021-12-02T08:47:00Z", "--site", "-33.9,18.4,25",
            "--out", scratch.Folder]).Succeeds();

        // GPS time was 18 s ahead of UTC in 2021.
        Assert.That(
            Rows(scratch.Folder).Select(row => row["gps_time"]).Distinct(),
            Is.EqualTo(new[] { "2021-12-02T08:47:18.5", "2021-12-02T08:47:19.5" }));
        Assert.That((double)RunJson(scratch.Folder)["site"]!["latitude_deg"]!, Is.EqualTo(-33.9));
        Assert.That(scratch["observations.rnx"], Does.Not.Exist);
    }

    [Test]
    [Explicit, Category("Slow")]
    public void A_skew_between_the_bands_is_found_and_the_advice_works()
    {
        using var scratch = new Scratch();
        string[] pair = Record(SmallSky with { Seconds = 1, FrontEnd = SmallSky.FrontEnd with { L2DelayNs = 3000 } }, scratch["sky"]);
        Outcome first = Command.Codeless(["process", .. pair, "--out", scratch["out"]]).Succeeds();
        Assert.That(Rows(scratch["out"]), Is.Empty);

        string advised = AdvisedDelay().Match(first.Errors).Groups[1].Value;
        Assert.That(advised, Is.EqualTo("3000"), first.Errors);
        Command.Codeless(["process", .. pair, "--l2-delay", advised, "--out", scratch["out"]]).Succeeds();
        AssertTrue(Rows(scratch["out"]), SmallSky);
        Assert.That((double)RunJson(scratch["out"])["biases_applied"]![0]!["delay_ns"]!, Is.EqualTo(3000));
    }

    [Test]
    public void An_empty_sky_is_a_success_that_says_what_to_check()
    {
        using var scratch = new Scratch();
        string[] pair = Record(SmallSky with { Seconds = 0.3, Satellites = [] }, scratch["sky"]);
        Outcome outcome = Command.Codeless(["process", .. pair, "--out", scratch["out"]]).Succeeds();

        Assert.That(Rows(scratch["out"]), Is.Empty);
        Assert.That(
            new[] { outcome.Errors, Report(scratch["out"]) },
            Has.All.Contain("No satellite was found").And.All.Contain("Check the antenna"));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void The_navigation_message_gives_RINEX_files_with_the_solved_site_in_the_header()
    {
        using var scratch = new Scratch();
        var site = new Site(46.9, 7.5, 900);
        var sky = new Scenario
        {
            Seconds = 27,
            Start = new Scenario().Start - 3,
            FrontEnd = new FrontEnd { RateHz = 2.1e6 },
            Orbits = new OrbitSky(site) { MaskDegrees = 20, ZenithCn0DbHz = new Strengths(54, 54, 50), HorizonLossDb = 3 },
        };
        Command.Codeless(["process", .. Record(sky, scratch["sky"]), "--out", scratch["out"]]).Succeeds();

        string[] lines = File.ReadAllLines(scratch["out/observations.rnx"]);
        double[] place = [.. lines.Single(line => line.Contains("APPROX POSITION", StringComparison.Ordinal))[..42].Chunk(14)
            .Select(field => double.Parse(field, CultureInfo.InvariantCulture))];
        Assert.That(place, Is.EqualTo(new[] { site.ToEcef().X, site.ToEcef().Y, site.ToEcef().Z }).Within(100));
        Assert.That(lines.Count(line => line.StartsWith('>')), Is.GreaterThan(10));
        Assert.That(NavigationFile.Read(scratch["out/navigation.rnx"]).Satellites.Count(), Is.AtLeast(4));
        Assert.That(Report(scratch["out"]), Does.Contain("Where the satellites were"));
    }

    [GeneratedRegex(@"--l2-delay (-?\d+)")]
    private static partial Regex AdvisedDelay();
}
