using System.Runtime.Intrinsics.X86;
using BenchmarkDotNet.Attributes;
using CodelessSdr.Dsp;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Benchmarks;

/// <summary>
/// Both products at 16 lags in dumps of 256, on one core, in time per pair of samples. Every way is first checked to give the same dumps.
/// </summary>
public class CorrelatorBenchmarks
{
    private const int Lags = 16, DumpLength = 256, Dumps = 128, Pairs = Dumps * DumpLength, Length = Pairs + 64;

    private readonly SampleFormat format = SampleFormat.Parse("ci8");
    private readonly byte[][] stored = [new byte[2 * Length], new byte[2 * Length]];
    private readonly PlaneBuffer samples = new(Length, 2), sum = new(Dumps, Lags), difference = new(Dumps, Lags);
    private readonly float[] flatSum = new float[2 * Dumps * Lags], flatDifference = new float[2 * Dumps * Lags];
    private readonly Dictionary<int, LagCorrelator> correlators =
        VectorWidths.Supported.ToDictionary(width => (int)width, width => new LagCorrelator(DumpLength, Dumps, Lags, width));

    private float[][] interleaved = [];
    private short[][] words = [];
    private ulong[][] signs = [], twoBits = [];

    public static IEnumerable<int> Widths => VectorWidths.Supported.Select(width => (int)width);

    /// <summary>The 16-bit trial is written for AVX-512 alone.</summary>
    public static IEnumerable<int> Int16Widths => Avx512BW.IsSupported ? [512] : [];

    [GlobalSetup]
    public void Setup()
    {
        // Two-bit values, so that every kernel can take the same samples and every sum is exact.
        var random = new Random(1);
        foreach (byte[] band in stored)
        {
            random.GetItems<byte>([unchecked((byte)-3), unchecked((byte)-1), 1, 3], band);
        }

        interleaved = [.. stored.Select(band => band.Select(value => (float)(sbyte)value).ToArray())];
        words = [.. Enumerable.Range(0, 4).Select(
            plane => interleaved[plane / 2].Where((_, n) => n % 2 == plane % 2).Select(value => (short)value).ToArray())];
        signs = [.. words.Select(plane => Slice(plane, value => value < 0))];
        twoBits = [.. words.SelectMany(plane => new[] { Slice(plane, value => value < 0), Slice(plane, value => value is 1 or -3) })];

        WithUnpacking();
        foreach (Action way in (Action[])[PlainC, Volk, BitSlicedTwoBits, .. Int16Widths.Select(bits => (Action)(() => Integer16(bits)))])
        {
            Array.Clear(flatSum);
            way();
            if (Enumerable.Range(0, Dumps * Lags).Any(
                at => flatSum[2 * at] != sum[at / Dumps].Re[at % Dumps]
                    || flatDifference[2 * at + 1] != difference[at / Dumps].Im[at % Dumps]))
            {
                throw new InvalidOperationException($"{way.Method.Name} gives other dumps than the correlator.");
            }
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Pairs)]
    public void PlainC() =>
        Baselines.PlainLoop(samples[0].Re, samples[0].Im, samples[1].Re, samples[1].Im, Dumps, DumpLength, Lags, flatSum, flatDifference);

    [Benchmark(OperationsPerInvoke = Pairs)]
    public void Volk() => Baselines.VolkLoop(interleaved[0], interleaved[1], Dumps, DumpLength, Lags, flatSum, flatDifference);

    [Benchmark(OperationsPerInvoke = Pairs)]
    public void ScalarTwin() => LagCorrelator.CorrelateScalar(samples[0].Slice(0, Pairs), samples[1], DumpLength, Lags, sum, difference);

    [Benchmark(OperationsPerInvoke = Pairs), ArgumentsSource(nameof(Widths))]
    public void AtWidth(int bits) => correlators[bits].Correlate(samples[0], samples[1], sum, difference);

    [Benchmark(OperationsPerInvoke = Pairs)]
    public void Correlator() => AtWidth((int)VectorWidths.Widest);

    [Benchmark(OperationsPerInvoke = Pairs)]
    public void WithUnpacking()
    {
        format.Unpack(stored[0], samples[0].Re, samples[0].Im);
        format.Unpack(stored[1], samples[1].Re, samples[1].Im);
        Correlator();
    }

    /// <summary>The correlator's four multiply-adds per lag, and nothing else.</summary>
    [Benchmark(OperationsPerInvoke = Pairs)]
    public float Ceiling() => Baselines.MultiplyAdds(4L * Lags * samples[0].Slice(0, Pairs).Length);

    [Benchmark(OperationsPerInvoke = Pairs), ArgumentsSource(nameof(Int16Widths))]
    public void Integer16(int bits)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(bits, 512);
        IntegerKernels.Int16(words, Dumps, Lags, flatSum, flatDifference);
    }

    [Benchmark(OperationsPerInvoke = Pairs)]
    public void BitSlicedOneBit() => IntegerKernels.BitSliced(signs, 1, Dumps, Lags, flatSum, flatDifference);

    [Benchmark(OperationsPerInvoke = Pairs)]
    public void BitSlicedTwoBits() => IntegerKernels.BitSliced(twoBits, 2, Dumps, Lags, flatSum, flatDifference);

    private static ulong[] Slice(short[] plane, Func<short, bool> isSet) =>
        [.. plane.Chunk(64).Select(chunk => chunk.Select((value, n) => isSet(value) ? 1UL << n : 0).Aggregate((a, b) => a | b))];
}
