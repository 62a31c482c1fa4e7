using System.Collections.Concurrent;

namespace CodelessSdr.Tracking;

/// <summary>The aided channels whose rows have shown a fault. The second pass runs ahead of the rows, and ends them from here.</summary>
internal sealed class Restarts
{
    /// <summary>More than the second pass is ever ahead, so that a channel ends in the same frame with any number of threads.</summary>
    private const double LeadSeconds = 3;

    private readonly ConcurrentDictionary<ChannelId, (double Seconds, TrackEnd Why)> due = new();

    /// <summary>Takes a fault that was found at a time. The channel's measurements count for nothing until it is forgotten.</summary>
    public void Add(ChannelId channel, TrackEnd why, double seconds) => due.TryAdd(channel, (seconds + LeadSeconds, why));

    public bool Holds(ChannelId channel) => due.ContainsKey(channel);

    public void Forget(ChannelId channel) => due.TryRemove(channel, out _);

    /// <summary>A frame's measurement, ended if its channel's time has come.</summary>
    public PairMeasurement Apply(PairMeasurement measured, double seconds) =>
        due.TryGetValue(measured.Channel, out (double Seconds, TrackEnd Why) fault) && seconds >= fault.Seconds
            ? measured with { End = fault.Why }
            : measured;
}
