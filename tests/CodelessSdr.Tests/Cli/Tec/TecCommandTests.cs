using System.Diagnostics;

namespace CodelessSdr.Tests.Cli.Tec;

[Parallelizable(ParallelScope.Children)]
public class TecCommandTests
{
    private static readonly SyntheticStation Station = new();

    [Test]
    public void An_L1_file_without_a_position_gives_the_change_along_each_arc()
    {
        using var scratch = new Scratch();
        Outcome outcome = Run(scratch, Station with { Types = ["G C1C L1C"], Site = new(44, 7, 2e5) }, "--until", "2024-05-11");
        List<CsvRow> rows = CsvRow.Read(scratch["out/tec.csv"]);
        Assert.That((outcome.ExitCode, rows.Count(row => row["tec"] + row["vtec"] + row["el_deg"] != "")), Is.EqualTo((0, 0)));
        Assert.That(rows.Select(row => row.Number("tec_divergence")), Is.Not.Empty.And.None.NaN);
        Assert.That(outcome.Errors, Does.Contain("--site").And.Contain("Only L1"));
        Assert.That(File.ReadAllText(scratch["out/run.json"]), Does.Contain("\"until_gps_time\": \"2024-05-11T00:00:00"));
    }

    [Test]
    public void A_quarter_of_an_hour_gives_vertical_TEC_only_when_the_biases_are_given()
    {
        using var scratch = new Scratch();
        Outcome alone = Run(scratch, Station, scratch["nav"]);
        Assert.That(alone.Errors + alone.Output, Does.Contain("too little data").And.Contain("none removed"));
        Assert.That(CsvRow.Read(scratch["out/biases.csv"]), Is.Empty);

        Assert.That(Run(scratch, Station, "--nav", scratch["nav"], "--biases", "broadcast", "--receiver-bias", "20").ExitCode, Is.Zero);
        Dictionary<string, double> biases =
            CsvRow.Read(scratch["out/biases.csv"]).ToDictionary(row => row["id"], row => row.Number("dcb_ns"));
        List<CsvRow> rows = CsvRow.Read(scratch["out/tec.csv"]).FindAll(row => row["flags"] != "short_arc");
        Assert.That(
            rows.Select(row => row.Number("vtec") * row.Number("slant_factor")),
            Is.EqualTo(rows.Select(row => row.Number("tec_levelled") + 2.853351 * (20 + biases[row["prn"]]))).Within(0.01));

        // 100 TECU give 1.15 mm of the third order, and 17.3 mm of the second at 30 µT. Here the field has 38 µT and points down.
        double Microtesla(CsvRow row) => row.Number("second_order_l1_m") / (0.0173 / 30 / 100 * row.Number("tec"));
        Assert.That(rows.Select(row => row.Number("third_order_l1_m") / Math.Pow(row.Number("tec") / 100, 2)),
            Is.All.EqualTo(1.15e-3).Within(1).Percent);
        Assert.That(rows.Where(row => row.Number("el_deg") > 60).Select(Microtesla), Is.Not.Empty.And.All.InRange(18, 40));
    }

    [Test]
    public void A_wrong_place_is_noticed_and_a_name_stays_text()
    {
        using var scratch = new Scratch();
        Outcome outcome = Run(scratch, Station with { Marker = "<b>old" }, "--nav", scratch["nav"], "--site", "-35,139,0");
        Assert.That(outcome.Errors, Does.Contain("below the horizon"));
        Assert.That(File.ReadAllText(scratch["out/report.html"]), Does.Contain("&lt;b&gt;old").And.Not.Contain("<b>old"));
    }

    /// <summary>The file takes a minute to read. The signal is sent once the program has made its folder, just before it reads.</summary>
    [Test]
    [Platform(Exclude = "Win")]
    public void SIGTERM_ends_the_reading_of_a_file()
    {
        using var scratch = new Scratch();
        byte[] blank = Packing.Gzip(new string('\n', 10_000_000));
        File.WriteAllBytes(
            scratch["long"], [.. Packing.Gzip(Station.Rinex()), .. Enumerable.Repeat(blank, 200).SelectMany(bytes => bytes)]);
        using Process tec = Command.Start(new ProcessStartInfo(Command.CodelessPath, ["tec", scratch["long"], "--out", scratch["out"]]));
        SpinWait.SpinUntil(() => Directory.Exists(scratch["out"]) || tec.WaitForExit(20));
        Command.Run("sh", "-c", $"kill -TERM {tec.Id}");
        Assert.That(tec.WaitForExit(TimeSpan.FromSeconds(15)));
        Assert.That(Command.Finish(tec).Errors, Does.Contain("interrupted"));
    }

    [TestCase("--systems", "GX", "E (Galileo)")]
    [TestCase("--systems", "E", "try --systems all")]
    [TestCase("--mask", "95", "from 0 to 80")]
    [TestCase("--method", "best", "no-gradient")]
    [TestCase("--pair", "C1-C5", "Choose from")]
    [TestCase("--biases", "broadcast", "no navigation file")]
    [TestCase("--from", "2030-01-01", "no observation is left")]
    [TestCase("--maks", "5", "no such option")]
    public void A_bad_option_is_explained(string option, string value, string message)
    {
        using var scratch = new Scratch();
        Outcome outcome = Run(scratch, Station, option, value);
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(message));
    }

    [Test]
    public void A_receivers_results_are_never_overwritten()
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["out"]);
        File.WriteAllText(scratch["out/tec.csv"], CodelessSdr.Exchange.TecCsv.Header);
        Assert.That(Run(scratch, Station).ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllText(scratch["out/tec.csv"]), Is.EqualTo(CodelessSdr.Exchange.TecCsv.Header));
    }

    private static Outcome Run(Scratch scratch, SyntheticStation station, params string[] options)
    {
        File.WriteAllText(scratch["obs"], station.Rinex());
        File.WriteAllText(scratch["nav"], station.Navigation());
        return Command.Codeless(["tec", scratch["obs"], .. options, "--out", scratch["out"]]);
    }
}
