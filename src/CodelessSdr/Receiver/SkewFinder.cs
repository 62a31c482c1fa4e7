using CodelessSdr.Alignment;
using CodelessSdr.Dsp;
using CodelessSdr.Input;
using CodelessSdr.Navigation;
using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Receiver;

/// <summary>
/// Keeps two bands aligned that may start, or slip, up to half a second apart. It searches a snapshot for the skew when the source says
/// that it is unknown, and whenever the receiver measures nothing. Samples flow all the while, and L1 keeps the source's time. A new skew
/// comes as a gap with <see cref="SampleGap.AlignmentLost"/>.
/// </summary>
/// <param name="source">The bands as they come. It is disposed with this.</param>
/// <param name="options">The receiver's settings.</param>
internal sealed class SkewFinder(ISampleSource source, ReceiverOptions options) : ISampleSource
{
    /// <summary>
    /// Half a second, and a little for the losses that add to it. L2C's long code repeats after 1.5 s, so this stays under 0.75 s.
    /// </summary>
    internal const double ReachSeconds = 0.52;

    /// <summary>A search follows this long without a row. The wait doubles after each, so a dead antenna costs little.</summary>
    private const double FirstWaitSeconds = 2;
    private const double LongestWaitSeconds = 60;

    /// <summary>
    /// The open codes alone are measured on a weak narrow band, but also where the bands lie whole milliseconds apart, so they are still
    /// checked.
    /// </summary>
    private const double OpenOnlyWaitSeconds = 600;

    /// <summary>
    /// A snapshot starts this long after the end of the epoch that asked for it. That is more than the receiver ever reads ahead, so a
    /// recording gives the same rows with any number of threads.
    /// </summary>
    private const double LeadSeconds = 4;

    /// <summary>A delay in this range lies well inside the receiver's lag window, with room for other satellites' TEC.</summary>
    internal const double LeastResidualNs = -40;
    internal const double MostResidualNs = 110;

    /// <summary>The same for bands without P(Y), whose search reaches farther.</summary>
    private const double MostOpenResidualNs = 1500;

    /// <summary>Where the delay is put when whole samples cannot bring it into that range: that of 40 TECU.</summary>
    private const double UsualDelayNs = 14;

    /// <summary>The strongest satellites that are tried. Seven in eight send L2C.</summary>
    private const int MostSatellites = 3;

    /// <summary>Failed searches in a row before the user is told, which is about a minute.</summary>
    private const int FailuresToReport = 5;

    private readonly Lock sharing = new();
    private readonly Queue<ReceiverEvent> events = [];
    private readonly PlaneBuffer raw = new(BandShifter.BlockSamples, 2);
    private BandShifter shifter = new(0);
    private Snapshot? snapshot;
    private Request? request = source.Info.SkewUnknown ? new Request(0, null) : null;
    private Epoch? searching;
    private long rawIndex, nextIndex, givenIndex;
    private bool broken, slipped, hadTime;
    private double quietSinceSeconds, waitSeconds = FirstWaitSeconds;
    private int failures;

    public SourceInfo Info => source.Info;

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
    {
        while (shifter.Count == 0)
        {
            if (snapshot is { IsFull: true })
            {
                Search(snapshot);
            }

            if (!ReadSource())
            {
                return default;
            }
        }

        SampleGap? gap = broken ? new SampleGap(nextIndex - givenIndex, slipped) : null;
        int count = shifter.Read(new Planes(i1, q1), new Planes(i2, q2));
        (nextIndex, givenIndex, broken, slipped) = (nextIndex + count, nextIndex + count, false, false);
        return new SampleRead(count, gap);
    }

    /// <summary>Asks for a search if nothing has been measured for a while, and raises what the searches have found.</summary>
    public void Observe(Epoch epoch)
    {
        lock (sharing)
        {
            while (events.TryDequeue(out ReceiverEvent? found))
            {
                options.Raise(found);
            }

            double end = epoch.TimeSeconds + options.IntervalSeconds / 2;
            bool timeIsNew = epoch.TransmitTimes.Count > 0 && !hadTime;
            double dueSeconds = epoch.PairRows.Count > 0 ? waitSeconds : Math.Min(waitSeconds, LongestWaitSeconds);
            hadTime = epoch.TransmitTimes.Count > 0;
            if (epoch.Rows.Count > 0)
            {
                (quietSinceSeconds, waitSeconds, failures) = (Math.Max(quietSinceSeconds, end), FirstWaitSeconds, 0);
            }
            else if (timeIsNew || end - quietSinceSeconds >= dueSeconds)
            {
                request = new Request((long)((end + LeadSeconds) * Info.RateHz), epoch);
                quietSinceSeconds = end + LeadSeconds + ReachSeconds;
                waitSeconds = Math.Min(2 * waitSeconds, OpenOnlyWaitSeconds);
            }
        }
    }

