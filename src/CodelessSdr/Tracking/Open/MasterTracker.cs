using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>
/// Acquires and tracks L1 C/A on decimated samples, and hands each frame on with what it measured. It holds a tenth of a second of frames
/// back, so that a satellite is tracked from the very samples that it was found in.
/// </summary>
internal sealed class MasterTracker
{
    /// <summary>L1 is decimated to no less than this rate, which holds C/A's main lobe.</summary>
    private const double LeastRateHz = 2.4e6;

    /// <summary>How often the whole sky is searched, how often a lost satellite is sought, and for how long.</summary>
    private const double SkyPauseSeconds = 10, LostPauseSeconds = 0.25, LostForSeconds = 30;

    /// <summary>
    /// After a jump, or a lock that was lost this young, the whole sky is searched again at once. Stale samples at the start do both. It
    /// happens only so many times between two regular searches, which bounds the cost of a stream that keeps jumping.
    /// </summary>
    private const double YoungSeconds = 0.05;
    private const int MostExtraSearches = 4;

    /// <summary>No two satellites' Dopplers differ by more than this.</summary>
    private const double SkySpreadHz = 9e3;

    /// <summary>The Dopplers that are searched first, and the step to the next bin beyond them.</summary>
    private const double MiddleHz = 6e3, BinHz = 500;

    /// <summary>The share of the channels that must go within two frames for that to be a jump.</summary>
    private const double JumpShare = 0.4;

    /// <summary>A lock that ends this young, while one so many times as strong holds, was a cross-correlation and no jump.</summary>
    private const double FalseLockSeconds = 1, FalseLockRatio = 30;

    /// <summary>The band counts as mirrored after so many more frames for that than against, and the count stops at the second.</summary>
    private const int MirroredVotes = 3, MostVotes = 20;

    /// <summary>The first pauses while the sky is empty.</summary>
    private static readonly double[] EarlyPausesSeconds = [0.03, 1.5];

    private readonly double rateHz, middle;
    private readonly int length, heldFrames, history;
    private readonly PlaneBuffer buffer;
    private readonly Queue<Frame> held = [];
    private readonly List<Frame> ready = [];
    private readonly List<MasterChannel> channels = [];
    private readonly Dictionary<SatelliteId, (double Hz, double Seconds)> lost = [];
    private readonly Dictionary<SatelliteId, MasterReplica> replicas = [];
    private readonly IReadOnlyList<SatelliteId> satellites;
    private readonly List<MasterMeasurement> measured = [];
    private readonly List<NavigationBit> bits = [];
    private Acquirer? acquisition;
    private double skyDueSeconds, lostDueSeconds;
    private int first, end, locks, lostBefore, mirroredVotes, emptySkies, extraSearches;
    private bool extraDue;

    public MasterTracker(double sampleRateHz, int frameLength, IReadOnlyList<SatelliteId> satellites)
    {
        this.satellites = satellites;
        Decimation = DecimationAt(sampleRateHz);
        (rateHz, length) = (sampleRateHz / Decimation, frameLength / Decimation);
        middle = ((frameLength - 1) / 2.0 - (Decimation - 1)) / Decimation;
        heldFrames = (int)Math.Ceiling((AcquiredSignal.Periods + 2) * CaCode.PeriodSeconds * rateHz / length);
        first = end = history = VectorWidths.RoundUp((int)(rateHz * CaCode.PeriodSeconds));
        buffer = new PlaneBuffer(history + 4 * heldFrames * length);
    }

    public int Decimation { get; }

    private double LowestHz => channels.Count < 2 ? -Acquirer.WidestHz : channels.Max(channel => channel.Hz) - SkySpreadHz;

    private double HighestHz => channels.Count < 2 ? Acquirer.WidestHz : channels.Min(channel => channel.Hz) + SkySpreadHz;

    public static int DecimationAt(double sampleRateHz) => TriangleDecimator.FactorFor(sampleRateHz, LeastRateHz);

    /// <summary>Takes a frame and its decimated L1 samples, and gives the frames that are now done.</summary>
    public List<Frame> Push(Frame frame, Planes samples)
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
    public List<Frame> Flush()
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
        Frame frame = held.Dequeue();
        Acquire(frame.Seconds, buffer.All.Slice(first, end - first));
        measured.Clear();
        bits.Clear();
        foreach (MasterChannel channel in channels)
        {
            if (channel.Track(buffer.All.Slice(0, end), first, length, middle, bits) is MasterMeasurement measurement)
            {
                measured.Add(measurement);
            }
        }

