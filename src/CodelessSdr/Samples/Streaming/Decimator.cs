using System.Numerics;
using System.Runtime.CompilerServices;
using CodelessSdr.Input;
using MathNet.Numerics;

namespace CodelessSdr.Samples.Streaming;

/// <summary>
/// Keeps the slice of a band around a centre frequency, at a whole fraction of the rate. The filter is symmetric and looks ahead, so
/// output m stands at the very time of input m × factor and a band that passes through it stays aligned with one that does not.
/// </summary>
internal sealed class Decimator : IBandReader
{
    /// <summary>Output samples that the filter reaches to each side. The slice's outer 8% on each side is its transition.</summary>
    private const int Reach = 12;

    /// <summary>About 60 dB of stop band.</summary>
    private const double KaiserBeta = 5.7;

    private const int BlockSamples = 2048;

    private readonly IBandReader input;
    private readonly int factor;
    private readonly bool real;
    private readonly float[] inI, inQ, phase = new float[BlockSamples + (2 * Reach)];

    /// <summary>The taps for inputs p, p + factor, p + 2 × factor and so on: real parts, imaginary parts, and minus those.</summary>
    private readonly (float[] Re, float[] Im, float[] MinusIm)[] taps;

    private long heldFrom, inputEnd = long.MaxValue;
    private int held;

    private Decimator(IBandReader input, int factor, double centerCycles, bool real)
    {
        (this.input, this.factor, this.real) = (input, factor, real);
        inI = new float[phase.Length * factor];
        inQ = new float[inI.Length];
        double Window(int k) =>
            Math.Abs(k) >= Reach * factor ? 0 : SpecialFunctions.BesselI0(KaiserBeta * Math.Sqrt(1 - Math.Pow((double)k / (Reach * factor), 2)));

        // A real band's DC lies at the edge of the slice, where nothing later would remove it, so the even taps sum to zero.
        double evenSum = Enumerable.Range(-Reach, 2 * Reach).Sum(n => Window(2 * n));
        Complex Tap(int k) =>
            (Complex.FromPolarCoordinates(Trig.Sinc((double)k / factor) * Window(k) / Window(0), -2 * Math.PI * centerCycles * k)
                - (real && k % 2 == 0 ? Window(k) / evenSum : 0)) / (real ? 1 : factor);
        float[] Part(int p, Func<Complex, double> part)
        {
            float[] values = [.. Enumerable.Range(-Reach, 2 * Reach).Select(n => (float)part(Tap((n * factor) + p)))];
            return values.All(value => Math.Abs(value) < 1e-9) ? [] : values;
        }

        taps = [.. Enumerable.Range(0, factor).Select(p => (Part(p, z => z.Real), Part(p, z => z.Imaginary), Part(p, z => -z.Imaginary)))];
    }

    public InputException? Fault => input.Fault;

    /// <summary>Complex samples at half the rate of real ones: plus or minus a quarter of the real rate moves to 0 Hz.</summary>
    public static Decimator FromReal(IBandReader input, bool upperHalf) => new(input, 2, upperHalf ? 0.25 : -0.25, real: true);

    /// <summary>The slice around a frequency in cycles per input sample. Nothing is mixed, so each frequency goes to its alias.</summary>
    public static Decimator FromComplex(IBandReader input, int factor, double centerCycles) => new(input, factor, centerCycles, real: false);

    public void SkipTo(long index) => input.SkipTo(Math.Max((index - Reach) * factor, heldFrom + held));

    public int Read(long index, Span<float> i, Span<float> q)
    {
        int done = 0;
        while (done < i.Length)
        {
            int count = Load(index + done, Math.Min(BlockSamples, i.Length - done));
            if (count <= 0)
            {
                break;
            }

            Filter(index + done, i.Slice(done, count), q.Slice(done, count));
            done += count;
        }

        return done;
    }

    /// <summary>output[m] += Σ taps[k] × input[m + k]. Every m sums in the same order, so the result does not depend on read sizes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(float[] input, float[] taps, Span<float> output)
    {
        int m = 0, lanes = Vector<float>.Count;
        for (; taps.Length > 0 && m + (4 * lanes) <= output.Length; m += 4 * lanes)
        {
            Vector<float> a = default, b = default, c = default, d = default;
            for (int k = 0; k < taps.Length; k++)
            {
                var tap = new Vector<float>(taps[k]);
                ref float x = ref input[m + k];
                a += tap * Vector.LoadUnsafe(ref x);
                b += tap * Vector.LoadUnsafe(ref x, (nuint)lanes);
                c += tap * Vector.LoadUnsafe(ref x, (nuint)(2 * lanes));
                d += tap * Vector.LoadUnsafe(ref x, (nuint)(3 * lanes));
            }

            Span<Vector<float>> sums = System.Runtime.InteropServices.MemoryMarshal.Cast<float, Vector<float>>(output.Slice(m, 4 * lanes));
            (sums[0], sums[1], sums[2], sums[3]) = (sums[0] + a, sums[1] + b, sums[2] + c, sums[3] + d);
        }

        for (; taps.Length > 0 && m < output.Length; m++)
        {
            float sum = 0;
            for (int k = 0; k < taps.Length; k++)
            {
                sum += taps[k] * input[m + k];
            }

            output[m] += sum;
        }
    }

    /// <summary>Holds the inputs of some outputs, with zeros beyond the end, and returns how many of those outputs exist.</summary>
    private int Load(long index, int count)
    {
        long from = (index - Reach) * factor;
        int wanted = (count + (2 * Reach)) * factor, kept = held == 0 ? 0 : (int)Math.Clamp(heldFrom + held - from, 0, wanted);
        inI.AsSpan(held - kept, kept).CopyTo(inI);
        inQ.AsSpan(held - kept, kept).CopyTo(inQ);
        int got = kept;
        if (from + kept < inputEnd)
        {
            got += input.Read(from + kept, inI.AsSpan(kept..wanted), inQ.AsSpan(kept..wanted));
            inputEnd = got < wanted ? from + got : inputEnd;
        }

        inI.AsSpan(got..wanted).Clear();
        inQ.AsSpan(got..wanted).Clear();
        (heldFrom, held) = (from, wanted);
        return (int)Math.Clamp((inputEnd / factor) - Math.Max(index, 0) + Math.Clamp(-index, 0, count), 0, count);
    }

    private void Filter(long index, Span<float> i, Span<float> q)
    {
        i.Clear();
        q.Clear();
        for (int p = 0; p < factor; p++)
        {
            Pick(inI, p, i.Length);
            Accumulate(phase, taps[p].Re, i);
            Accumulate(phase, taps[p].Im, q);
            if (!real)
            {
                Pick(inQ, p, i.Length);
                Accumulate(phase, taps[p].MinusIm, i);
                Accumulate(phase, taps[p].Re, q);
            }
        }

        // A quarter of the real rate has gone to its alias at half the new one; negating every other sample brings it to 0 Hz.
        for (int m = (int)(~index & 1); real && m < i.Length; m += 2)
        {
            (i[m], q[m]) = (-i[m], -q[m]);
        }
    }

    private void Pick(float[] samples, int p, int outputs)
    {
        Span<float> picked = phase.AsSpan(0, outputs + (2 * Reach));
        for (int m = 0, step = factor; m < picked.Length; m++, p += step)
        {
            picked[m] = samples[p];
        }
    }
}
