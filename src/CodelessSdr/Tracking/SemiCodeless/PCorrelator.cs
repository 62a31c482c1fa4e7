using System.Collections.Concurrent;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.SemiCodeless;

/// <summary>
/// Correlates a frame's samples with each satellite's P code, a block of 16 patterns of W intervals at a time. Blocks may run on several
/// threads, and their sums are added in order, so the result does not depend on how many.
/// </summary>
internal sealed class PCorrelator
{
    /// <summary>The delays of the lag window, and the DLLs' wander, lie within this of the middle.</summary>
    private const int DelayChips = 4;

    private readonly ChipGrid grid;
    private readonly VectorWidth width;
    private readonly ParallelOptions parallel;
    private readonly int leadChips;
    private readonly ConcurrentStack<Scratch> spare = [];

    /// <summary>For each block and replica, the sums, and the rows' offsets added up over the lanes.</summary>
    private IntervalSums[] blockSums = [];
    private (double L1, double L2)[] blockOffsets = [];

    public PCorrelator(double rateHz, int threads, VectorWidth width = VectorWidth.Best)
    {
        // The bands are aligned only to the nearest sample, and a replica begins at the start of an interval.
        leadChips = DelayChips + (int)Math.Ceiling(Signal.ChipHz / rateHz / 2);
        grid = ChipGrid.For(Signal.ChipHz, rateHz, WIntervals.ChipsPerPattern, 2 * leadChips + WIntervals.LongChips + 3);
        (this.width, parallel) = (width.Resolve(), new ParallelOptions { MaxDegreeOfParallelism = threads });
    }

    public void Correlate(AlignedBands bands, ReadOnlySpan<Replica> replicas, Span<PSums> sums)
    {
        if (replicas.IsEmpty)
        {
            return;
        }

        ChipBlock[] blocks = bands.Blocks(grid);
        int count = blocks.Length;
        int lanes = blocks.Sum(block => block.Lanes);
        Replica[] all = [.. replicas];
        if (blockSums.Length < count * all.Length)
        {
            (blockSums, blockOffsets) = (new IntervalSums[count * all.Length], new (double, double)[count * all.Length]);
        }

        Array.Clear(blockSums, 0, count * all.Length);
        Parallel.For(0, count, parallel, () => Rent(bands), (block, _, scratch) =>
        {
            var job = new Block(bands, blocks[block].Position, blocks[block].Lanes, scratch);
            Span<IntervalSums> results = blockSums.AsSpan(block * all.Length, all.Length);
            Span<(double, double)> offsets = blockOffsets.AsSpan(block * all.Length, all.Length);
            switch (width)
            {
                case VectorWidth.Bits512: Correlate<Lanes512>(job, all, results, offsets); break;
                case VectorWidth.Bits256: Correlate<Lanes256>(job, all, results, offsets); break;
                default: Correlate<Lanes128>(job, all, results, offsets); break;
            }

            return scratch;
        }, spare.Push);

        for (int i = 0; i < all.Length; i++)
        {
            (IntervalSums total, double l1, double l2) = (default, 0, 0);
            for (int block = 0; block < count; block++)
            {
                int at = block * all.Length + i;
                (total, l1, l2) = (total + blockSums[at], l1 + blockOffsets[at].L1, l2 + blockOffsets[at].L2);
            }

            static double Gain(double energy) => energy > 0 ? 1 / Math.Sqrt(energy) : 0;
            sums[i] = new PSums(total.Scaled(Gain(total.Q1Q1), Gain(total.Q2Q2)), lanes * WIntervals.PerPattern, l1 / lanes, l2 / lanes);
        }
    }

    private Scratch Rent(AlignedBands bands)
    {
        Scratch scratch = spare.TryPop(out Scratch? kept) ? kept : new Scratch(new ChipRows(grid));
        scratch.Rows.Tune(bands.L1, bands.L2);
        return scratch;
    }

    private void Correlate<T>(Block block, Replica[] replicas, Span<IntervalSums> results, Span<(double L1, double L2)> offsets)
        where T : unmanaged, ILanes<T>
    {
        (AlignedBands bands, (double L1, double L2) position, int lanes, Scratch scratch) = block;
        Span<int> lengths = stackalloc int[WIntervals.PerPattern];
        for (int lane = 0; lane < lanes; lane += T.Count)
        {
            scratch.Rows.Load<T>(position, lanes, lane);
            for (int i = 0; i < replicas.Length; i++)
            {
                long origin = replicas[i].Millisecond * (PCode.ChipsPerWeek / SatelliteTime.WeekMilliseconds);
                long before = (long)Math.Floor(bands.ChipsAt(grid, Math.Max(position.L1, position.L2), replicas[i]));
                long interval = WIntervals.IndexOf(origin + before + leadChips) + 1;
                for (int k = 0; k < lengths.Length; k++)
                {
                    lengths[k] = ((interval + k) & (WIntervals.PerPattern - 1)) < WIntervals.ShortPerPattern
                        ? WIntervals.ShortChips
                        : WIntervals.LongChips;
                }

                long chip = WIntervals.FirstChip(interval);
                int word = lane * grid.ChipsPerLane / PackedBits.PerWord, end = PackedBits.Words((lane + T.Count) * grid.ChipsPerLane);
                PCode.Fill(replicas[i].Satellite, chip + word * PackedBits.PerWord, scratch.Code.AsSpan(word..end));
                (BandSteering l1, BandSteering l2) = bands.Steer(grid, position, lanes, replicas[i], chip - origin);
                offsets[i] = (lanes * l1.OffsetSeconds, lanes * l2.OffsetSeconds);
                scratch.Correlator.Add<T>(scratch.Code, lengths, l1, l2);
                if ((i + 1) % IntervalCorrelator.Batch == 0 || i + 1 == replicas.Length)
                {
                    scratch.Correlator.Correlate<T>(results[(i - i % IntervalCorrelator.Batch)..]);
                }
            }
        }
    }

    private sealed record Scratch(ChipRows Rows)
    {
        public IntervalCorrelator Correlator { get; } = new(Rows, WIntervals.PerPattern);

        public ulong[] Code { get; } = new ulong[PackedBits.Words(ChipGrid.Lanes * Rows.Grid.ChipsPerLane) + 1];
    }

    private readonly record struct Block(AlignedBands Bands, (double L1, double L2) Position, int Lanes, Scratch Scratch);
}
