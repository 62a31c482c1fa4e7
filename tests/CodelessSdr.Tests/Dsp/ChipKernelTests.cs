using System.Numerics;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CsCheck;

namespace CodelessSdr.Tests.Dsp;

/// <summary>The kernels of the second pass at every width that this processor has, against the plain formulas.</summary>
[TestFixtureSource(nameof(Widths))]
public class ChipKernelTests(int bits)
{
    private static readonly int[] Lengths = [22, 20, 20, 22];
    private static readonly Gen<(double, int, int)> Cases =
        Gen.Select(Gen.Double[2e6, 50e6], Gen.Int[1, ChipGrid.Lanes], Gen.Int[0, 1 << 20]);

    private static IEnumerable<int> Widths => VectorWidths.Supported.Select(supported => (int)supported);

    /// <summary>The vector kernel takes the filter at the nearest 1/32 sample, which is what the 2% allows for.</summary>
    [Test]
    public void The_semi_codeless_kernel_equals_its_scalar_twin() => Cases.Check(
        (rateHz, lanes, seed) =>
        {
            var block = new Block(rateHz, lanes, seed);
            IntervalSums plain = ScalarIntervalCorrelator.Correlate(
                block.Grid, block.L1, block.L2, block.Position, lanes, block.Code, Lengths, block.First, block.Second);
            IntervalSums error = plain
                - (bits == 512 ? block.Intervals<Lanes512>() : bits == 256 ? block.Intervals<Lanes256>() : block.Intervals<Lanes128>());
            return IntervalSums.Values(ref error).ToArray().Max(Math.Abs) < 0.02 * (plain.I1I1 + plain.Q1Q1 + plain.I2I2 + plain.Q2Q2);
        },
        count: 25);

    [Test]
    public void The_open_code_kernel_equals_the_plain_sum() => Cases.Check(
        (rateHz, lanes, seed) =>
        {
            var block = new Block(rateHz, lanes, seed);
            EarlyPromptLate last =
                (bits == 512 ? block.Odd<Lanes512>() : bits == 256 ? block.Odd<Lanes256>() : block.Odd<Lanes128>())[lanes - 1];
            int chips = Lengths.Sum() / 2;
            int first = (lanes - 1) * chips;

            // The carrier is held over runs of chips, at phases whose mean is that of the chips.
            double RunStart(int k) => first + (k - first) / block.RunLength * block.RunLength;
            double lead = Enumerable.Range(first, chips).Average(k => k - RunStart(k));
            Complex Plain(int tap) => Enumerable.Range(first, chips).Select(k =>
                PackedBits.Chip(block.Code, (k + 100) % 128)
                    * Oscillator.Phasor(-block.Second.Cycles - block.Second.CyclesPerChip * (2 * (RunStart(k) + lead) + 1))
                * ScalarIntervalCorrelator.Filtered(
                    block.Grid, block.L2,
                    block.Position.L2 + (block.Second.Row + tap + (2 * k + 1) * block.Grid.RowsPerChip) * block.Grid.SamplesPerRow))
                .Total();
            return TestSignals.Distance([last.Early, last.Prompt, last.Late], [Plain(-1), Plain(0), Plain(1)])
                < 0.05 * Math.Sqrt(last.Energy);
        },
        count: 25);

    private sealed class Block
    {
        private readonly ChipRows rows;
        private readonly int lanes;

        public Block(double rateHz, int lanes, int seed)
        {
            var random = new Random(seed);
            (Grid, this.lanes) = (ChipGrid.For(Signal.ChipHz, rateHz, Lengths.Sum(), 8), lanes);
            int length = Grid.LaneStarts[^1] + Grid.InputRows + 4;
            BandSamples Band() => new(
                Noise(length, random), 0, length, new Oscillator(random.NextDouble(), 0.1 * random.NextDouble()),
                new Complex(0.1, -0.2), 1.5);
            BandSteering Steering() => new(random.Next(1, 6), 0, random.NextDouble(), 1e-3 * (random.NextDouble() - 0.5));
            (L1, L2, First, Second) = (Band(), Band(), Steering(), Steering());
            Position = (Grid.Lead + 2 * random.NextDouble(), Grid.Lead + 2 * random.NextDouble());

            // Two words over and over, so that it serves as a periodic code too.
            ulong[] period = [(ulong)random.NextInt64(), (ulong)random.NextInt64() << 1];
            Code = [.. Enumerable.Range(0, 24).Select(word => period[word % 2])];
            (rows = new ChipRows(Grid)).Tune(L1, L2);
        }

        public ChipGrid Grid { get; }

        public BandSamples L1 { get; }

        public BandSamples L2 { get; }

        public BandSteering First { get; }

        public BandSteering Second { get; }

        public (double L1, double L2) Position { get; }

        public ulong[] Code { get; }

        public int RunLength => ChipCorrelator.RunLength(rows, 1, 2 * Second.CyclesPerChip);

        public IntervalSums Intervals<T>()
            where T : unmanaged, ILanes<T>
        {
            // Another replica shares the batch, before or after this one in the rows.
            var correlator = new IntervalCorrelator(rows, Lengths.Length);
            var totals = new IntervalSums[2];
            for (int lane = 0; lane < lanes; lane += T.Count)
            {
                rows.Load<T>(Position, lanes, lane);
                correlator.Add<T>(Code.AsSpan(1), [.. Lengths.Order()], Second, First);
                correlator.Add<T>(Code, Lengths, First, Second);
                correlator.Correlate<T>(totals);
            }

            return totals[1];
        }

        /// <summary>L2's odd chips, as CL has them.</summary>
        public EarlyPromptLate[] Odd<T>()
            where T : unmanaged, ILanes<T>
        {
            var results = new EarlyPromptLate[ChipGrid.Lanes];
            for (int lane = 0; lane < lanes; lane += T.Count)
            {
                rows.Load<T>(Position, lanes, lane);
                ChipCorrelator.Correlate<T>(rows, 1, Second, new PeriodicCode(Code, 128, 100, every: 2, skip: 1), results);
            }

            return results;
        }

        /// <summary>Floats, or integers of either size and either sign convention.</summary>
        private static BandBuffer Noise(int length, Random random)
        {
            if (random.Next(3) * 8 is not (> 0 and int bits))
            {
                var floats = new BandBuffer(length, null);
                TestSignals.Noise(length, random.Next()).All.CopyTo(floats.Widen());
                return floats;
            }

            float scale = 4f / (1 << bits);
            var integers = new BandBuffer(length, new IntegerLayout(bits, random.Next(2) == 0, (scale, 0.1f), (-scale, 0.2f)));
            random.NextBytes(integers.Integers(0, length));
            return integers;
        }
    }
}
