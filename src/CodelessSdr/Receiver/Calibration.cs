using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Receiver;

/// <summary>A front end's differential delay and tone phases, measured on a source of known TEC.</summary>
public sealed record Calibration
{
    /// <summary>Where this calibration came from, for messages.</summary>
    internal string Name { get; init; } = "the calibration";

    /// <summary>The sample rate that it holds for.</summary>
    public required double RateHz { get; init; }

    /// <summary>The L1 carrier offset that it holds for.</summary>
    public required double L1OffsetHz { get; init; }

    /// <summary>The L2 carrier offset that it holds for.</summary>
    public required double L2OffsetHz { get; init; }

    /// <summary>How much later the hardware delivers L2 than L1, <see cref="ReceiverOptions.L2DelayNs"/> included.</summary>
    public required double DelayNs { get; init; }

    /// <summary>The one-sigma error of <see cref="DelayNs"/>.</summary>
    public required double DelaySigmaNs { get; init; }

    /// <summary>The opening of two radios that it holds for, if it was made on such a pair.</summary>
    internal string? Opening { get; init; }

    /// <summary>The tones' phase offsets, or null where the front end is too narrow or the source too weak to measure them.</summary>
    internal PhaseOffsets? Phases { get; init; }

    /// <summary>Whether a source starts in the alignment that this was made in.</summary>
    internal bool HoldsFor(SourceInfo source) => !source.SkewUnknown && (source.Opening is null || source.Opening == Opening);
}

/// <summary>What the hardware adds to the two zero-crossing times, against the chip clock on L1.</summary>
/// <param name="T1Ns">The offset of t1, modulo T1.</param>
/// <param name="T2Ns">The offset of t2, modulo T2.</param>
/// <param name="T1SigmaNs">The noise of the first, apart from the common part.</param>
/// <param name="T2SigmaNs">The noise of the second, apart from the common part.</param>
/// <param name="CommonSigmaNs">The error that both share, from the chip clock. It moves the range and leaves TEC alone.</param>
internal sealed record PhaseOffsets(double T1Ns, double T2Ns, double T1SigmaNs, double T2SigmaNs, double CommonSigmaNs)
{
    /// <summary>The error that the offsets leave in fixed TEC.</summary>
    public double TecSigma => double.Hypot(T1SigmaNs, T2SigmaNs) * 1e-9 / Signal.ToneSecondsPerTecu;
}
