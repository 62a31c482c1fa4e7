using CodelessSdr.Gps;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Receiver;

/// <summary>
/// The stages at the sample rate, which hand on frames that both passes have measured: from samples, from an FPGA's dumps or from the fast
/// simulator.
/// </summary>
internal interface IFrameSource
{
    SourceInfo Info { get; }

    /// <summary>Prepares the source for a receiver's needs, before <see cref="Frames"/>.</summary>
    FrameLayout Configure(FrameRequest request);

    /// <summary>The frames in order, until the input ends or is stopped. The caller disposes each when it is done with it.</summary>
    IEnumerable<Frame> Frames(CancellationToken stop);
}

/// <summary>What a receiver asks of its source.</summary>
/// <param name="Lags">The lags to correlate.</param>
/// <param name="ChipLines">Whether to correlate the chip clock's lines too, which triples the cost.</param>
/// <param name="Mode">Which codes are to be tracked.</param>
/// <param name="LoErrorHz">How far the L1 carrier lies above its stated offset.</param>
/// <param name="Threads">Threads to use, or 0 to choose.</param>
internal sealed record FrameRequest(
    LagWindow Lags, bool ChipLines = false, ReceiverMode Mode = ReceiverMode.Codeless, double LoErrorHz = 0, int Threads = 0)
{
    /// <summary>The time of the first sample, as far as it is known.</summary>
    public GpsTime? Start { get; init; }

    /// <summary>The satellites to search for, where they are not all that the bands have.</summary>
    public IReadOnlyList<OpenPair>? Pairs { get; init; }

    public Restarts Restarts { get; } = new();
}
