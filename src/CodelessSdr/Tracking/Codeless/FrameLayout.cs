using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>What a source's frames hold.</summary>
/// <param name="Lags">The lags that it correlates.</param>
/// <param name="FrameSeconds">The length of every frame.</param>
/// <param name="ChipLines">Whether its frames hold the chip clock's lines.</param>
internal sealed record FrameLayout(LagWindow Lags, double FrameSeconds, bool ChipLines)
{
    /// <summary>Front ends with unlike filters for the two bands delay one by up to 2 µs, and the ionosphere adds to that.</summary>
    private const double OpenReachSeconds = 2.2e-6;

    /// <summary>The bands, and the open signals on them.</summary>
    public BandPlan Plan { get; init; } = BandPlan.L2;

    /// <summary>How far the second band's delay may lie from the usual one.</summary>
    public double DelayReachSeconds => Plan.HasPCode ? Lags.MaxDelaySeconds - Lags.UsualDelaySeconds : OpenReachSeconds;
}
