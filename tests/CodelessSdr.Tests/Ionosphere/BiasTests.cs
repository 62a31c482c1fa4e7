using CodelessSdr.Ephemerides;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace CodelessSdr.Tests.Ionosphere;

public class BiasTests
{
    private const double ReceiverNs = -17;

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
    [TestCase("Local")]
    [TestCase("Cells")]
    [TestCase("Crossings")]
    [TestCase("Similitude")]
    [TestCase("Night")]
    [TestCase("NoGradient")]
    public void Every_method_finds_the_biases_where_its_assumption_holds(string method)
    {
        TecAnalysis analysis = Analyse(24, (_, _) => 4, Enum.Parse<BiasMethod>(method), out _);
        Assert.That(analysis.ReceiverBias?.Ns, Is.EqualTo(ReceiverNs).Within(0.05));
        Assert.That(analysis.Biases.Satellites.Select(each => each.Value.Ns - SatelliteNs(each.Key.Number)), Has.Exactly(32).InRange(-0.1, 0.1));
        Assert.That(analysis.Overhead.Select(each => each.Tec), Is.All.EqualTo(4).Within(0.15));
    }

    [TestCase("Local", 0.2)]
    [TestCase("Cells", 0.5)]
    [TestCase("Crossings", 0.2)]
    public void A_day_with_gradients_gives_its_biases(string method, double limitNs)
    {
        static double Vertical(double localHours, double latitude) => 20 - 12 * double.CosPi((localHours - 2) / 12) - 0.5 * (latitude - 44);
        TecAnalysis analysis = Analyse(24, Vertical, Enum.Parse<BiasMethod>(method), out _);
        Assert.That(analysis.ReceiverBias?.Ns, Is.EqualTo(ReceiverNs).Within(limitNs));
        Assert.That(
            analysis.Overhead.Select(each => each.Tec - Vertical(each.Time.SecondsOfWeek / 3600 + 7 / 15.0, 44)),
            Has.Exactly(97).InRange(-4 * limitNs, 4 * limitNs));
    }

    [Test]
    public void An_hour_is_too_little_and_that_is_said()
    {
        TecAnalysis analysis = Analyse(1, (_, _) => 20, BiasMethod.Local, out List<string> warnings);
        Assert.That((analysis.ReceiverBias, analysis.Biases.Satellites.Count, analysis.Overhead.Count), Is.EqualTo(((Bias?)null, 0, 0)));
        Assert.That(SlantRow.All(analysis).Select(row => row.VerticalTec), Is.Not.Empty.And.All.NaN);
        Assert.That(warnings, Has.Some.Contains("too little data"));
    }

    [Test]
    public void A_day_old_broadcast_orbit_still_gives_the_direction()
    {
        Orbits orbits = NavigationFile.Read(StationDay.Of("DGAR").Navigation);
        IEnumerable<double> missesMetres = orbits.All.Where(orbit => orbit.Health == 0).GroupBy(orbit => orbit.Satellite.Prn)
            .Select(day => (day.First().At(day.Last().Toe - day.First().Toe).Position - day.Last().At(0).Position).Length);
        Assert.That(missesMetres, Has.Exactly(30).Items.And.All.LessThan(20_000e3 * double.DegreesToRadians(0.01)));
    }

    private static double SatelliteNs(int prn) => (prn * 7 % 32 - 15.5) / 2;

    /// <summary>Noiseless samples every two minutes along real orbits, through a shell at 450 km.</summary>
    private static TecAnalysis Analyse(double hours, Func<double, double, double> vertical, BiasMethod method, out List<string> warnings)
    {
        Orbits orbits = NavigationFile.Read(StationDay.Of("GRAS").Navigation);
        var (site, shell, store) = (new Site(44, 7, 0), new ThinShell(450), new SampleStore());
        GpsTime start = GpsTime.FromCalendar(new DateTime(2010, 1, 5));
        for (GpsTime time = start; time < start + 3600 * hours; time += 120)
        {
            foreach (int prn in orbits.Satellites.Select(satellite => satellite.Prn))
            {
                Ephemeris orbit = orbits.Find(SatelliteId.Gps(prn), time)!;
                (double azimuth, double elevation) = site.Look(orbit.SeenFrom(site.ToEcef(), time - orbit.Toe).LineOfSight);
                if (elevation > 5)
                {
                    Sight sight = shell.Pierce(site, azimuth, elevation);
                    double slant = sight.SlantFactor
                        * vertical(time.SecondsOfWeek / 3600 + sight.PierceLongitudeDegrees / 15, sight.PierceLatitudeDegrees);
                    double code = slant - 2.853351 * (ReceiverNs + SatelliteNs(prn));
                    store.Add(store[new Link(SatelliteId.Gps(prn), SignalPair.P1P2)], new Sample(time) { TecCode = code, TecCodeSigma = 1, TecPhase = slant - prn });
                }
            }
        }

        warnings = [];
        var station = new Station("TEST", site, store.Series);
        return TecAnalysis.Run(station, OrbitSet.Of(orbits.All), new TecSettings { Shell = shell, Method = method }, Warnings.Into(warnings));
    }
}
