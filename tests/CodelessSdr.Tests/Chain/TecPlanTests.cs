using CodelessSdr.Chain;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;

namespace CodelessSdr.Tests.Chain;

public class TecPlanTests
{
    private const double DaySeconds = 86_400;

    private static readonly GpsTime Start = SyntheticStation.Start;
    private static readonly SyntheticStation FourDays = new() { Hours = 96, IntervalSeconds = 1800 };
    private static readonly TecRequest ThirdDay = new() { From = Start + 2 * DaySeconds, Until = Start + 3 * DaySeconds };

    [Test]
    public void A_window_leaves_out_the_files_of_other_days()
    {
        using var scratch = new Scratch();
        string[] days = FourDays.WriteDays(scratch.Folder);
        Assert.That(new TecPlan([scratch.Folder], ThirdDay).Whole().Paths, Is.EqualTo(new[] { days[2] }));
    }

    [Test]
    public void A_file_that_was_joined_from_several_is_not_judged_by_its_start()
    {
        using var scratch = new Scratch();
        string[] days = FourDays.WriteDays(scratch["days"]);
        File.WriteAllText(scratch["test1310.24o"], string.Concat(days.Select(File.ReadAllText)));
        Assert.That(new TecPlan([scratch["test1310.24o"]], ThirdDay).Whole().Paths.Count(), Is.EqualTo(1));
        Assert.That(new TecPlan([scratch["test1310.24o"]], new TecRequest()).EachDay(1).Select(job => job.Day!.Value.Day),
            Is.EqualTo(new[] { 10, 11, 12, 13 }));
    }

    [Test]
    public void A_window_leaves_out_the_loggers_other_hours_and_days()
    {
        using var scratch = new Scratch();
        string[] names = ["tec-2024-05-11T23.csv", "tec-2024-05-12T00.csv", "tec-2024-05-12.csv", "tec-2024-05-13.csv", "tec-saved.csv"];
        Array.ForEach(names, name => File.WriteAllText(scratch[name], TecCsv.Header + "\n"));
        Assert.That(
            new TecPlan([scratch.Folder], ThirdDay).Whole().Paths.Select(Path.GetFileName),
            Is.EquivalentTo(new[] { "tec-2024-05-12T00.csv", "tec-2024-05-12.csv", "tec-saved.csv" }));
    }

    [Test]
    public void A_day_takes_its_own_biases_and_its_neighbours_orbits_and_the_stations_share_them()
    {
        using var scratch = new Scratch();
        FourDays.WriteDays(scratch["in"]);
        (FourDays with { Marker = "ELSE" }).WriteDays(scratch["in"]);
        Directory.CreateDirectory(scratch["biases"]);
        for (int day = 0; day < 4; day++)
        {
            File.WriteAllText(scratch[$"in/orbits{day}"], FourDays.Sp3(fromQuarter: 96 * day));
            string dates = $"2024:{131 + day}:00000 2024:{132 + day}:00000";
            File.WriteAllText(scratch[$"biases/biases{day}"], FourDays.BiasSinex().Replace("2024:131:00000 2024:132:00000", dates));
        }

        TecJob[] jobs = [.. new TecPlan([scratch["in"]], ThirdDay with { Biases = [scratch["biases"]] }).EachDay(1)];
        Assert.That(jobs.Select(job => job.Station.Name), Is.EqualTo(new[] { "ELSE", "TEST" }));
        Assert.That(jobs[0].Files.Paths.Select(Path.GetFileName), Is.EqualTo(new[] { "orbits1", "orbits2", "orbits3", "biases2" }));
        Assert.That(jobs[0].Products, Is.SameAs(jobs[1].Products));
    }

    [Test]
    public void Namesakes_are_told_apart_by_their_places_and_a_name_is_no_path()
    {
        using var scratch = new Scratch();
        var station = new SyntheticStation { Marker = "../Bogo" };
        File.WriteAllText(scratch["one"], station.Rinex());
        File.WriteAllText(scratch["two"], (station with { Site = new(-4.5, -74, 2600) }).Rinex());
        Assert.That(
            new TecPlan([scratch.Folder], new TecRequest()).EachStation().Select(job => job.Station.Name),
            Has.Exactly(2).Items.And.One.EqualTo("BOGO_4.500S_74.000W_2600m").And.One.StartsWith("BOGO_44.000N_7.000E"));
    }

    [Test]
    public void A_bad_file_costs_its_own_day_and_not_the_next()
    {
        using var scratch = new Scratch();
        string[] days = FourDays.WriteDays(scratch.Folder);
        File.AppendAllText(days[1], new SyntheticStation { Marker = "ELSE" }.Rinex());
        List<string> warnings = [];
        TecSummary third = new TecPlan([scratch.Folder], ThirdDay).EachDay(1).Single().Run(warnings.Add);
        Assert.That(third.Analysis.Tracks.Min(track => track.Start), Is.EqualTo(ThirdDay.From));
        Assert.That(warnings, Has.One.Contains(days[1]).And.One.Contains("arcs end at midnight"));
    }
}
