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
            string type = random.GetItems(["ci8", "cu8", "ci16_le", "cu16_le"], 1)[0];
            Unpacker unpacker = SampleFormat.Parse(type).Channel(0, 1, negateQ: random.Next(2) == 0);
            var correlator = new LagCorrelator(16 * random.Next(1, 12), 32, 8, (VectorWidth)bits);
            int skip = random.Next(4), length = correlator.Second.Reach + skip;
            var bytes = new byte[length * unpacker.FrameBytes];
            random.NextBytes(bytes);
            PlaneBuffer floats = new(length), widened = new(length), expected = new(32, 8), actual = new(32, 8), other = new(32, 8);
            unpacker.Unpack(bytes, floats.All.Re, floats.All.Im);
            var integers = new SampleSpan(bytes, unpacker.Integers!);
            integers.AsFloats(widened.All);
            Assert.That(widened.Values().SequenceEqual(floats.Values()), Is.True, type);

            correlator.First.Tune(new Oscillator(0.3, random.Next(2) * 0.0123), new(1.25, -2.5), 0.01);
            correlator.Second.Tune(new Oscillator(0.1, random.Next(2) * -0.4), new(-3, 0.75), 0.02);
            correlator.Correlate(floats.All, floats.All.Slice(skip), expected, other);
            correlator.Correlate(integers, integers.Slice(skip), actual, other);
            Assert.That(Enumerable.Range(0, 8).All(lag => actual.Values(lag).SequenceEqual(expected.Values(lag))), Is.True, type);
        },
        count: 60);

    [Test]
    public void The_lanes_see_a_pulse_or_a_NaN_wherever_it_lies([ValueSource(nameof(Widths))] int bits) => Gen.Int.Check(
        seed =>
        {
            var random = new Random(seed);
            var lanes = new DumpLanes(16 * random.Next(2, 20), 16, 32);
            PlaneBuffer noise = Signals.Noise(lanes.Reach, seed), narrow = new(32 * lanes.DumpLength / 4);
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
