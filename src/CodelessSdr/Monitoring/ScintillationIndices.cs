using CodelessSdr.Dsp;
using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Monitoring;

/// <summary>One signal's scintillation over the last 60 s. Each index is null until it can be measured.</summary>
public sealed record ScintillationIndices
{
    /// <summary>The standard deviation of the detrended intensity over its mean, less thermal noise.</summary>
    public double? S4 { get; init; }

    /// <summary>
    /// The standard deviation of the detrended phase, with the receiver's clock removed by three or more quiet satellites.
    /// </summary>
    public double? SigmaPhiRadians { get; init; }

    /// <summary>p in the phase spectrum T f^−p, where that spectrum stands above thermal noise.</summary>
    public double? SpectralSlope { get; init; }

    /// <summary>T, the two-sided phase spectrum at 1 Hz, in rad²/Hz.</summary>
    public double? SpectralStrength { get; init; }

    /// <summary>The standard deviation of the detrended phase with the receiver's clock left in.</summary>
    internal double? ClockLimitedSigmaPhiRadians { get; init; }
}

/// <summary>One open signal at the middle of a frame.</summary>
/// <param name="Satellite">The satellite.</param>
/// <param name="Signal">Which of its signals.</param>
/// <param name="Lock">A number that changes whenever the cycle count is broken.</param>
/// <param name="Carrier">The measured phase, which grows while the Doppler shift is positive, and that shift.</param>
/// <param name="Cn0Hz">The carrier-to-noise density.</param>
/// <param name="CodeSeconds">The satellite's time in the code, from any origin that is fixed for the lock; NaN if unknown.</param>
internal readonly record struct CarrierSample(
    SatelliteId Satellite, OpenSignal Signal, int Lock, NcoState Carrier, double Cn0Hz, double CodeSeconds)
{
    public double Cycles => Carrier.Cycles;
}

/// <summary>All that an ISMR file holds of one signal in one minute. NaN is unknown.</summary>
internal sealed record SignalMinute
{
    public required OpenSignal Signal { get; init; }

    public required double Cn0DbHz { get; init; }
    public required double LockSeconds { get; init; }

    /// <summary>S4 with thermal noise in it, and that noise's own S4.</summary>
    public required (double Total, double Noise) S4 { get; init; }

    /// <summary>The mean of the clock-free phase's standard deviations over spans of 1, 3, 10, 30 and 60 s.</summary>
    public required IReadOnlyList<double> SigmaPhiRadians { get; init; }

    /// <summary>Code less carrier since the lock began: its mean and its standard deviation.</summary>
    public required (double Mean, double Sigma) CodeLessCarrierMetres { get; init; }

    /// <summary>Whitney's SI index, and its numerator: the range of the intensity in dB.</summary>
    public required (double Index, double NumeratorDb) Si { get; init; }
    public required (double Slope, double Strength) Spectrum { get; init; }
}

/// <summary>One satellite in the GPS minute that ends at a time.</summary>
internal sealed record ScintillationMinute(GpsTime End, SatelliteId Satellite, SignalMinute L1, SignalMinute? Second)
{
    public (double AzimuthDegrees, double ElevationDegrees)? Direction { get; init; }
}

/// <summary>One signal's raw amplitude and phase, on the 50 Hz grid that all signals share.</summary>
/// <param name="Seconds">Seconds from the first sample.</param>
/// <param name="Carrier">The signal at that time.</param>
/// <param name="Amplitude">Over the latest 20 ms, on a scale that is fixed for the lock; NaN until the bit edges are found.</param>
internal readonly record struct HighRateSample(double Seconds, CarrierSample Carrier, double Amplitude);
