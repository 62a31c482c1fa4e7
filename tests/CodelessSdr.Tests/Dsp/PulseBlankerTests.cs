using System.Numerics;
using CodelessSdr.Dsp;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace CodelessSdr.Tests.Dsp;

public class PulseBlankerTests
{
    private const int Length = 49_232;

    private static readonly float[] Gaussian = [.. Normal.Samples(new Random(1), 0, 1).Take(1 << 21).Select(value => (float)value)];

    /// <summary>Bursts of every kind, from one sample to four fifths of a frame, anywhere in it, on noise of 20 rms with some DC.</summary>
    [Test]
    public void A_burst_is_blanked_and_nothing_else() => Gen.Int.Check(
        seed =>
        {
            var random = new Random(seed);
            Planes samples = Noise(random.Next(1 << 19), 1, value => 20 * value + 7).All;
            int count = (int)Math.Pow(0.8 * Length, random.NextDouble());
            int start = random.GetItems([0, Length - count, random.Next(Length - count)], 1)[0], kind = random.Next(6);
            float fill = new[] { float.NaN, float.NegativeInfinity, float.MaxValue, -32768, 32767, 0 }[kind];
            for (int n = start; n < start + count; n++)
            {
                (samples.Re[n], samples.Im[n]) = kind == 5 ? (random.GetItems([-900, 900], 1)[0], random.Next(-900, 900)) : (fill, fill);
            }

            float[] before = samples.Re.ToArray();
            Condition condition = new Conditioner().Examine(samples, ..);
            Assert.That(condition.Blanked, Is.InRange(count, count + 1));
            Assert.That(condition.Gain, Is.EqualTo(1 / Math.Sqrt(800)).Within(3).Percent);
            Assert.That(samples.Re.Slice(start, count).ToArray().Max(value => Math.Abs(value - 7)), Is.LessThan(4));
            Assert.That(samples.Re.ToArray().Zip(before).Count(pair => pair.First != pair.Second), Is.EqualTo(condition.Blanked));
        },
        count: 200);

    /// <summary>Two bits at full scale are only 4 dB over the noise, and zeros are under it.</summary>
    [TestCase(-3)]
    [TestCase(0)]
    public void A_fill_is_found_by_its_constancy(float fill)
    {
        Planes samples = Noise(0, 1, value => Math.Clamp(2 * MathF.Floor(value) + 1, -3, 3)).All;
        samples.Re.Slice(1001, 553).Fill(fill);
        samples.Im.Slice(1001, 553).Fill(fill);
        Assert.That(new Conditioner().Examine(samples, ..).Blanked, Is.InRange(553, 556));
    }

    /// <summary>The filter is a moving sum, so that the noise fills from all of the band to a sixteenth of it.</summary>
    [Test]
    public void Noise_is_left_alone([Values(1, 4, 16)] int filterLength, [Values] bool oneBit)
    {
        var conditioner = new Conditioner();
        Assert.That(
            Enumerable.Range(0, 20).Sum(n =>
                conditioner.Examine(Noise(2 * n * Length, filterLength, value => oneBit ? Math.Sign(value) : value).All, ..).Blanked),
            Is.Zero);
    }

    [Test]
    public void Two_strong_tones_that_beat_are_left_to_the_notch()
    {
        Planes samples = Noise(0, 1, value => value).All;
        for (int n = 0; n < Length; n++)
        {
            Complex tones = 100 * (Oscillator.Phasor(0.1 * n) + Oscillator.Phasor(0.1004 * n));
            (samples.Re[n], samples.Im[n]) = (samples.Re[n] + (float)tones.Real, samples.Im[n] + (float)tones.Imaginary);
        }

        Assert.That(PulseBlanker.Blank(samples).All, Is.Zero);
    }

    private static PlaneBuffer Noise(int first, int filterLength, Func<float, float> quantise)
    {
        var buffer = new PlaneBuffer(Length);
        float Filtered(int at) => quantise(System.Numerics.Tensors.TensorPrimitives.Sum(Gaussian.AsSpan(first + at, filterLength)));
        for (int n = 0; n < Length; n++)
        {
            (buffer.All.Re[n], buffer.All.Im[n]) = (Filtered(n), Filtered(Length + n));
        }

        return buffer;
    }
}
