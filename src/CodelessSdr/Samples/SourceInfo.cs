using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Samples;

/// <summary>What is known of a source before it is read.</summary>
/// <param name="Name">The files or the radio, for messages.</param>
/// <param name="RateHz">Complex samples per second in each band.</param>
/// <param name="L1OffsetHz">Where the L1 carrier lies in its band: the carrier minus the LO.</param>
/// <param name="L2OffsetHz">Where the second carrier lies in its band.</param>
public sealed record SourceInfo(string Name, double RateHz, double L1OffsetHz, double L2OffsetHz)
{
    /// <summary>The time of the first sample, as far as the source knows it.</summary>
    public GpsTime? Start { get; init; }

    /// <summary>Samples per band, gaps included, where the source has a known end.</summary>
    public long? Length { get; init; }

    /// <summary>The carrier of the second band: L2's 1227.6 MHz, or L5's 1176.45 MHz.</summary>
    public double SecondCarrierHz { get; init; } = Signal.L2Hz;

    /// <summary>The signals that are measured on the two bands.</summary>
    internal BandPlan Plan => PlanAt(SecondCarrierHz, Name);

    /// <summary>Identifies this opening of two radios, which take a new skew at each. Null where the skew is always the same.</summary>
    internal string? Opening { get; init; }

    /// <summary>The LOs were tuned as the source was opened, so they have phases that no stored calibration knows.</summary>
    internal bool JustTuned { get; init; }

    /// <summary>The bands start up to half a second apart, and only the signals can tell how far.</summary>
    internal bool SkewUnknown { get; init; }

    /// <summary>The bands come by separate ways, so the receiver must watch their skew.</summary>
    internal bool MaySlip
    {
        get => field || SkewUnknown || Opening is not null;
        init;
    }

    /// <summary>The plan whose second band has a carrier. The subject is blamed if there is none.</summary>
    internal static BandPlan PlanAt(double carrierHz, Message subject) =>
        BandPlan.All.FirstOrDefault(plan => plan.Second.Hz == carrierHz) ?? throw new InputException(
            subject,
            FormattableString.Invariant($"its second band, at {carrierHz / 1e6} MHz, is none that the receiver knows"),
            $"Record L1 with {string.Join(" or ", BandPlan.All.Select(plan => plan.Second))}.");
}
