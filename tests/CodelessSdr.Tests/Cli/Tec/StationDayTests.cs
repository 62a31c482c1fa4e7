using MathNet.Numerics.Statistics;

namespace CodelessSdr.Tests.Cli.Tec;

/// <summary>The whole command on real station-days, against other tools and published products.</summary>
[Parallelizable(ParallelScope.Children)]
public class StationDayTests
{
    [TestCaseSource(typeof(StationDay), nameof(StationDay.Ids))]
    public void Raw_TEC_and_geometry_equal_the_reference(string id)
    {
        StationDay day = StationDay.Of(id);
        using Scratch results = Run(day, "--shell", "450", "--mask", "0");
        Dictionary<string, CsvRow> rows = CsvRow.Read(results["tec.csv"]).ToDictionary(row => row["gps_time"] + row["prn"]);
        List<CsvRow> reference = CsvRow.Read(day["ref_raw_tec.csv"]);
        (string Ours, string Theirs, double Limit)[] columns =
        [
            ("tec_code", "code_tec_tecu", 0.01), ("tec_phase", "phase_tec_tecu", 0.01), ("az_deg", "az_deg", 0.01),
            ("el_deg", "el_deg", 0.01),
            ("ipp_lat_deg", "ipp_lat_deg", 0.05), ("ipp_lon_deg", "ipp_lon_deg", 0.05), ("slant_factor", "slant_factor", 0.001),
            ("klobuchar_l1_m", "klobuchar_l1_m", 0.01),
        ];
        foreach ((string ours, string theirs, double limit) in columns)
        {
            double Miss(CsvRow row) => rows[row["gps_time"] + row["prn"]] is var mine && mine[ours] + row[theirs] == "" ? 0
                : Math.Abs(Math.IEEERemainder(mine.Number(ours) - row.Number(theirs), ours == "az_deg" ? 360 : double.MaxValue));
            double worst = reference.Where(row => ours != "az_deg" || row.Number("el_deg") < 85).Select(Miss).Aggregate(Math.Max);
            TestContext.Out.WriteLine($"{id} {ours}: {worst:F4}");
            Assert.That(worst, Is.LessThan(limit), ours);
        }

        Assert.That(reference.Where(row => rows[row["gps_time"] + row["prn"]]["flags"].Contains("unhealthy", StringComparison.Ordinal)
            != (row["sv_health"] != "0")), Is.Empty);
        if (id == "BELE")
        {
            // The data's notes count 14% of the five-minute windows above 30°.
            double[] roti = [.. rows.Values.Where(row => row.Number("el_deg") > 30).Select(row => row.Number("roti_tecu_min"))];
            Assert.That(roti.Count(value => value > 0.5) / (double)roti.Length, Is.EqualTo(0.14).Within(0.02));
        }
    }

    [TestCase("GRAS", 1, 0.8, 2)]
    [TestCase("ZIMM", 1, 0.8, 2)]
    [TestCase("ASC1", 3, 1.2, null)]
    [TestCase("DGAR", 3, 1.2, null)]
    [TestCase("BELE", 3, 1.2, null)]
    public void Observations_and_orbits_alone_give_the_published_biases(string id, double receiverNs, double scatterNs, double? tecu)
    {
        StationDay day = StationDay.Of(id);
        using Scratch results = Run(day);
        (double receiver, double sigma, double scatter) = BiasErrors(day, results);
        Assert.That(Math.Abs(receiver), Is.LessThan(receiverNs).And.LessThan(2 * sigma));
        Assert.That(scatter, Is.LessThanOrEqualTo(scatterNs));
        Assert.That(CsvRow.Read(results["biases.csv"]).Skip(1).Average(row => row.Number("dcb_ns")), Is.Zero.Within(0.05));
        if (tecu is not null)
        {
            Assert.That(AgainstIonex(day, results), Is.LessThan(tecu));
        }
    }

    [TestCase("GRAS", 1.2)]
    [TestCase("ZIMM", 1.2)]
    [TestCase("ASC1", 3)]
    public void Published_biases_give_the_published_map(string id, double tecu)
    {
        StationDay day = StationDay.Of(id);
        using Scratch results = Run(day, "--biases", day.Product);
        Assert.That(AgainstIonex(day, results), Is.LessThan(tecu));
        Assert.That(File.ReadAllText(results["report.html"]), Does.Contain("Against IONEX").And.Contain($"receiver: {day.ProductFile}"));
    }

    [Test]
    [Explicit("Prints the table of methods in docs/tec.md.")]
    [Category("Long")]
    public void The_default_has_the_least_error_of_all_methods()
    {
        string[] choices =
        [
            "", "--method cells", "--method crossings", "--method similitude", "--method night", "--method no-gradient",
            "--shell 450", "--shell 350", "--mapping broadcast", "--mask 20",
        ];
        Dictionary<string, double> errors = [];
        foreach (string choice in choices)
        {
            List<string> cells = [];
            foreach (StationDay day in StationDay.Ids.Select(StationDay.Of))
            {
                using Scratch results = Run(day, choice.Split(' ', StringSplitOptions.RemoveEmptyEntries));
                (double receiver, _, double scatter) = BiasErrors(day, results);
                errors[choice] = errors.GetValueOrDefault(choice) + receiver * receiver + scatter * scatter;
                cells.Add($"{receiver:+0.0;−0.0;0.0} / {scatter:F2}{(day.Source == "CAS" ? "" : $" / {AgainstIonex(day, results):F1}")}");
            }

            TestContext.Out.WriteLine($"| {choice} | {string.Join(" | ", cells)} | {Math.Sqrt(errors[choice] / cells.Count):F1} |");
        }

        Assert.That(errors.MinBy(error => error.Value).Key, Is.Empty);
    }

    private static Scratch Run(StationDay day, params string[] options)
    {
        string[] inputs = [day.Observations, "--nav", day.Navigation];
        var results = new Scratch();
        Outcome outcome = Command.Codeless(["tec", .. inputs, "--out", results.Folder, .. options]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        return results;
    }

    private static (double ReceiverNs, double SigmaNs, double ScatterNs) BiasErrors(StationDay day, Scratch results)
    {
        Dictionary<string, CsvRow> found = CsvRow.Read(results["biases.csv"]).ToDictionary(row => row["id"]);
        IEnumerable<double> misses =
            day.SatellitesNs.Where(each => found.ContainsKey(each.Key)).Select(each => found[each.Key].Number("dcb_ns") - each.Value);
        return (found[day.Id].Number("dcb_ns") - day.ReceiverNs, found[day.Id].Number("sigma_ns"), misses.StandardDeviation());
    }

    private static double AgainstIonex(StationDay day, Scratch results)
    {
        Dictionary<string, double> ours =
            CsvRow.Read(results["station.csv"]).ToDictionary(row => row["gps_time"], row => row.Number("vtec"));
        double[] misses =
        [
            .. CsvRow.Read(day["ref_ionex_vtec.csv"]).Where(row => ours.ContainsKey(row["time_ut"]))
                .Select(row => ours[row["time_ut"]] - row.Number("vtec_tecu")),
        ];
        Assert.That(misses, Has.Length.AtLeast(23));
        return misses.RootMeanSquare();
    }
}
