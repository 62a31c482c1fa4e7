using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Dsp;

/// <summary>A complex exponential, exp(j 2π (phase + n × step)), over sample number n.</summary>
/// <param name="PhaseCycles">The phase at sample 0.</param>
/// <param name="StepCycles">The advance per sample.</param>
internal readonly unsafe record struct Oscillator(double PhaseCycles, double StepCycles)
{
    /// <summary>Samples per run. Each run restarts from a double-precision phasor, so single-precision error never builds up.</summary>
    private const int Run = 64;

    public static Oscillator operator *(Oscillator a, Oscillator b) => new(a.PhaseCycles + b.PhaseCycles, a.StepCycles + b.StepCycles);

    /// <summary>exp(j 2π cycles).</summary>
    public static Complex Phasor(double cycles)
    {
        (double sin, double cos) = double.SinCosPi(2 * (cycles - Math.Round(cycles)));
        return new Complex(cos, sin);
    }

    /// <summary>
    /// An oscillator that had phase zero at sample index 0, from a later index on. The 64-bit phase wraps exactly, so it is as good
    /// after a year as after a second.
    /// </summary>
    public static Oscillator FromIndex(double hz, double rateHz, long index)
    {
        const double Turn = 18_446_744_073_709_551_616.0;
        double step = Math.IEEERemainder(hz / rateHz, 1);
        return new Oscillator(unchecked((long)(step * Turn) * index) / Turn, step);
    }

    /// <summary>destination = gain × (source − offset) × this. The two may be the same, and their length is a multiple of 16.</summary>
    public void Mix(Planes source, Complex offset, double gain, Planes destination, VectorWidth width = VectorWidth.Best)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(source.Length % VectorWidths.MaxLanes, 0);
        destination = destination.Slice(0, source.Length);
        switch (width.Resolve())
        {
            case VectorWidth.Bits512: Mix<Lanes512>(source, offset, gain, destination); break;
            case VectorWidth.Bits256: Mix<Lanes256>(source, offset, gain, destination); break;
            default: Mix<Lanes128>(source, offset, gain, destination); break;
        }
    }

    /// <summary>Writes gain × this.</summary>
    public void Fill(Complex gain, Planes destination)
    {
        destination.Re.Clear();
        destination.Im.Clear();
        Mix(destination, -gain, 1, destination);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mix<T>(Planes source, Complex offset, double gain, Planes destination)
        where T : unmanaged, ILanes<T>
    {
        float* cos = stackalloc float[Run], sin = stackalloc float[Run];
        Complex one = Phasor(StepCycles), two = one * one, three = two * one, four = two * two;
        Complex hop = 1, start = gain * Phasor(PhaseCycles);
        for (int k = 0; k < Run; k += 4, hop *= four)
        {
            // Four at a time, so that the multiplications do not wait for each other.
            (Complex a, Complex b, Complex c, Complex d) = (hop, hop * one, hop * two, hop * three);
            (cos[k], sin[k], cos[k + 1], sin[k + 1]) = ((float)a.Real, (float)a.Imaginary, (float)b.Real, (float)b.Imaginary);
            (cos[k + 2], sin[k + 2], cos[k + 3], sin[k + 3]) = ((float)c.Real, (float)c.Imaginary, (float)d.Real, (float)d.Imaginary);
        }

        T offsetRe = T.All((float)offset.Real), offsetIm = T.All((float)offset.Imaginary);
        fixed (float* re = source.Re, im = source.Im, outRe = destination.Re, outIm = destination.Im)
        {
            for (nint first = 0; first < source.Length; first += Run, start *= hop)
            {
                T startRe = T.All((float)start.Real), startIm = T.All((float)start.Imaginary);
                nint count = Math.Min(Run, source.Length - first);
                for (nint k = 0; k < count; k += T.Count)
                {
                    Lanes.Multiply(T.Load(cos + k), T.Load(sin + k), startRe, startIm, out T turnRe, out T turnIm);
                    Lanes.Multiply(T.Load(re + first + k) - offsetRe, T.Load(im + first + k) - offsetIm, turnRe, turnIm, out T x, out T y);
                    T.Store(x, outRe + first + k);
                    T.Store(y, outIm + first + k);
                }
            }
        }
    }
}
