namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>Why an arc began.</summary>
internal enum ArcStart
{
    /// <summary>The satellite came into view or up through the mask, or the run began.</summary>
    Rise,

    /// <summary>The satellite's observations paused for too long.</summary>
    Gap,

    /// <summary>The receiver marked a loss of lock, and what that cost is not certain.</summary>
    Marked,

    /// <summary>A slip was found that the receiver did not mark, and its size is not certain.</summary>
    Slip,
}

/// <summary>One satellite's samples over which the cycle count holds.</summary>
/// <param name="Raw">As observed.</param>
/// <param name="Repaired">With the slips taken out.</param>
/// <param name="Slips">The indices at which a slip was repaired.</param>
/// <param name="Start">Why it began.</param>
internal sealed record PhaseArc(Sample[] Raw, Sample[] Repaired, IReadOnlyList<int> Slips, ArcStart Start);
