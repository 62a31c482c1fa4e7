using System.Numerics;
using BenchmarkDotNet.Attributes;
using CodelessSdr.Dsp;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Benchmarks;

/// <summary>The other kernels at each vector width, in time per sample, on data that fits the cache.</summary>
public class KernelBenchmarks
{
    private const int Length = 8192, Bins = 2048;

    private readonly PlaneBuffer input = new(Length + 16, 2), output = new(Length), rows = new(1024, 16);
    private readonly DumpLanes lanes = new(256, TriangleDecimator.MostFactor, Length / 256);
    private readonly double[] weights = [.. Enumerable.Repeat(0.5, 16)];
    private readonly byte[] stored = new byte[2 * Length + 64];
    private CircularCorrelator? circular;
    private FieldGather? gather;

    [ParamsSource(nameof(Widths))]
    public int Bits { get; set; }

    public static IEnumerable<int> Widths => CorrelatorBenchmarks.Widths;

    private VectorWidth Width => (VectorWidth)Bits;

    private Planes Samples => input[0].Slice(0, Length);

    [GlobalSetup]
    public void Setup()
    {
        new Oscillator(0, 0.1).Fill(1, input[0]);
        new Oscillator(0, 0.2).Fill(1, input[1]);
        circular = new CircularCorrelator(Bins, Width);
        for (int code = 0; code < circular.Codes; code++)
        {
            circular.Load(code, [.. Enumerable.Repeat(Complex.One, Bins)]);
        }

        gather = new FieldGather(2, [new BitField([0], 0)], SampleFormat.Parse("ci8").Coding, Bits / 32);
    }

    /// <summary>One of the two components of ci8.</summary>
    [Benchmark(OperationsPerInvoke = Length)]
    public void Unpack() => gather!.Unpack(stored, output.All.Re);

    [Benchmark(OperationsPerInvoke = Length)]
    public double Moments() => Sums.Moments(Samples, Width).Energy;

    [Benchmark(OperationsPerInvoke = Length)]
    public void Mix() => new Oscillator(0.3, 0.01).Mix(Samples, 0.1, 2, output.All, Width);

    [Benchmark(OperationsPerInvoke = Length)]
    public void MixAndDecimate() => TriangleDecimator.Decimate(lanes, input[0], output.All.Slice(0, Length / 8), Width);

    [Benchmark(OperationsPerInvoke = Length)]
    public Complex Dot() => Sums.Dot(Samples, input[1], Width);

    [Benchmark(OperationsPerInvoke = Length)]
    public Complex CaCode() =>
        CodeCorrelator.Correlate(Samples, new Oscillator(0.3, 0.001), input[1].Re[1..], input[1].Re, Width).Prompt;

    /// <summary>Per sample and row.</summary>
    [Benchmark(OperationsPerInvoke = 1024 * 16)]
    public void WeighLags() => WeightedSum.Compute(rows, weights, output.All, Width);

    /// <summary>Per code and code phase.</summary>
    [Benchmark(OperationsPerInvoke = Bins * VectorWidths.MaxLanes)]
    public void CaSearch()
    {
        for (int done = 0; done < VectorWidths.MaxLanes; done += circular.Codes)
        {
            circular!.Add(input[0].Slice(0, Bins), 3);
        }
    }
}
