using CodelessSdr.Gps;
using CodelessSdr.Monitoring;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;

namespace CodelessSdr.Receiver;

/// <summary>Everything measured in one interval. Epochs come in order, with or without rows; those inside a gap are left out.</summary>
/// <param name="TimeSeconds">The epoch's middle, in seconds from the first sample.</param>
/// <param name="GpsTime">The same by the receiver's clock on the GPS scale, where known. It steps when the message corrects it.</param>
/// <param name="Rows">One row for each P(Y) track.</param>
public sealed record Epoch(double TimeSeconds, GpsTime? GpsTime, IReadOnlyList<TecRow> Rows)
{
    /// <summary>One row for each track of two open signals.</summary>
    public IReadOnlyList<PairRow> PairRows { get; init; } = [];

    /// <summary>Those of <see cref="PairRows"/> that are of L2C.</summary>
    public IReadOnlyList<L2cRow> L2cRows
    {
        get => field ?? [.. PairRows.Where(row => row.OpenPair.Second == L2cCode.Description).Select(L2cRow.Of)];
        init;
    }

    /// <summary>Whether <see cref="GpsTime"/> comes from the navigation message rather than from the source's own clock.</summary>
    public bool TimeFromMessage { get; init; }

    /// <summary>The antenna's place, given or solved for.</summary>
    public Site? Site { get; init; }

    /// <summary>What every channel measured, before the best of each satellite was chosen for its row.</summary>
    internal IReadOnlyList<ChannelEpoch> Channels { get; init; } = [];

    /// <summary>The satellites whose C/A range is known, at <see cref="ObservationTime"/>.</summary>
    internal IReadOnlyList<RangeObservation> Observations { get; init; } = [];

    /// <summary>When those were observed. The receiver takes the last round time up to <see cref="GpsTime"/>.</summary>
    internal GpsTime? ObservationTime { get => field ?? GpsTime; init; }

    /// <summary>The satellites that have said what time it is, for the search for the skew between the bands.</summary>
    internal IReadOnlyList<TransmitTime> TransmitTimes { get; init; } = [];

    /// <summary>The ephemerides first decoded since the previous epoch.</summary>
    internal IReadOnlyList<Ephemeris> NewEphemerides { get; init; } = [];

    /// <summary>The broadcast ionosphere terms, once decoded.</summary>
    internal Klobuchar? Klobuchar { get; init; }

    /// <summary>The broadcast leap seconds, once decoded.</summary>
    internal LeapSeconds? LeapSeconds { get; init; }

    /// <summary>The setting of the clock that gave <see cref="GpsTime"/>.</summary>
    internal ClockSetting Clock { get; init; }

    /// <summary>Each satellite's scintillation in the GPS minutes that ended since the previous epoch.</summary>
    internal IReadOnlyList<ScintillationMinute> ScintillationMinutes { get; init; } = [];

    /// <summary>The 50 Hz samples since the previous epoch, if they were asked for.</summary>
    internal IReadOnlyList<HighRateSample> HighRate { get; init; } = [];
}
