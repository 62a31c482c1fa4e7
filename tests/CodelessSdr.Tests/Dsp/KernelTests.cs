using System.Numerics;
using CodelessSdr.Dsp;
using CsCheck;

namespace CodelessSdr.Tests.Dsp;

/// <summary>Every kernel at every width that this processor has, against the plain formula.</summary>
[TestFixtureSource(nameof(Widths))]
public class KernelTests(int bits)
{
    private static readonly Gen<(int Length, int Seed)> Lengths = Gen.Select(Gen.Int[1, 40].Select(vectors => 16 * vectors), Gen.Int);
    private readonly VectorWidth width = (VectorWidth)bits;

    private static IEnumerable<int> Widths => VectorWidths.Supported.Select(supported => (int)supported);

    [Test]
    public void The_correlator_equals_its_scalar_twin() => Gen.Select(Gen.Int[1, 18], Gen.Int[1, 9], Gen.Int[1, 3], Gen.Int).Check(
        (vectors, groups, tiles, seed) =>
        {
            int dumpLength = 16 * vectors, lags = 4 * groups, dumps = 16 * tiles;
            var correlator = new LagCorrelator(dumpLength, dumps, lags, width);
            (PlaneBuffer x1, PlaneBuffer mixed1) = Tuned(correlator.First, seed);
            (PlaneBuffer x2, PlaneBuffer mixed2) = Tuned(correlator.Second, seed / 2 + 1);
            PlaneBuffer sum = new(dumps, lags), difference = new(dumps, lags), plainSum = new(dumps, lags),
                plainDifference = new(dumps, lags), narrow = new(dumps * dumpLength / 4);
            correlator.Correlate(x1.All, x2.All, sum, difference, narrow.All);
            LagCorrelator.CorrelateScalar(mixed1.All.Slice(0, dumps * dumpLength), mixed2.All, dumpLength, lags, plainSum, plainDifference);
            return Enumerable.Range(0, lags).All(lag => TestSignals.Distance(sum.Values(lag), plainSum.Values(lag)) < 1e-4
                && TestSignals.Distance(difference.Values(lag), plainDifference.Values(lag)) < 1e-4)
                && TestSignals.Distance(narrow.Values(), Decimated(mixed1.Values(), 4)) < 1e-6;
        },
        count: 40);

    [Test]
    public void The_correlator_conjugates_the_second_band_and_counts_it_later()
    {
        PlaneBuffer x1 = TestSignals.Noise(272, 1), x2 = TestSignals.Noise(272, 2), sum = new(16, 4), difference = new(16, 4);
        new LagCorrelator(16, 16, 4, width).Correlate(x1.All, x2.All, sum, difference);
        (Complex First, Complex Second)[] pairs = [.. x1.Values()[32..48].Zip(x2.Values()[35..51])];
        Assert.That((sum.Values(3)[2] - pairs.Select(pair => pair.First * pair.Second).Total()).Magnitude, Is.LessThan(1e-5));
        Assert.That((difference.Values(3)[2] - pairs.Select(pair => pair.First * Complex.Conjugate(pair.Second)).Total()).Magnitude,
            Is.LessThan(1e-5));
    }

    [Test]
    public void The_correlator_allocates_nothing()
    {
        PlaneBuffer x1 = TestSignals.Noise(4112, 1), x2 = TestSignals.Noise(4112, 2), sum = new(16, 16), difference = new(16, 16);
        var correlator = new LagCorrelator(256, 16, 16, width);
        correlator.Correlate(x1.All, x2.All, sum, difference);
        long before = GC.GetAllocatedBytesForCurrentThread();
        correlator.Correlate(x1.All, x2.All, sum, difference);
        Assert.That(GC.GetAllocatedBytesForCurrentThread(), Is.EqualTo(before));
    }

    [Test]
    public void Mixing_equals_the_formula() => Gen.Select(Lengths, Gen.Double[-3, 3], Gen.Double[-0.5, 0.5]).Check(
        (size, phase, step) =>
        {
            PlaneBuffer x = TestSignals.Noise(size.Length, size.Seed), y = new(size.Length);
            var offset = new Complex(0.3, -0.1);
            new Oscillator(phase, step).Mix(x.All, offset, 2, y.All, width);
            return TestSignals.Distance(y.Values(), x.Values().Select(
                (value, n) => 2 * (value - offset) * Complex.FromPolarCoordinates(1, Math.Tau * (phase + n * step)))) < 2e-6;
        });

    [Test]
    public void Sums_equal_the_formulas() => Lengths.Check(
        (length, seed) =>
        {
            PlaneBuffer a = TestSignals.Noise(length, seed), b = TestSignals.Noise(length, seed / 2 + 1);
            (Complex total, double energy) = Sums.Moments(a.All, width);
            return (Sums.Dot(a.All, b.All, width) - a.Values().Zip(b.Values(), Complex.Multiply).Total()).Magnitude < 1e-4
                && (total - a.Values().Total()).Magnitude < 1e-4
                && Math.Abs(energy - a.Values().Sum(value => value.Magnitude * value.Magnitude)) < 1e-3;
        });

