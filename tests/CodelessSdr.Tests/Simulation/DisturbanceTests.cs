using System.Numerics;
using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using MathNet.Numerics.Statistics;
using static CodelessSdr.Tests.Simulation.Simulated;

namespace CodelessSdr.Tests.Simulation;

public class DisturbanceTests
{
    private const double C = 299_792_458;
    private const double RateHz = 4e6;

    private static readonly SatelliteId G03 = SatelliteId.Gps(3);

    /// <summary>One satellite, so strong that noise is nothing beside it.</summary>
    private static readonly Scenario Clean =
        Skies.Of(1, Strengths.Open(130, 130), 0.02, RateHz).Through(frontEnd => frontEnd with { Bits = 32 });

    [Test]
    public void A_reflection_is_the_same_signal_from_further_away()
    {
        (Complex[] L1, Complex[] L2) direct = Read(Clean);
        (Complex[] L1, Complex[] L2) far = Read(Clean.Each(one => one with { RangeMetres = one.RangeMetres + 47.3 }));
        (Complex[] L1, Complex[] L2) both = Read(Clean.Each(one => one with { Reflections = [new Reflection(0.3, 47.3)] }));
        Assert.That(Misfit(both.L1, n => direct.L1[n] + 0.3 * far.L1[n]), Is.LessThan(0.002));
        Assert.That(Misfit(both.L2, n => direct.L2[n] + 0.3 * far.L2[n]), Is.LessThan(0.002));
    }

    [Test]
    public void The_samples_fade_and_turn_as_the_truth_says()
    {
        Scenario quiet = Clean with { Seconds = 0.2 };
        Scenario fading = quiet with { DeepFades = [new DeepFade(1) { BandwidthHz = 3, StartSeconds = -1 }] };
        var sky = new Sky(fading);
        Complex Gain(double seconds)
        {
            BandSignal signal = sky.At(G03, seconds).L2;
            return Math.Sqrt(signal.OpenCn0Hz / 1e13) * Turn(signal.TurnCycles);
        }

        Complex[] clean = Read(quiet).L2;
        Complex[] gains = [.. Enumerable.Range(0, clean.Length / 400).Select(i => Gain(i * 400 / RateHz))];
        Assert.That(gains.Max(gain => (gain - 1).Magnitude), Is.GreaterThan(0.5));
        Assert.That(Misfit(Read(fading).L2, n => clean[n] * gains[n / 400]), Is.LessThan(0.02));
    }

    /// <summary>An hour at 1 Hz holds some 10,000 independent fades, which give S4 to about 1%.</summary>
    [TestCase(0.4, 0.4 * 1.454)]
    [TestCase(1.0, 1.0)]
    public void A_deep_fade_has_its_S4_its_bandwidth_and_its_correlation(double s4, double l2S4)
    {
        var sky = new Sky(Clean with { DeepFades = [new DeepFade(s4) { BandwidthHz = 1, BandCorrelation = 0.6 }] });
        SatelliteState[] states = [.. Enumerable.Range(10, 36_000).Select(i => sky.At(G03, 0.1 * i))];
        double[] l1 = [.. states.Select(state => state.L1.OpenCn0Hz / 1e13)];
        double[] l2 = [.. states.Select(state => state.L2.OpenCn0Hz / 1e13)];
        Assert.That(l1.Mean(), Is.EqualTo(1).Within(0.04));
        Assert.That(l1.StandardDeviation() / l1.Mean(), Is.EqualTo(s4).Within(4).Percent);
        Assert.That(sky.S4(G03, Band.L2, 1, 3601), Is.EqualTo(l2S4).Within(6).Percent);

        // A Gaussian spectrum that halves at 1 Hz has the autocorrelation exp(−(π τ)² / ln 2).
        double[] inPhase = [.. states.Select((state, i) => Math.Sqrt(l1[i]) * double.CosPi(2 * state.L1.TurnCycles))];
        double[] second = [.. states.Select((state, i) => Math.Sqrt(l2[i]) * double.CosPi(2 * state.L2.TurnCycles))];
        Assert.That(Correlation.Pearson(inPhase[2..], inPhase[..^2]), Is.EqualTo(0.566).Within(0.04));
        Assert.That(Correlation.Pearson(inPhase, second), Is.EqualTo(0.6).Within(0.04));
    }

