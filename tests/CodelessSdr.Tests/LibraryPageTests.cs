using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Exchange;
using CodelessSdr.Input;

namespace CodelessSdr.Tests;

/// <summary>Each example of docs/library.md gives the right numbers.</summary>
[Parallelizable(ParallelScope.Children)]
public class LibraryPageTests
{
    private static readonly SyntheticStation Station =
        new() { Hours = 6, IntervalSeconds = 300, Vertical = (_, _) => 20, Types = ["G C1C L1C C2W L2W", "E C1C L1C C5Q L5Q"] };

    [Test]
    public void Every_example_is_run_by_a_test()
    {
        string tests = string.Concat(
            Directory.GetFiles(Path.Combine(Needs.Repository, "tests", "CodelessSdr.Tests"), "*.cs", SearchOption.AllDirectories)
                .Select(File.ReadAllText));
        Assert.That(
            DocExample.Headings.Where(heading => !tests.Contains($"DocExample.Run(\"{heading}\"", StringComparison.Ordinal)), Is.Empty);
    }

    [Test]
    public void Samples_give_TEC()
    {
        using var scratch = new Scratch();
        File.WriteAllText(
            scratch["sky.toml"],
            "seconds = 1.1\n[front_end]\nrate_hz = 8e6\n[[satellite]]\nprn = 7\ndoppler_hz = 900\ntecu = 42\np1_dbhz = 72\np2_dbhz = 72\n");
        Assert.That(Command.Codeless("simulate", scratch["sky.toml"], "--out", scratch["sky"]).ExitCode, Is.Zero);
        Assert.That(Numbers(DocExample.Run("From samples to TEC", scratch["sky"]), @"track 1: (\S+)"),
            Is.Not.Empty.And.All.EqualTo(42).Within(0.5));
    }

    [Test]
    public void A_simulated_sky_gives_its_true_TEC_and_a_recording()
    {
        using var scratch = new Scratch();
        Outcome outcome = DocExample.Run("Simulating a recording", scratch.Folder);
        Assert.That(Numbers(outcome, @"truly (\S+)"), Is.EqualTo(new[] { 42 }));
        Assert.That(Numbers(outcome, @"G07: (\S+)").Single(), Is.EqualTo(42).Within(3 * Numbers(outcome, @"± (\S+)").Single()));
        Assert.That(new FileInfo(scratch["sky/l2.sigmf-data"]).Length, Is.EqualTo(2 * 4_400_000));
    }

    [Test]
    public void RINEX_gives_the_observations()
    {
        using Scratch scratch = Files();
        IEnumerable<double> metres = Station.Epochs().SelectMany(epoch => epoch.Records).Where(record => record.Id == "G07")
            .Select(record => record.Values[2] - record.Values[0]);
        Assert.That(Numbers(DocExample.Run("Reading RINEX", scratch.Folder), @"(\S+) m"), Is.Not.Empty.And.EqualTo(metres).Within(0.002));
    }

    [Test]
    public void RINEX_gives_vertical_TEC_in_under_20_lines()
    {
        using Scratch scratch = Files();
        Outcome outcome = DocExample.Run("From RINEX to vertical TEC", scratch.Folder);
        Assert.That(Numbers(outcome, @"(\S+) ±"), Has.Length.EqualTo(25).And.All.EqualTo(20).Within(0.3));
        Assert.That(DocExample.Code("From RINEX to vertical TEC").Count(letter => letter == '\n'), Is.LessThan(20));
        Assert.That(CsvRow.Read(scratch["station-tec/station.csv"]), Has.Count.EqualTo(25));
    }

    [Test]
    public void Our_results_load_into_pandas_and_xarray()
    {
        string python = Needs.Program("python3", "python3-xarray", path => Command.Run(path, "-c", "import xarray").ExitCode == 0);
        using Scratch scratch = Files();
        TecChain.Run([scratch["station.crx.gz"], scratch["orbits.rnx"]]).Write(scratch["station-tec"]);
        Outcome outcome = Command.Run(
            new ProcessStartInfo(python, ["-c", DocExample.Code("pandas and xarray", "python")]) { WorkingDirectory = scratch.Folder });
        Assert.That(Numbers(outcome, @" ([0-9]+\.[0-9])\s"), Has.Length.EqualTo(7).And.All.EqualTo(20).Within(0.3), outcome.Errors);
    }

    [Test]
    public void The_chain_refuses_a_wrong_option_and_a_folder_of_other_results()
    {
        using Scratch scratch = Files();
        Assert.That(
            () => TecChain.Run([scratch["station.crx.gz"]], new TecChainOptions { IntervalSeconds = double.NaN }),
            Throws.TypeOf<InputException>().With.Message.StartsWith("IntervalSeconds"));
        File.WriteAllText(scratch["tec.csv"], "mine");
        Assert.That(() => TecChain.Run([scratch["station.crx.gz"]]).Write(scratch.Folder), Throws.TypeOf<InputException>());
        Assert.That(File.ReadAllText(scratch["tec.csv"]), Is.EqualTo("mine"));
    }

    private static Scratch Files()
    {
        var scratch = new Scratch();
        File.WriteAllBytes(scratch["station.crx.gz"], Packing.Gzip(Station.Hatanaka(3)));
        File.WriteAllText(scratch["orbits.rnx"], Station.Navigation());
        return scratch;
    }

    private static double[] Numbers(Outcome outcome, string pattern) =>
        [.. Regex.Matches(outcome.Output, pattern).Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))];
}
