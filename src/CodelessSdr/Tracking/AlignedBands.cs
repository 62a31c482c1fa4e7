using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking;

/// <summary>Some lanes of a <see cref="ChipGrid"/>, whose first row lies at a position in each band's samples.</summary>
internal readonly record struct ChipBlock((double L1, double L2) Position, int Lanes);

/// <summary>One frame's samples of both bands, cut so that equal positions in them hold nearly the same chips.</summary>
/// <param name="L1">L1's samples.</param>
/// <param name="L2">L2's samples.</param>
/// <param name="FirstSeconds">The time of L1's first sample, from the frame's middle.</param>
/// <param name="SkewSeconds">How much later L2's first sample was taken.</param>
/// <param name="Number">The frame's number.</param>
internal readonly record struct AlignedBands(BandSamples L1, BandSamples L2, double FirstSeconds, double SkewSeconds, long Number)
{
    /// <summary>Multiples of the inverses of the plastic number and of its square cover the unit square evenly.</summary>
    private const double L1Dither = 0.754_877_666_246_693, L2Dither = 0.569_840_290_998_053;

    /// <summary>More blocks than any frame has.</summary>
    private const int BlocksPerFrame = 21;

    public int Length => Math.Min(L1.Length, L2.Length);

    /// <summary>The blocks that cover the frame. They lie in its middle, where the master's phase is given.</summary>
    public ChipBlock[] Blocks(ChipGrid grid)
    {
        double room = Length - grid.InputRows - 2;
        int lanes = (int)(room / grid.LaneSamples) + 1;
        double first = grid.Lead + Math.Floor((room - (lanes - 1) * grid.LaneSamples) / 2);
        var blocks = new ChipBlock[(lanes + ChipGrid.Lanes - 1) / ChipGrid.Lanes];
        for (int i = 0; i < blocks.Length; i++)
        {
            int before = i * ChipGrid.Lanes;
            blocks[i] = new ChipBlock(Dither(grid, first + before * grid.LaneSamples, i), Math.Min(ChipGrid.Lanes, lanes - before));
        }

        return blocks;
    }

    /// <summary>
    /// A block's position in each band, later than a nominal one by a fraction of a row. A chip then falls evenly on all places between two
    /// rows, so that taking the nearest row leaves no bias. The bands' fractions are unrelated, because one band's prompt multiplies the
    /// other's discriminator: with one fraction for both, the delay would be off by up to some nanoseconds, periodically in the delay.
    /// </summary>
    private (double L1, double L2) Dither(ChipGrid grid, double position, int block)
    {
        long count = Number % 1_000_000 * BlocksPerFrame + block;
        return (position + count * L1Dither % 1 * grid.SamplesPerRow, position + count * L2Dither % 1 * grid.SamplesPerRow);
    }

    /// <summary>A replica's code phase at a position in L1's samples, in chips from its millisecond.</summary>
    public double ChipsAt(ChipGrid grid, double position, Replica replica) =>
        (replica.Seconds + (FirstSeconds + position / grid.RateHz) * replica.Stretch) * grid.ChipHz;

    /// <summary>Where each band has a chip of a replica, counted from its millisecond, in the block that starts at a position.</summary>
    public (BandSteering L1, BandSteering L2) Steer(ChipGrid grid, (double L1, double L2) position, int lanes, Replica replica, long chip)
    {
        double ahead = chip - replica.Seconds * grid.ChipHz, later = (replica.DelaySeconds - SkewSeconds) * replica.Stretch * grid.ChipHz;
        return (grid.Steer(FirstSeconds + position.L1 / grid.RateHz, lanes, ahead, replica.Stretch, replica.L1),
            grid.Steer(FirstSeconds + position.L2 / grid.RateHz, lanes, ahead + later, replica.Stretch, replica.L2));
    }
}
