using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Biases;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace CodelessSdr.Tests.Ionosphere.Biases;

public class BiasTests
{
    /// <summary>The synthetic station's, for C1C-C2W.</summary>
    private const double ReceiverNs = -3.75;

    private static readonly SyntheticStation Day = new() { Hours = 24, IntervalSeconds = 300 };

    [Test]
    public void The_sparse_fit_equals_a_dense_one() => Gen.Int.Check(
        seed =>
        {
            const int Count = 12;
            var (random, fit) = (new Random(seed), new SparseFit());
            Matrix<double> normal = Matrix<double>.Build.DenseIdentity(Count) / 100;
            Vector<double> truth = Vector<double>.Build.Dense(Count, _ => random.NextDouble());
            int[] unknowns = [.. truth.Select(_ => fit.Unknown(random.NextDouble(), 10))];
            Vector<double> right = Vector<double>.Build.Dense(Count);
            for (int i = 0; i < 30; i++)
            {
                Term[] terms = [.. random.GetItems(unknowns, 2).Select(unknown => new Term(unknown, random.NextDouble() + 0.5))];
                Vector<double> row = Vector<double>.Build.Dense(Count);
                Array.ForEach(terms, term => row[term.Unknown] += term.Coefficient);
                fit.Observe(terms, row * truth, 1);

                // Exact data leave the misfit at its floor of 0.15 TECU, which counts fourfold.
                (normal, right) = (normal + row.OuterProduct(row) / 0.36, right + row * (row * truth) / 0.36);
            }

            fit.Solve();
            Assert.That(unknowns.Select(unknown => fit.Value(new Term(unknown))), Is.EqualTo(normal.Solve(right)).Within(1e-8));
            Assert.That(
                unknowns.Select(unknown => fit.Sigma(new Term(unknown))),
                Is.EqualTo(normal.Inverse().Diagonal().PointwiseSqrt()).Within(1e-8));
        },
        count: 20);

    [TestCase(90, 1)]
    [TestCase(0, 3.1398)]
    public void The_slant_factor_at_350_km_runs_from_one_to_about_three(double elevation, double factor)
    {
        Assert.That(new ThinShell(350).SlantFactor(elevation), Is.EqualTo(factor).Within(1e-4));
        Assert.That(new ThinShell(350, Mapping.Broadcast).SlantFactor(elevation), Is.EqualTo(factor).Within(8).Percent);
    }

    [Test]
    public void A_ray_across_the_pole_pierces_on_the_far_side()
    {
        // At 10° of elevation a shell at 450 km is 13.098° away.
        Sight sight = new ThinShell(450).Pierce(new Site(85, 10, 0), 0, 10);
        Assert.That(new[] { sight.PierceLatitudeDegrees, sight.PierceLongitudeDegrees }, Is.EqualTo(new[] { 81.902, -170 }).Within(0.001));
    }

    /// <summary>4 TECU everywhere meets every method's assumption.</summary>
    [Test]
    public void Every_method_finds_the_biases_where_its_assumption_holds(
        [Values("Local", "Cells", "Crossings", "Similitude", "Night", "NoGradient")] string method)
    {
        SyntheticStation station = Day with { Vertical = (_, _) => 4 };
        TecRun run = Run(station, new TecChainOptions { Method = Enum.Parse<BiasMethod>(method) });
        Assert.That(run.Analysis.ReceiverBias?.Ns, Is.EqualTo(ReceiverNs).Within(0.05));
        Assert.That(run.Errors(station), Is.Not.Empty.And.All.Zero.Within(0.3));
        Assert.That(run.Analysis.Overhead.Select(each => each.Tec), Is.All.EqualTo(4).Within(0.15));
    }

    [TestCase("Local", 0.2)]
    [TestCase("Cells", 0.5)]
    [TestCase("Crossings", 0.2)]
    public void A_day_with_gradients_gives_its_biases(string method, double limitNs)
    {
        TecRun run = Run(Day, new TecChainOptions { Method = Enum.Parse<BiasMethod>(method) });
        Assert.That(run.Analysis.ReceiverBias?.Ns, Is.EqualTo(ReceiverNs).Within(limitNs));
        Assert.That(
            run.Analysis.Overhead.Select(each => each.Tec - Day.Vertical((each.Time - SyntheticStation.Start) / 3600 + 7 / 15.0, 44)),
            Has.Exactly(97).InRange(-4 * limitNs, 4 * limitNs));
        Assert.That(run.Warnings, Is.Empty);
    }

