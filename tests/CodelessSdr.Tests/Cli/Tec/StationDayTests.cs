using CodelessSdr.Exchange;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Biases;
using MathNet.Numerics.Statistics;

namespace CodelessSdr.Tests.Cli.Tec;

/// <summary>
/// The chain on real station-days, against other tools and published products. The limits are the figures of docs/tec.md.
/// </summary>
[Parallelizable(ParallelScope.Children)]
public class StationDayTests
{
    /// <summary>With CODE's receiver bias, where it has one.</summary>
    private static readonly (string Id, double PublishedNs)[] DaysOf2020 =
    [
        ("BOR1", -13.862), ("BRST", -9.091), ("BRUX", 6.933), ("AREQ", 7.752), ("BOAV", -2.325), ("BRAZ", -14.999), ("CHPI", -2.862),
        ("ALGO", 1.394), ("BAKE", 7.172), ("AJAC", double.NaN), ("BOGI", double.NaN), ("BUCU", double.NaN), ("CEBR", double.NaN),
    ];

    private static IEnumerable<StationDay> FiveDays => StationDay.Ids.Select(StationDay.Of);

    [Test]
    public void Raw_TEC_and_geometry_equal_the_reference()
    {
        (string Name, Func<SlantRow, double> Ours, double Limit)[] columns =
        [
            ("code_tec_tecu", row => row.Raw.TecCode, 1e-4), ("phase_tec_tecu", row => row.Raw.TecPhase, 1e-4),
            ("az_deg", row => row.Sight.AzimuthDegrees, 0.005), ("el_deg", row => row.Sight.ElevationDegrees, 5e-4),
            ("ipp_lat_deg", row => row.Sight.PierceLatitudeDegrees, 5e-4), ("ipp_lon_deg", row => row.Sight.PierceLongitudeDegrees, 5e-4),
            ("slant_factor", row => row.Sight.SlantFactor, 1e-4), ("klobuchar_l1_m", row => row.KlobucharMetres, 3e-4),
        ];
        foreach (StationDay day in FiveDays)
        {
            SlantRow[] all = Run(day, new TecChainOptions { ShellKm = 450, MaskDegrees = 0, Method = BiasMethod.None }).Rows;
            Dictionary<string, SlantRow> rows = all.ToDictionary(row => $"{row.Raw.Time}{row.Track.Satellite}");
            (CsvRow Theirs, SlantRow Ours)[] pairs =
                [.. CsvRow.Read(day["ref_raw_tec.csv"]).Select(row => (row, rows[row["gps_time"] + row["prn"]]))];
            foreach ((string name, Func<SlantRow, double> ours, double limit) in columns)
            {
                double worst = pairs.Where(pair => pair.Theirs[name] != "" && (name != "az_deg" || pair.Theirs.Number("el_deg") < 85))
                    .Select(pair => Math.Abs(
                        Math.IEEERemainder(ours(pair.Ours) - pair.Theirs.Number(name), name == "az_deg" ? 360 : double.MaxValue)))
                    .Aggregate(0.0, Math.Max);
                Assert.That(worst, Is.LessThan(limit), $"{day.Id} {name}");
            }

            Assert.That(pairs.Where(pair => pair.Ours.Unhealthy != (pair.Theirs["sv_health"] != "0")), Is.Empty);

            // The data's notes count 14% of BELE's five-minute windows above 30°.
            double disturbed = all.Where(row => row.Sight.ElevationDegrees > 30).Average(row => row.RotiPerMinute > 0.5 ? 1.0 : 0);
            Assert.That(disturbed, day.Id == "BELE" ? Is.EqualTo(0.14).Within(0.02) : Is.LessThan(0.14));
        }
    }

    /// <summary>All of these days were in view when the model was chosen.</summary>
    [Test]
    [Explicit, Category("Slow")]
    public void Estimated_biases_agree_with_the_published_ones_and_their_maps()
    {
        (double Error, double Sigma, double Scatter)[] five = [.. FiveDays.Select(day => BiasErrors(day, Run(day).Analysis))];
        (double Error, double Sigma, double Overhead)[] recent = Array.ConvertAll(DaysOf2020, day => Score(day.Id, day.PublishedNs));
        (double Error, double Sigma)[] all =
        [
            .. five.Select(each => (each.Error, each.Sigma)),
            .. recent.Where(each => !double.IsNaN(each.Error)).Select(each => (each.Error, each.Sigma)),
        ];
        double mean = all.Average(each => each.Error);
        double rms = all.Select(each => each.Error).RootMeanSquare();
        double overSigma = all.Select(each => each.Error / each.Sigma).RootMeanSquare();
        double overhead = recent.Select(each => each.Overhead).RootMeanSquare();
        TestContext.Out.WriteLine($"Receivers: {string.Join(' ', all.Select(each => $"{each.Error:F2}"))} ns");
        TestContext.Out.WriteLine($"Satellites: {string.Join(' ', five.Select(each => $"{each.Scatter:F2}"))} ns");
        TestContext.Out.WriteLine($"Mean {mean:F2} ns, RMS {rms:F2} ns, over sigma {overSigma:F2}, overhead {overhead:F2} TECU RMS");

        using IDisposable scope = Assert.EnterMultipleScope();
        Assert.That(mean, Is.Zero.Within(0.3));
        Assert.That(rms, Is.LessThan(0.87));
        Assert.That(overSigma, Is.InRange(0.7, 1.3));
        Assert.That(overhead, Is.LessThan(1.4));
        Assert.That(five.Select(each => each.Error).RootMeanSquare(), Is.LessThan(1.35));
        Assert.That(five.Zip([0.56, 0.53, 1.08, 0.68, 0.65], (each, limit) => each.Scatter / limit), Is.All.LessThan(1));
    }

