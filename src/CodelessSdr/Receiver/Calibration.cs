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

    /// <summary>The carrier of the second band that it holds for.</summary>
    internal double SecondCarrierHz { get; init; } = Signal.L2Hz;

    /// <summary>What <see cref="DelayNs"/> and <see cref="Phases"/> were measured on, if that is known.</summary>
    internal Observable? Observable { get; init; }

    /// <summary>The other observables that the source allowed.</summary>
    internal OtherDelays Others { get; init; } = new([]);

    /// <summary>When the source was recorded, or failing that, when it was measured.</summary>
    internal DateTime? Utc { get; init; }

    /// <summary>The recording or the radio that it was made on.</summary>
    internal string? Source { get; init; }

    /// <summary>The opening of two radios that it holds for, if it was made on such a pair.</summary>
    internal string? Opening { get; init; }

    /// <summary>The tones' phase offsets, or null where the front end is too narrow or the source too weak to measure them.</summary>
    internal PhaseOffsets? Phases { get; init; }

    /// <summary>Whether a source starts in the alignment that this was made in.</summary>
    internal bool HoldsFor(SourceInfo source) => !source.SkewUnknown && (source.Opening is null || source.Opening == Opening);
}

/// <summary>A further observable's calibration.</summary>
/// <param name="Observable">What it was measured on.</param>
/// <param name="OffsetNs">Its delay less the calibration's main one, so that a change to that moves all.</param>
/// <param name="SigmaNs">The one-sigma error of its whole delay.</param>
/// <param name="Phases">Its phase offsets, which hold only as long as the main ones do.</param>
internal sealed record OtherDelay(Observable Observable, double OffsetNs, double SigmaNs, PhaseOffsets? Phases = null);

/// <summary>A list of them that compares by value, as the calibration that holds it does.</summary>
internal sealed record OtherDelays(IReadOnlyList<OtherDelay> All)
{
    public OtherDelay? Find(Observable observable) => All.FirstOrDefault(one => one.Observable == observable);

    public bool Equals(OtherDelays? other) => other is not null && All.SequenceEqual(other.All);

    public override int GetHashCode() => All.Count;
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

    /// <summary>
    /// These offsets with the whole periods of another technique's, so that an arc has the same integers in both. The techniques see
    /// nearly the same carriers, so what differs is mostly the chip clock, which moves both offsets alike.
    /// </summary>
    public PhaseOffsets Near(PhaseOffsets other)
    {
        double commonNs = Math.IEEERemainder(T2Ns - other.T2Ns, IntegerResolver.T2 * 1e9);
        double restNs = Math.IEEERemainder(T1Ns - other.T1Ns - commonNs, IntegerResolver.T1 * 1e9);
        return this with { T1Ns = other.T1Ns + commonNs + restNs, T2Ns = other.T2Ns + commonNs };
    }
}
