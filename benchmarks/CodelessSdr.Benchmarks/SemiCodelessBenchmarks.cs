using BenchmarkDotNet.Attributes;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Benchmarks;

/// <summary>
/// The semi-codeless sums of eight satellites at 24 MS/s, on one core, in time per pair of samples and satellite. Mixing and filtering,
/// which the satellites share, are included. The plain C is first checked to give the same sums.
/// </summary>
public class SemiCodelessBenchmarks
{
    private const int Satellites = 8, Chips = ChipGrid.Lanes * WIntervals.ChipsPerPattern, Pairs = 25_600, Length = Pairs + 256;
    private const int Operations = Pairs * Satellites;

    private static readonly ChipGrid Grid = ChipGrid.For(Signal.ChipHz, 24e6, WIntervals.ChipsPerPattern, 35);
    private static readonly BandSteering Steering = new(1, 0, 0, 3e-4);
    private static readonly Oscillator Mixer = new(0, 0.01);

    private static readonly int[] Lengths =
        [.. Enumerable.Range(0, WIntervals.PerPattern).Select(k => (int)(WIntervals.FirstChip(k + 1) - WIntervals.FirstChip(k)))];

    private readonly PlaneBuffer samples = new(Length, 2), mixer = new(Length);
    private readonly ChipRows rows = new(Grid);
    private readonly IntervalCorrelator correlator;
    private readonly ulong[] code = new ulong[PackedBits.Words(Chips) + 1];
    private readonly float[] signs = new float[Chips], scratch = new float[2 * Length];
    private readonly float[] l1 = new float[6 * Chips], l2 = new float[6 * Chips];
    private readonly long multiplyAdds = 8L * Pairs + Chips * (12L * Grid.Taps + 12 * Satellites);
    private float[] table = [];

    public SemiCodelessBenchmarks() => correlator = new IntervalCorrelator(rows, Lengths.Length);

    public static IEnumerable<int> Widths => CorrelatorBenchmarks.Widths;

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        for (int n = 0; n < 2 * Length; n++)
        {
            (samples[n % 2].Re[n / 2], samples[n % 2].Im[n / 2]) = (random.NextSingle() - 0.5f, random.NextSingle() - 0.5f);
        }

        PCode.Fill(SatelliteId.Gps(1), 0, code);
        for (int chip = 0; chip < Chips; chip++)
        {
            signs[chip] = PackedBits.Chip(code, chip);
        }

        Mixer.Fill(1, mixer.All);
        table = [.. Enumerable.Range(0, ChipGrid.Phases * Grid.Taps)
            .Select(i => (float)Grid.Response(i % Grid.Taps - Grid.Lead - (double)(i / Grid.Taps) / ChipGrid.Phases))];
        BandSamples Band(int row)
        {
            var buffer = new BandBuffer(Length, null);
            samples[row].Slice(0, Length).CopyTo(buffer.Widen());
            return new BandSamples(buffer, 0, Length, Mixer, 0, 1);
        }

        rows.Tune(Band(0), Band(1));
        IntervalSums ours = Run<Lanes128>(1), error = ours - Plain(1);
        if (IntervalSums.Values(ref error).ToArray().Max(Math.Abs) > 0.005 * ours.I1I1)
        {
            throw new InvalidOperationException("The plain C gives other sums than the kernel.");
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Operations)]
    public double PlainC() => Plain(Satellites).I1I2;

    [Benchmark(OperationsPerInvoke = Operations), ArgumentsSource(nameof(Widths))]
    public double AtWidth(int bits) =>
        (bits == 512 ? Run<Lanes512>(Satellites) : bits == 256 ? Run<Lanes256>(Satellites) : Run<Lanes128>(Satellites)).I1I2;

    /// <summary>The multiply-adds of mixing, filtering and despreading, and nothing else.</summary>
    [Benchmark(OperationsPerInvoke = Operations)]
    public float Ceiling() => Baselines.MultiplyAdds(multiplyAdds);

    private IntervalSums Plain(int satellites)
    {
        for (int band = 0; band < 2; band++)
        {
            Baselines.PlainFilter(
                samples[band].Re, samples[band].Im, mixer.All.Re, mixer.All.Im, Length, table, ChipGrid.Phases, Grid.Taps, 0,
                Grid.SamplesPerRow, Chips, scratch, band == 0 ? l1 : l2);
        }

        IntervalSums sums = default;
        for (int satellite = 0; satellite < satellites; satellite++)
        {
            Baselines.PlainIntervals(
                l1, l2, Chips, signs, Lengths, ChipGrid.Lanes * Lengths.Length, Steering.CyclesPerChip, IntervalSums.Values(ref sums));
        }

        return sums;
    }

    private IntervalSums Run<T>(int satellites)
        where T : unmanaged, ILanes<T>
    {
        Span<IntervalSums> sums = stackalloc IntervalSums[satellites];
        for (int lane = 0; lane < ChipGrid.Lanes; lane += T.Count)
        {
            rows.Load<T>((Grid.Lead, Grid.Lead), ChipGrid.Lanes, lane);
            for (int satellite = 0; satellite < satellites; satellite++)
            {
                // Real satellites' intervals begin anywhere within an interval's length.
                BandSteering steering = Steering with { Row = Steering.Row + 8 * satellite };
                correlator.Add<T>(code, Lengths, steering, steering);
            }

            correlator.Correlate<T>(sums);
        }

        return sums[0];
    }
}
