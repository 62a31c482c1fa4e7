using CodelessSdr.Dsp;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Loops;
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
    private readonly LoWatch lo = new();
    private readonly CommonStepDetector steps = new();
    private readonly LoErrorFound stated;

    public SecondPass(FrameLayout layout, FrameRequest request)
    {
        stated = new LoErrorFound(layout.Plan.Second, 0, request.LoErrorHz);
        open = new AidedTracker(layout, request.Restarts);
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
        bool stepped = steps.Add(frame.Seconds, measured.Select(one => new PhaseSample(
            one.Channel, one.Master.Lock, one is { Settled: true, Fading: false } ? one.SecondCycles : null, one.PhaseVariance, one.End)));
        bool found = lo.Add(frame.Seconds, measured);
        NcoState error = lo.At(frame.Seconds);
        return frame with
        {
            Pairs = [.. measured.Select(one => one with { SecondCycles = one.SecondCycles - error.Cycles })],
            Master = stepped ? frame.Master with { Jumped = true, JumpAgeSeconds = steps.LatencySeconds } : frame.Master,
            LoError = error,
            Events = found ? [.. frame.Events, stated with { OffsetHz = error.Hz }] : frame.Events,
        };
    }
}
