using CodelessSdr.Navigation;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Receiver;

/// <summary>
/// Turns frames into epochs. It runs one search dwell behind its input, so that a satellite is tracked from the start of the dwell that
/// found it, and rows still come in order.
/// </summary>
internal sealed class Tracker
{
    /// <summary>The share of an epoch that a track must be locked for to give a row.</summary>
    private const double LeastCover = 0.8;

    private readonly double frameSeconds, intervalSeconds;
    private readonly Action<string> warn;
    private readonly CalibrationState calibration;
    private readonly ChannelBank channels;
    private readonly Navigator navigator;
    private readonly List<ToneFrame> ahead = [];
    private readonly List<Epoch> ready = [];
    private long epoch;
    private int framesInEpoch;
    private double lastSeconds;
    private bool anyEpoch;

    public Tracker(ToneLayout layout, ReceiverOptions options, Gps.GpsTime? start, CalibrationState calibration, Action<string> warn)
    {
        (frameSeconds, intervalSeconds, this.calibration, this.warn) = (layout.FrameSeconds, options.IntervalSeconds, calibration, warn);
        Searcher = new Searcher(layout, warn);
        navigator = new Navigator(options, start, frameSeconds, warn);
        channels = new ChannelBank(Searcher, warn, OnJump);
        Rows = new RowMaker(layout, options, calibration, navigator, warn);
    }

    public Searcher Searcher { get; }

    public RowMaker Rows { get; }

    /// <summary>Called after each epoch, before the next one is begun, with the time of its end.</summary>
    public Action<double>? EpochEnded { get; init; }

    /// <summary>Takes a frame, and gives the epochs that are now complete.</summary>
    public List<Epoch> Push(ToneFrame frame)
    {
        ready.Clear();
        frame.Warnings.ForEach(warn);
        if (frame.Gap is Samples.SampleGap gap)
        {
            Drain(atEnd: false);
            if (gap.AlignmentLost)
            {
                calibration.NoteUnaligned();
            }
        }

        if (frame.CivilMirrored)
        {
            calibration.NoteMirrored(frame.Seconds, "the C/A codes drift against their carriers");
        }

        foreach (ToneFrame earlier in frame.JumpAgeSeconds > 0 ? ahead : [])
        {
            // The frames since the jump have not been tracked yet, so they can still be disowned.
            if (frame.Seconds - earlier.Seconds < frame.JumpAgeSeconds + frameSeconds)
            {
                earlier.CivilJumped = true;
                earlier.Civil.Clear();
            }
        }

        ahead.Add(frame);
        Searcher.See(frame, channels.Live);
        if (ahead.Count * frameSeconds >= Searcher.DwellSeconds)
        {
            Step();
        }

        return ready;
    }

    /// <summary>Gives the epochs that are left at the end of the input.</summary>
    public List<Epoch> Flush()
    {
        ready.Clear();
        Drain(atEnd: true);
        Rows.Finish();
        return ready;
    }

    private void OnJump()
    {
        navigator.Break();
        calibration.NoteJump();
    }

    private void Drain(bool atEnd)
    {
        while (ahead.Count > 0)
        {
            Step();
        }

        channels.EndAll();
        if (atEnd && !anyEpoch && framesInEpoch > 0 && framesInEpoch * frameSeconds < intervalSeconds - 2 * frameSeconds)
        {
            // A recording shorter than one interval is one epoch, with the middle that it has.
            Close(lastSeconds - (framesInEpoch - 1) * frameSeconds / 2, framesInEpoch, null);
        }
        else
        {
            Close((epoch + 0.5) * intervalSeconds, intervalSeconds / frameSeconds, null);
        }

        navigator.Break();
    }

    private void Step()
    {
        using ToneFrame frame = ahead[0];
        long index = (long)(frame.Seconds / intervalSeconds);
        if (index != epoch)
        {
            Close((epoch + 0.5) * intervalSeconds, intervalSeconds / frameSeconds, frame);
            epoch = index;
        }

        double middle = (epoch + 0.5) * intervalSeconds;
        navigator.Add(frame, Math.Abs(middle - frame.Seconds) <= 0.51 * frameSeconds ? middle : null);
        channels.Step(ahead);
        ahead.RemoveAt(0);
        (framesInEpoch, lastSeconds) = (framesInEpoch + 1, frame.Seconds);
    }

    private void Close(double middleSeconds, double wholeFrames, ToneFrame? next)
    {
        int needed = (int)(LeastCover * wholeFrames);
        List<(TecRow, int?)> rows = Rows.Close(middleSeconds, needed, channels.TakeEpoch());
        if (framesInEpoch >= Math.Max(needed, 1))
        {
            ready.Add(navigator.Close(middleSeconds, rows, next));
            anyEpoch = true;
            EpochEnded?.Invoke((epoch + 1) * intervalSeconds);
        }

        framesInEpoch = 0;
    }
}
