namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>What one epoch says of an arc's level, and what errors it has.</summary>
/// <param name="Seconds">The epoch's middle.</param>
/// <param name="CodeLessPhase">Code TEC less phase TEC.</param>
/// <param name="Sigma">Its white noise.</param>
internal readonly record struct CodeEpoch(double Seconds, double CodeLessPhase, double Sigma)
{
    /// <summary>The time that it averages over.</summary>
    public double LengthSeconds { get; init; }

    public Multipath Multipath { get; init; } = Multipath.None;

    /// <summary>The variance of what slips in a fade may have added to phase TEC since the previous epoch.</summary>
    public double SlipVariance { get; init; }
}
