using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Radio;

/// <summary>The table at the top of docs/radios.md. Pocket SDR's 8 MS/s of real samples are 4 MS/s of complex ones.</summary>
[Explicit]
[Category("Slow")]
[Parallelizable(ParallelScope.Children)]
public class SetUpPrecisionTests
{
    [TestCase(2.4e6, 8, 0.032, 66, 0.002, 8)]
    [TestCase(4e6, 2, 0.024, 32, 0.002, 6.3)]
    [TestCase(25e6, 16, 0.008, 3.4, 0.002, 3)]
    public void Each_set_up_has_the_stated_precision(double rateHz, int bits, double phase, double code, double l2cPhase, double l2cCode)
    {
        Scenario scenario = ScenarioFile.Parse(
            $"""
            seconds = 25
            front_end.rate_hz = {rateHz}
            front_end.bits = {bits}
            [[satellite]]
            prn = 7
            doppler_hz = 1234
            tecu = 30
            ca_dbhz = 47
            l2c_dbhz = 44
            """,
            "set-up");
        Trial trial = Trial.Sampled(scenario, Trial.Auto);
        AssertPrecision(trial.Rows, phase, code);
        AssertPrecision(trial.L2cRows, l2cPhase, l2cCode);
    }

    private static void AssertPrecision(List<Scored> rows, double phaseTecu, double codeTecu)
    {
        // The stated sigmas are those of the last rows, when the loops have narrowed.
        double phaseSigma = rows.TakeLast(5).Average(row => row.Row.TecPhaseSigma);
        double codeSigma = rows.TakeLast(5).Average(row => row.Row.DelaySigmaNs) * SignalPair.P1P2.TecuPerNs;
        double phaseRatio = Trial.Rms(Trial.PhaseSurprisesOf(rows));
        double codeRatio = Trial.Rms(rows.Select(row => row.DelaySurprise));
        TestContext.Out.WriteLine(
            $"{rows.Count} rows: sigmas {phaseSigma:G3} and {codeSigma:G3} TECU, errors {phaseRatio:F2} and {codeRatio:F2} of those");
        Assert.That(rows, Has.Count.AtLeast(20));
        Assert.That(new[] { phaseSigma, codeSigma }, Is.EqualTo(new[] { phaseTecu, codeTecu }).Within(15).Percent);

        // The RMS of n errors against the truth has a relative sigma of 1 / √(2n), and three of those are allowed.
        Assert.That(new[] { phaseRatio, codeRatio }, Is.All.EqualTo(1).Within(3 / Math.Sqrt(2 * rows.Count)));
    }
}
