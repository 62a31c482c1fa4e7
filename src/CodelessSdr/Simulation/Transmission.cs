namespace CodelessSdr.Simulation;

/// <summary>What a satellite sends as its 10.23 Mchip/s code.</summary>
internal enum PCodeKind
{
    /// <summary>The P code times secret W bits, as on the real sky.</summary>
    Encrypted,

    /// <summary>The P code alone, as bench simulators send it.</summary>
    Unencrypted,

    /// <summary>Chips that have nothing to do with the P code, and are the same in both bands.</summary>
    Random,
}

/// <summary>The codes and the message of a satellite, where they can differ from a sound one's on the real sky.</summary>
internal readonly record struct Transmission
{
    public PCodeKind PCode { get; init; }

    /// <summary>L2 carries the C/A code and its message in place of L2C.</summary>
    public bool CaOnL2 { get; init; }

    /// <summary>How far the time in the message is ahead of the satellite's clock. The codes keep the right time.</summary>
    public long MessageAheadSeconds { get; init; }

    /// <summary>Every subframe has its alert bit set.</summary>
    public bool Alert { get; init; }

    /// <summary>GPS time minus UTC in the message, in place of the true count.</summary>
    public int? LeapSeconds { get; init; }
}
