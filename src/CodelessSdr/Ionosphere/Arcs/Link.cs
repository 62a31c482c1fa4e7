using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>One satellite on one pair of signals in one alignment of the receiver: the samples that share both of their biases.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="Pair">The signals. The second's code is empty where only the first band has one.</param>
/// <param name="Alignment">The number of the stretch in which the receiver's bands kept their skew, or 0 where none is stated.</param>
internal sealed record Link(SatelliteId Satellite, SignalPair Pair, int Alignment = 0)
{
    public ReceiverPath Receiver { get; } = new(Satellite.System, Pair, Alignment);

    public bool TwoCodes => Pair.Second.Code.Length > 0;
}

/// <summary>
/// What has one receiver bias: a system's pair of signals in one alignment. Each GLONASS frequency channel is a pair of its own.
/// </summary>
internal sealed record ReceiverPath(GnssSystem System, SignalPair Pair, int Alignment)
{
    /// <summary>The paths of one system and pair of codes, against which the satellites' biases have zero mean.</summary>
    public (GnssSystem, string, string) Codes => (System, Pair.First.Code, Pair.Second.Code);

    public int? GlonassChannel => System == GnssSystem.Glonass ? Carriers.GlonassChannel(Pair.First.Hz) : null;
}
