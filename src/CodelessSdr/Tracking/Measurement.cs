using System.Numerics;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking;

/// <summary>One channel's phase and delay in one epoch. Times and their sigmas are in seconds, with no calibration applied.</summary>
internal readonly record struct Measurement
{
    /// <summary>Fewer frames than this give no Doppler rate.</summary>
    public const int LeastFrames = 3;

    public required Technique Technique { get; init; }

    public required SignalPair Signals { get; init; }

    /// <summary>How many frames went into it.</summary>
    public required int Frames { get; init; }

    /// <summary>The epoch's middle.</summary>
    public required double Seconds { get; init; }

    /// <summary>Continuous along the arc.</summary>
    public required double TecPhase { get; init; }

    public required double TecPhaseSigma { get; init; }

    public required double DelaySeconds { get; init; }

    public required double DelaySigma { get; init; }

    /// <summary>What levelling must add to the delay's sigma, because another satellite's delay is mixed in.</summary>
    public double CrosstalkTecu { get; init; }

    public required double DopplerL1Hz { get; init; }

    public required double Cn0Hz { get; init; }

    public bool Crossing { get; init; }

    /// <summary>A fade may have turned the phase, by whole cycles too.</summary>
    public bool Faded { get; init; }

    /// <summary>What P(Y) adds.</summary>
    public ToneTimes? Tones { get; init; }

    /// <summary>The second carrier's phase less what the master channel predicts, where a code was taken out of that band.</summary>
    public double? SecondCycles { get; init; }

    /// <summary>How much later L1's code arrives than the master channel has it, where a code was taken out of L1.</summary>
    public double? FirstLessMasterSeconds { get; init; }

    /// <summary>The C/N0 of the second band's code itself, where it was taken out.</summary>
    public double? SecondCn0Hz { get; init; }
}

/// <summary>The zero-crossing times of the two tones of P(Y), which are continuous along the arc.</summary>
/// <param name="T1Seconds">The sum tone's.</param>
/// <param name="T2MinusT1Seconds">The difference tone's less that.</param>
/// <param name="T1Sigma">The standard deviation of the sum tone's.</param>
/// <param name="T2Sigma">That of the difference tone's.</param>
/// <param name="Chip">The chip clock, where it was measured.</param>
internal sealed record ToneTimes(double T1Seconds, double T2MinusT1Seconds, double T1Sigma, double T2Sigma, ChipPhase? Chip)
{
    public double TecPhase => T2MinusT1Seconds / Signal.ToneSecondsPerTecu;
}

/// <summary>The chip clock's line, whose phase in cycles is −10.23 MHz × (the mean of the two group delays − t1).</summary>
/// <param name="Phasor">The line's complex amplitude.</param>
/// <param name="Noise">The variance of its real or imaginary part.</param>
internal readonly record struct ChipPhase(Complex Phasor, double Noise);
