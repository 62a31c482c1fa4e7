namespace CodelessSdr.Tracking;

/// <summary>What an aided channel, semi-codeless or of open codes, measured in one frame. Each value comes from that frame alone.</summary>
/// <param name="Channel">The channel.</param>
/// <param name="Master">The signal that aids it.</param>
internal readonly record struct PairMeasurement(ChannelId Channel, MasterMeasurement Master)
{
    /// <summary>Whether the loops have pulled in, so that the values below hold.</summary>
    public bool Settled { get; init; }

    /// <inheritdoc cref="MasterMeasurement.Fading"/>
    public bool Fading { get; init; }

    /// <inheritdoc cref="MasterMeasurement.Weight"/>
    public double Weight { get; init; }

    /// <summary>Whether the code is proven to be the right one. An epoch gives a row only if that is so by its end.</summary>
    public bool Verified { get; init; }

    /// <summary>Why the channel ended in this frame, if it did.</summary>
    public TrackEnd? End { get; init; }

    /// <summary>The millisecond of the week at which the master's count began. An open code gives it modulo its period.</summary>
    public long PeriodZero { get; init; }

    /// <summary>Whether a verified P code proves that time.</summary>
    public bool ProvesTime => Verified && Channel.Technique == Signals.Technique.SemiCodeless;

    /// <summary>The second carrier's phase less what the master's predicts.</summary>
    public double SecondCycles { get; init; }

    public double PhaseVariance { get; init; }

    /// <summary>How much later the second code arrives than the first.</summary>
    public double DelaySeconds { get; init; }

    /// <summary>NaN until the noise has been measured.</summary>
    public double DelayVariance { get; init; }

    /// <summary>L1's group delay less the master's phase delay, modulo a millisecond.</summary>
    public double CodeLessCarrierSeconds { get; init; }

    /// <summary>How much later L1's code arrives than the master channel has it.</summary>
    public double FirstLessMasterSeconds { get; init; }

    /// <summary>The running C/N0 of the semi-codeless product, or of the second signal.</summary>
    public double Cn0Hz { get; init; }

    /// <summary>The running C/N0 of the second code itself.</summary>
    public double SecondCn0Hz { get; init; }

    /// <summary>The signal's power in this frame over the noise's.</summary>
    public double Intensity { get; init; }
}
