using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using CodelessSdr.Dsp;
using CodelessSdr.Input;
using MathNet.Numerics;

namespace CodelessSdr.Samples.Streaming;

/// <summary>
/// Keeps the slice of a band around a centre frequency, at a whole fraction of the rate. The filter is symmetric and looks ahead, so
/// output m stands at the very time of input m × factor and a band that passes through it stays aligned with one that does not.
/// </summary>
internal sealed unsafe class Decimator : IBandReader
{
    private const int Reach = FilterInput.Reach;

    private const int BlockSamples = 2048;

    private readonly IBandReader band;
    private readonly FilterInput input;
    private readonly int factor;
    private readonly bool real;
    private readonly float[] phase = new float[BlockSamples + (2 * Reach)];
    private readonly float[] sumI = new float[BlockSamples], sumQ = new float[BlockSamples];

    /// <summary>A quarter of a real rate goes to its alias at half the new one; negating every other sample brings it to 0 Hz.</summary>
    private readonly float[] signs;

    /// <summary>The taps for inputs p, p + factor, p + 2 × factor and so on: real parts, imaginary parts, and minus those.</summary>
    private readonly (float[] Re, float[] Im, float[] MinusIm)[] taps;

    private Decimator(IBandReader band, int factor, double centerCycles, bool real)
    {
        this.band = band;
        this.factor = factor;
        this.real = real;
        input = new FilterInput(band, phase.Length * factor);
        signs = [.. Enumerable.Range(0, BlockSamples + 1).Select(m => real && m % 2 == 1 ? -1 : 1)];
        double Window(int k) => FilterInput.Window((double)k / (Reach * factor));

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

    public InputException? Fault => band.Fault;

    /// <summary>Complex samples at half the rate of real ones: plus or minus a quarter of the real rate moves to 0 Hz.</summary>
    public static Decimator FromReal(IBandReader input, bool upperHalf) => new(input, 2, upperHalf ? 0.25 : -0.25, real: true);

    /// <summary>The slice around a frequency in cycles per input sample. Nothing is mixed, so each frequency goes to its alias.</summary>
    public static Decimator FromComplex(IBandReader input, int factor, double centerCycles) =>
        new(input, factor, centerCycles, real: false);

    public void SkipTo(long index) => input.SkipTo((index - Reach) * factor);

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

    /// <summary>sums[m] += Σ taps[k] × samples[m + k], for a count rounded up to four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate<T>(float* samples, float[] taps, float* sums, int count)
        where T : unmanaged, ILanes<T>
    {
        for (float* end = sums + count; taps.Length > 0 && sums < end; sums += 4 * T.Count, samples += 4 * T.Count)
        {
            T a = T.Load(sums), b = T.Load(sums + T.Count), c = T.Load(sums + (2 * T.Count)), d = T.Load(sums + (3 * T.Count));
            for (int k = 0; k < taps.Length; k++)
            {
                T tap = T.All(taps[k]);
                float* x = samples + k;
                a = T.MultiplyAdd(tap, T.Load(x), a);
                b = T.MultiplyAdd(tap, T.Load(x + T.Count), b);
                c = T.MultiplyAdd(tap, T.Load(x + (2 * T.Count)), c);
                d = T.MultiplyAdd(tap, T.Load(x + (3 * T.Count)), d);
            }

            T.Store(a, sums);
            T.Store(b, sums + T.Count);
            T.Store(c, sums + (2 * T.Count));
            T.Store(d, sums + (3 * T.Count));
        }
    }

    /// <summary>Holds the inputs of some outputs, with zeros beyond the end, and returns how many of those outputs exist.</summary>
    private int Load(long index, int count)
    {
        input.Load((index - Reach) * factor, (count + (2 * Reach)) * factor);
        return (int)Math.Clamp((input.End / factor) - Math.Max(index, 0) + Math.Clamp(-index, 0, count), 0, count);
    }

    private void Filter(long index, Span<float> i, Span<float> q)
    {
        switch (VectorWidths.Widest)
        {
            case VectorWidth.Bits512: Sum<Lanes512>(i.Length); break;
            case VectorWidth.Bits256: Sum<Lanes256>(i.Length); break;
            default: Sum<Lanes128>(i.Length); break;
        }

        ReadOnlySpan<float> sign = signs.AsSpan((int)(index & 1), i.Length);
        TensorPrimitives.Multiply(sumI.AsSpan(0, i.Length), sign, i);
        TensorPrimitives.Multiply(sumQ.AsSpan(0, i.Length), sign, q);
    }

    private void Sum<T>(int count)
        where T : unmanaged, ILanes<T>
    {
        Array.Clear(sumI);
        Array.Clear(sumQ);
        fixed (float* picked = phase, i = sumI, q = sumQ)
        {
            for (int p = 0; p < factor; p++)
            {
                Pick<T>(input.I, p, picked, count + (2 * Reach));
                Accumulate<T>(picked, taps[p].Re, i, count);
                Accumulate<T>(picked, taps[p].Im, q, count);
                if (!real)
                {
                    Pick<T>(input.Q, p, picked, count + (2 * Reach));
                    Accumulate<T>(picked, taps[p].MinusIm, i, count);
                    Accumulate<T>(picked, taps[p].Re, q, count);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pick<T>(float[] samples, int first, float* picked, int count)
        where T : unmanaged, ILanes<T>
    {
        int m = 0;
        fixed (float* x = &samples[first])
        {
            for (; factor == 2 && m + T.Count < count; m += T.Count)
            {
                T.Store(T.Evens(T.Load(x + (2 * m)), T.Load(x + (2 * m) + T.Count)), picked + m);
            }

            for (; m < count; m++)
            {
                picked[m] = x[m * factor];
            }
        }
    }
}
