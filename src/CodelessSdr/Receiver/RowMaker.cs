using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Tracking.Codeless;
using static System.FormattableString;

namespace CodelessSdr.Receiver;

/// <summary>
/// Closes epochs: it keeps an arc for each channel, and makes the rows with all that is known of drift, calibration and sky.
/// </summary>
internal sealed class RowMaker(
    ToneLayout layout, ReceiverOptions options, CalibrationState calibration, Navigator navigator, Action<string> warn)
{
    private const int KeptEndedArcs = 200;

    private readonly Dictionary<Channel, Arc> arcs = [];
    private readonly Queue<Arc> ended = [];
    private readonly DriftMonitor drift = new(options.LoErrorHz, warn);
    private readonly DopplerNamer namer = new();
    private double namingDueSeconds;
    private int tracks;

    /// <summary>The latest ended arcs, and the live ones.</summary>
    public IEnumerable<Arc> Arcs => ended.Concat(arcs.Values).OrderBy(arc => arc.Number);

    /// <summary>The rows of the channels that were locked for enough frames, each with its C/A lock.</summary>
    public List<(TecRow Row, int? Lock)> Close(double middleSeconds, int neededFrames, IEnumerable<Channel> channels)
    {
        List<(Arc Arc, Measurement Now)> measured = [];
        foreach (Channel channel in channels)
        {
            if (channel.Sums.Close(middleSeconds, neededFrames) is Measurement now && !channel.Slipped && Extend(channel, now) is Arc arc)
            {
                measured.Add((arc, now));
            }
        }

        foreach (Channel channel in arcs.Keys.Where(channel => channel.Ended).ToArray())
        {
            Retire(channel);
        }

        measured.Sort((a, b) => a.Arc.Number.CompareTo(b.Arc.Number));
        drift.Update(arcs.Values.Select(arc => arc.Averages.Leveller), options.IntervalSeconds);
        List<Arc> live = measured.ConvertAll(pair => pair.Arc);
        Name(live, middleSeconds);
        bool rising = live.Count >= 3
            && live.TrueForAll(arc => arc.Channel.CaLock is null && arc.Doppler is { SpanSeconds: >= 10, HzPerSecond: > 0.03 });
        if (rising)
        {
            calibration.NoteMirrored(
                middleSeconds, "every Doppler rises, and from the ground they all fall (a clock that is warming up can do the same)");
        }

        calibration.CloseEpoch(middleSeconds, live.ConvertAll(arc => arc.Level));
        EpochTerms terms = calibration.Terms(drift.Current, options.IntervalSeconds, layout.ChipLines);
        return measured.ConvertAll(pair => (Row(pair.Arc, pair.Now, terms), pair.Arc.Channel.CaLock));
    }

    /// <summary>Says the last word on drift.</summary>
    public void Finish() => drift.Report(improvement: 2);

    private Arc? Extend(Channel channel, in Measurement now)
    {
        Arc arc = arcs.GetValueOrDefault(channel) ?? (arcs[channel] = new Arc(++tracks, channel));
        if (arc.TryAdd(now, drift.Current))
        {
            return arc;
        }

        warn(Invariant($"The delay of track {arc.Number} stepped shortly before {now.Seconds:F0} s, ")
            + "as it does when one band loses a sample. The track ends there.");
        calibration.NoteDelayStep(now.Seconds, onlyTrack: arcs.Count == 1);
        channel.End();
        Retire(channel);
        return null;
    }

    private void Retire(Channel channel)
    {
        arcs.Remove(channel, out Arc? arc);
        drift.Retire(arc!.Averages.Leveller);
        calibration.Retire(arc.Level);
        if (channel.Slipped && arc.Fixer.HeldAtFloat is null)
        {
            warn(Invariant($"Fixed track {arc.Number} ended in a phase jump after {arc.Level.Seconds:F0} s. ")
                + "If samples were lost there, the calibration's phases no longer hold, and a later fix may be off by up to 0.13 TECU.");
        }

        ended.Enqueue(arc);
        if (ended.Count > KeptEndedArcs)
        {
            ended.Dequeue();
        }
    }

    private void Name(List<Arc> live, double seconds)
    {
        if (seconds < namingDueSeconds || live.TrueForAll(arc => arc.Prn is not null)
            || (navigator.Start + seconds, navigator.Site) is not (GpsTime time, Site site))
        {
            return;
        }

        namingDueSeconds = seconds + (live.Exists(arc => arc.Prn is null && arc.Averages.SpanSeconds < 20) ? 0.9 : 10);
        DopplerSighting[] sky =
        [
            .. Enumerable.Range(1, CaCode.MaxPrn).Select(prn => navigator.Orbit(prn, time)).OfType<Ephemeris>()
                .Select(orbit => DopplerNamer.Predict(orbit, site, time)).OfType<DopplerSighting>(),
        ];

        // Under C/A the clock may wander, and a rate says nothing.
        bool steady = live.TrueForAll(arc => arc.Channel.CaLock is null);
        int?[] names = namer.Name(
            live.ConvertAll(arc => arc.Doppler with { Prn = arc.Prn, SpanSeconds = steady ? arc.Doppler.SpanSeconds : 0 }), sky);
        for (int i = 0; i < live.Count; i++)
        {
            live[i].Prn ??= names[i];
        }
    }

    private TecRow Row(Arc arc, in Measurement now, EpochTerms terms)
    {
        CaLock? civil = navigator.Lock(arc.Channel.CaLock);
        TecRow row = arc.Row(now, terms, civil?.DelaySeconds(navigator.Start, now.Seconds));
        if (arc.Fixer.FoundStale)
        {
            calibration.NoteStale();
        }

        (double Azimuth, double Elevation)? direction = navigator.Direction(arc.Prn, now.Seconds);
        return row with
        {
            GpsTime = navigator.Start + now.Seconds,
            Marks = row.Marks | (calibration.Unaligned ? RowMarks.Unaligned : 0) | (calibration.Mirrored ? RowMarks.Mirrored : 0),
            AzimuthDegrees = direction?.Azimuth,
            ElevationDegrees = direction?.Elevation,
            CivilCn0DbHz = civil is null ? null : 10 * Math.Log10(civil.Latest.Cn0Hz),
            S4 = civil?.Scintillation.S4,
            SigmaPhiRadians = civil?.Scintillation.SigmaPhiRadians,
        };
    }
}
