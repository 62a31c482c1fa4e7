using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>A loss of signal in both bands, of one satellite or of all. An infinite depth is a blockage.</summary>
internal sealed record Fade(double StartSeconds, double Seconds, double DepthDb = double.PositiveInfinity, SatelliteId? Satellite = null);

/// <summary>
/// Log-normal fading, and TEC fluctuations, of one satellite or of all. It builds up and dies away over a correlation time.
/// </summary>
/// <param name="S4">The amplitude index on L1. On the second band it is (f1/f2)^1.5 times as large.</param>
/// <param name="SigmaPhiRadians">The RMS carrier phase on L1 that the TEC fluctuations cause.</param>
internal sealed record Scintillation(double S4, double SigmaPhiRadians = 0)
{
    public double StartSeconds { get; init; }
    public double Seconds { get; init; } = double.PositiveInfinity;
    public double CorrelationSeconds { get; init; } = 0.5;
    public SatelliteId? Satellite { get; init; }
}

/// <summary>Samples that both bands lose without notice, at a time counted in the samples that are delivered.</summary>
internal sealed record SampleDrop(double AtSeconds, long Samples);

/// <summary>
/// Strong scintillation as a Rician channel: a steady part plus a scattered one, whose sum fades and turns the carrier's phase.
/// TEC is left alone.
/// </summary>
/// <param name="S4">The amplitude index on L1. On the second band it is (f1/f2)^1.5 times as large, and at most 1.</param>
internal sealed record DeepFade(double S4)
{
    public double StartSeconds { get; init; }
    public double Seconds { get; init; } = double.PositiveInfinity;

    /// <summary>Where the scattered part's spectrum has fallen to half, on either side of the carrier.</summary>
    public double BandwidthHz { get; init; } = 0.5;

    /// <summary>The correlation of the two bands' scattered fields.</summary>
    public double BandCorrelation { get; init; } = 0.7;

    /// <summary>The one satellite that fades, or null for a <see cref="Share"/> of them.</summary>
    public SatelliteId? Satellite { get; init; }

    /// <summary>The share of the sky's satellites that fade. The seed picks them.</summary>
    public double Share { get; init; } = 1;
}

/// <summary>A step in the receiver's oscillators, which all satellites show alike.</summary>
internal sealed record OscillatorStep(double AtSeconds)
{
    /// <summary>How far the reference jumps ahead, which moves the codes and the carriers of both bands.</summary>
    public double ReferenceNs { get; init; }

    /// <summary>What L1's LO adds to the carriers' phase from then on.</summary>
    public double L1Cycles { get; init; }

    /// <summary>The same on the second band.</summary>
    public double L2Cycles { get; init; }
}
