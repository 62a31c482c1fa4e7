using CodelessSdr.Signals;

namespace CodelessSdr.Tracking;

/// <summary>A channel of any technique. Each technique numbers its own.</summary>
internal readonly record struct ChannelId(Technique Technique, int Number);

/// <summary>What one channel gives for one epoch.</summary>
/// <param name="Id">The channel.</param>
/// <param name="Satellite">Its satellite, unless it was found blind.</param>
/// <param name="MasterLock">The lock on L1 that aids it, if one does.</param>
/// <param name="Measurement">The observables, if it was locked for enough of the epoch and did not slip.</param>
/// <param name="End">Why it ended in this epoch, if it did.</param>
internal sealed record ChannelEpoch(ChannelId Id, SatelliteId? Satellite, int? MasterLock, Measurement? Measurement, TrackEnd? End)
{
    /// <summary>A codeless channel's mean amplitude at each lag, for the report.</summary>
    public double[]? LagProfile { get; init; }
}
