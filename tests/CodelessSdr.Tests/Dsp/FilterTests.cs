using System.Numerics;
using CodelessSdr.Dsp;
using CsCheck;

namespace CodelessSdr.Tests.Dsp;

public class FilterTests
{
    [Test]
    public void A_phasor_is_right_in_every_octant_and_on_their_edges() => Gen.Select(Gen.Int[-24, 24], Gen.Double[0, 1], Gen.Bool).Check(
        (eighths, part, onEdge) =>
        {
            double cycles = (eighths + (onEdge ? 0 : part)) / 8;
            return (Oscillator.Phasor(cycles) - Complex.FromPolarCoordinates(1, Math.Tau * cycles)).Magnitude < 1e-14;
        },
        count: 2000);

    [Test]
    public void An_oscillator_keeps_its_phase_after_a_year()
    {
        // 3 MHz at 24 MS/s is an eighth of a cycle per sample.
        const long Year = 24_000_000L * 86_400 * 365;
        Assert.That(Oscillator.FromIndex(3e6, 24e6, Year + 3).PhaseCycles, Is.EqualTo(0.375).Within(1e-12));
    }

    [TestCase(0.5, false)]
    [TestCase(1, false)]
    [TestCase(2, false)]
    [TestCase(0.5, true)]
    [TestCase(2, true)]
    public void The_Butterworth_filter_has_the_sixth_order_response(double overCutoff, bool highPass)
    {
        var filter = new Butterworth(0.002, highPass);
        double[] output = [.. Enumerable.Range(0, 20_000).Select(n => filter.Next(Math.Sin(Math.Tau * 0.002 * overCutoff * n)))];
        double expected = 1 / Math.Sqrt(1 + Math.Pow(overCutoff, highPass ? -12 : 12));
        Assert.That(output[10_000..].Max(), Is.EqualTo(expected).Within(0.5).Percent);
    }

    [Test]
    public void The_notch_takes_out_two_tones_and_leaves_the_noise()
    {
        PlaneBuffer noise = TestSignals.Noise(32_784, 1), samples = TestSignals.Noise(32_784, 1);
        for (int n = 0; n < samples.Length; n++)
        {
            Complex tones = Complex.FromPolarCoordinates(10, Math.Tau * 0.12345 * n)
                + Complex.FromPolarCoordinates(1, Math.Tau * -0.3071 * n);
            samples.All.Re[n] += (float)tones.Real;
            samples.All.Im[n] += (float)tones.Imaginary;
        }

        Assert.That(new Notch().Clean(samples.All), Is.EqualTo(0.12345).Within(1e-6));
        Assert.That(samples.Values().Zip(noise.Values(), (a, b) => Math.Pow((a - b).Magnitude, 2)).Average(), Is.LessThan(0.01 * 2 / 3));
    }

    [Test]
    public void The_notch_leaves_plain_noise_alone() =>
        Assert.That(Enumerable.Range(0, 300).Count(seed => new Notch().Clean(TestSignals.Noise(4096, seed).All) is not null), Is.Zero);
}
