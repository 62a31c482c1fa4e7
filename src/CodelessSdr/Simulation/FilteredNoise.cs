using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CodelessSdr.Dsp;

using Floats = System.Runtime.Intrinsics.Vector512<float>;
using Words = System.Runtime.Intrinsics.Vector512<uint>;

namespace CodelessSdr.Simulation;

/// <summary>
/// Gaussian noise behind the front end's filter, as a function of the sample's index. Before the filter, I and Q each have variance
/// one, so N0 is 2 / the rate.
/// </summary>
internal sealed unsafe class FilteredNoise
{
    private const int Lanes = VectorWidths.MaxLanes;
    private readonly CounterRng random;
    private readonly float[] taps;
    private readonly PlaneBuffer white;

    public FilteredNoise(FrontEnd frontEnd, CounterRng random, int blockSamples)
    {
        this.random = random;
        FrontEndFilter filter = frontEnd.Filter;
        int reach = (int)(filter.ReachSeconds * frontEnd.RateHz);
        taps = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(n => (float)(filter.Impulse(n / frontEnd.RateHz) / frontEnd.RateHz))];
        white = new PlaneBuffer(blockSamples + VectorWidths.RoundUp(taps.Length));
    }

    /// <summary>The variance of I, and of Q.</summary>
    public double Variance => taps.Sum(tap => (double)tap * tap);

    /// <summary>Writes the block that starts at a sample. Its length is a multiple of 64.</summary>
    public void Fill(long first, Planes block)
    {
        Draw(random[first >> 32], (uint)first, white.All);
        Filter(white.All.Re, block.Re);
        Filter(white.All.Im, block.Im);
    }

    /// <summary>
    /// Box and Muller's method on hashed sample numbers. The library's vector logarithm and sine would take most of the time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Draw(CounterRng keys, uint first, Planes destination)
    {
        Words counter = Words.Indices + Vector512.Create(first), signBit = Vector512.Create(1u << 31);
        Words common = Vector512.Create((uint)keys.Bits(0)), size = Vector512.Create((uint)keys.Bits(1));
        Words turn = Vector512.Create((uint)keys.Bits(2));
        for (int n = 0; n < destination.Length; n += Lanes, counter += Vector512.Create((uint)Lanes))
        {
            Words mixed = Hash(counter ^ common), a = Hash(mixed + size), b = Hash(mixed ^ turn);
            Floats uniform = Vector512.ConvertToSingle((a >> 1 | Words.One).AsInt32()) * (1f / (1L << 31));
            Floats radius = Vector512.Sqrt(Vector512.Abs(Log(uniform) * -2));

            // An angle within ±45° is doubled to cover a half circle, and the last bit picks the half.
            Floats x = Vector512.ConvertToSingle(b.AsInt32()) * (MathF.PI / 4 / (1L << 31)), x2 = x * x;
            Floats sin = x * Cubic(x2, 1, -1f / 6, 1f / 120, -1f / 5040), cos = Cubic(x2, 1, -1f / 2, 1f / 24, -1f / 720);
            radius ^= (b << 31 & signBit).AsSingle();
            (radius * (cos * cos - sin * sin)).CopyTo(destination.Re[n..]);
            (radius * (sin + sin) * cos).CopyTo(destination.Im[n..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Words Hash(Words x)
    {
        x = (x ^ x >> 16) * 0x85EBCA6B;
        x = (x ^ x >> 13) * 0xC2B2AE35;
        return x ^ x >> 16;
    }

    /// <summary>With x = 2^e m and m within √2 of 1, ln x = e ln 2 + 2 artanh((m − 1) / (m + 1)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Log(Floats x)
    {
        Vector512<int> exponent = (x.AsInt32() - Vector512.Create(0.70710678f).AsInt32()) >> 23;
        Floats m = (x.AsInt32() - (exponent << 23)).AsSingle(), s = (m - Floats.One) / (m + Floats.One);
        return Vector512.ConvertToSingle(exponent) * 0.69314718f + s * Cubic(s * s, 2, 2f / 3, 2f / 5, 2f / 7);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Cubic(Floats x, float c0, float c1, float c2, float c3) =>
        ((x * c3 + Vector512.Create(c2)) * x + Vector512.Create(c1)) * x + Vector512.Create(c0);

    private void Filter(ReadOnlySpan<float> source, Span<float> destination)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(destination.Length + taps.Length, source.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Length % (4 * Lanes), 0);
        switch (VectorWidths.Widest)
        {
            case VectorWidth.Bits512: Filter<Lanes512>(source, destination); break;
            case VectorWidth.Bits256: Filter<Lanes256>(source, destination); break;
            default: Filter<Lanes128>(source, destination); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter<T>(ReadOnlySpan<float> source, Span<float> destination)
        where T : unmanaged, ILanes<T>
    {
        fixed (float* input = source, output = destination)
        {
            for (nint n = 0; n < destination.Length; n += 4 * T.Count)
            {
                T a = T.All(0), b = a, c = a, d = a;
                float* from = input + n;
                foreach (float tap in taps)
                {
                    T weight = T.All(tap);
                    a = T.MultiplyAdd(weight, T.Load(from), a);
                    b = T.MultiplyAdd(weight, T.Load(from + T.Count), b);
                    c = T.MultiplyAdd(weight, T.Load(from + 2 * T.Count), c);
                    d = T.MultiplyAdd(weight, T.Load(from + 3 * T.Count), d);
                    from++;
                }

                T.Store(a, output + n);
                T.Store(b, output + n + T.Count);
                T.Store(c, output + n + 2 * T.Count);
                T.Store(d, output + n + 3 * T.Count);
            }
        }
    }
}
