namespace CodelessSdr.Signals;

/// <summary>Two open signals that some satellites send. The first is acquired and tracked alone, and aids the second.</summary>
/// <param name="First">The signal on L1.</param>
/// <param name="Second">The signal on the second band, which has a pilot.</param>
/// <param name="Satellites">The satellites whose codes are known.</param>
internal sealed record OpenPair(OpenSignal First, OpenSignal Second, IReadOnlyList<SatelliteId> Satellites)
{
    public SignalPair Signals { get; } = new(First.Observable, Second.Observable);

    /// <summary>Whether the first signal carries the navigation message that the receiver reads.</summary>
    public bool HasMessage => First == CaCode.Description;
}
