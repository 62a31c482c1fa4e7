using CodelessSdr.Dsp;

namespace CodelessSdr.Tracking;

/// <summary>One frame's samples of both bands, cut so that equal positions in them hold nearly the same chips.</summary>
/// <param name="L1">L1's samples.</param>
/// <param name="L2">L2's samples.</param>
/// <param name="FirstSeconds">The time of L1's first sample, from the frame's middle.</param>
/// <param name="SkewSeconds">How much later L2's first sample was taken.</param>
/// <param name="Number">The frame's number.</param>
internal readonly record struct AlignedBands(BandSamples L1, BandSamples L2, double FirstSeconds, double SkewSeconds, long Number)
{
    private const double GoldenRatio = 0.618_033_988_749_895;

    /// <summary>More blocks than any frame has.</summary>
    private const int BlocksPerFrame = 21;

    public int Length => Math.Min(L1.Length, L2.Length);

    /// <summary>
    /// The fraction of a row by which a block is shifted. A chip then falls evenly on all places between two rows, whatever its Doppler,
    /// so that taking the nearest row leaves no bias.
    /// </summary>
    public double Dither(int block) => (Number % 1_000_000 * BlocksPerFrame + block) * GoldenRatio % 1;

    /// <summary>A replica's code phase at a position in L1's samples, in chips from its millisecond.</summary>
    public double ChipsAt(ChipGrid grid, double position, Replica replica) =>
        (replica.Seconds + (FirstSeconds + position / grid.RateHz) * replica.Stretch) * grid.ChipHz;

    /// <summary>Where each band has a chip of a replica, counted from its millisecond, in the block that starts at a position.</summary>
    public (BandSteering L1, BandSteering L2) Steer(ChipGrid grid, double position, int lanes, Replica replica, long chip)
    {
        double seconds = FirstSeconds + position / grid.RateHz, ahead = chip - replica.Seconds * grid.ChipHz;
        double later = (replica.DelaySeconds - SkewSeconds) * replica.Stretch * grid.ChipHz;
        return (grid.Steer(seconds, lanes, ahead, replica.Stretch, replica.L1),
            grid.Steer(seconds, lanes, ahead + later, replica.Stretch, replica.L2));
    }
}