        first += length;
        ready.Add(frame with { Master = Conclude(frame.Seconds) });
    }

    /// <summary>Drops the lost channels. When many go within two frames the stream itself has jumped, and no cycle count is safe.</summary>
    private MasterFrame Conclude(double seconds)
    {
        (int lostNow, int sense, double jumpAge) = (0, 0, 0);
        channels.FindAll(IsFalseLock).ForEach(channel => channels.Remove(channel));
        foreach (MasterChannel channel in channels)
        {
            lostNow += channel.Lost ? 1 : 0;
            extraDue |= channel is { Lost: true, AgeSeconds: < YoungSeconds } && seconds < SkyPauseSeconds;
            sense += channel.Sense;
            jumpAge = Math.Max(jumpAge, channel.PeriodsLostSecondsAgo ?? 0);
        }

        mirroredVotes = Math.Clamp(mirroredVotes - Math.Sign(sense), 0, MostVotes);
        bool jumped = jumpAge > 0 || lostNow + lostBefore >= Math.Max(2, JumpShare * (channels.Count + lostBefore));
        lostBefore = jumped ? 0 : lostNow;
        (lostDueSeconds, extraDue) = jumped ? (0, true) : (lostDueSeconds, extraDue);
        for (int i = channels.Count - 1; i >= 0; i--)
        {
            if (channels[i].Lost || jumped)
            {
                lost[channels[i].Satellite] = (channels[i].Hz, seconds);
                channels.RemoveAt(i);
            }
        }

        return new MasterFrame(jumped ? [] : [.. measured], [.. bits])
        {
            Jumped = jumped,
            JumpAgeSeconds = jumpAge,
            Mirrored = mirroredVotes >= MirroredVotes,
        };
    }

    private bool IsFalseLock(MasterChannel channel) => channel is { Lost: true, AgeSeconds: < FalseLockSeconds }
        && channels.Exists(other => !other.Lost && other.Power > FalseLockRatio * channel.Power);

    private void Acquire(double seconds, Planes samples)
    {
        bool regular = seconds >= skyDueSeconds, sky = regular || (extraDue && extraSearches++ < MostExtraSearches);
        (extraDue, extraSearches) = (false, regular ? 0 : extraSearches);
        if (!sky && (lost.Count == 0 || seconds < lostDueSeconds))
        {
            return;
        }

        lostDueSeconds = seconds + LostPauseSeconds;
        if (!(acquisition ??= new Acquirer(rateHz, satellites)).Load(samples))
        {
            return;
        }

        if (!sky)
        {
            Start(SearchLost(acquisition, seconds), samples);
            return;
        }

        // Most clocks are within a few ppm, so the middle comes first. What it finds bounds where the other satellites can be.
        bool Wanted(SatelliteId satellite) => !channels.Exists(channel => channel.Satellite == satellite);
        if (channels.Count < 2)
        {
            Start(acquisition.Search(Wanted, -MiddleHz, MiddleHz), samples);
            Start(
                [.. acquisition.Search(Wanted, LowestHz, -MiddleHz - BinHz), .. acquisition.Search(Wanted, MiddleHz + BinHz, HighestHz)],
                samples);
        }
        else
        {
            Start(acquisition.Search(Wanted, LowestHz, HighestHz), samples);
        }

        // With nothing found more looks come soon, for a radio whose first samples are poor.
        double pause = channels.Count == 0 && emptySkies < EarlyPausesSeconds.Length ? EarlyPausesSeconds[emptySkies++] : SkyPauseSeconds;
        skyDueSeconds = regular ? seconds + pause : Math.Min(skyDueSeconds, seconds + pause);
    }

    private void Start(List<Candidate> candidates, Planes samples)
    {
        List<AcquiredSignal> signals = [];
        foreach (Candidate candidate in candidates)
        {
            MasterReplica replica = replicas.GetValueOrDefault(candidate.Satellite)
                ?? (replicas[candidate.Satellite] = new MasterReplica(candidate.Satellite, rateHz));
            if (AcquiredSignal.Measure(samples, candidate, replica) is AcquiredSignal signal)
            {
                signals.Add(signal);
            }
        }

        foreach (AcquiredSignal signal in signals.OrderByDescending(signal => signal.Power))
        {
            if (!channels.Exists(other => signal.IsCrossCorrelationOf(other.Power, other.Hz)))
            {
                channels.RemoveAll(other => other.IsCrossCorrelationOf(signal));
                channels.Add(new MasterChannel(signal, ++locks));
                lost.Remove(signal.Replica.Satellite);
            }
        }
    }

    private List<Candidate> SearchLost(Acquirer search, double seconds)
    {
        List<Candidate> candidates = [];
        foreach ((SatelliteId satellite, (double hz, double since)) in lost)
        {
            candidates.AddRange(search.Search(other => other == satellite, hz, hz));
            if (seconds - since > LostForSeconds)
            {
                lost.Remove(satellite);
            }
        }

        return candidates;
    }
}
