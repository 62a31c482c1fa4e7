using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Formats.Dumps;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Tests.Fpga;

/// <summary>Measures the table of losses in fpga-notes/README.md.</summary>
[Explicit, Category("Long")]
public class WordWidthTests
{
    private const double DopplerHz = 3000;

    private static readonly Lazy<double> FloatSnrDb = new(() =>
    {
        using var source = new SampleSimulator(Sky(FrontEnd.FloatBits));
        return SnrDb(new SampleCorrelator(source));
    });

    // Each band keeps 0.637, 0.8825 and 0.9885 of its signal-to-noise ratio at 1, 2 and 4 bits of white noise (Max, 1960). The product
    // loses twice that in decibels, and the simulator's filter, which leaves the noise a little oversampled, gives some of it back.
    [TestCase(1, 16, 0, 3.92)]
    [TestCase(2, 16, 0, 1.09)]
    [TestCase(4, 16, 0, 0.10)]
    [TestCase(8, 16, 4, 0.00)]
    [TestCase(1, 8, 0, 3.92)]
    [TestCase(2, 8, 2, 1.09)]
    [TestCase(4, 8, 5, 0.10)]
    [TestCase(8, 8, 11, 0.00)]
    public void With_the_right_shift_only_the_converter_loses(int sampleBits, int wordBits, int shift, double whiteNoiseLossDb) =>
        Assert.That(LossDb(sampleBits, wordBits, shift), Is.InRange(0.75 * whiteNoiseLossDb - 0.1, whiteNoiseLossDb + 0.1));

    [TestCase(0)]
    [TestCase(5)]
    [TestCase(6)]
    [TestCase(7)]
    public void A_shift_that_is_far_out_costs_under_a_decibel_more(int shift) => Assert.That(LossDb(2, 8, shift), Is.InRange(0.7, 2.09));

    private static double LossDb(int sampleBits, int wordBits, int shift)
    {
        byte[] bytes = Hardware.Record(Sky(sampleBits), new DumpHeader(24e6, -8, 20, 256, shift, wordBits));
        using var file = new DumpFile(new MemoryStream(bytes), "dumps", TestContext.Out.WriteLine);
        double loss = FloatSnrDb.Value - SnrDb(file);
        TestContext.Out.WriteLine($"{sampleBits}-bit samples, {wordBits}-bit words, shift {shift}: {loss:F2} dB lost");
        return loss;
    }

    private static Scenario Sky(int bits) => new()
    {
        Seconds = 4,
        FrontEnd = new FrontEnd { Bits = bits },
        Satellites = [new ListedSatellite(1) { DopplerHz = DopplerHz, Cn0DbHz = new Strengths(56, 56) }],
    };

    /// <summary>The sum tone's power at its known frequency and delay, over that of the 128 frequencies beside it.</summary>
    private static double SnrDb(IFrameSource source)
    {
        const int Neighbours = 64;
        FrameLayout layout = source.Configure(new FrameRequest(LagWindow.Around(source.Info.RateHz, 0)));
        double[] weights = layout.Lags.Weights(layout.Lags.Shape.Peak, 0);
        var lags = new Complex[weights.Length];
        (Complex signal, double noise, int frames) = (0, 0, 0);
        foreach (Frame frame in source.Frames(CancellationToken.None))
        {
            for (int bin = -Neighbours; bin <= Neighbours; bin++)
            {
                double hz = DopplerHz * Signal.SumHz / Signal.L1Hz + bin / layout.FrameSeconds;
                frame.Products.Integrate(Tone.Sum, Line.Centre, new NcoState(hz * frame.Seconds, hz), lags);
                Complex weighted = lags.Zip(weights, (value, weight) => value * weight).Aggregate(Complex.Add);
                (signal, noise) = bin == 0 ? (signal + weighted, noise) : (signal, noise + weighted.Magnitude * weighted.Magnitude);
            }

            frames++;
            frame.Dispose();
        }

        return 10 * Math.Log10(Math.Pow(signal.Magnitude / frames, 2) / (noise / (2 * Neighbours * frames)));
    }
}
