using System.Globalization;
using System.Numerics;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Samples;
using CodelessSdr.Simulation;
using CodelessSdr.Tests.Simulation;

namespace CodelessSdr.Tests.Cli.Simulate;

public class SimulateCommandTests
{
    private const string Listed = """
        seconds = 0.05
        front_end = { rate_hz = 2e6, bits = 2, l2_delay_ns = 10, l1.offset_hz = 1e5, l1.lo_error_hz = 3 }
        satellite = [{ prn = 7, range_m = 299792.458, doppler_hz = 1575.42, tecu = 100, l2_delay_ns = -4 }, { prn = 8 }]
        """;

    [Test]
    public void The_recording_holds_the_samples_and_only_what_a_radio_knows([Values("2", "16", "'float'")] string bits)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["a.toml"], Listed.Replace("bits = 2", $"bits = {bits}"));
        Outcome outcome = Command.Codeless("simulate", scratch["a.toml"], "--out", scratch["sky"], "--seed", "9");
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);

        Scenario scenario = ScenarioFile.Read(scratch["a.toml"]) with { Seed = 9 };
        using ISampleSource recording = Recording.Open([scratch["sky/l1.sigmf-meta"], scratch["sky/l2.sigmf-meta"]]);
        Assert.That(recording.Info with { Name = "" },
            Is.EqualTo(new SourceInfo("", 2e6, 1e5, 0) { Start = scenario.Start, Length = 100_000 }));
        ((Complex[] L1, Complex[] L2) stored, (Complex[] L1, Complex[] L2) made) = (Simulated.Read(recording), Simulated.Read(scenario));
        Assert.That(stored.L1.SequenceEqual(made.L1) && stored.L2.SequenceEqual(made.L2));
    }

    [Test]
    public void The_truth_follows_from_the_scenario()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["a.toml"], Listed + "\ndrop = { at_s = 1, samples = 2000 }");
        Assert.That(Command.Codeless("simulate", scratch["a.toml"], "--out", scratch["sky"], "--seconds", "2", "--truth-only").ExitCode,
            Is.Zero);
        string[] lines = File.ReadAllLines(scratch["sky/truth.csv"]);

        // The range is 1 ms and falls by 1 µs a second; 100 TECU is 35.0465 ns; the drop is 1 ms.
        Assert.That(lines, Has.Length.EqualTo(5));
        Assert.That(lines[1], Does.StartWith("0.5,2024-05-10T12:00:00.5,G07,1,1575.420,999500.00000,41.046")
            .And.EndsWith(",,44.00,41.00,,,0.000,0.000"));
        Assert.That(lines[3], Does.StartWith("1.5,2024-05-10T12:00:01.501,G07,1,1575.420,-1501.00000,"));
        Assert.That(File.ReadAllLines(scratch["sky/true-biases.csv"])[1..],
            Is.EqualTo(new[] { "G07,-4.0000,2.0000", "G08,0.0000,-2.0000", "receiver,10.0000,-8.0000" }));
        Assert.That(Directory.GetFiles(scratch["sky"], "*sigmf*"), Is.Empty);
    }

    /// <summary>A real recording of that minute, made in central Japan, has these Dopplers, all moved alike by its clock.</summary>
    [Test]
    public void Real_orbits_give_the_Dopplers_that_were_really_seen()
    {
        using var scratch = new Scratch();
        File.Copy(Needs.Shared("data/iq/pocketsdr/20211125a.nav"), scratch["day.nav"]);
        File.WriteAllText(scratch["a.toml"], """
            seconds = 1
            start = 2021-11-25T00:40:00Z
            orbits = { latitude_deg = 35.87, longitude_deg = 138.39, navigation_file = "day.nav" }
            """);
        Outcome outcome = Command.Codeless("simulate", scratch["a.toml"], "--out", scratch["sky"], "--truth-only");
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Dictionary<string, double> dopplers = File.ReadLines(scratch["sky/truth.csv"]).Skip(1).Select(line => line.Split(','))
            .ToDictionary(cells => cells[2], cells => double.Parse(cells[4], CultureInfo.InvariantCulture));
        (int Prn, double Hz)[] seen = [(2, -2750), (5, 146), (13, -242), (15, 1744), (18, 3230), (20, -1348), (29, -2011), (30, -1863)];
        double[] offsets = [.. seen.Select(satellite => satellite.Hz - dopplers[Csv.Prn(satellite.Prn)])];
        Assert.That(offsets, Is.All.EqualTo(offsets.Average()).Within(10));
        Assert.That(
            NavigationFile.Read(scratch["sky/true-orbits.rnx"]).Satellites.Select(id => id.ToString()), Is.SupersetOf(dopplers.Keys));
    }

    [Test]
    public void Satellites_that_the_orbits_lack_are_warned_of()
    {
        using var scratch = new Scratch();
        var sky = new Sky(new Scenario { Orbits = new OrbitSky(default) });
        File.WriteAllText(scratch["short.rnx"], NavigationWriter.Text(sky.OrbitsUntil(1), default));
        File.WriteAllText(scratch["a.toml"], """
            seconds = 20000
            orbits = { latitude_deg = 0, longitude_deg = 0, navigation_file = "short.rnx", prns = [1, 32] }
            """);
        Outcome outcome = Command.Codeless("simulate", scratch["a.toml"], "--out", scratch["sky"], "--truth-only", "--interval", "1000");
        Assert.That(outcome.ExitCode, Is.Zero);
        Assert.That(outcome.Errors, Does.Contain("names G32, which is not in").And.Contain("ends before the scenario does"));
    }

    [TestCase("seconds = inf", "", "has no end. Give --seconds.")]
    [TestCase("seconds = 2e6\nfront_end.bits = 'float'", "", "GB is free")]
    [TestCase("seconds = 1", "--seconds=NaN", "--seconds is \"NaN\"")]
    [TestCase("seconds = 1", "--seconds=1,5 --truth-only", "no comma")]
    [TestCase("seconds = 1", "--seed=-1", "a whole number from 0 to 4294967295")]
    [TestCase("seconds = 1\norbits = { latitude_deg = 1, longitude_deg = 2, navigation_file = 'none.rnx' }", "", "none.rnx")]
    public void What_cannot_be_done_is_refused_before_any_file(string text, string option, string message)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["a.toml"], text);
        Outcome outcome = Command.Codeless(
            ["simulate", scratch["a.toml"], "--out", scratch["sky"], .. option.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(message));
        Assert.That(Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories), Has.Length.EqualTo(1));
    }

    [Test]
    public void A_recording_and_its_truth_are_never_overwritten()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["a.toml"], Listed);
        File.WriteAllText(scratch["l2.sigmf-data"], "mine");
        Outcome outcome = Command.Codeless("simulate", scratch["a.toml"], "--out", scratch.Folder);
        Assert.That((outcome.ExitCode, File.ReadAllText(scratch["l2.sigmf-data"]), File.Exists(scratch["truth.csv"])),
            Is.EqualTo((2, "mine", false)));
    }
}
