using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Tracking.Open;

/// <summary>
/// Tracks the open signals on L1 in decimated samples, and hands each frame on with what it measured. It holds a tenth of a second of
/// frames back, so that a satellite is tracked from the very samples that it was found in.
/// </summary>
internal sealed class MasterTracker
{
    /// <summary>L1 is decimated to no fewer samples than this for each element of its waveforms, which holds their main lobes.</summary>
    private const double LeastSamplesPerElement = 2.4e6 / CaCode.ChipHz;

    /// <summary>A lock that is lost this young may have been made on stale samples at the start.</summary>
    private const double YoungSeconds = 0.05;

    /// <summary>The share of the channels that must go within two frames for that to be a jump.</summary>
    private const double JumpShare = 0.4;

    /// <summary>A lock that ends this young may have been a cross-correlation, and is then no sign of a jump.</summary>
    private const double FalseLockSeconds = 1;

    /// <summary>It was one if a signal this many times as strong holds.</summary>
    private const double FalseLockRatio = 30;

    /// <summary>The band counts as mirrored after so many more frames for that than against.</summary>
    private const int MirroredVotes = 3;

    /// <summary>The count stops here, so that it can soon turn again.</summary>
    private const int MostVotes = 20;

    private readonly double middle;
    private readonly int length;
    private readonly int heldFrames;
    private readonly int history;
    private readonly PlaneBuffer buffer;
    private readonly SkySearch search;
    private readonly Queue<Frame> held = [];
    private readonly List<Frame> ready = [];
    private readonly List<MasterChannel> channels = [];
    private readonly List<MasterMeasurement> measured = [];
    private readonly List<NavigationBit> bits = [];
    private int first;
    private int end;
    private int lostBefore;
    private int mirroredVotes;

    public MasterTracker(double sampleRateHz, int frameLength, IReadOnlyList<OpenPair> pairs)
    {
        Decimation = DecimationAt(sampleRateHz, pairs);
        double rateHz = sampleRateHz / Decimation;
        length = frameLength / Decimation;
        middle = ((frameLength - 1) / 2.0 - (Decimation - 1)) / Decimation;
        heldFrames = (int)Math.Ceiling((AcquiredSignal.MostMilliseconds + 2) * Signal.Millisecond * rateHz / length);
        first = end = history = VectorWidths.RoundUp((int)(rateHz * Signal.Millisecond));
        buffer = new PlaneBuffer(history + 4 * heldFrames * length);
        search = new SkySearch(rateHz, pairs, channels);
    }

    public int Decimation { get; }

    public static int DecimationAt(double sampleRateHz, IReadOnlyList<OpenPair> pairs) =>
        TriangleDecimator.FactorFor(sampleRateHz, Math.Round(LeastSamplesPerElement * pairs.Max(pair => pair.First.ElementHz)));

    /// <summary>Takes a frame and its decimated L1 samples, and gives the frames that are now done.</summary>
    public List<Frame> Push(Frame frame, Planes samples)
    {
        ready.Clear();
        if (frame.Gap is not null)
        {
            Flush();
            Drop(frame.Seconds, all: true);
            search.Restart();
        }

        if (end + length > buffer.Length)
        {
            buffer.All.Slice(first - history, end - first + history).CopyTo(buffer.All);
            end += history - first;
            first = history;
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
        search.Run(frame.Seconds, buffer.All.Slice(first, end - first));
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
        channels.RemoveAll(IsFalseLock);
        int lostNow = channels.Count(channel => channel is { Lost: true, Fading: false });
        double jumpAge = channels.Max(channel => channel.PeriodsLostSecondsAgo) ?? 0;
        bool jumped = jumpAge > 0 || lostNow + lostBefore >= Math.Max(2, JumpShare * (channels.Count + lostBefore));
        lostBefore = jumped ? 0 : lostNow;
        mirroredVotes = Math.Clamp(mirroredVotes - Math.Sign(channels.Sum(channel => channel.Sense)), 0, MostVotes);
        if (jumped || (seconds < SkySearch.SkyPauseSeconds && channels.Exists(one => one is { Lost: true, AgeSeconds: < YoungSeconds })))
        {
            search.Hurry();
        }

        Drop(seconds, all: jumped);
        return new MasterFrame(jumped ? [] : [.. measured], [.. bits])
        {
            Jumped = jumped,
            JumpAgeSeconds = jumpAge,
            Mirrored = mirroredVotes >= MirroredVotes,
        };
    }

    private void Drop(double seconds, bool all)
    {
        foreach (MasterChannel channel in channels.FindAll(channel => all || channel.Lost))
        {
            search.NoteLost(channel, seconds, alone: !all && channel.AgeSeconds > YoungSeconds);
            channels.Remove(channel);
        }
    }

    private bool IsFalseLock(MasterChannel channel) => channel is { Lost: true, AgeSeconds: < FalseLockSeconds }
        && channels.Exists(other => !other.Lost && other.Power > FalseLockRatio * channel.Power);
}
