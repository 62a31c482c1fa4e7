using System.Globalization;
using CodelessSdr.Dsp;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Monitoring;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using MathNet.Numerics.Distributions;

namespace CodelessSdr.Tests.Monitoring;

[Parallelizable(ParallelScope.Children)]
public class ScintillationTests
{
    private const double FrameSeconds = 0.0114, L2PerL1 = 120.0 / 154;

    /// <summary>A TECU is 5.372 rad on L1, and a sine wave's RMS is its amplitude over √2.</summary>
    private const double WaveTecu = 0.06, WaveRadians = 0.228;

    private static readonly SatelliteId First = SatelliteId.Gps(1);

    [Test]
    public void The_quiet_satellites_take_a_TCXO_out_of_sigma_phi()
    {
        TecRow[] rows = LastRows(Tcxo().Each(one => one.Prn == 5 ? one with { WaveTecu = WaveTecu, WaveSeconds = 2.1 } : one));
        Assert.That(rows.Single(row => row.Prn == 5).L1Scintillation!.SigmaPhiRadians, Is.EqualTo(WaveRadians).Within(0.005));
        Assert.That(rows.Where(row => row.Prn != 5).Select(row => row.L1Scintillation!.SigmaPhiRadians), Has.Exactly(5).LessThan(0.02));
        Assert.That(rows.Select(row => row.SigmaPhiRadians), Is.All.GreaterThan(1));
    }

    [TestCase("each its own")]
    [TestCase("all alike")]
    [TestCase("all but two")]
    public void With_too_few_quiet_satellites_sigma_phi_is_empty(string disturbed)
    {
        Scenario scenario = Tcxo().Each(one => disturbed == "all but two" && one.Prn < 7
            ? one
            : one with { WaveTecu = WaveTecu, WaveSeconds = disturbed == "all alike" ? 2.1 : 2 + one.Prn / 10.0 });
        Assert.That(LastRows(scenario).Select(row => row.L1Scintillation!.SigmaPhiRadians), Has.Exactly(6).Null);
    }

    [Test]
    public void Fading_satellites_do_not_serve_as_the_clock() => Assert.That(
        LastRows(Tcxo() with { Scintillations = [new Scintillation(S4: 0.4)] }).Select(row => row.L1Scintillation!.SigmaPhiRadians),
        Has.Exactly(6).Null);

    [Test]
    public void L2C_has_its_own_indices_and_the_clock_scaled_to_its_carrier()
    {
        ScintillationMonitor monitor = Feed(seconds => 0.3 * Math.Sin(3 * seconds), seconds => 1 + 0.7 * Math.Sin(2 * seconds));
        foreach ((OpenSignal signal, double scale) in new[] { (CaCode.Description, 1), (L2cCode.Description, 1 / L2PerL1) })
        {
            Assert.That(monitor.Indices(First, signal)!.SigmaPhiRadians, Is.EqualTo(0.3 * scale / Math.Sqrt(2)).Within(0.005));
            Assert.That(monitor.Indices(First, signal)!.S4, Is.EqualTo(0.495).Within(0.01));
            Assert.That(monitor.Indices(SatelliteId.Gps(2), signal),
                Has.Property("SigmaPhiRadians").LessThan(0.03).And.Property("SpectralSlope").Null);
        }
    }

    /// <summary>Tones every 1/60 Hz with the power of a two-sided spectrum T f^−p, and seeded random phases.</summary>
    [TestCase(2.0, 1e-3)]
    [TestCase(3.0, 2e-3)]
    public void The_phase_spectrum_gives_p_and_T(double slope, double strength)
    {
        var random = new Random(1);
        (double Hz, double Amplitude, double Phase)[] tones =
        [
            .. Enumerable.Range(3, 480).Select(k => k / 60.0)
                .Select(hz => (hz, 2 * Math.Sqrt(strength * Math.Pow(hz, -slope) / 60), Math.Tau * random.NextDouble())),
        ];
        ScintillationIndices indices =
            Feed(seconds => tones.Sum(tone => tone.Amplitude * Math.Sin(Math.Tau * tone.Hz * seconds + tone.Phase)), _ => 1)
            .Indices(First, CaCode.Description)!;
        Assert.That(indices.SpectralSlope, Is.EqualTo(slope).Within(0.2));
        Assert.That(indices.SpectralStrength, Is.EqualTo(strength).Within(20).Percent);
    }

