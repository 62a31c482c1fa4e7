using CodelessSdr.Gps;
using CodelessSdr.Monitoring;
using CodelessSdr.Signals;

namespace CodelessSdr.Receiver;

/// <summary>Two open signals of one satellite in one epoch. TEC is slant, in TECU, with the biases of these two codes.</summary>
public sealed record PairRow : IRow
{
    internal PairRow(SatelliteId satellite, OpenPair pair)
    {
        Id = satellite;
        OpenPair = pair;
    }

    /// <summary>The satellite as RINEX names it, such as G07 or J02.</summary>
    public string Satellite => Id.ToString();

    /// <summary>The two codes as RINEX names them, such as C1C-C2L.</summary>
    public string Pair => OpenPair.Signals.ToString();

    /// <summary>The epoch's middle, in seconds from the first sample.</summary>
    public double TimeSeconds { get; internal init; }

    /// <summary>The epoch's middle in GPS time, where known.</summary>
    public GpsTime? GpsTime { get; internal init; }

    /// <summary>The number of the unbroken phase arc, from 1. These tracks are numbered apart from P(Y) tracks.</summary>
    public int Track { get; internal init; }

    /// <summary>The mean Doppler on L1 over the epoch, with the receiver clock's error.</summary>
    public double DopplerL1Hz { get; internal init; }

    /// <summary>The carrier-to-noise density of the second signal's components that are tracked.</summary>
    public double Cn0DbHz { get; internal init; }

    /// <summary>How much later the second signal arrives than the first, from this epoch alone.</summary>
    public double DelayNs { get; internal init; }

    /// <summary>The one-sigma noise of <see cref="DelayNs"/>.</summary>
    public double DelaySigmaNs { get; internal init; }

    /// <summary><see cref="DelayNs"/> as TEC.</summary>
    public double TecCode => DelayNs * OpenPair.Signals.TecuPerNs;

    /// <summary>TEC from the two carriers, up to one constant per track.</summary>
    public double TecPhase { get; internal init; }

    /// <summary>The one-sigma noise of <see cref="TecPhase"/>.</summary>
    public double TecPhaseSigma { get; internal init; }

    /// <summary>The best TEC so far. It holds the satellite's bias, and the receiver's.</summary>
    public double Tec { get; internal init; }

    /// <summary>The one-sigma error of <see cref="Tec"/>, apart from those biases.</summary>
    public double TecSigma { get; internal init; }

    /// <summary>What to bear in mind about this row.</summary>
    public RowMarks Marks { get; internal init; }

    /// <summary>The satellite's azimuth, where orbits and the site are known.</summary>
    public double? AzimuthDegrees { get; internal init; }

    /// <summary>The satellite's elevation, where orbits and the site are known.</summary>
    public double? ElevationDegrees { get; internal init; }

    /// <summary>The scintillation of the signal on L1.</summary>
    public ScintillationIndices? FirstScintillation { get; internal init; }

    /// <summary>The scintillation of the signal on the second band.</summary>
    public ScintillationIndices? SecondScintillation { get; internal init; }

    /// <inheritdoc cref="TecRow.Alignment"/>
    public int Alignment { get; internal init; } = 1;

    internal SatelliteId Id { get; }

    internal OpenPair OpenPair { get; }

    SatelliteId? IRow.Id => Id;
    SignalPair IRow.Signals => OpenPair.Signals;
}
