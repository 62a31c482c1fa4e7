using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Tracking.Codeless;

[Parallelizable(ParallelScope.Children)]
public class PrecisionTests
{
    /// <summary>
    /// A 2 Hz bandwidth is a mean over 0.25 s. The paper gives 0.02 ns, 0.16 ns and 0.12 TECU, so the limits are where those round up.
    /// With 640 epochs each RMS is good to 3%.
    /// </summary>
    [Test]
    public void The_papers_Table_1_is_reproduced()
    {
        Trial trial = Trial.Sampled(Skies.Of(8, Skies.Table1, 20), Trial.Codeless with { IntervalSeconds = 0.25 });
        static double Error(double measuredNs, double seconds, double hz) => Math.IEEERemainder(measuredNs - seconds * 1e9, 1e9 / hz);
        static double Shift(Scored row) => 40.308e16 * row.Truth.Tecu / (299_792_458.0 * 1575.42e6 * 1227.6e6);

        double t1 = Trial.Rms(trial.Rows.Select(row => Error(row.Row.T1Ns, row.Truth.DelaySeconds - Shift(row), 2803.02e6)));
        double t2 = Trial.Rms(trial.Rows.Select(row => Error(row.Row.T2Ns, row.Truth.DelaySeconds + Shift(row), 347.82e6)));
        double tec = Trial.Rms(
            trial.Tracks.SelectMany(track => track.Select(row => row.PhaseError - track.Average(other => other.PhaseError))));
        TestContext.Out.WriteLine($"{trial.Rows.Count} epochs: t1 {t1:F4} ns, t2 {t2:F4} ns, TEC {tec:F4} TECU, "
            + $"C/N0 {trial.Rows.Average(row => row.Row.Cn0DbHz):F1} dB-Hz");
        Assert.Multiple(() =>
        {
            Assert.That(trial.Rows, Has.Count.GreaterThan(0.95 * 8 * 80));
            Assert.That(t1, Is.LessThan(0.025));
            Assert.That(t2, Is.LessThan(0.165));
            Assert.That(tec, Is.LessThan(0.125));
            Assert.That(trial.Rows.Average(row => row.Row.Cn0DbHz), Is.EqualTo(13.1).Within(0.6));
        });
    }

    /// <summary>At 90 dB-Hz noise is a few picoseconds at most, so what is left is bias. The delays step through one sample.</summary>
    [TestCase(24e6, 0.0015)]
    [TestCase(10e6, 0.008)]
    [TestCase(4e6, 0.11)]
    public void The_delay_has_no_bias_between_lags(double rateHz, double mostNs)
    {
        double[] errors =
        [
            .. Enumerable.Range(0, 7).Select(step => Trial.Fast(Skies.Of(1, new Strengths(90, 90), 3, rateHz)
                .Through(radio => radio with { L2DelayNs = -20 + step * 1e9 / rateHz / 7, BandwidthHz = 0.75 * rateHz })))
                .Select(trial => trial.Rows.Average(row => row.Row.TecCode - row.BiasedTecu) * 0.350465),
        ];
        TestContext.Out.WriteLine(string.Join(" ", errors.Select(error => $"{error:F4}")));
        Assert.That(errors.Select(Math.Abs), Is.All.LessThan(mostNs));
    }

    [TestCase(0, -100)]
    [TestCase(400, 100)]
    public void The_window_covers_400_TECU_and_100_ns_either_way(double tecu, double hardwareNs)
    {
        Trial trial = Trial.Sampled(Skies.Of(1, Skies.Bench, 1.05).Each(satellite => satellite with { Tecu = tecu, TecuPerSecond = 0 })
            .Through(radio => radio with { L2DelayNs = hardwareNs }));
        Assert.That(trial.Rows.Single().Row.DelayNs, Is.EqualTo(tecu * 0.350465 + hardwareNs).Within(0.15));
    }

