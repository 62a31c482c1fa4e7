using CodelessSdr.Dsp;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using CodelessSdr.Tracking.Loops;
using CodelessSdr.Tracking.Open;
using CodelessSdr.Tracking.SemiCodeless;

namespace CodelessSdr.Receiver;

/// <summary>
/// The second pass over a frame's samples, steered by the master channels. Its two stages share nothing but the frames, so each may have a
/// thread of its own.
/// </summary>
internal sealed class SecondPass(FrameLayout layout, FrameRequest request)
{
    private readonly AidedTracker open = new(layout, request.Restarts);
    private readonly SemiCodelessTracker? semiCodeless = layout.Plan.HasPCode ? new(layout, request.Start, request.Restarts) : null;
    private readonly LoWatch lo = new();
    private readonly CommonStepDetector steps = new();

    public Frame Track(Frame frame) => Finish(TrackOpenCodes(frame));

    public Frame TrackOpenCodes(Frame frame) => frame.Samples is ICodeCorrelator samples ? open.Track(frame, samples) : frame;

    /// <summary>
    /// Tracks P(Y) with the time that the open codes give, gives the samples back, and looks for what all channels share.
    /// </summary>
    public Frame Finish(Frame frame)
    {
        if (frame.Samples is not ICodeCorrelator samples)
        {
            return frame;
        }

        List<PairMeasurement> measured = [.. frame.Pairs];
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
            Events = found ? [.. frame.Events, new LoErrorFound(layout.Plan.Second, error.Hz, request.LoErrorHz)] : frame.Events,
        };
    }
}
