using CodelessSdr.Gps;
using CodelessSdr.Monitoring;
using CodelessSdr.Signals;

namespace CodelessSdr.Receiver;

/// <summary>One track in one epoch: a row of tec.csv. TEC is slant, in TECU.</summary>
public sealed record TecRow : IRow
{
    /// <summary>The epoch's middle, in seconds from the first sample.</summary>
    public required double TimeSeconds { get; init; }

    /// <summary>The epoch's middle in GPS time, where known.</summary>
    public GpsTime? GpsTime { get; init; }

    /// <summary>The number of the unbroken phase arc, from 1.</summary>
    public required int Track { get; init; }

    /// <summary>The satellite, where known.</summary>
    public int? Prn { get; init; }

    /// <summary>The mean Doppler over the epoch, scaled to L1, with the receiver clock's error.</summary>
    public required double DopplerL1Hz { get; init; }

    /// <summary>The product's carrier-to-noise density, per tone.</summary>
    public required double Cn0DbHz { get; init; }

    /// <summary>The GTR-2 differential delay from this epoch alone. Positive means that L2 is later.</summary>
    public required double DelayNs { get; init; }

    /// <summary>The one-sigma noise of <see cref="DelayNs"/>.</summary>
    public required double DelaySigmaNs { get; init; }

    /// <summary><see cref="DelayNs"/> as TEC.</summary>
    public double TecCode => DelayNs * 1e-9 / Signal.DelaySecondsPerTecu;

    /// <summary>The sum tone's zero-crossing time, modulo its period T1.</summary>
    public required double T1Ns { get; init; }

    /// <summary>The difference tone's zero-crossing time, modulo its period T2.</summary>
    public required double T2Ns { get; init; }

    /// <summary>GTR-3 TEC, up to one constant per track.</summary>
    public required double TecPhase { get; init; }

    /// <summary>The one-sigma noise of <see cref="TecPhase"/>.</summary>
    public required double TecPhaseSigma { get; init; }

    /// <summary>The best TEC so far. It holds the satellite's bias, and the receiver's unless calibrated.</summary>
    public required double Tec { get; init; }

    /// <summary>The one-sigma error of <see cref="Tec"/>, apart from those biases.</summary>
    public required double TecSigma { get; init; }

    /// <summary>The integers and the range, when the track is fixed; null while it floats.</summary>
    public IntegerFix? Fix { get; init; }

    /// <summary>What to bear in mind about this row.</summary>
    public RowMarks Marks { get; init; }

    /// <summary>The satellite's azimuth, where orbits and the site are known.</summary>
    public double? AzimuthDegrees { get; init; }

    /// <summary>The satellite's elevation, where orbits and the site are known.</summary>
    public double? ElevationDegrees { get; init; }

    /// <summary>The L1 C/A carrier-to-noise density, where C/A is tracked.</summary>
    public double? CivilCn0DbHz { get; init; }

    /// <summary>The L1 amplitude scintillation index over the last 60 s, less thermal noise.</summary>
    public double? S4 { get; init; }

    /// <summary>The L1 phase scintillation index over the last 60 s. It includes the receiver clock's phase noise.</summary>
    public double? SigmaPhiRadians { get; init; }

    /// <summary>The scintillation of L1 C/A, where that is tracked.</summary>
    public ScintillationIndices? L1Scintillation { get; init; }

    /// <summary>The scintillation of L2C, where that is tracked.</summary>
    public ScintillationIndices? L2cScintillation { get; init; }

    /// <summary>How P(Y) was measured in this epoch. A track carries on when that changes.</summary>
    public Technique Technique { get; init; }

    /// <summary>A number, from 1, that rises whenever the skew between the bands, and so the receiver's bias, may have changed.</summary>
    public int Alignment { get; init; } = 1;

    SatelliteId? IRow.Id => Prn is { } prn ? SatelliteId.FromPrn(prn) : null;
    SignalPair IRow.Signals => SignalPair.P1P2;
    ScintillationIndices? IRow.FirstScintillation => L1Scintillation;
    ScintillationIndices? IRow.SecondScintillation => L2cScintillation;

    internal TecRow WithScintillation(ScintillationIndices l1, ScintillationIndices? l2) =>
        this with { S4 = l1.S4, SigmaPhiRadians = l1.ClockLimitedSigmaPhiRadians, L1Scintillation = l1, L2cScintillation = l2 };
}

/// <summary>The resolved integers of a track in one epoch.</summary>
/// <param name="N1">n1: whole periods of the sum tone within the common period T0, 0 to 136.</param>
/// <param name="N2">n2: whole periods of the difference tone within T0, 0 to 16.</param>
/// <param name="RangeNs">D, range plus clock error referred to L1: whole where C/A gives N, else modulo T0.</param>
public readonly record struct IntegerFix(int N1, int N2, double RangeNs);

/// <summary>Conditions under which a row was measured.</summary>
[Flags]
public enum RowMarks
{
    /// <summary>Nothing to note.</summary>
    None = 0,

    /// <summary>The tones were steered from C/A.</summary>
    Aided = 1,

    /// <summary>Another satellite had nearly the same Doppler. The sigmas allow for it.</summary>
    Crossing = 2,

    /// <summary>Phase TEC drifts from code TEC, as an LO error makes it. The drift is taken out of the best TEC only.</summary>
    LoDrift = 4,

    /// <summary>The bands may have slipped against each other at a gap, so the absolute level is void.</summary>
    Unaligned = 8,

    /// <summary>Both bands look mirrored, which reverses Doppler and phase TEC.</summary>
    Mirrored = 16,

    /// <summary>The signal scintillated deeply, and a fade may have turned its phase, by whole cycles too.</summary>
    Fade = 32,
}