    [TestCase(2e6)]
    [TestCase(4.092e6)]
    [TestCase(12.5e6)]
    [TestCase(50e6)]
    public void Any_rate_and_offset_gives_TEC_within_its_sigma(double rateHz)
    {
        Scenario scenario = Skies.Of(2, new Strengths(58, 56), 2.05, rateHz)
            .Through(radio => radio with
            {
                L1 = new Tuner { OffsetHz = 0.03 * rateHz, Dc = (0.3, -0.2) },
                L2 = new Tuner { OffsetHz = -0.02 * rateHz, Dc = (0.1, 0.4) }
            });
        Trial trial = Trial.Sampled(scenario);
        Assert.That(trial.Rows, Has.Count.EqualTo(4));
        Assert.That(trial.Rows.Select(row => Math.Abs(row.Surprise)), Is.All.LessThan(4));
        Assert.That(trial.Rows.Select(row => row.Row.DopplerL1Hz - row.Truth.DopplerL1Hz), Is.All.EqualTo(0).Within(0.1));
    }

    [Test]
    public void Fourteen_satellites_are_tracked_at_once_with_honest_sigmas()
    {
        Trial trial = Trial.Fast(Skies.Of(14, Skies.Table1, 120.1));
        Assert.Multiple(() =>
        {
            Assert.That(trial.Tracks.Count(), Is.EqualTo(14));
            Assert.That(trial.Rows, Has.Count.GreaterThan(14 * 118));
            Assert.That(Trial.Rms(trial.PhaseSurprises), Is.EqualTo(1).Within(0.08));
            Assert.That(Trial.Rms(trial.Rows.Select(row => row.DelaySurprise)), Is.EqualTo(1).Within(0.08));

            // The bounds in one second at this power are 0.052 TECU and 6.8 ns.
            Assert.That(trial.Rows.Average(row => row.Row.TecPhaseSigma), Is.EqualTo(0.052).Within(10).Percent);
            Assert.That(trial.Rows.Average(row => row.Row.DelaySigmaNs), Is.EqualTo(6.8).Within(10).Percent);
        });
    }

    [Test]
    public void A_long_interval_gives_the_zero_crossings_at_its_middle()
    {
        Trial trial = Trial.Fast(Skies.Of(3, Skies.Strong, 90.1), Trial.Codeless with { IntervalSeconds = 30 });
        Assert.That(trial.Rows.Select(row => row.Row.TimeSeconds).Distinct(), Is.EqualTo(new[] { 15.0, 45, 75 }));
        Assert.That(
            trial.Rows.Select(row => Math.IEEERemainder(
                row.Row.T1Ns * 1e-9 - row.Truth.DelaySeconds + row.Truth.Tecu * Signal.ToneSecondsPerTecu / 2, 1 / Signal.SumHz)),
            Is.All.EqualTo(0).Within(0.03e-9));
    }

    [Test]
    public void A_tone_20_dB_over_the_noise_costs_under_a_tenth_of_a_decibel()
    {
        const double RateHz = 12e6;
        Scenario clean = Skies.Of(1, new Strengths(58, 56), 2.05, RateHz).Through(radio => radio with { Bits = 16 });
        double spurDbHz = 20 + 10 * Math.Log10(0.85 * RateHz);
        Trial jammed = Trial.Sampled(clean.Through(radio => radio with
        {
            L1 = new Tuner { Spurs = [new Spur(1.2345e6, spurDbHz)] },
            L2 = new Tuner { Spurs = [new Spur(-0.3e6, spurDbHz)] },
        }));
        double loss = Trial.Sampled(clean).Rows.Average(row => row.Row.Cn0DbHz) - jammed.Rows.Average(row => row.Row.Cn0DbHz);
        TestContext.Out.WriteLine($"loss {loss:F2} dB");
        Assert.That(loss, Is.LessThan(0.1));
        Assert.That(jammed.Warnings, Has.One.Contains("L1 has narrow-band interference +1234.5 kHz").And.One.Contains("L2 has"));
    }
}
