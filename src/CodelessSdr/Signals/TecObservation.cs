namespace CodelessSdr.Signals;

/// <summary>
/// One satellite's slant TEC at one epoch, in TECU and with every bias still in it: what each tracking technique and the RINEX reader
/// give to levelling. NaN is unknown.
/// </summary>
/// <param name="Satellite">The satellite, which a blind track may not know.</param>
/// <param name="Pair">The two signals that were measured.</param>
/// <param name="TecCode">From the two codes: absolute, but noisy.</param>
/// <param name="TecCodeSigma">Its standard deviation.</param>
/// <param name="TecPhase">From the two carriers: precise, with one unknown constant per arc.</param>
/// <param name="TecPhaseSigma">Its standard deviation.</param>
/// <param name="Flags">What happened during the epoch.</param>
internal readonly record struct TecObservation(
    SatelliteId? Satellite, SignalPair Pair, double TecCode, double TecCodeSigma, double TecPhase, double TecPhaseSigma,
    ObservationConditions Flags = ObservationConditions.None);

[Flags]
internal enum ObservationConditions
{
    None = 0,

    /// <summary>The cycle count may have changed since the previous epoch.</summary>
    LostLock = 1,

    /// <summary>Another satellite had nearly the same Doppler, so its delay may be mixed into the code TEC.</summary>
    Crossing = 2,
}