    /// <summary>
    /// Straight up from the magnetic equator, on the side to which the dipole is shifted, L is nearly
    /// (r − 0.09 R) / R, so the content is R × 10^(4.4693 − 0.4903 L) / 1.129 between L = 1.07 and 4.08.
    /// </summary>
    [Test]
    public void The_plasmasphere_is_thickest_over_the_magnetic_equator()
    {
        double Above(double latitude) => new Plasmasphere(new Site(latitude, 136, 0), SyntheticStation.Start).SlantTecu(0, 90);
        Assert.That(Above(9), Is.EqualTo(4.82).Within(0.05));
        Assert.That(Above(80), Is.LessThan(0.01));
    }

    /// <summary>In 2020 it was about 590 km from the Earth's centre, towards 23°N 137°E.</summary>
    [Test]
    public void The_dipole_lies_towards_the_western_Pacific()
    {
        Ecef centre = EccentricDipole.In(2020).Centre;
        Assert.That(new[] { centre.X, centre.Y, centre.Z }, Is.EqualTo(new[] { -398e3, 372e3, 228e3 }).Within(5e3));
    }

    /// <summary>The value overhead is mapped as the published maps are, which is low on the equator and high at 52°.</summary>
    [TestCase(0)]
    [TestCase(52)]
    public void A_plasmasphere_does_not_pass_for_a_bias(double latitude)
    {
        var site = new Site(latitude, 7, 0);
        var plasmasphere = new Plasmasphere(site, SyntheticStation.Start);
        SyntheticStation station = Day with
        {
            Site = site,
            Vertical = (_, _) => 10,
            Mapping = elevation => SyntheticStation.SlantFactor(450, 90 - elevation),
            Extra = (azimuth, elevation) => 1.2 * plasmasphere.SlantTecu(azimuth, elevation),
        };
        TecRun run = Run(station);
        Assert.That(run.Analysis.ReceiverBias?.Ns, Is.EqualTo(ReceiverNs).Within(0.1));
        Assert.That(run.Analysis.Overhead.Average(each => each.Tec), Is.EqualTo(10 + 1.2 * plasmasphere.SlantTecu(0, 90)).Within(1.4));
    }

    /// <summary>The product has one receiver bias for GLONASS, from which the channels are up to 1.2 ns (3.5 TECU) away.</summary>
    [Test]
    public void Every_system_and_GLONASS_channel_gets_its_biases([Values] bool published)
    {
        SyntheticStation station = Day with { Types = ["G C1C L1C C2W L2W", "R C1P L1C C2P L2P", "E C1X L1X C5X L5X"] };
        TecRun run =
            TecRun.Of([station.Rinex(), station.Sp3()], published ? [station.BiasSinex()] : [], new TecChainOptions { Systems = "all" });
        Assert.That(run.Analysis.Biases.Receivers, Has.Count.EqualTo(14));
        Assert.That(run.Errors(station), Is.Not.Empty.And.All.Zero.Within(1.2));
    }

    [Test]
    public void An_hour_is_too_little_and_that_is_said()
    {
        TecRun run = Run(Day with { Hours = 1 });
        Assert.That((run.Analysis.ReceiverBias, run.Analysis.Overhead.Count), Is.EqualTo(((Bias?)null, 0)));
        Assert.That(run.Rows.Select(row => row.VerticalTec), Is.Not.Empty.And.All.NaN);
        Assert.That(run.Warnings, Has.Some.Contains("too little data"));
    }

    /// <summary>A layer higher than the mapping assumes makes the estimate too low, here by more than the night's TEC.</summary>
    [Test]
    public void An_estimated_bias_keeps_vertical_TEC_from_going_negative()
    {
        SyntheticStation station = Day with
        {
            Vertical = (hours, _) => 0.2 + 30 * Math.Pow(double.SinPi(hours / 24), 4),
            Mapping = elevation => SyntheticStation.SlantFactor(800, 90 - elevation),
        };
        TecRun run = Run(station);
        Assert.That(run.Analysis.Overhead.Min(each => each.Tec), Is.InRange(0.001, 0.5));
        Assert.That(run.Warnings, Is.Empty);
    }

    [Test]
    public void A_wrong_given_bias_is_disputed_and_gives_no_negative_TEC_overhead()
    {
        TecRun run = Run(Day, new TecChainOptions { ReceiverBiasNs = ReceiverNs - 6 });
        Assert.That(run.Warnings, Has.One.Contains("but the data give -3.").And.One.Contains("comes out negative"));
        Assert.That(run.Analysis.Overhead.Min(each => each.Tec), Is.Zero);
    }

    private static TecRun Run(SyntheticStation station, TecChainOptions? options = null) =>
        TecRun.Of([station.Rinex(), station.Navigation()], options: options);
}
