using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;

namespace CodelessSdr.Receiver;

/// <summary>Which techniques the receiver may use.</summary>
public enum ReceiverMode
{
    /// <summary>All three: codeless, and wherever L1 C/A is found, semi-codeless and L2C.</summary>
    Auto,

    /// <summary>Use no code at all.</summary>
    Codeless,

    /// <summary>Codeless alone, aided by L1 C/A wherever that is found. It suits small computers.</summary>
    Aided,
}

/// <summary>The settings of a run.</summary>
public sealed record ReceiverOptions
{
    /// <summary>Which techniques may be used.</summary>
    public ReceiverMode Mode { get; init; } = ReceiverMode.Auto;

    /// <summary>The length of an epoch, from 0.1 to 3600 s.</summary>
    public double IntervalSeconds { get; init; } = 1;

    /// <summary>How much later L2 lies in the samples than L1, for a reason other than the ionosphere. It is removed.</summary>
    public double L2DelayNs { get; init; }

    /// <summary>How far the L1 carrier really lies above its stated offset. This corrects a drift of phase TEC from code TEC.</summary>
    public double LoErrorHz { get; init; }

    /// <summary>
    /// The RMS error that reflections put into one epoch's code TEC at 30° elevation, from 0 to 300 TECU. Left null, it is 5 until long
    /// arcs have measured it, or 0 with a calibration that has phases, as on a bench.
    /// </summary>
    public double? MultipathTecu { get; init; }

    /// <summary>The hardware's delay and phases. Without it no track is ever fixed.</summary>
    public Calibration? Calibration { get; init; }

    /// <summary>Orbits from a navigation file, for directions and for naming satellites without C/A.</summary>
    public Orbits? Orbits { get; init; }

    /// <summary>The antenna's place. Without it the receiver solves for it from the navigation message.</summary>
    public Site? Site { get; init; }

    /// <summary>The time of the first sample, in place of the source's own.</summary>
    public GpsTime? Start { get; init; }

    /// <summary>Threads for the stages at the sample rate, or 0 to choose. The rows do not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Receives each warning as it arises, on the thread that enumerates the epochs.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>The bands and their signals, which give the outputs their names and columns.</summary>
    internal BandPlan Plan { get; init; } = BandPlan.L2;

    /// <summary>Whether epochs carry the open signals' amplitude and phase at 50 Hz.</summary>
    internal bool HighRate { get; init; }

    /// <summary>What the station has learnt of its multipath. The run adds to it, on the thread that enumerates the epochs.</summary>
    internal StationMultipath? LearntMultipath { get; init; }

    /// <summary>Receives the same warnings as typed events.</summary>
    internal Action<ReceiverEvent>? OnEvent { get; init; }

    /// <summary>Hands an event to both callbacks.</summary>
    internal Action<ReceiverEvent> Raise => OnEvent + ReceiverEvent.AsText(Warn);

    /// <summary>The stated multipath, or else what has been learnt.</summary>
    internal StationMultipath StartingMultipath() =>
        (MultipathTecu is null ? LearntMultipath : null) ?? new StationMultipath(MultipathTecu);
}
