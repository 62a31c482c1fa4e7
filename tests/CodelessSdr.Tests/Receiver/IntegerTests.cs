using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace CodelessSdr.Tests.Receiver;

[Parallelizable(ParallelScope.Children)]
public class IntegerTests
{
    private const double T1Ns = 1e9 / 2803.02e6, T2Ns = 1e9 / 347.82e6, T0Ns = 1e9 / 20.46e6;

    [Test]
    public void Exact_floats_give_back_their_integers() => Gen.Select(Gen.Long[-2000, 2000], Gen.Long[-16, 16]).Check(
        (m1, m2) =>
        {
            double first = m1 * T1Ns * 1e-9, second = m2 * T2Ns * 1e-9;
            Integers found = IntegerResolver.Resolve(
                new FloatAmbiguities(second - first, 0.02e-9, -0.01563 * first + 1.01563 * second, 0.1e-9));
            return found is { Trusted: true, ChiSquare: < 0.1 } && (found.M1, found.M2) == (m1, m2);
        },
        count: 1000);

    [Test]
    public void The_computed_chance_of_failure_is_the_observed_one()
    {
        var random = new Random(3);
        Integers[] trials = [.. Enumerable.Range(0, 20_000).Select(_ =>
            IntegerResolver.Resolve(
                new FloatAmbiguities(Normal.Sample(random, 0, 0.1e-9), 0.1e-9, Normal.Sample(random, 0, 0.7e-9), 0.7e-9)))];
        Assert.That(trials.Count(found => (found.M1, found.M2) != (0, 0)) / 20_000.0, Is.EqualTo(trials[0].FailureChance).Within(0.01));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void Fixes_are_right_in_a_quick_set_of_trials() => RunTrials(300, 23);

    [Test, Explicit, Category("Long")]
    public void Fixes_are_right_in_10000_trials() => RunTrials(10_000, 10);

    /// <summary>
    /// A retune turns each band's phase at random. The chip clock sees t2 to 0.03 ns of its 2.9, and so shows all but some 10%.
    /// </summary>
    [Test]
    public void Stale_phases_are_caught_and_the_delay_is_still_corrected()
    {
        var random = new Random(5);
        int caught = 0, badFixes = 0;
        for (int seed = 0; seed < 60; seed++)
        {
            (Scenario scenario, Calibration calibration) = Bench(random, seed, 65, 8.1);
            Trial trial = Trial.Fast(
                scenario.Through(radio => radio with
                {
                    L1 = new Tuner { PhaseCycles = random.NextDouble() },
                    L2 = new Tuner { PhaseCycles = random.NextDouble() }
                }),
                Trial.Codeless with { Calibration = calibration });
            Scored last = trial.Rows[^1];
            if (trial.Warnings.Exists(warning => warning.Contains("no longer agree", StringComparison.Ordinal)))
            {
                caught++;
                Assert.That(last.Row.Fix, Is.Null);
                Assert.That(last.Row.Tec, Is.EqualTo(last.Truth.Tecu).Within(4 * last.Row.TecSigma));
            }

            badFixes += last.Row.Fix is not null ? 1 : 0;
            Assert.That(last.Row.Tec, Is.EqualTo(last.Truth.Tecu).Within(0.257 / 2));
        }

        TestContext.Out.WriteLine($"{caught} of 60 caught, {badFixes} fixed");
        Assert.That(caught, Is.GreaterThanOrEqualTo(52));
    }

    [Test]
    public void A_slip_goes_back_to_float_and_the_summary_says_what_a_fix_needs()
    {
        (Scenario scenario, Calibration calibration) = Bench(new Random(1), 1, 55, 62);
        Trial trial = Trial.Fast(scenario with { Fades = [new Fade(25, 32)] }, Trial.Codeless with { Calibration = calibration });
        Assert.That(trial.Tracks.Select(track => (track[0].Row.Fix is null, track[^1].Row.Fix is null)),
            Is.EqualTo(new[] { (true, false), (true, true) }));
        Assert.That(trial.Receiver.Tracks[^1].HeldAtFloat, Does.Match(@"holds back n1: it needs about \d+ s more, or \d+\.\d dB more"));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void A_calibration_from_samples_fixes_another_recording_and_the_CA_code_gives_N()
    {
        static Scenario Signal(double tecu, long seed) => Skies.Of(1, new Strengths(76, 74, 62), 3.05, 16e6, seed)
            .Each(satellite => satellite with { Tecu = tecu, TecuPerSecond = 0, RangeMetres = 21e6 + 1234.5 * seed })
            .Through(radio =>
            radio with { Bits = 16, L2DelayNs = 23.4, L1 = new Tuner { PhaseCycles = 0.3 }, L2 = new Tuner { PhaseCycles = 0.85 } });

        using var reference = new SampleSimulator(Signal(0, 1));
        Calibration calibration = Calibrator.Measure(reference, 0);
        Assert.That(calibration.DelayNs, Is.EqualTo(23.4).Within(4 * calibration.DelaySigmaNs));

        Scored last = Trial.Sampled(Signal(87.6, 2), new ReceiverOptions { Calibration = calibration }).Rows[^1];
        IntegerFix fix = last.Row.Fix!.Value;
        Assert.That(last.Row.Tec, Is.EqualTo(87.6).Within(0.005));
        Assert.That(Math.IEEERemainder(fix.RangeNs - last.Truth.DelaySeconds * 1e9, 1e6), Is.EqualTo(0).Within(0.08));

        // The paper's equation 10, from the row alone, gives TEC modulo the 35.15 TECU of one T0.
        double spreadNs = last.Row.T2Ns + fix.N2 * T2Ns - last.Row.T1Ns - fix.N1 * T1Ns;
        Assert.That(Math.IEEERemainder(spreadNs - 87.6 * 1.390424, T0Ns), Is.EqualTo(0).Within(0.01));
    }

    [TestCase(20e6, 0, "sample rate, 20000000 Hz")]
    [TestCase(24e6, 420e3, "L1 offset, 420000 Hz")]
    public void A_calibration_of_another_rate_or_tuning_is_refused_by_name(double rateHz, double offsetHz, string cause)
    {
        (Scenario scenario, Calibration calibration) = Bench(new Random(1), 1, 60, 1);
        Assert.That(
            () => Trial.Fast(scenario,
                Trial.Codeless with { Calibration = calibration with { Name = "old.json", RateHz = rateHz, L1OffsetHz = offsetHz } }),
            Throws.TypeOf<InputException>().With.Message.StartsWith("old.json").And.Message.Contains(cause));
    }

    [Test]
    [Explicit, Category("Slow")]
    public void A_source_whose_TEC_moves_calibrates_the_delay_only()
    {
        using var source = new SampleSimulator(
            Skies.Of(1, Skies.Bench, 3.05, 16e6).Each(satellite => satellite with { TecuPerSecond = 0.1 }));
        List<string> warnings = [];
        Assert.That(Calibrator.Measure(source, 10, Trial.Codeless with { Warn = warnings.Add }).Phases, Is.Null);
        Assert.That(warnings, Has.One.Contains("not steady"));
    }

    /// <summary>The whole receiver on the fast simulator, with random strength, length, TEC, range and hardware.</summary>
    private static void RunTrials(int count, double weakestDbHz)
    {
        (bool Fixed, bool Wrong, bool Likely, bool EndedFixed)[] trials = [.. Enumerable.Range(0, count).AsParallel().Select(seed =>
        {
            var random = new Random((int)new CounterRng(seed, RandomStream.Noise).Bits(0));
            (Scenario scenario, Calibration calibration) =
                Bench(random, seed, weakestDbHz + (65 - weakestDbHz) * random.NextDouble(), 2.1 + random.Next(30));
            Trial trial = Trial.Fast(scenario, Trial.Codeless with { Calibration = calibration });
            Scored[] fixes = [.. trial.Rows.Where(row => row.Row.Fix is not null)];
            bool wrong = fixes.Any(row => Math.Abs(row.Row.Tec - row.Truth.Tecu) > 0.0075
                || Math.Abs(Math.IEEERemainder(row.Row.Fix!.Value.RangeNs - row.Truth.DelaySeconds * 1e9, T0Ns)) > T1Ns / 4);
            return (fixes.Length > 0, wrong, trial.Receiver.Tracks is [.., { FailureChance: < 1e-3 }],
                trial.Rows is [.., { Row.Fix: not null }]);
        })];
        int fixedTrials = trials.Count(trial => trial.Fixed), wrong = trials.Count(trial => trial.Wrong);
        int likely = trials.Count(trial => trial.Likely), likelyFixed = trials.Count(trial => trial.Likely && trial.EndedFixed);
        TestContext.Out.WriteLine($"{count} trials: {fixedTrials} fixed, {wrong} wrongly; "
            + $"{likelyFixed} of {likely} fixed where the computed probability is over 99.9%");
        Assert.That(fixedTrials, Is.GreaterThan(count / 10));
        Assert.That(wrong, Is.LessThanOrEqualTo(0.001 * fixedTrials));
        Assert.That(likelyFixed, Is.GreaterThanOrEqualTo(0.99 * likely));
    }

    /// <summary>One signal through random hardware, and that hardware's calibration, with errors as large as it states.</summary>
    private static (Scenario, Calibration) Bench(Random random, int seed, double productDbHz, double seconds)
    {
        const double DelaySigmaNs = 0.005, CommonSigmaNs = 0.005;
        double delayNs = 80 * random.NextDouble() - 40, l1 = random.NextDouble(), l2 = random.NextDouble(), each = (productDbHz + 71.9) / 2;
        Scenario scenario = Skies.Of(1, new Strengths(each, each), seconds, seed: seed)
            .Each(satellite => satellite with
            {
                Tecu = 200 * random.NextDouble(),
                RangeMetres = 2e7 + 5e6 * random.NextDouble(),
                DopplerHz = 8000 * random.NextDouble() - 4000
            })
            .Through(radio => radio with { L2DelayNs = delayNs, L1 = new Tuner { PhaseCycles = l1 }, L2 = new Tuner { PhaseCycles = l2 } });
        double common = Normal.Sample(random, 0, CommonSigmaNs);
        return (scenario, new Calibration
        {
            RateHz = 24e6,
            L1OffsetHz = 0,
            L2OffsetHz = 0,
            DelayNs = Normal.Sample(random, delayNs, DelaySigmaNs),
            DelaySigmaNs = DelaySigmaNs,
            Phases = new PhaseOffsets(
                common - (l1 + l2) * 1e9 / Signal.SumHz, common - (l1 - l2) * 1e9 / Signal.DifferenceHz, 1e-5, 1e-4, CommonSigmaNs),
        });
    }
}
