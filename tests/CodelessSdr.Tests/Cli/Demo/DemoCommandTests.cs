using System.Globalization;
using System.Text.RegularExpressions;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tests.Cli.Processing;

namespace CodelessSdr.Tests.Cli.Demo;

/// <summary>.ci/packages runs both demonstrations from an installed tool. These look closer at their numbers.</summary>
[Explicit, Category("Slow"), Parallelizable(ParallelScope.Children)]
public class DemoCommandTests
{
    [Test]
    public void It_prints_measured_against_true_TEC_for_every_satellite()
    {
        using var scratch = new Scratch();
        string printed = Command.Codeless("demo", "--out", scratch.Folder).Succeeds().Output;

        var sky = new Sky(ScenarioFile.Read(Path.Combine(Needs.Repository, "iq-recordings", "demo.toml")));
        foreach (SatelliteId prn in sky.Satellites)
        {
            Dictionary<string, string> last = Results.Rows(scratch.Folder)
                .Last(row => Math.Abs(row.Number("doppler_l1_hz") - sky.At(prn, row.Number("t_s")).DopplerL1Hz) < 1);
            double truth = sky.At(prn, last.Number("t_s")).Tecu;
            Assert.That(last.Number("tec"), Is.EqualTo(truth).Within(4 * last.Number("tec_sigma")));
            Assert.That(printed, Does.Match(FormattableString.Invariant($@"{prn}.* {truth:F2} +{last.Number("tec"):F2} ")));
        }

        Assert.That(Results.Report(scratch.Folder), Does.Contain("Truth"));
        Assert.That(printed, Does.Match(@"Phase, codeless +Phase, semi-codeless +Phase, L2C.*\n *G03( +\d+\.\d+){6}"));
    }

    [Test]
    public void On_L5_it_prints_every_systems_TEC_beside_the_truth()
    {
        using var scratch = new Scratch();
        string printed = Command.Codeless("demo", "--band", "l5", "--out", scratch.Folder).Succeeds().Output;

        var sky = new Sky(Skies.Named("l5"));
        foreach (SatelliteId satellite in sky.Satellites)
        {
            // The line holds the time, C/N0, true TEC, measured TEC, error and sigma.
            string line = Regex.Match(printed, $@"\d +{satellite} (.*)").Groups[1].Value;
            string[] cells = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            double Number(int cell) => double.Parse(cells[cell], CultureInfo.InvariantCulture);
            double truth = sky.At(satellite, Number(0)).Tecu;
            Assert.That(Number(2), Is.EqualTo(truth).Within(0.01));
            Assert.That(Number(3), Is.EqualTo(truth).Within(4 * Number(5)));
        }

        Assert.That(Directory.GetFiles(scratch.Folder, "*.csv").Select(Path.GetFileName), Is.EqualTo(["l5.csv"]));
        Assert.That(printed, Does.Not.Contain("L2"));
    }

    [Test]
    public void On_the_bench_a_track_goes_from_float_to_fixed_and_its_error_falls()
    {
        using var scratch = new Scratch();
        string printed = Command.Codeless("demo", "--bench", "--out", scratch.Folder).Succeeds().Output;

        List<Dictionary<string, string>> rows = Results.Rows(scratch.Folder);
        Assert.That((rows[0]["state"], rows[^1]["state"]), Is.EqualTo(("float", "fixed")));
        Assert.That(rows[0].Number("tec_sigma"), Is.GreaterThan(0.04));
        Assert.That(rows[^1].Number("tec"), Is.EqualTo(42 + 0.02 * rows[^1].Number("t_s")).Within(0.002));
        Assert.That(printed, Does.Match(@"float .*\n.* fixed "));
        Assert.That(Results.Report(scratch.Folder), Does.Contain("from float to fixed"));
    }
}
