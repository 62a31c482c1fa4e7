using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>What a report says of one track beyond its rows.</summary>
/// <param name="Track">The track's number.</param>
/// <param name="LagsNs">The correlator's lags.</param>
/// <param name="Amplitudes">The tones' amplitude at each lag, as a fraction of the largest; empty if it had no codeless channel.</param>
/// <param name="HeldAtFloat">Why the track is not fixed and what a fix would need, as a sentence; null when it is fixed.</param>
/// <param name="FailureChance">The computed chance of a wrong integer, where there were integers to round.</param>
internal sealed record TrackSummary(int Track, double[] LagsNs, double[] Amplitudes, string? HeldAtFloat, double? FailureChance = null)
{
    /// <summary>Why it ended, or null while it runs.</summary>
    public TrackEnd? End { get; init; }
}
