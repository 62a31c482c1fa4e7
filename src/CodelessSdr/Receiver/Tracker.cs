using CodelessSdr.Input;
using CodelessSdr.Navigation;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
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

    /// <summary>The same for the last seconds of a recording that has given no row, since acquisition or a jump may take much.</summary>
    private const double LeastShortCover = 0.4;

    private readonly double frameSeconds, intervalSeconds;
    private readonly Action<ReceiverEvent> raise;
    private readonly CalibrationState calibration;
    private readonly Navigator navigator;
    private readonly PairEpochs pairs;
    private readonly ScintillationFeed scintillation;
    private readonly JammerWatch[] jammers;
    private readonly List<Frame> ahead = [];
    private readonly List<Epoch> ready = [];
    private long epoch;
    private int framesInEpoch;
    private double lastSeconds;
    private double loErrorHz;
    private bool anyEpoch, anyRow, ending;

    public Tracker(FrameLayout layout, ReceiverOptions options, FrameRequest request, CalibrationState calibration)
    {
        (frameSeconds, intervalSeconds, this.calibration, raise) =
            (layout.FrameSeconds, options.IntervalSeconds, calibration, options.Raise);
        jammers = [new(FrequencyBand.L1, raise), new(layout.Plan.Second, raise)];
        Codeless = new CodelessTracker(layout, caSought: options.Mode != ReceiverMode.Codeless, RaiseWithCause);
        navigator = new Navigator(request.Start, options.Site, options.Orbits, new RoundTimes(intervalSeconds, frameSeconds), raise);
        scintillation = new ScintillationFeed(frameSeconds, options.HighRate, navigator);
        pairs = new PairEpochs(ChipClock.WorksAt(layout.Lags.RateHz), request.Restarts);
        Epochs = new EpochMaker(layout, options, calibration, navigator);
    }

    public CodelessTracker Codeless { get; }

    public EpochMaker Epochs { get; }

    /// <summary>Called after each epoch, before the next one is begun, with the time of its end.</summary>
    public Action<double>? EpochEnded { get; init; }

    /// <summary>Where every channel's epochs go while a calibration is being made.</summary>
    public CalibrationTracks? Calibrating { get; set; }

    /// <summary>Takes a frame, and gives the epochs that are now complete.</summary>
    public List<Epoch> Push(Frame frame)
    {
        ready.Clear();
        foreach (ReceiverEvent raised in frame.Events)
        {
            raise(raised);
        }

        for (int band = 0; band < frame.Envelopes.Count; band++)
        {
            jammers[band].Add(frame, frame.Envelopes[band]);
        }

        if (frame.Gap is SampleGap gap)
        {
            Drain(TrackEnd.Gap);
            if (gap.AlignmentLost)
            {
                calibration.NoteUnaligned();
            }
        }

        if (frame.LoError.Hz != loErrorHz)
        {
            loErrorHz = frame.LoError.Hz;
            Drain(TrackEnd.LoError);
        }

        // A sweep repeats, so it has spectral lines, on which C/A can lock and then drift.
        if (frame.Master.Mirrored && !jammers[0].WasOnNear(frame.Seconds))
        {
            calibration.NoteMirrored(frame.Seconds, "the C/A codes drift against their carriers");
        }

        // A jump that took a while to show lies in frames that have not been tracked yet, so their C/A can still be set aside.
        for (int i = 0; i < ahead.Count && frame.Master.JumpAgeSeconds > 0; i++)
        {
            if (frame.Seconds - ahead[i].Seconds < frame.Master.JumpAgeSeconds + frameSeconds)
            {
                ahead[i] = ahead[i] with { Master = ahead[i].Master with { Jumped = true, Measurements = [] } };
            }
        }

        ahead.Add(frame);
        Codeless.LookAhead(frame);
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
        ending = true;
        Drain(TrackEnd.InputEnded);
        Epochs.Finish();
        return ready;
    }

    /// <summary>To the tracks, a jammer that comes on looks like lost samples.</summary>
    private void RaiseWithCause(ReceiverEvent raised) => raise(
        raised is SignalsJumped jump && Array.FindAll(jammers, band => band.Explains(jump)) is not []
            ? new SignalsJammed(jump.Seconds)
            : raised);

    private void Drain(TrackEnd reason)
    {
        while (ahead.Count > 0)
        {
            Step();
        }

        Codeless.EndAll(reason);
        pairs.EndAll(reason);
        if (ending && !anyRow && framesInEpoch > 0 && (framesInEpoch + 2) * frameSeconds < intervalSeconds)
        {
            // What is left of such a recording is one epoch, with the middle that it has.
            Close(lastSeconds - (framesInEpoch - 1) * frameSeconds / 2, framesInEpoch, null);
        }
        else
        {
            Close((epoch + 0.5) * intervalSeconds, intervalSeconds / frameSeconds, null);
        }

        navigator.Break();
        scintillation.Break();
    }

    private void Step()
    {
        using Frame frame = ahead[0];
        long index = (long)(frame.Seconds / intervalSeconds);
        if (index != epoch)
        {
            Close((epoch + 0.5) * intervalSeconds, intervalSeconds / frameSeconds, frame);
            epoch = index;
        }

        double middle = (epoch + 0.5) * intervalSeconds;
        navigator.Add(frame, Math.Abs(middle - frame.Seconds) <= 0.51 * frameSeconds ? middle : null);
        pairs.Add(frame);
        scintillation.Add(frame);
        if (Codeless.Step(ahead))
        {
            navigator.Break();
            scintillation.Break();
            calibration.NoteJump();
        }

        ahead.RemoveAt(0);
        (framesInEpoch, lastSeconds) = (framesInEpoch + 1, frame.Seconds);
    }

    private void Close(double middleSeconds, double wholeFrames, Frame? next)
    {
        int needed = (int)((ending && !anyRow ? LeastShortCover : LeastCover) * wholeFrames);
        List<ChannelEpoch> channels = [.. Codeless.CloseEpoch(middleSeconds, needed), .. pairs.Close(middleSeconds, needed)];
        calibration.See(channels);
        EpochRows rows = Epochs.Close(middleSeconds, channels);
        Calibrating?.Add(channels, rows.Faulty.Select(fault => fault.Id));
        foreach ((ChannelId channel, TrackEnd why) in rows.Faulty)
        {
            Codeless.End(channel, why);
            pairs.End(channel, why, lastSeconds);
        }

        bool hasRows = rows.P.Count + rows.Open.Count > 0, part = wholeFrames < intervalSeconds / frameSeconds;
        if (hasRows || (framesInEpoch >= Math.Max((int)(LeastCover * wholeFrames), 1) && !(part && anyEpoch)))
        {
            NavigationEpoch known = navigator.Close(middleSeconds, rows.SecondBands, next);
            ready.Add(scintillation.Complete(new Epoch(middleSeconds, known.Time, rows.P)
            {
                PairRows = rows.Open,
                Channels = channels,
                TimeFromMessage = known.TimeFromMessage,
                Site = known.Site,
                Observations = known.Observations,
                ObservationTime = known.ObservationTime,
                NewEphemerides = known.NewEphemerides,
                Klobuchar = known.Klobuchar,
                LeapSeconds = known.LeapSeconds,
                Clock = known.Clock,
                TransmitTimes = known.TransmitTimes,
            }));
            (anyEpoch, anyRow) = (true, anyRow || hasRows);
            EpochEnded?.Invoke((epoch + 1) * intervalSeconds);
        }

        framesInEpoch = 0;
    }
}
