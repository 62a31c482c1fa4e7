namespace CodelessSdr.Tests.Cli.Tec;

[Parallelizable(ParallelScope.Children)]
public class TecCommandTests
{
    [Test]
    public void An_L1_file_without_a_position_gives_the_change_along_each_arc()
    {
        using var scratch = new Scratch();
        Outcome outcome = Command.Codeless("tec", StationDay.Oddity("gps.23O.gz"), "--out", scratch.Folder);
        List<CsvRow> rows = CsvRow.Read(scratch["tec.csv"]);
        Assert.That((outcome.ExitCode, rows.Count(row => row["tec"] + row["vtec"] + row["el_deg"] != "")), Is.EqualTo((0, 0)));
        Assert.That(rows.Select(row => row.Number("tec_divergence")), Is.Not.Empty.And.None.NaN);
        Assert.That(outcome.Errors, Does.Contain("--site").And.Contain("Only L1"));
    }

    [Test]
    public void An_hour_gives_vertical_TEC_only_when_the_biases_are_given()
    {
        using var scratch = new Scratch();
        string[] run = ["tec", StationDay.Oddity("07590920.05o"), StationDay.Oddity("07590920.05n"), "--out", scratch.Folder];
        Outcome alone = Command.Codeless(run);
        Assert.That(alone.Errors, Does.Contain("too little data"));
        Assert.That(alone.Output, Does.Contain("none removed"));
        Assert.That(CsvRow.Read(scratch["biases.csv"]), Is.Empty);

        Assert.That(Command.Codeless([.. run, "--biases", "broadcast", "--receiver-bias", "20"]).ExitCode, Is.Zero);
        Dictionary<string, double> biases = CsvRow.Read(scratch["biases.csv"]).ToDictionary(row => row["id"], row => row.Number("dcb_ns"));
        List<CsvRow> rows = CsvRow.Read(scratch["tec.csv"]).FindAll(row => row["flags"] != "short_arc");
        Assert.That(
            rows.Select(row => row.Number("vtec") * row.Number("slant_factor")),
            Is.EqualTo(rows.Select(row => row.Number("tec_levelled") + 2.853351 * (20 + biases[row["prn"]]))).Within(0.01));
    }

    [Test]
    public void A_wrong_place_is_noticed_and_a_name_stays_text()
    {
        using var scratch = new Scratch();
        string[] lines = File.ReadAllLines(StationDay.Oddity("07590920.05o"));
        File.WriteAllLines(
            scratch["named"],
            lines.Select(line => line.Contains("MARKER NAME", StringComparison.Ordinal) ? $"{"<script>",-60}MARKER NAME" : line));
        Outcome outcome = Command.Codeless(
            "tec", scratch["named"], "--nav", StationDay.Oddity("07590920.05n"), "--site", "-35,139,0", "--out", scratch["out"]);
        Assert.That(outcome.Errors, Does.Contain("below the horizon"));
        Assert.That(File.ReadAllText(scratch["out/report.html"]), Does.Contain("&lt;script&gt;").And.Not.Contain("<script>"));
    }

    [Test]
    public void The_span_that_was_asked_for_is_recorded()
    {
        using var scratch = new Scratch();
        Command.Codeless("tec", StationDay.Oddity("aopr0010.17o"), "--until", "2017-01-02", "--out", scratch.Folder);
        Assert.That(File.ReadAllText(scratch["run.json"]), Does.Contain("\"until_gps_time\": \"2017-01-02T00:00:00"));
    }

    [TestCase("--mask", "95", "from 0 to 80")]
    [TestCase("--method", "best", "no-gradient")]
    [TestCase("--pair", "C1-C5", "Choose from")]
    [TestCase("--biases", "broadcast", "no navigation file")]
    [TestCase("--from", "2030-01-01", "no observation is left")]
    [TestCase("--maks", "5", "no such option")]
    public void A_bad_option_is_explained(string option, string value, string message)
    {
        using var scratch = new Scratch();
        Outcome outcome = Command.Codeless("tec", StationDay.Oddity("aopr0010.17o"), "--out", scratch.Folder, option, value);
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(message));
    }

    [Test]
    public void A_receivers_results_are_never_overwritten()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["tec.csv"], CodelessSdr.Exchange.TecCsv.Header);
        Assert.That(Command.Codeless("tec", StationDay.Oddity("aopr0010.17o"), "--out", scratch.Folder).ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllText(scratch["tec.csv"]), Is.EqualTo(CodelessSdr.Exchange.TecCsv.Header));
    }
}