    [Test]
    public void Published_biases_give_the_published_map()
    {
        TecRun[] runs = [.. FiveDays.Take(3).Select(day => Run(day, new TecChainOptions { Biases = [day.Product], Systems = "G" }))];
        Assert.That(runs.Zip([0.5, 0.6, 2.0], (run, limit) => AgainstIonex(run) / limit), Is.All.LessThan(1));
        Assert.That(runs.SelectMany(run => run.Warnings), Has.None.Contains("the data give").And.None.Contains("disagree"));
    }

    /// <summary>The systems are high at different times of day, so each row is compared with GPS at its own epoch.</summary>
    [Test]
    public void The_other_systems_agree_with_GPS()
    {
        StationDay bele = StationDay.Of("BELE");
        string folder = Needs.Shared("data/rinex/multi-2020-001");
        TecRun[] runs =
        [
            Run(bele, new TecChainOptions { Systems = "all", Biases = [bele.Product] }),
            TecRun.OfPaths([Path.Combine(folder, "AIRA*"), Path.Combine(folder, "*.SP3.gz")], new TecChainOptions { Systems = "all" }),
        ];
        foreach (TecRun run in runs)
        {
            ILookup<char, SlantRow> high =
                run.Rows.Where(row => row.Sight.ElevationDegrees > 45 && row.VerticalTec > 0)
                    .ToLookup(row => (char)row.Track.Satellite.System);
            var gps =
                high['G'].GroupBy(row => row.Raw.Time).ToDictionary(epoch => epoch.Key, epoch => epoch.Average(row => row.VerticalTec));
            Assert.That(
                high.Select(system => system.Where(row => gps.ContainsKey(row.Raw.Time)).Select(row => row.VerticalTec - gps[row.Raw.Time])
                    .Median()),
                Has.Exactly(4).Items.And.All.Zero.Within(1.3));
        }
    }

    [Test]
    [Explicit("Prints the table of methods in docs/tec.md.")]
    [Category("Long")]
    public void The_default_has_the_least_error_of_all_methods()
    {
        Dictionary<BiasMethod, double> errors = [];
        foreach (BiasMethod method in Enum.GetValues<BiasMethod>().Except([BiasMethod.None]))
        {
            var found = FiveDays.Select(day => BiasErrors(day, Run(day, new TecChainOptions { Method = method }).Analysis)).ToList();
            errors[method] = found.Select(each => double.Hypot(each.Error, each.Scatter)).RootMeanSquare();
            TestContext.Out.WriteLine(
                $"{method}: receiver {found.Select(each => each.Error).RootMeanSquare():F1} ns, "
                + $"satellites {found.Select(each => each.Scatter).RootMeanSquare():F1} ns");
        }

        Assert.That(errors.MinBy(error => error.Value).Key, Is.EqualTo(BiasMethod.Local));
    }

    private static TecRun Run(StationDay day, TecChainOptions? options = null) =>
        TecRun.OfPaths([day.Observations, day.Navigation], options);

    private static (double Error, double Sigma, double Overhead) Score(string id, double publishedNs)
    {
        string folder = Needs.Shared($"data/rinex/{(id is "ALGO" or "BAKE" ? "multi-2020-001" : "network-2020-303")}");
        string orbits = Path.Combine(folder, id is "ALGO" or "BAKE" ? "*.SP3.gz" : "*.EPH.Z");
        var options = new TecChainOptions { Ionex = [Path.Combine(folder, "codg*")], Systems = "G" };
        TecRun run = TecRun.OfPaths([Path.Combine(folder, id + "*"), orbits], options);
        Assert.That(run.Warnings, Is.Empty, id);
        return (run.Analysis.ReceiverBias!.Ns - publishedNs, run.Analysis.ReceiverBias.SigmaNs, AgainstIonex(run));
    }

    private static (double Error, double Sigma, double Scatter) BiasErrors(StationDay day, TecAnalysis analysis)
    {
        Dictionary<string, double> published = day.SatellitesNs;
        IEnumerable<double> misses =
            analysis.Biases.Satellites.Where(each => published.ContainsKey($"{each.Key}"))
                .Select(each => each.Value.Ns - published[$"{each.Key}"]);
        return (analysis.ReceiverBias!.Ns - day.ReceiverNs, analysis.ReceiverBias.SigmaNs, misses.StandardDeviation());
    }

    private static double AgainstIonex(TecRun run)
    {
        TecMaps maps = run.Inputs.Maps;
        double[] misses = [.. run.Analysis.Overhead.Select(each => each.Tec - maps.Above(run.Analysis.Station.Site!.Value, each.Time))
            .Where(double.IsFinite)];
        Assert.That(misses, Has.Length.AtLeast(85));
        return misses.RootMeanSquare();
    }
}
