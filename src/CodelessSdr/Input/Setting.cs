namespace CodelessSdr.Input;

/// <summary>
/// Something that the user can set, and that a <see cref="Message"/> may advise on. Each is named as its library property is.
/// </summary>
internal enum Setting
{
    // A recording.
    Format,
    RateHz,
    If1Hz,
    If2Hz,
    SecondCarrierHz,
    Invert,
    Channels,

    // The receiver.
    Mode,
    IntervalSeconds,
    L2DelayNs,
    LoErrorHz,
    MultipathTecu,
    Calibration,
    Orbits,
    Site,
    Start,
    Threads,

    // The TEC analysis.
    Biases,
    Ionex,
    Systems,
    Pair,
    ReceiverBiasNs,
    MaskDegrees,
    From,
    Until,
}
