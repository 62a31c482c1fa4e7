using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Samples.Unpacking;
using CsCheck;

namespace CodelessSdr.Tests.Dsp;

/// <summary>
/// The kernels that take stored integers, against the same kernels on the floats that the general unpacker makes of them.
/// </summary>
public class IntegerSampleTests
{
    private static IEnumerable<int> Widths => VectorWidths.Supported.Select(supported => (int)supported);

    [Test]
    public void Integers_give_the_products_of_their_floats([ValueSource(nameof(Widths))] int bits) => Gen.Int.Check(
        seed =>
        {
            var random = new Random(seed);
            string type = random.GetItems(["ci8", "ci8", "cu8", "ci16_le", "cu16_le"], 1)[0];
            Unpacker unpacker = SampleFormat.Parse(type).Channel(0, 1, negateQ: random.Next(2) == 0);
            (int dumpLength, int lags, int skip) = (16 * random.Next(1, 12), 4 * random.Next(1, 10), random.Next(4));
            var correlator = new LagCorrelator(dumpLength, 32, lags, (VectorWidth)bits);
            var bytes = new byte[(correlator.Second.Reach + skip) * unpacker.FrameBytes];
            random.NextBytes(bytes);
            PlaneBuffer floats = new(correlator.Second.Reach + skip), widened = new(floats.Length);
            unpacker.Unpack(bytes, floats.All.Re, floats.All.Im);
            var integers = new SampleSpan(bytes, unpacker.Integers!);
            integers.AsFloats(widened.All);
            Assert.That(widened.Values().SequenceEqual(floats.Values()), Is.True, type);

            // A step too small to turn anything still takes the samples through the mixer.
            double step = random.Next(3) == 0 ? 0.0123 : 0, gain = 1.0 / (1 << (unpacker.Coding.Bits - 1));
            Complex[] Results(SampleSpan samples, double stepCycles)
            {
                PlaneBuffer sum = new(32, lags), difference = new(32, lags), narrow = new(32 * dumpLength / 4);
                correlator.First.Tune(new Oscillator(0.3, stepCycles), new(31.25, -2.7), gain);
                correlator.Second.Tune(new Oscillator(0.1, -stepCycles), new(-3, 40.3), 2 * gain);
                correlator.Correlate(samples, samples.Slice(skip), sum, difference, seed % 2 == 0 ? narrow[0] : default);
                return [.. Enumerable.Range(0, lags).SelectMany(lag => sum.Values(lag).Concat(difference.Values(lag))),
                    .. narrow.Values(0)];
            }

            Complex[] fromIntegers = Results(integers, step);
            Assert.That(fromIntegers.SequenceEqual(Results(floats.All, step)), Is.True, type);
            Assert.That(TestSignals.Distance(fromIntegers, Results(floats.All, step + 1e-20)), Is.LessThan(1e-3), type);
        },
        count: 60);

    [Test]
    public void Pairs_of_bytes_show_a_pulse_over_their_DC([ValueSource(nameof(Widths))] int bits)
    {
        var correlator = new LagCorrelator(128, 16, 8, (VectorWidth)bits);
        byte[] bytes = new Random(1).GetItems<byte>([1, 3, 5, 7], 2 * correlator.Second.Reach);
        IntegerLayout mirrored = SampleFormat.Parse("ci8").Channel(0, 1, negateQ: true).Integers!;
        bool IsSteady()
        {
            correlator.First.Tune(default, new(4, -4), 0.3);
            correlator.Correlate(new SampleSpan(bytes, mirrored), new SampleSpan(bytes, mirrored), new(16, 8), new(16, 8));
            return PulseBlanker.IsSteady(correlator.First, 10);
        }

        Assert.That(IsSteady(), Is.True);
        bytes[1001] = 60;
        Assert.That(IsSteady(), Is.False);
    }

    [Test]
    public void The_lanes_see_a_pulse_or_a_NaN_wherever_it_lies([ValueSource(nameof(Widths))] int bits) => Gen.Int.Check(
        seed =>
        {
            var random = new Random(seed);
            var lanes = new DumpLanes(16 * random.Next(2, 20), 16, 32);
            PlaneBuffer noise = TestSignals.Noise(lanes.Reach, seed), narrow = new(32 * lanes.DumpLength / 4);
            bool IsSteady()
            {
                TriangleDecimator.Decimate(lanes, noise.All, narrow.All, (VectorWidth)bits);
                return PulseBlanker.IsSteady(lanes, 2.0 / 3);
            }

            Assert.That(IsSteady(), Is.True);
            noise.All.Im[random.GetItems([0, lanes.Reach - 1, random.Next(lanes.Reach)], 1)[0]] = random.Next(2) == 0 ? 20 : float.NaN;
            Assert.That(IsSteady(), Is.False);
        },
        count: 60);

    [Test]
    public void A_fill_of_the_shortest_length_is_seen_wherever_it_lies()
    {
        IntegerLayout layout = SampleFormat.Parse("ci8").Channel(0, 1).Integers!;
        byte[] noise = new Random(1).GetItems<byte>([1, 3, 255, 253], 4000);
        Assert.That(PulseBlanker.MayHoldFill(new SampleSpan(noise, layout)), Is.False);
        for (int start = 0; start <= noise.Length / 2 - PulseBlanker.ShortestFill; start++)
        {
            byte[] filled = [.. noise];
            filled.AsSpan(2 * start, 2 * PulseBlanker.ShortestFill).Fill(3);
            Assert.That(PulseBlanker.MayHoldFill(new SampleSpan(filled, layout)), Is.True, $"at {start}");
        }
    }
}
