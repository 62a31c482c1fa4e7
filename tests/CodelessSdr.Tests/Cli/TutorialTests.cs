using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Tests.Cli.Reports;

namespace CodelessSdr.Tests.Cli;

/// <summary>Runs the commands of docs/tutorial.md as they stand, and checks what it says of their results.</summary>
internal sealed class TutorialTests
{
    /// <summary>The files that the reader fetches, and the shared ones that stand for them. A file is known by its content.</summary>
    private static readonly Dictionary<string, string> Fetched = new()
    {
        ["L1_20211202_084700_4MHz_IQ.bin"] = "data/iq/pocketsdr/L1_20211202_084700_4MHz_IQ.bin",
        ["L2_20211202_084700_4MHz_IQ.bin"] = "data/iq/pocketsdr/L2_20211202_084700_4MHz_IQ.bin",
        ["ahup3020.12o"] = "reports/files/ahup_6h.rnx.gz",
        ["ainp3020.12n"] = "reports/files/hawaii_2012302.nav.gz",
    };

    private static readonly string Docs = Path.Combine(Needs.Repository, "docs");

    private static string[] Steps => File.ReadAllText(Path.Combine(Docs, "tutorial.md")).Split("\n## ")[1..];

    [Test]
    public void Every_step_has_a_test_and_its_pictures()
    {
        Assert.That(Steps, Has.Length.EqualTo(4));
        Assert.That(
            Steps.SelectMany(step => Regex.Matches(step, @"\((images/.*)\)")).Select(link => Path.Combine(Docs, link.Groups[1].Value)),
            Is.Not.Empty.And.All.Exist);
    }

    [Test]
    [Explicit, Category("Slow")]
    public void The_demonstration_is_compared_with_the_truth()
    {
        using var scratch = new Scratch();
        Assert.That(Run(1, scratch), Does.Contain("True TEC"));
        Assert.That(WrittenChart.Traces(File.ReadAllText(scratch["out/demo/report.html"]), "Slant TEC").Select(trace => $"{trace["name"]}"),
            Has.Member("Truth"));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void The_recording_is_found_mirrored_and_then_measured()
    {
        using var scratch = new Scratch();
        Assert.That(Run(2, scratch), Does.Contain("Both bands are mirrored").And.Contain("semi-codeless"));
        Assert.That(CsvRow.Read(scratch["out/pocket/tec.csv"]).Select(row => row["prn"]), Is.SupersetOf(["G26", "G29", "G31"]));
    }

    [Test]
    public void TEC_overhead_falls_through_the_evening()
    {
        using var scratch = new Scratch();
        Run(3, scratch);
        List<CsvRow> overhead = CsvRow.Read(scratch["out/ahup/station.csv"]);
        Assert.That(overhead[^1].Number("vtec"), Is.Positive.And.LessThan(overhead[0].Number("vtec")));
    }

    [Test]
    public void The_tsunamis_waves_stand_out_from_half_past_eight()
    {
        using var scratch = new Scratch();
        Run(4, scratch);
        List<CsvRow> rows = CsvRow.Read(scratch["out/waves/tec.csv"]);
        static double Hours(CsvRow row) => DateTime.Parse(row["gps_time"], CultureInfo.InvariantCulture).TimeOfDay.TotalHours;
        double Height(string prn, double fromHours, double untilHours) => rows
            .Where(row => row["prn"] == prn && Hours(row) >= fromHours && Hours(row) < untilHours)
            .Select(row => Math.Abs(row.Number("dtec"))).Aggregate(double.MaxNumber);
        foreach (string prn in new[] { "G04", "G07", "G20" })
        {
            Assert.That(Height(prn, 8.5, 9.5), Is.EqualTo(0.2).Within(0.05).And.GreaterThan(2 * Height(prn, 7.4, 8)), prn);
        }

        string report = File.ReadAllText(scratch["out/map/report.html"]);
        Assert.That(WrittenChart.Traces(report, "dTEC against distance").Select(trace => $"{trace["name"]}"), Has.Member("200 m/s"));
    }

    /// <summary>Runs a step's commands in a folder with the files that they name, and gives what they print.</summary>
    private static string Run(int step, Scratch scratch)
    {
        string printed = "";
        foreach (Match command in Regex.Matches(Steps[step - 1].Replace("\\\n", ""), "(?m)^    codeless (.*)$"))
        {
            string[] arguments = command.Groups[1].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            foreach (string name in arguments.Where(Fetched.ContainsKey))
            {
                File.WriteAllBytes(scratch[name], File.ReadAllBytes(Needs.Shared(Fetched[name])));
            }

            Outcome outcome = Command.Run(new ProcessStartInfo(Command.CodelessPath, arguments) { WorkingDirectory = scratch.Folder });
            Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
            printed += outcome.Output;
        }

        return printed;
    }
}
