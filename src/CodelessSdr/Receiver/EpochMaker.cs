using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Navigation;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Receiver;

/// <summary>A track's code TEC has stepped against its phase TEC.</summary>
internal sealed record DelayStepped(int Track, string? Signals, double Seconds) : ReceiverEvent
{
    public override Message Message =>
        $"The delay of {Signals}{(Signals is null ? "" : " ")}track {Track} stepped shortly before {Seconds:F0} s, "
        + $"as it does when one band loses a sample. The track ends there.";
}

/// <summary>A fixed track has slipped.</summary>
internal sealed record FixedTrackSlipped(int Track, double Seconds) : ReceiverEvent
{
    public override Message Message => $"Fixed track {Track} ended in a phase jump after {Seconds:F0} s. "
        + $"If samples were lost there, the calibration's phases no longer hold, and a later fix may be off by up to 0.13 TECU.";
}

/// <summary>Takes what the channels measured in an epoch through the steps that make rows of it.</summary>
internal sealed class EpochMaker(FrameLayout layout, ReceiverOptions options, CalibrationState calibration, Navigator navigator)
{
    /// <summary>From the ground every Doppler falls. The bands look mirrored once this many rise, this fast and for this long.</summary>
    private const int RisingTracks = 3;
    private const double RisingHzPerSecond = 0.03, RisingSeconds = 10;

    /// <summary>While the receiver runs, a drift is reported again when it is known this many times better.</summary>
    private const double ReportImprovement = 30;

    /// <summary>At the end, this much better is worth telling.</summary>
    private const double FinalImprovement = 2;

    private readonly ArcTable p = new(options.StartingMultipath().PCode, options.IntervalSeconds, navigator);
    private readonly ArcTable open = new(options.StartingMultipath().Open, options.IntervalSeconds, navigator);
    private readonly CrossCheck crossCheck = new();
    private readonly CommonDelayJump jump = new();
    private readonly DriftMonitor drift = new(reflections: options.MultipathTecu != 0);
    private readonly ArcNamer namer = new(navigator);
    private readonly RowBuilder rows = new(calibration, navigator);
    private double reportedDriftSigma = double.PositiveInfinity;

    /// <summary>The latest ended P(Y) arcs, and the live ones.</summary>
    public IEnumerable<Arc> Arcs => p.All;

    public IReadOnlyList<TechniqueAgreement> Agreements => crossCheck.Agreements;

    /// <summary>Makes an epoch's rows.</summary>
    public EpochRows Close(double middleSeconds, List<ChannelEpoch> measured)
    {
        List<ChannelEpoch> channels = crossCheck.Check(SpreadPhaseSteps(SpreadDelaySteps(measured)));
        List<(ChannelId, TrackEnd)> faulty =
            [.. channels.Where(one => one.End is TrackEnd.TechniquesDisagree or TrackEnd.DelayStep)
                .Select(one => (one.Id, one.End!.Value))];
        List<ArcEpoch> pArcs = Extend(p, channels.FindAll(one => one.Id.Technique != Technique.OpenCodes), middleSeconds, faulty);
        List<ArcEpoch> openArcs = Extend(open, channels.FindAll(one => one.Id.Technique == Technique.OpenCodes), middleSeconds, faulty);
        drift.Update(p.Live.Concat(open.Live).Select(arc => arc.Drift), options.IntervalSeconds);
        ReportDrift(ReportImprovement);

        List<Arc> live = pArcs.ConvertAll(one => one.Arc);
        namer.Name(live, middleSeconds);
        pArcs = OnePerSatellite(pArcs);
        openArcs = OnePerSatellite(openArcs);
        if (live.Count >= RisingTracks
            && live.TrueForAll(
                arc => arc is { MasterLock: null, Doppler: { SpanSeconds: >= RisingSeconds, HzPerSecond: > RisingHzPerSecond } }))
        {
            calibration.NoteMirrored(
                middleSeconds, "every Doppler rises, and from the ground they all fall (a clock that is warming up can do the same)");
        }

        calibration.CloseEpoch(middleSeconds, [.. pArcs.Concat(openArcs).Select(one => one.Arc.Level)]);
        if (jump.Add([.. pArcs.Concat(openArcs).Select(one => one.Arc.Averages.Residual).OfType<CodeResidual>()]))
        {
            return new EpochRows([], [], [], faulty);
        }

        EpochTerms terms = calibration.Terms(drift.Current, options.IntervalSeconds, layout.ChipLines);
        return new EpochRows(
            pArcs.ConvertAll(one => rows.PRow(one, terms)),
            openArcs.ConvertAll(one => rows.PairRow(one, terms, layout.Plan)),
            [.. pArcs.Concat(openArcs).Where(one => one.Arc.MasterLock is not null).Select(one => OnL2(one, terms))],
            faulty);
    }

