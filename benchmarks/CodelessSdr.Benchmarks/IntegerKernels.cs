using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CodelessSdr.Benchmarks;

/// <summary>
/// Trial correlators for samples that stay integers. They give the same dumps as the float kernel, but cannot mix an IF away, remove DC
/// or notch first. docs/performance.md says what they gain and why the receiver does not use them. A dump is 256 samples.
/// </summary>
internal static unsafe class IntegerKernels
{
    private const int DumpLength = 256, Words = DumpLength / 64;

    /// <summary>Planar 16-bit samples, two products per lane and step, summed across the lanes at the end of each dump.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Int16(short[][] planes, int dumps, int lags, Span<float> sum, Span<float> difference)
    {
        fixed (short* i1 = planes[0], q1 = planes[1], i2 = planes[2], q2 = planes[3])
        {
            for (int dump = 0; dump < dumps; dump++)
            {
                for (int lag = 0; lag < lags; lag++)
                {
                    Vector512<int> ii = default, qq = default, iq = default, qi = default;
                    for (nint n = dump * DumpLength; n < (dump + 1) * DumpLength; n += Vector512<short>.Count)
                    {
                        Vector512<short> a = Vector512.Load(i1 + n), b = Vector512.Load(q1 + n);
                        Vector512<short> c = Vector512.Load(i2 + n + lag), d = Vector512.Load(q2 + n + lag);
                        ii += Avx512BW.MultiplyAddAdjacent(a, c);
                        qq += Avx512BW.MultiplyAddAdjacent(b, d);
                        iq += Avx512BW.MultiplyAddAdjacent(a, d);
                        qi += Avx512BW.MultiplyAddAdjacent(b, c);
                    }

                    Store(Vector512.Sum(ii), Vector512.Sum(qq), Vector512.Sum(iq), Vector512.Sum(qi), 2 * (lag * dumps + dump), sum,
                        difference);
                }
            }
        }
    }

    /// <summary>
    /// Samples as planes of bits, where a set bit is negative: one plane for ±1, and two for ±1 and ±3 as 2a + b. The product of two
    /// planes is the count of samples less twice the count of differing bits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void BitSliced(ulong[][] planes, int bits, int dumps, int lags, Span<float> sum, Span<float> difference)
    {
        ulong* first = stackalloc ulong[4 * Words], second = stackalloc ulong[4 * Words];
        for (int dump = 0; dump < dumps; dump++)
        {
            for (int plane = 0; plane < 2 * bits; plane++)
            {
                planes[plane].AsSpan(dump * Words, Words).CopyTo(new Span<ulong>(first + plane * Words, Words));
            }

            for (int lag = 0; lag < lags; lag++)
            {
                for (int plane = 0; plane < 2 * bits; plane++)
                {
                    ref ulong word = ref planes[2 * bits + plane][dump * Words];
                    ((Vector256.LoadUnsafe(ref word) >> lag) | (Vector256.LoadUnsafe(ref word, 1) << 1 << (63 - lag))).Store(
                        second + plane * Words);
                }

                ulong* q1 = first + bits * Words, q2 = second + bits * Words;
                Store(
                    Product(first, second, bits), Product(q1, q2, bits), Product(first, q2, bits), Product(q1, second, bits),
                    2 * (lag * dumps + dump), sum, difference);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Product(ulong* a, ulong* b, int bits) => bits == 1
        ? Agreement(a, b)
        : 4 * Agreement(a, b) + 2 * (Agreement(a, b + Words) + Agreement(a + Words, b)) + Agreement(a + Words, b + Words);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Agreement(ulong* a, ulong* b) => DumpLength - 2 * (BitOperations.PopCount(a[0] ^ b[0])
        + BitOperations.PopCount(a[1] ^ b[1]) + BitOperations.PopCount(a[2] ^ b[2]) + BitOperations.PopCount(a[3] ^ b[3]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(int ii, int qq, int iq, int qi, int at, Span<float> sum, Span<float> difference) =>
        (sum[at], sum[at + 1], difference[at], difference[at + 1]) = (ii - qq, qi + iq, ii + qq, qi - iq);
}
