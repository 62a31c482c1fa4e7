using CodelessSdr.Input;

namespace CodelessSdr.Tracking.Codeless;

/// <summary>The codeless technique: the searches look at the frames ahead, and the channels track the first of them.</summary>
internal sealed class CodelessTracker(FrameLayout layout, bool caSought, Action<ReceiverEvent> raise)
{
    private readonly Searcher searcher = new(layout, new CombDetector(layout.FrameSeconds), raise);
    private readonly ChannelBank bank = new(caSought, raise);

    /// <inheritdoc cref="Searcher.Spectra"/>
    public (ToneSpectrum Sum, ToneSpectrum Difference)? Spectra => searcher.Spectra;

    /// <summary>Shows the searches the newest frame.</summary>
    public void LookAhead(Frame newest)
    {
        if (layout.Plan.HasPCode)
        {
            searcher.See(newest, bank.Live);
        }
    }

    /// <summary>Tracks the first of the frames ahead, and says whether the signals jumped together in it.</summary>
    public bool Step(List<Frame> ahead)
    {
        Frame frame = ahead[0];
        bank.Steer(frame);
        foreach (Acquisition started in layout.Plan.HasPCode ? searcher.Search(ahead, bank.Live) : [])
        {
            bank.Add(started, frame.Seconds);
        }

        BankStep step = bank.Track(frame);
        if (step.BlindLost)
        {
            searcher.NoteLoss(frame.Seconds);
        }

        if (step.Jumped)
        {
            searcher.NoteJump();
        }

        return step.Jumped;
    }

    /// <inheritdoc cref="ChannelBank.CloseEpoch"/>
    public List<ChannelEpoch> CloseEpoch(double middleSeconds, int neededFrames) => bank.CloseEpoch(middleSeconds, neededFrames);

    /// <inheritdoc cref="ChannelBank.End"/>
    public void End(ChannelId id, TrackEnd reason) => bank.End(id, reason);

    /// <summary>Ends every channel and search, at a break in the input.</summary>
    public void EndAll(TrackEnd reason)
    {
        bank.EndAll(reason);
        searcher.Reset();
    }
}
