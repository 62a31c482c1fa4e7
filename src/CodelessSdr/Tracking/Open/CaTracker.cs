using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Tracking.Open;

/// <summary>
/// Acquires and tracks L1 C/A on decimated samples, and writes what it measures into the frames. It holds a tenth of a second of frames
/// back, so that a satellite is tracked from the very samples that it was found in.
/// </summary>
internal sealed class CaTracker
{
    /// <summary>L1 is decimated to no less than this rate, which holds C/A's main lobe.</summary>
    private const double LeastRateHz = 2.4e6;

    /// <summary>How often the whole sky is searched, how often a lost satellite is sought, and for how long.</summary>
    private const double SkyPauseSeconds = 10, SecondLookSeconds = 1.5, LostPauseSeconds = 0.25, LostForSeconds = 30;

    /// <summary>No two satellites' Dopplers differ by more than this.</summary>
    private const double SkySpreadHz = 9e3;
    private const double MiddleHz = 6e3;

    private readonly double rateHz, middle;
    private readonly int length, heldFrames, history;
    private readonly PlaneBuffer buffer;
    private readonly Queue<ToneFrame> held = [];
    private readonly List<ToneFrame> ready = [];
    private readonly List<CaChannel> channels = [];
    private readonly Dictionary<int, (double Hz, double Seconds)> lost = [];
    private readonly Replica?[] replicas = new Replica?[CaCode.MaxPrn + 1];
    private CaAcquisition? acquisition;
    private double skyDueSeconds, lostDueSeconds;
    private int first, end, locks, lostBefore, mirroredVotes, emptySkies;

    public CaTracker(double sampleRateHz, int frameLength)
    {
        Decimation = TriangleDecimator.FactorFor(sampleRateHz, LeastRateHz);
        (rateHz, length) = (sampleRateHz / Decimation, frameLength / Decimation);
        middle = ((frameLength - 1) / 2.0 - (Decimation - 1)) / Decimation;
        heldFrames = (int)Math.Ceiling((CaSignal.Periods + 2) * CaCode.PeriodSeconds * rateHz / length);
        first = end = history = VectorWidths.RoundUp((int)(rateHz * CaCode.PeriodSeconds));
        buffer = new PlaneBuffer(history + 4 * heldFrames * length);
    }

    public int Decimation { get; }

    private double LowestHz => channels.Count < 2 ? -CaAcquisition.WidestHz : channels.Max(channel => channel.Hz) - SkySpreadHz;

    private double HighestHz => channels.Count < 2 ? CaAcquisition.WidestHz : channels.Min(channel => channel.Hz) + SkySpreadHz;

    /// <summary>Takes a frame and its decimated L1 samples, and gives the frames that are now done.</summary>
    public List<ToneFrame> Push(ToneFrame frame, Planes samples)
    {
        ready.Clear();
        if (frame.Gap is not null)
        {
            Flush();
            lost.Clear();
            channels.Clear();
            skyDueSeconds = emptySkies = 0;
        }

        if (end + length > buffer.Length)
        {
            buffer.All.Slice(first - history, end - first + history).CopyTo(buffer.All);
            (first, end) = (history, end - first + history);
        }

        samples.CopyTo(buffer.All.Slice(end));
        end += length;
        held.Enqueue(frame);
        if (held.Count == heldFrames)
        {
            Step();
        }

        return ready;
    }

    /// <summary>Finishes the frames that are held back.</summary>
    public List<ToneFrame> Flush()
    {
        ready.Clear();
        while (held.Count > 0)
        {
            Step();
        }

        return ready;
    }

    private void Step()
    {
        ToneFrame frame = held.Dequeue();
        Acquire(frame.Seconds, buffer.All.Slice(first, end - first));
        foreach (CaChannel channel in channels)
        {
            channel.Track(buffer.All.Slice(0, end), first, length, middle, frame);
        }

        Retire(frame);
        first += length;
        ready.Add(frame);
    }