    [Test]
    public void Blending_equals_the_formula() => Gen.Select(Lengths, Gen.Double[-1, 1].Array[1, 20]).Check(
        (size, weights) =>
        {
            PlaneBuffer rows = new(2 * size.Length, weights.Length), blend = new(2 * size.Length);
            for (int k = 0; k < weights.Length; k++)
            {
                TestSignals.Noise(rows.Length, size.Seed / 2 + k).All.CopyTo(rows[k]);
            }

            WeightedSum.Compute(rows, weights, blend.All, width);
            Complex[][] values = [.. weights.Select((_, k) => rows.Values(k))];
            return TestSignals.Distance(blend.Values(),
                values[0].Select((_, n) => weights.Select((w, k) => w * values[k][n]).Total())) < 1e-5;
        },
        count: 30);

    [Test]
    public void Decimation_equals_the_formula() => Gen.Select(Gen.Int[4, 19], Gen.OneOfConst(1, 2, 4, 8, 16), Gen.Int).Check(
        (vectors, factor, seed) =>
        {
            var lanes = new DumpLanes(16 * vectors, TriangleDecimator.MostFactor, 32);
            (PlaneBuffer x, PlaneBuffer mixed) = Tuned(lanes, seed);
            var narrow = new PlaneBuffer(32 * 16 * vectors / factor);
            TriangleDecimator.Decimate(lanes, x.All, narrow.All, width);
            return TestSignals.Distance(narrow.Values(), Decimated(mixed.Values(), factor)) < 1e-6;
        },
        count: 40);

    [Test]
    public void Code_correlation_equals_the_formula() => Gen.Select(Gen.Int[1, 500], Gen.Double[-0.01, 0.01], Gen.Int).Check(
        (vectors, step, seed) =>
        {
            int length = 16 * vectors;
            PlaneBuffer x = TestSignals.Noise(length, seed);
            float[] code = TestSignals.Noise(length + 2, seed / 2 + 1).All.Re.ToArray();
            float[] slopes = [.. code[2..].Zip(code, (early, late) => early - late)];
            (Complex prompt, Complex slope) = CodeCorrelator.Correlate(x.All, new Oscillator(0.3, step), code.AsSpan(1), slopes, width);
            Complex[] mixed = [.. x.Values().Select((value, n) => value * Complex.FromPolarCoordinates(1, Math.Tau * (0.3 + n * step)))];
            return (prompt - mixed.Select((value, n) => value * code[n + 1]).Total() / length).Magnitude < 2e-6
                && (slope - mixed.Select((value, n) => value * (code[n + 2] - code[n])).Total() / length).Magnitude < 2e-6;
        },
        count: 40);

    [Test]
    public void Circular_correlation_finds_a_shifted_code_with_the_power_of_the_plain_sum() =>
        Gen.Select(Gen.Int[0, 15], Gen.Int[0, 511], Gen.Int[-20, 20], Gen.OneOfConst(512, 1024)).Check(
        (lane, shift, bins, length) =>
        {
            Complex[] Transform(IEnumerable<Complex> samples)
            {
                var spectrum = new Spectrum(length);
                samples.ToArray().CopyTo(spectrum.Bins, 0);
                spectrum.Transform(length);
                return spectrum.Bins;
            }

            int code = lane % width.Lanes();
            Complex[][] codes = [.. Enumerable.Range(0, width.Lanes()).Select(seed => TestSignals.Noise(length, seed).Values())];
            Complex[] signal = Transform(Enumerable.Range(0, length).Select(
                n => codes[code][(n - shift) & (length - 1)] * Complex.FromPolarCoordinates(1, Math.Tau * bins * n / length)));
            var correlator = new CircularCorrelator(codes[0].Length, width);
            foreach ((int place, Complex[] one) in codes.Index())
            {
                correlator.Load(place, Transform(one));
            }

            correlator.Add(
                new Planes(signal.Select(bin => (float)bin.Real).ToArray(), signal.Select(bin => (float)bin.Imaginary).ToArray()), bins);
            (int found, float peak, _) = correlator.TakePeaks()[code];
            return found == shift && Math.Abs(Math.Sqrt(peak) / codes[code].Sum(value => value.Magnitude * value.Magnitude) - 1) < 1e-4;
        },
        count: 20);

    /// <summary>Tunes lanes at random, and gives noise to feed them with what the formula makes of it.</summary>
    private static (PlaneBuffer Samples, PlaneBuffer Mixed) Tuned(DumpLanes lanes, int seed)
    {
        var random = new Random(seed);
        (double phase, double step, Complex dc) = (random.NextDouble(), random.NextDouble() - 0.5, new Complex(0.3, -0.1));
        lanes.Tune(new Oscillator(phase, step), dc, 0.7);
        PlaneBuffer samples = TestSignals.Noise(lanes.Reach, seed), mixed = new(lanes.Reach);
        foreach ((int n, Complex value) in samples.Values().Index())
        {
            Complex product = (value - dc) * Complex.FromPolarCoordinates(0.7, Math.Tau * (phase + n * step));
            (mixed.All.Re[n], mixed.All.Im[n]) = ((float)product.Real, (float)product.Imaginary);
        }

        return (samples, mixed);
    }

    private static IEnumerable<Complex> Decimated(Complex[] x, int factor) => Enumerable.Range(1, x.Length / factor - 1).Select(
        m => Enumerable.Range(1 - factor, 2 * factor - 1).Select(k => x[m * factor - 1 + k] * (factor - Math.Abs(k))).Total()
            / (factor * factor));
}
