using System.Numerics;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking;

/// <summary>One channel's raw observables in one epoch. Times and their sigmas are in seconds, with no calibration applied.</summary>
internal readonly record struct Measurement
{
    /// <summary>Fewer frames than this give no Doppler rate.</summary>
    public const int LeastFrames = 3;

    public required Technique Technique { get; init; }

    /// <summary>How many frames went into it.</summary>
    public required int Frames { get; init; }

    /// <summary>The epoch's middle.</summary>
    public required double Seconds { get; init; }

    /// <summary>The sum tone's zero-crossing time, continuous along the arc.</summary>
    public required double T1Seconds { get; init; }

    /// <summary>The difference tone's less that, continuous along the arc.</summary>
    public required double T2MinusT1Seconds { get; init; }

    public required double T1Sigma { get; init; }

    public required double T2Sigma { get; init; }

    public required double DelaySeconds { get; init; }

    public required double DelaySigma { get; init; }

    /// <summary>What levelling must add to the delay's sigma, because another satellite's delay is mixed in.</summary>
    public double CrosstalkTecu { get; init; }

    public required double DopplerL1Hz { get; init; }

    public required double Cn0Hz { get; init; }

    public bool Crossing { get; init; }

    public ChipPhase? Chip { get; init; }

    /// <summary>L2's carrier phase less 60/77 of C/A's, where a code was taken out of L2.</summary>
    public double? L2Cycles { get; init; }

    /// <summary>How much later L1's code arrives than the C/A tracker has it, where a code was taken out of L1.</summary>
    public double? L1LessCaSeconds { get; init; }

    /// <summary>The C/N0 of L2's code itself, where it was taken out.</summary>
    public double? L2Cn0Hz { get; init; }

    public double TecPhase => T2MinusT1Seconds / Signal.ToneSecondsPerTecu;

    public required double TecPhaseSigma { get; init; }
}

/// <summary>The chip clock's line, whose phase in cycles is −10.23 MHz × (the mean of the two group delays − t1).</summary>
/// <param name="Phasor">The line's complex amplitude.</param>
/// <param name="Noise">The variance of its real or imaginary part.</param>
internal readonly record struct ChipPhase(Complex Phasor, double Noise);
