using CodelessSdr.Gps;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Open;
using CodelessSdr.Tracking.SemiCodeless;

namespace CodelessSdr.Receiver;

/// <summary>
/// The second pass over a frame's samples, steered by C/A: L2C, and then semi-codeless, which uses the time that L2C gives.
/// </summary>
internal sealed class CodeTracker
{
    private readonly AidedTracker l2c;
    private readonly SemiCodelessTracker semiCodeless;

    public CodeTracker(FrameLayout layout, GpsTime? start)
    {
        var shape = CorrelatorShape.Of(CaCode.ChipHz, layout.Lags.RateHz / MasterTracker.DecimationAt(layout.Lags.RateHz));
        l2c = new AidedTracker(shape, layout.FrameSeconds, layout.Lags.UsualDelaySeconds);
        semiCodeless = new SemiCodelessTracker(layout, start, l2c);
    }

    /// <summary>Gives the frame with what was measured in place of its samples, which go back to their source.</summary>
    public Frame Track(Frame frame)
    {
        using ICodeCorrelator? samples = frame.Samples;
        if (samples is null)
        {
            return frame;
        }

        List<PairMeasurement> measured = [];
        l2c.Track(frame, samples, measured);
        semiCodeless.Track(frame, samples, measured);
        return frame with { Samples = null, Pairs = [.. measured] };
    }
}
