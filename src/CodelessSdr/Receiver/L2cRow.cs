using CodelessSdr.Gps;
using CodelessSdr.Monitoring;
using CodelessSdr.Signals;

namespace CodelessSdr.Receiver;

/// <summary>L2C against L1 C/A for one satellite in one epoch: a row of l2c.csv. TEC is slant, in TECU, with these codes' biases.</summary>
public sealed record L2cRow : IRow
{
    /// <summary>The epoch's middle, in seconds from the first sample.</summary>
    public required double TimeSeconds { get; init; }

    /// <summary>The epoch's middle in GPS time, where known.</summary>
    public GpsTime? GpsTime { get; init; }

    /// <summary>The number of the unbroken phase arc, from 1. L2C tracks are numbered apart from P(Y) tracks.</summary>
    public required int Track { get; init; }

    /// <summary>The satellite's PRN: 1 to 32 for GPS, and from 193 for QZSS.</summary>
    public required int Prn { get; init; }

    /// <summary>The satellite as RINEX names it, such as G07 or J02.</summary>
    public string Satellite => SatelliteId.FromPrn(Prn).ToString();

    /// <summary>The mean Doppler on L1 over the epoch, with the receiver clock's error.</summary>
    public required double DopplerL1Hz { get; init; }

    /// <summary>The carrier-to-noise density of L2C, CM and CL together.</summary>
    public required double Cn0DbHz { get; init; }

    /// <summary>How much later L2C arrives than C/A, from this epoch alone.</summary>
    public required double DelayNs { get; init; }

    /// <summary>The one-sigma noise of <see cref="DelayNs"/>.</summary>
    public required double DelaySigmaNs { get; init; }

    /// <summary><see cref="DelayNs"/> as TEC.</summary>
    public double TecCode => DelayNs * SignalPair.CaL2c.TecuPerNs;

    /// <summary>TEC from the two carriers, up to one constant per track.</summary>
    public required double TecPhase { get; init; }

    /// <summary>The one-sigma noise of <see cref="TecPhase"/>.</summary>
    public required double TecPhaseSigma { get; init; }

    /// <summary>The best TEC so far. It holds the satellite's bias, and the receiver's.</summary>
    public required double Tec { get; init; }

    /// <summary>The one-sigma error of <see cref="Tec"/>, apart from those biases.</summary>
    public required double TecSigma { get; init; }

    /// <summary>What to bear in mind about this row.</summary>
    public RowMarks Marks { get; init; }

    /// <summary>The satellite's azimuth, where orbits and the site are known.</summary>
    public double? AzimuthDegrees { get; init; }

    /// <summary>The satellite's elevation, where orbits and the site are known.</summary>
    public double? ElevationDegrees { get; init; }

    /// <summary>The scintillation of L1 C/A, where that is tracked.</summary>
    public ScintillationIndices? L1Scintillation { get; init; }

    /// <summary>The scintillation of L2C, where that is tracked.</summary>
    public ScintillationIndices? L2cScintillation { get; init; }

    /// <inheritdoc cref="TecRow.Alignment"/>
    public int Alignment { get; init; } = 1;

    SatelliteId? IRow.Id => SatelliteId.FromPrn(Prn);
    SignalPair IRow.Signals => SignalPair.CaL2c;
    ScintillationIndices? IRow.FirstScintillation => L1Scintillation;
    ScintillationIndices? IRow.SecondScintillation => L2cScintillation;

    internal static L2cRow Of(PairRow row) => new()
    {
        TimeSeconds = row.TimeSeconds,
        GpsTime = row.GpsTime,
        Track = row.Track,
        Prn = row.Id.Prn,
        DopplerL1Hz = row.DopplerL1Hz,
        Cn0DbHz = row.Cn0DbHz,
        DelayNs = row.DelayNs,
        DelaySigmaNs = row.DelaySigmaNs,
        TecPhase = row.TecPhase,
        TecPhaseSigma = row.TecPhaseSigma,
        Tec = row.Tec,
        TecSigma = row.TecSigma,
        Marks = row.Marks,
        AzimuthDegrees = row.AzimuthDegrees,
        ElevationDegrees = row.ElevationDegrees,
        L1Scintillation = row.FirstScintillation,
        L2cScintillation = row.SecondScintillation,
        Alignment = row.Alignment,
    };
}
