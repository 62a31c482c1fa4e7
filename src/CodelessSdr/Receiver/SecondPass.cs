using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Open;
using CodelessSdr.Tracking.SemiCodeless;

namespace CodelessSdr.Receiver;

/// <summary>
/// The second pass over a frame's samples, steered by the master channels: the open codes, and then semi-codeless, which uses their time.
/// </summary>
internal sealed class SecondPass
{
    private readonly AidedTracker open;
    private readonly SemiCodelessTracker? semiCodeless;

    public SecondPass(FrameLayout layout, FrameRequest request)
    {
        double narrowHz = layout.Lags.RateHz / MasterTracker.DecimationAt(layout.Lags.RateHz, layout.Plan.Pairs);
        open = new AidedTracker(narrowHz, layout.FrameSeconds, layout.Lags.UsualDelaySeconds, request.Restarts);
        semiCodeless = layout.Plan.HasPCode ? new SemiCodelessTracker(layout, request.Start, open, request.Restarts) : null;
    }

    /// <summary>Gives the frame with what was measured in place of its samples, which go back to their source.</summary>
    public Frame Track(Frame frame)
    {
        if (frame.Samples is not ICodeCorrelator samples)
        {
            return frame;
        }

        List<PairMeasurement> measured = [];
        open.Track(frame, samples, measured);
        semiCodeless?.Track(frame, samples, measured);
        frame.ReleaseSamples();
        return frame with { Pairs = [.. measured] };
    }
}
