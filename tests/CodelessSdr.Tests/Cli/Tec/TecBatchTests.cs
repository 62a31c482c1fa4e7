using CodelessSdr.Gps;

namespace CodelessSdr.Tests.Cli.Tec;

/// <summary>Several stations and days in one command.</summary>
[Parallelizable(ParallelScope.Children)]
public class TecBatchTests
{
    private static readonly SyntheticStation North = new() { Marker = "NORD", Hours = 4, IntervalSeconds = 120 };
    private static readonly SyntheticStation South = North with { Marker = "SUD1", Site = new(40, 9, 0) };

    [Test]
    public void Each_station_gets_the_rows_that_it_has_alone_and_bad_ones_are_named()
    {
        using var scratch = new Scratch();
        string north = Network(scratch);
        (North with { Marker = "MUTE", Types = ["G S1C S2W"] }).WriteDays(scratch["in"]);
        File.WriteAllText(scratch["in/torn1310.24o"], North.Rinex()[..200]);
        File.WriteAllText(scratch["in/void1310.24o"], "");

        Outcome outcome = Tec(scratch);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(outcome.Errors, Does.Contain("mute1310").And.Contain("torn1310").And.Contain("void1310"));
        Assert.That(Folders(scratch["out"]), Is.EqualTo(new[] { "NORD", "SUD1" }));
        Assert.That(
            File.ReadLines(scratch["out/stations.csv"]).Skip(1).Select(line => string.Join(' ', line.Split(',')[..3])),
            Is.EqualTo(new[] { "MUTE  failed", "NORD  complete", "SUD1  complete", "TORN  failed", "VOID  failed" }));

        Assert.That(Command.Codeless("tec", north, scratch["in/orbits"], "--out", scratch["alone"]).ExitCode, Is.Zero);
        Assert.That(File.ReadAllText(scratch["out/NORD/tec.csv"]), Is.EqualTo(File.ReadAllText(scratch["alone/tec.csv"])));
    }

    [Test]
    public void A_rerun_does_what_is_missing_or_out_of_date_and_keeps_the_users_files()
    {
        using var scratch = new Scratch();
        Network(scratch);
        Tec(scratch);
        Directory.Delete(scratch["out/SUD1"], recursive: true);
        Directory.CreateDirectory(scratch["out/.SUD1.draft-killed"]);
        File.WriteAllText(scratch["out/NORD/notes.txt"], "mine");
        Assert.That(Tec(scratch).Output, Does.Contain("SUD1").And.Not.Contain("NORD"));
        Assert.That(Folders(scratch["out"]), Is.EqualTo(new[] { "NORD", "SUD1" }));

        Assert.That(Tec(scratch, "--mask", "30").ExitCode, Is.Zero);
        Assert.That(CsvRow.Read(scratch["out/NORD/tec.csv"]).Select(row => row.Number("el_deg")), Is.Not.Empty.And.All.AtLeast(30));
        Assert.That(File.ReadAllText(scratch["out/NORD/notes.txt"]), Is.EqualTo("mine"));
    }

    [Test]
    public void What_is_not_ours_is_not_replaced_and_one_stations_bias_is_not_used_for_all()
    {
        using var scratch = new Scratch();
        Network(scratch);
        Directory.CreateDirectory(scratch["out/NORD"]);
        File.WriteAllText(scratch["out/NORD/tec.csv"], "mine");
        Assert.That(Tec(scratch).Errors, Does.Contain("NORD is passed over"));
        Assert.That(File.ReadAllText(scratch["out/NORD/tec.csv"]), Is.EqualTo("mine"));

        Outcome refused = Tec(scratch, "--receiver-bias", "3");
        Assert.That(refused.ExitCode, Is.EqualTo(2));
        Assert.That(refused.Errors, Does.Contain("--receiver-bias: it holds for one station"));
    }

    [Test]
    public void Days_have_the_true_TEC_and_their_arcs_go_on_across_midnight()
    {
        using var scratch = new Scratch();
        SyntheticStation station = North with { Hours = 48 };
        station.WriteDays(scratch["in"]);
        File.WriteAllText(scratch["in/orbits"], station.Sp3(quarters: 2 * 96 + 1));
        Outcome outcome = Tec(scratch, "--each-day");
        Assert.That(Folders(scratch["out"]), Is.EqualTo(new[] { "2024-05-10", "2024-05-11" }), outcome.Errors);

        List<CsvRow> second = CsvRow.Read(scratch["out/2024-05-11/tec.csv"]);
        List<CsvRow> both = [.. CsvRow.Read(scratch["out/2024-05-10/tec.csv"]), .. second];
        Assert.That(both.Select(row => row["gps_time"] + row["prn"]).Distinct().Count(), Is.EqualTo(both.Count));
        Assert.That(both.Select(row => row["gps_time"]).Distinct().Count(), Is.EqualTo(48 * 30));
        double Miss(CsvRow row) => row.Number("tec") - station.SlantTecu(
            GpsTime.FromCalendar(DateTime.Parse(row["gps_time"], null)), row.Number("az_deg"), row.Number("el_deg"));
        Assert.That(both.Where(row => row["flags"] == "").Max(row => Math.Abs(Miss(row))), Is.LessThan(1));

        List<CsvRow> midnight = second.FindAll(row => row["gps_time"] == second[0]["gps_time"] && row.Number("el_deg") > 30);
        Assert.That(midnight.Select(row => row["arc_start"]), Is.Not.Empty.And.All.Empty);
        Assert.That(midnight.Select(row => row.Number("dtec") + row.Number("rot_tecu_min")), Is.All.Not.NaN);

        // A cluster's job for one day makes the same folder, so there is nothing left for it to do.
        Assert.That(Tec(scratch, "--each-day", "--from", "2024-05-11", "--until", "2024-05-12").Output, Does.Not.Contain("Wrote"));
    }

    [Test]
    public void A_networks_days_hold_its_stations()
    {
        using var scratch = new Scratch();
        Network(scratch);
        Assert.That(Tec(scratch, "--each-day").ExitCode, Is.Zero);
        Assert.That(
            CsvRow.Read(scratch["out/stations.csv"]).Select(row => row["folder"]),
            Is.EqualTo(new[] { "2024-05-10/NORD", "2024-05-10/SUD1" }));
        Assert.That(CsvRow.Read(scratch["out/2024-05-10/stations.csv"]).Select(row => row.Number("lat_deg")), Is.EqualTo(new[] { 44, 40 }));
    }

    /// <summary>Writes two stations and their orbits, and gives the first one's file.</summary>
    private static string Network(Scratch scratch)
    {
        South.WriteDays(scratch["in"]);
        File.WriteAllText(scratch["in/orbits"], North.Navigation());
        return North.WriteDays(scratch["in"])[0];
    }

    private static Outcome Tec(Scratch scratch, params string[] options) =>
        Command.Codeless(["tec", scratch["in"], .. options, "--out", scratch["out"]]);

    private static IEnumerable<string?> Folders(string parent) => Directory.GetDirectories(parent).Select(Path.GetFileName).Order();
}