    [Test]
    public void A_share_of_the_sky_fades_and_the_rest_is_quiet()
    {
        var sky = new Sky(Skies.Of(12, Skies.Strong, 60) with { DeepFades = [new DeepFade(0.8) { Share = 1.0 / 3 }] });
        double[] indices = [.. sky.Satellites.Select(satellite => sky.S4(satellite, Band.L1, 0, 60))];
        Assert.That(indices, Has.Exactly(4).GreaterThan(0.5).And.Exactly(8).Zero);
    }

    [Test]
    public void A_step_of_the_reference_is_one_of_range_and_a_step_of_an_LO_turns_its_band()
    {
        const int After = 44_000;
        (Complex[] L1, Complex[] L2) before = Read(Clean);
        (Complex[] L1, Complex[] L2) later = Read(Clean.Each(one => one with { RangeMetres = one.RangeMetres + 100e-9 * C }));
        var step = new OscillatorStep(0.01) { ReferenceNs = 100, L2Cycles = 0.3 };
        (Complex[] L1, Complex[] L2) stepped = Read(Clean with { Steps = [step] });
        Assert.That(stepped.L1[..36_000], Is.EqualTo(before.L1[..36_000]));
        Assert.That(Misfit(stepped.L1[After..], n => later.L1[After + n]), Is.LessThan(0.002));
        Assert.That(Misfit(stepped.L2[After..], n => later.L2[After + n] * Turn(0.3)), Is.LessThan(0.002));
    }

    [Test]
    public void A_jammer_has_its_power_within_its_sweep()
    {
        var jammer = new Jammer(10, 1e6) { SweepSeconds = 1e-3, StartSeconds = 0.01 };
        Scenario scenario = Clean.Through(frontEnd => frontEnd with { L1 = new Tuner { Jammers = [jammer] } }) with { Satellites = [] };
        Complex[] samples = Read(scenario).L1;
        double noise = samples[..40_000].Average(Power);
        Complex[] spectrum = Spectrum(samples[40_000..]);
        double within = spectrum.Where((_, bin) => Math.Abs(Hz(bin, spectrum.Length, RateHz)) < 0.52e6).Sum(Power);
        Assert.That(within / noise, Is.EqualTo(10 + 1.04 / 3.4).Within(3).Percent);
    }

    /// <summary>
    /// The limits are the best and the worst of seven geodetic stations, for code TEC less levelled TEC: at one epoch, and as means of 5
    /// and 15 minutes. The error is that of weak, near reflections: amplitude × extra path × cos(phase) on each band.
    /// </summary>
    [TestCase(10, 20, 3.9, 10.3, 1.8, 5.2, 1.1, 3.5)]
    [TestCase(20, 40, 2.7, 6.6, 1.2, 2.9, 0.8, 2.0)]
    [TestCase(40, 90, 1.3, 4.0, 0.7, 2.8, 0.6, 1.6)]
    public void A_roof_gives_the_code_errors_of_real_stations(double lowest, double highest, params double[] limits)
    {
        const int StepSeconds = 30;
        var sky = new Sky(new Scenario { Orbits = new OrbitSky(new Site(47, 8, 500)) { MultipathTecu = 3 } });
        double ErrorTecu(SatelliteId satellite, double seconds) => 9.5178 * Enumerable.Range(0, sky.Reflections(satellite))
            .Select(i => sky.Reflection(satellite, i, seconds))
            .Sum(one => one.Amplitude * one.ExtraMetres * (Turn(one.ExtraMetres / 0.24421) - Turn(one.ExtraMetres / 0.19029)).Real);
        double[][] quarters =
        [
            .. from satellite in sky.Satellites
               from quarter in Enumerable.Range(0, 48)
               let elevation = sky.At(satellite, 900 * quarter + 450).ElevationDegrees
               where elevation >= lowest && elevation < highest
               select Enumerable.Range(0, 900 / StepSeconds).Select(i => ErrorTecu(satellite, 900 * quarter + StepSeconds * i)).ToArray(),
        ];
        double RmsOfMeans(int epochs) => Trial.Rms(quarters.SelectMany(one => one.Chunk(epochs)).Select(Enumerable.Average));
        double[] errors = [RmsOfMeans(1), RmsOfMeans(10), RmsOfMeans(30)];
        Assert.That(
            errors.Select((error, i) => error >= limits[2 * i] && error <= limits[2 * i + 1]), Has.All.True, string.Join(", ", errors));
    }

    private static double Power(Complex value) => value.Magnitude * value.Magnitude;

    /// <summary>The RMS difference over the samples' RMS.</summary>
    private static double Misfit(Complex[] samples, Func<int, Complex> expected) =>
        Math.Sqrt(samples.Select((sample, n) => Power(sample - expected(n))).Sum() / samples.Sum(Power));
}
