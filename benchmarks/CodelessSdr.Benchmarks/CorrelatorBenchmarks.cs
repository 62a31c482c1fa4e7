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

    public static IEnumerable<int> Widths => VectorWidths.Supported.Select(width => (int)width);

    [GlobalSetup]
    public void Setup()
    {
        // Two-bit values, so that every sum is exact.
        var random = new Random(1);
        foreach (byte[] band in stored)
        {
            random.GetItems<byte>([unchecked((byte)-3), unchecked((byte)-1), 1, 3], band);
        }

        interleaved = [.. stored.Select(band => band.Select(value => (float)(sbyte)value).ToArray())];

        WithUnpacking();
        foreach (Action way in (Action[])[PlainC, Volk])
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
}
