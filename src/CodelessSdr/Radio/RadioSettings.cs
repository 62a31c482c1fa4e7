using System.Collections.Immutable;
using CodelessSdr.Signals;

namespace CodelessSdr.Radio;

/// <summary>How to set up one radio with two tuners, or two radios on one reference. What is null is left as it is.</summary>
/// <param name="RateHz">Complex samples per second in each band.</param>
/// <param name="L1">The tuner for L1.</param>
/// <param name="L2">
/// The tuner for the second band: L2, or L5 if it is tuned to that. The same device text as L1's means the same radio.
/// </param>
public sealed record RadioSettings(double RateHz, BandSettings L1, BandSettings L2)
{
    /// <summary>The frequency reference, by the driver's name for it.</summary>
    public string? ClockSource { get; init; }

    /// <summary>Where the PPS comes from, by the driver's name for it.</summary>
    public string? TimeSource { get; init; }

    /// <summary>The sample format to ask for, in place of the driver's own.</summary>
    internal StreamFormat? Format { get; init; }

    /// <summary>How long a stall of the disk or the processing may last before samples are dropped.</summary>
    public double BufferSeconds { get; init; } = 4;

    /// <summary>How long the radio may be silent or unlocked before it counts as lost.</summary>
    public double TimeoutSeconds { get; init; } = 5;

    /// <summary>The driver's own settings, such as a bias tee, for each radio.</summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>The driver's own stream arguments, such as WIRE.</summary>
    public IReadOnlyDictionary<string, string> StreamOptions { get; init; } = ImmutableDictionary<string, string>.Empty;

    internal bool IsTwoRadios => L1.Device != L2.Device;

    /// <summary>The bands. Unless they are named, the second is the first known one that its tuner covers.</summary>
    internal BandPlan Plan
    {
        get => field ?? BandPlan.All.FirstOrDefault(plan => Math.Abs(plan.Second.Hz - L2.LoHz) < RateHz / 2, BandPlan.All[0]);
        init;
    }
}

/// <summary>How to set up the tuner of one band.</summary>
/// <param name="Device">SoapySDR's arguments for the radio, with driver= among them.</param>
/// <param name="Channel">The radio's receive channel.</param>
/// <param name="LoHz">The frequency to tune to.</param>
public sealed record BandSettings(string Device, int Channel, double LoHz)
{
    /// <summary>Where the LO really lies, for a driver whose read-back is rounded or wrong.</summary>
    public double? ActualLoHz { get; init; }

    /// <summary>The driver delivers this band mirrored, as I − jQ.</summary>
    public bool Invert { get; init; }

    /// <summary>The whole gain. Automatic gain is always switched off.</summary>
    public double? GainDb { get; init; }

    /// <summary>The gains of single stages, by the driver's names for them.</summary>
    public IReadOnlyDictionary<string, double> StageGainsDb { get; init; } = ImmutableDictionary<string, double>.Empty;

    /// <summary>The port, by the driver's name for it.</summary>
    public string? Antenna { get; init; }

    /// <summary>The width of the analogue filter.</summary>
    public double? BandwidthHz { get; init; }

    /// <summary>The driver's own settings for this channel, or for the radio that it is on.</summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>The driver's own tuning arguments, such as UHD's mode_n.</summary>
    public IReadOnlyDictionary<string, string> TuneOptions { get; init; } = ImmutableDictionary<string, string>.Empty;
}