    public void Dispose() => source.Dispose();

    private bool ReadSource()
    {
        SampleRead read = source.Read(raw[0].Re, raw[0].Im, raw[1].Re, raw[1].Im);
        if (read.Gap is { } gap)
        {
            rawIndex += gap.LostSamples;
            Restart(gap.AlignmentLost);
        }

        Planes l1 = raw[0].Slice(0, read.Count), l2 = raw[1].Slice(0, read.Count);
        lock (sharing)
        {
            if (read.Gap is { } lost && (lost.AlignmentLost || snapshot is not null))
            {
                (request, snapshot) = (new Request(rawIndex, lost.AlignmentLost ? null : searching), null);
            }

            int skip = 0;
            if (snapshot is null && request is { } due && due.FromSample < rawIndex + read.Count)
            {
                skip = (int)Math.Max(0, due.FromSample - rawIndex);
                snapshot = new Snapshot(Info, rawIndex + skip, ReachSeconds + CrossCorrelationSkew.ExtraSamples / Info.RateHz);
                (searching, request) = (due.Epoch, null);
            }

            snapshot?.Add(l1.Slice(skip), l2.Slice(skip));
        }

        shifter.Write(l1, l2);
        rawIndex += read.Count;
        return read.Count > 0;
    }

    private void Restart(bool alignmentLost)
    {
        shifter.Restart();
        (nextIndex, broken, slipped) = (rawIndex + shifter.L1Skipped, true, slipped || alignmentLost);
    }

    private void Search(Snapshot full)
    {
        snapshot = null;
        TransmitTime[] sightings = Sightings(searching, full.FirstSample / Info.RateHz);
        List<ReceiverEvent> found = [];
        (double Samples, string Method)? skew = ByOpenCodes(full, sightings)
            ?? (Info.Plan.HasPCode && CrossCorrelationSkew.Find(full) is { } lag ? (lag, "the cross-correlation of the bands") : null);

        // The receiver's lag window lies around the delay that it was told of.
        double sampleNs = 1e9 / Info.RateHz, statedNs = options.L2DelayNs;
        if (skew is var (samples, method) && !IsMeasurable((samples - shifter.Samples) * sampleNs - statedNs))
        {
            double wanted = samples - statedNs / sampleNs, shift = Math.Round(wanted - UsualDelayNs / sampleNs);
            shift = (wanted - shift) * sampleNs is >= LeastResidualNs and <= MostResidualNs ? shift : wanted - UsualDelayNs / sampleNs;
            shifter = new BandShifter(shift);
            Restart(alignmentLost: true);
            found.Add(new SkewFound(Info.Plan.Second, shift / Info.RateHz, shift, method));
        }

        lock (sharing)
        {
            failures = skew is null ? failures + 1 : 0;
            if (failures > 0 && failures % FailuresToReport == 0)
            {
                found.Add(new SkewNotFound(HearsL1: sightings.Length > 0));
            }

            found.ForEach(events.Enqueue);
        }
    }

    private bool IsMeasurable(double delayNs) =>
        Info.Plan.HasPCode ? delayNs is >= LeastResidualNs and <= MostResidualNs : Math.Abs(delayNs) < MostOpenResidualNs;

    private (double, string)? ByOpenCodes(Snapshot full, TransmitTime[] sightings)
    {
        foreach (TransmitTime sighting in sightings)
        {
            if (OpenCodeSkew.Find(full, sighting) is double samples && Math.Abs(samples) <= ReachSeconds * Info.RateHz)
            {
                return (samples, $"the open codes of {sighting.Satellite}");
            }
        }

        return null;
    }

    /// <summary>The strongest satellites of an epoch, carried forward to a later time.</summary>
    private static TransmitTime[] Sightings(Epoch? epoch, double seconds) => epoch is null ? []
        : [.. epoch.TransmitTimes.Where(one => CaCode.Satellites.Contains(one.Satellite)).OrderByDescending(one => one.Cn0Hz)
            .Take(MostSatellites).Select(one => one.After(seconds - epoch.TimeSeconds))];

    /// <summary>A search that is due.</summary>
    /// <param name="FromSample">Where its snapshot starts.</param>
    /// <param name="Epoch">The epoch that asked for it, with what is tracked on L1.</param>
    private sealed record Request(long FromSample, Epoch? Epoch);
}
