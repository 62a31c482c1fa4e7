using CodelessSdr.Gps;
using CodelessSdr.Monitoring;
using CodelessSdr.Signals;

namespace CodelessSdr.Receiver;

/// <summary>What a row holds, whichever signals it is of. <see cref="PairRow"/> says what each member means.</summary>
internal interface IRow
{
    double TimeSeconds { get; }
    GpsTime? GpsTime { get; }
    int Track { get; }
    SatelliteId? Id { get; }
    SignalPair Signals { get; }
    double DopplerL1Hz { get; }
    double Cn0DbHz { get; }
    double DelayNs { get; }
    double DelaySigmaNs { get; }
    double TecCode { get; }
    double TecPhase { get; }
    double TecPhaseSigma { get; }
    double Tec { get; }
    double TecSigma { get; }
    RowMarks Marks { get; }
    double? AzimuthDegrees { get; }
    double? ElevationDegrees { get; }
    int Alignment { get; }
    ScintillationIndices? FirstScintillation { get; }
    ScintillationIndices? SecondScintillation { get; }
    double? S4 => FirstScintillation?.S4;
    IntegerFix? Fix => null;
}
