using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Radio;

/// <summary>The table at the top of docs/radios.md. Pocket SDR's 8 MS/s of real samples are 4 MS/s of complex ones.</summary>
[Explicit]
[Category("Long")]
public class SetUpPrecisionTests
{
    [TestCase(2.4e6, 8, 0.032, 66, 0.002, 8)]
    [TestCase(4e6, 2, 0.024, 32, 0.002, 9)]
    [TestCase(25e6, 16, 0.008, 3.4, 0.002, 9)]
    public void Each_set_up_has_the_stated_precision(double rateHz, int bits, double phase, double code, double l2cPhase, double l2cCode)
    {
        using var source = new SampleSimulator(ScenarioFile.Parse(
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
            "set-up"));
        Epoch[] epochs = [.. new CodelessReceiver(source).Run().TakeLast(5)];
        (TecRow[] p, L2cRow[] l2c) = ([.. epochs.SelectMany(epoch => epoch.Rows)], [.. epochs.SelectMany(epoch => epoch.L2cRows)]);
        double[] sigmas =
        [
            p.Average(row => row.TecPhaseSigma), p.Average(row => row.DelaySigmaNs) * SignalPair.P1P2.TecuPerNs,
            l2c.Average(row => row.TecPhaseSigma), l2c.Average(row => row.DelaySigmaNs) * SignalPair.CaL2c.TecuPerNs,
        ];
        TestContext.Progress.WriteLine($"{rateHz}: {string.Join(' ', sigmas.Select(sigma => $"{sigma:G3}"))}");
        Assert.That(sigmas, Is.EqualTo(new[] { phase, code, l2cPhase, l2cCode }).Within(15).Percent);
    }
}
