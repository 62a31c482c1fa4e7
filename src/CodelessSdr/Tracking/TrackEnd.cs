namespace CodelessSdr.Tracking;

/// <summary>Why a channel, and with it a track, ended.</summary>
internal enum TrackEnd
{
    InputEnded,
    Gap,
    Jump,
    MasterLockLost,
    WeakSignal,
    LongFade,
    LostLock,
    PhaseStep,
    Captured,
    Interference,
    NeighbourSlipped,
    Superseded,
    DelayStep,
    TechniquesDisagree,
    WrongCode,
    LoError,
}

internal static class TrackEnds
{
    /// <summary>Whether the cycle count or the delay may have stepped before the end, so that the epoch gives no row.</summary>
    public static bool IsSlip(this TrackEnd end) => end is TrackEnd.Jump or TrackEnd.LostLock or TrackEnd.PhaseStep or TrackEnd.Captured
        or TrackEnd.NeighbourSlipped or TrackEnd.WrongCode or TrackEnd.DelayStep or TrackEnd.LoError;

    /// <summary>The reason as a report gives it.</summary>
    public static string Describe(this TrackEnd end) => end switch
    {
        TrackEnd.InputEnded => "the input ended",
        TrackEnd.Gap => "samples were missing",
        TrackEnd.Jump => "all signals jumped together",
        TrackEnd.MasterLockLost => "the lock on L1 was lost",
        TrackEnd.WeakSignal => "the signal became too weak",
        TrackEnd.LongFade => "a fade outlasted the phase prediction",
        TrackEnd.LostLock => "the PLL lost lock",
        TrackEnd.PhaseStep => "the phase stepped, as in a cycle slip",
        TrackEnd.Captured => "a satellite at the same Doppler may have captured the PLL",
        TrackEnd.Interference => "an untracked satellite at the same Doppler grew too strong",
        TrackEnd.NeighbourSlipped => "a satellite at the same Doppler slipped",
        TrackEnd.Superseded => "a better channel took over",
        TrackEnd.DelayStep => "the delay stepped",
        TrackEnd.TechniquesDisagree => "its phase TEC stepped against another technique's",
        TrackEnd.LoError => "an LO error was found and taken out",
        _ => "the P code no longer matched",
    };
}
