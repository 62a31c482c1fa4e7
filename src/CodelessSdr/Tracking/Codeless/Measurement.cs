using System.Numerics;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>One channel's raw observables in one epoch. Times and their sigmas are in seconds, with no calibration applied.</summary>
internal readonly record struct Measurement
{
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

    /// <summary>What levelling must add to the delay's sigma, because another satellite's delay is blended in.</summary>
    public double BlendTecu { get; init; }

    public required double DopplerL1Hz { get; init; }

    public required double Cn0Hz { get; init; }

    public bool Crossing { get; init; }

    public ChipPhase? Chip { get; init; }

    public double TecPhase => T2MinusT1Seconds / Signal.ToneSecondsPerTecu;

    public double TecPhaseSigma => double.Hypot(T1Sigma, T2Sigma) / Signal.ToneSecondsPerTecu;
}

/// <summary>The chip clock's line, whose phase in cycles is −10.23 MHz × (the mean of the two group delays − t1).</summary>
/// <param name="Phasor">The line's complex amplitude.</param>
/// <param name="Noise">The variance of its real or imaginary part.</param>
internal readonly record struct ChipPhase(Complex Phasor, double Noise);
