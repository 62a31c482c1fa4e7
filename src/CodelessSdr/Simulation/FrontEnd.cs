namespace CodelessSdr.Simulation;

internal enum Band
{
    L1,

    /// <summary>The second band, which may be L5.</summary>
    L2,
}

/// <summary>A simulated two-band radio.</summary>
internal sealed record FrontEnd
{
    public const int FloatBits = 32;

    /// <summary>The narrowest filter, as a fraction of the rate.</summary>
    public const double NarrowestFraction = 0.125;

    public double RateHz { get; init; } = 24e6;

    /// <summary>The filter's whole width at half amplitude, about each carrier; null for 0.85 of the rate, which does not alias.</summary>
    public double? BandwidthHz { get; init; }

    /// <summary>Bits for I and for Q: 1, 2, 4, 8, 16, or <see cref="FloatBits"/>. All but the last give whole numbers.</summary>
    public int Bits { get; init; } = 8;
    public Tuner L1 { get; init; } = new();
    public Tuner L2 { get; init; } = new();

    /// <summary>
    /// The receiver's differential bias: how much later the codes come through on L2. The carriers have their own phases.
    /// </summary>
    public double L2DelayNs { get; init; }

    public FrontEndFilter Filter => new(BandwidthHz ?? 0.85 * RateHz);

    public Tuner this[Band band] => band == Band.L1 ? L1 : L2;
}

/// <summary>One band of a simulated radio.</summary>
internal sealed record Tuner
{
    /// <summary>The carrier minus the LO, as the metadata states it.</summary>
    public double OffsetHz { get; init; }

    /// <summary>How far the carrier really lies above that. The metadata does not tell.</summary>
    public double LoErrorHz { get; init; }

    /// <summary>What the hardware adds to the carrier's phase.</summary>
    public double PhaseCycles { get; init; }

    /// <summary>The DC in I and in Q, over the RMS of either.</summary>
    public (double I, double Q) Dc { get; init; }
    public IReadOnlyList<Spur> Spurs { get; init; } = [];
    public IReadOnlyList<Jammer> Jammers { get; init; } = [];
}

/// <summary>A steady tone, at some offset from the LO, that enters after the filter.</summary>
internal sealed record Spur(double OffsetHz, double Cn0DbHz);