    /// <summary>Reports the final estimate of any drift.</summary>
    public void Finish() => ReportDrift(FinalImprovement);

    /// <summary>A step that one technique saw is in that satellite's other channels too. If two satellites saw it, it is in all.</summary>
    private static List<ChannelEpoch> SpreadDelaySteps(List<ChannelEpoch> channels)
    {
        HashSet<int?> stepped =
        [
            .. channels.Where(one => one.End == TrackEnd.DelayStep && one.Id.Technique != Technique.Codeless).Select(one => one.MasterLock),
        ];
        return channels.ConvertAll(one =>
            stepped.Count > 1 || stepped.Contains(one.MasterLock) ? one with { Measurement = null, End = TrackEnd.DelayStep } : one);
    }

    /// <summary>The open codes show a step of the phase soonest. It is in the satellite's P(Y) too, on the same carriers.</summary>
    private static List<ChannelEpoch> SpreadPhaseSteps(List<ChannelEpoch> channels) => channels.ConvertAll(one =>
        one.Id.Technique != Technique.OpenCodes && channels.Exists(other =>
            other is { Id.Technique: Technique.OpenCodes, End: TrackEnd.PhaseStep } && other.MasterLock == one.MasterLock)
            ? one with { Measurement = null, End = TrackEnd.PhaseStep }
            : one);

    /// <summary>A satellite may have two arcs in an epoch, as when it is also tracked blind. The longer one gives the row.</summary>
    private static List<ArcEpoch> OnePerSatellite(List<ArcEpoch> arcs) => arcs.FindAll(one => one.Arc.Satellite is null
        || one.Arc == arcs.Where(other => other.Arc.Satellite == one.Arc.Satellite).MaxBy(other => other.Now.Frames).Arc);

    private static SecondBand OnL2(ArcEpoch one, EpochTerms terms) => new(
        one.Arc.MasterLock!.Value, one.Now.Technique, one.Arc.Number, terms.DelayNs(one), one.Now.TecPhase,
        10 * Math.Log10(one.Now.Cn0Hz))
    {
        FirstLessMasterNs = one.Now.FirstLessMasterSeconds * 1e9,
        Faded = one.Now.Faded,
        L2Cn0DbHz = one.Now is { Technique: Technique.SemiCodeless, SecondCn0Hz: double cn0Hz } ? 10 * Math.Log10(cn0Hz) : null,
    };

    /// <summary>Tells the user of a drift: when it is first certain, and again when it is known that many times better.</summary>
    private void ReportDrift(double improvement)
    {
        Drift now = drift.Current;
        if (now.TecuPerSecond != 0 && now.SigmaTecuPerSecond * improvement < reportedDriftSigma)
        {
            reportedDriftSigma = now.SigmaTecuPerSecond;
            options.Raise(new LoDrift(now, layout.Plan.Pairs[0].Signals, options.LoErrorHz));
        }
    }

    private List<ArcEpoch> Extend(ArcTable table, List<ChannelEpoch> channels, double seconds, List<(ChannelId, TrackEnd)> faulty)
    {
        (List<ArcEpoch> measured, List<Arc> ended) = table.Extend(channels, drift.Current);
        foreach (Arc arc in ended)
        {
            drift.Retire(arc.Drift);
            calibration.Retire(arc.Level);
            if (arc.End == TrackEnd.DelayStep)
            {
                options.Raise(new DelayStepped(arc.Number, table == open ? layout.Plan.Name : null, seconds));
                calibration.NoteDelayStep(seconds);
                faulty.AddRange(arc.Channels.Select(id => (id, TrackEnd.DelayStep)));
            }
            else if (table == p && arc.End!.Value.IsSlip() && arc.Fixer.HeldAtFloat is null)
            {
                options.Raise(new FixedTrackSlipped(arc.Number, arc.Level.Seconds));
            }
        }

        return measured;
    }
}

/// <summary>An epoch's rows.</summary>
/// <param name="P">Those of P(Y).</param>
/// <param name="Open">Those of the open signals.</param>
/// <param name="SecondBands">What they say of the second band, for the ranges.</param>
/// <param name="Faulty">The channels whose measurements showed a fault, and that should start afresh.</param>
internal sealed record EpochRows(
    List<TecRow> P, List<PairRow> Open, List<SecondBand> SecondBands, List<(ChannelId Id, TrackEnd Why)> Faulty);