    /// <summary>Drops the lost channels. When many go within two frames the stream itself has jumped, and no cycle count is safe.</summary>
    private void Retire(ToneFrame frame)
    {
        int lostNow = 0, against = 0, with = 0;
        foreach (CaChannel channel in channels)
        {
            lostNow += channel.Lost ? 1 : 0;
            against += channel.Sense < 0 ? 1 : 0;
            frame.JumpAgeSeconds = Math.Max(frame.JumpAgeSeconds, channel.PeriodsLostSecondsAgo ?? 0);
            with += channel.Sense > 0 ? 1 : 0;
        }

        mirroredVotes = Math.Clamp(mirroredVotes + Math.Sign(against - with), 0, 20);
        frame.CivilMirrored = mirroredVotes >= 3;
        frame.CivilJumped = frame.JumpAgeSeconds > 0 || lostNow + lostBefore >= Math.Max(2, 0.4 * (channels.Count + lostBefore));
        lostBefore = frame.CivilJumped ? 0 : lostNow;
        for (int i = channels.Count - 1; i >= 0; i--)
        {
            if (channels[i].Lost || frame.CivilJumped)
            {
                lost[channels[i].Prn] = (channels[i].Hz, frame.Seconds);
                channels.RemoveAt(i);
            }
        }

        if (frame.CivilJumped)
        {
            frame.Civil.Clear();
            lostDueSeconds = 0;
        }
    }

    private void Acquire(double seconds, Planes samples)
    {
        bool sky = seconds >= skyDueSeconds;
        if (!sky && (lost.Count == 0 || seconds < lostDueSeconds))
        {
            return;
        }

        lostDueSeconds = seconds + LostPauseSeconds;
        if (!(acquisition ??= new CaAcquisition(rateHz)).Load(samples))
        {
            return;
        }

        if (!sky)
        {
            Start(SearchLost(acquisition, seconds), samples);
            return;
        }

        // Most clocks are within a few ppm, so the middle comes first. What it finds bounds where the other satellites can be.
        bool Wanted(int prn) => !channels.Exists(channel => channel.Prn == prn);
        if (channels.Count < 2)
        {
            Start(acquisition.Search(Wanted, -MiddleHz, MiddleHz), samples);
            Start([.. acquisition.Search(Wanted, LowestHz, -MiddleHz - 500), .. acquisition.Search(Wanted, MiddleHz + 500, HighestHz)],
                samples);
        }
        else
        {
            Start(acquisition.Search(Wanted, LowestHz, HighestHz), samples);
        }

        // With nothing found a second look comes soon, for a radio whose first samples are poor.
        skyDueSeconds = seconds + (channels.Count == 0 && ++emptySkies == 1 ? SecondLookSeconds : SkyPauseSeconds);
    }

    private void Start(List<CaCandidate> candidates, Planes samples)
    {
        List<CaSignal> signals = [];
        foreach (CaCandidate candidate in candidates)
        {
            if (CaSignal.Measure(
                samples, candidate, replicas[candidate.Prn] ??= new Replica(candidate.Prn, rateHz)) is CaSignal signal)
            {
                signals.Add(signal);
            }
        }

        foreach (CaSignal signal in signals.OrderByDescending(signal => signal.Power))
        {
            if (!channels.Exists(other => signal.IsGhostOf(other.Power, other.Hz)))
            {
                channels.RemoveAll(other => other.IsGhostOf(signal));
                channels.Add(new CaChannel(signal, ++locks));
                lost.Remove(signal.Replica.Prn);
            }
        }
    }

    private List<CaCandidate> SearchLost(CaAcquisition search, double seconds)
    {
        List<CaCandidate> candidates = [];
        foreach ((int prn, (double hz, double since)) in lost)
        {
            candidates.AddRange(search.Search(other => other == prn, hz, hz));
            if (seconds - since > LostForSeconds)
            {
                lost.Remove(prn);
            }
        }

        return candidates;
    }
}