    [Test]
    [SetCulture("de-DE")]
    public void An_ISMR_row_has_its_62_columns_in_their_places()
    {
        Scenario scenario =
            Tcxo().Each(one => one.Prn == 3 ? one with { WaveTecu = WaveTecu, WaveSeconds = 2.5, TecuPerSecond = 0.1 } : one);
        var writer = new IsmrWriter();
        double[][] rows =
        [
            .. string.Concat(Trial.Fast(scenario, new ReceiverOptions()).Epochs.Select(writer.Record)).Split('\n')[..^1]
                .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).Prepend(0).ToArray()),
        ];
        Assert.That(rows, Has.All.Length.EqualTo(1 + 62));
        Assert.That(rows.Select(row => (row[1], row[2])).Distinct(),
            Is.EqualTo(new[] { (2313, 475_200), (2313, 475_260), (2313, 475_320) }));
        double[] last = rows.Last(row => row[3] == 3);
        Assert.That(last[7], Is.EqualTo(50).Within(0.1));
        Assert.That(last[8..10], Is.All.EqualTo(Math.Sqrt(100 / 1e5)).Within(0.003));
        Assert.That(last[10], Is.InRange(0.1, 0.18));
        Assert.That(last[11..15], Is.All.EqualTo(WaveRadians).Within(0.015));

        // Code less carrier is twice the ionosphere's 0.162 m per TECU, and 9 TECU have come by the middle of this minute.
        Assert.That(last[15], Is.EqualTo(2 * 0.162 * 9).Within(1.5));
        Assert.That(new[] { last[17], last[19], last[21], last[23] }, Is.EqualTo(new[] { 17.5, 19, 20.5, 22 }).Within(0.5));
        Assert.That(new[] { last[18], last[20], last[22], last[24] }, Is.All.EqualTo(1.5).Within(0.06));
        Assert.That(new[] { last[25], last[27] }, Is.All.EqualTo(121).Within(2));
        Assert.That(last[32], Is.EqualTo(47).Within(0.5));
        Assert.That(last[33], Is.EqualTo(last[34]).Within(0.005));
        Assert.That(last[39], Is.EqualTo(WaveRadians / L2PerL1).Within(0.01));
        Assert.That(last[46..60].Append(last[62]), Is.All.NaN);
    }

    [Test]
    public void High_rate_samples_lie_on_a_50_Hz_grid_and_follow_the_carrier()
    {
        Scenario scenario = Skies.Of(2, new Strengths(50, 49, 60), 5);
        string[][] rows =
        [
            .. Trial.Fast(scenario, new ReceiverOptions { HighRate = true }).Epochs.SelectMany(HighRateCsv.Rows)
                .Select(line => line.Split(',')).Where(cells => cells[2] == "G05" && cells[3] == "L1CA"),
        ];
        double[] times = [.. rows.Select(cells => double.Parse(cells[0], CultureInfo.InvariantCulture))];
        Assert.That(times.Zip(times.Skip(1), (a, b) => b - a), Has.Exactly(times.Length - 1).EqualTo(0.02).Within(1e-9));
        Assert.That(times, Has.Length.GreaterThan(240));
        var sky = new Sky(scenario);
        double[] errors =
        [
            .. rows.Zip(times, (cells, time) =>
                double.Parse(cells[6], CultureInfo.InvariantCulture) + sky.At(SatelliteId.Gps(5), time).CarrierCycles(Band.L1)),
        ];
        Assert.That(errors.Max() - errors.Min(), Is.LessThan(0.005));
    }

    private static Scenario Tcxo() =>
        Skies.Of(6, new Strengths(52, 52, 50, 47), 126) with { Clock = Skies.Tcxo, Start = GpsTime.FromWeek(2313, 475_199) };

    private static TecRow[] LastRows(Scenario scenario) =>
        [.. Trial.Fast(scenario, new ReceiverOptions { Mode = ReceiverMode.Aided }).Epochs[^2].Rows];

    /// <summary>Both signals of four satellites at 50 dB-Hz on a wandering clock. The first has a given L1 phase and intensity.</summary>
    private static ScintillationMonitor Feed(Func<double, double> radians, Func<double, double> intensity)
    {
        const double Cn0Hz = 1e5;
        var monitor = new ScintillationMonitor(new PhaseSampling(FrameSeconds));
        var noise = new Normal(0, 1, new Random(1));
        (double clock, int bits) = (0, 0);
        for (int frame = 0; frame * FrameSeconds < 121; frame++)
        {
            double seconds = frame * FrameSeconds, ionosphere = radians(seconds);
            bool bit = seconds > bits * 0.02;
            (clock, bits) = (clock + 0.03 * noise.Sample(), bits + (bit ? 1 : 0));
            foreach (SatelliteId satellite in CaCode.Satellites.Take(4))
            {
                foreach ((OpenSignal signal, double scale) in new[] { (CaCode.Description, 1), (L2cCode.Description, L2PerL1) })
                {
                    double hz = scale * (700 * satellite.Number - 0.6 * seconds);
                    double cycles = scale * (clock + seconds * (700 * satellite.Number - 0.3 * seconds))
                        + ((satellite == First ? ionosphere / scale : 0) + noise.Sample() / Math.Sqrt(2 * FrameSeconds * Cn0Hz)) / Math.Tau;
                    monitor.Add(new CarrierSample(satellite, signal, 1, new NcoState(cycles, hz), Cn0Hz, double.NaN));
                    if (bit || signal == L2cCode.Description)
                    {
                        monitor.AddIntensity(satellite, signal, satellite == First ? intensity(seconds) : 1);
                    }
                }
            }

            monitor.EndFrame(seconds, null);
        }

        return monitor;
    }
}
