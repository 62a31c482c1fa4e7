using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Compares each arc's level with that of the same satellite's previous arc. When one band loses more samples than the other, the arcs end
/// and the new ones lie a whole number of samples away.
/// </summary>
internal sealed class SkewWatch(double rateHz)
{
    /// <summary>An arc is compared for this long after its predecessor ended.</summary>
    private const double MemorySeconds = 90;

    /// <summary>TEC moves at most this fast meanwhile.</summary>
    private const double TecuPerSecond = 0.1;

    /// <summary>So does a Doppler, seen from the ground.</summary>
    private const double HzPerSecond = 1;

    /// <summary>Arcs with no name are one satellite's if their Dopplers are this near.</summary>
    private const double SameDopplerHz = 5;

    /// <summary>What multipath may put between two levels.</summary>
    private const double MultipathTecu = 5;

    /// <summary>Levels differ beyond this many standard deviations.</summary>
    private const double DifferSigmas = 5;

    /// <summary>They agree within this many.</summary>
    private const double AgreeSigmas = 4;

    private readonly List<ArcLevel> ended = [];

    public void Retire(ArcLevel last)
    {
        ended.RemoveAll(old => last.Seconds - old.Seconds > MemorySeconds);
        ended.Add(last);
    }

    /// <summary>Whether an arc lies whole samples away from a predecessor that ended after a time.</summary>
    public bool Stepped(ArcLevel now, double endedAfterSeconds) => Compare(now).Any(pair =>
        pair.EndedSeconds > endedAfterSeconds
        && Math.Abs(pair.StepTecu) > Math.Max(SampleTecu(now) / 2, DifferSigmas * pair.Sigma + pair.SlackTecu)
        && Math.Abs(Math.IEEERemainder(pair.StepTecu, SampleTecu(now))) < AgreeSigmas * pair.Sigma + pair.SlackTecu);

    /// <summary>
    /// Whether the arcs have the levels that their predecessors had before a time, as closely as multipath lets them tell.
    /// </summary>
    public bool Unchanged(IEnumerable<ArcLevel> live, double endedBeforeSeconds)
    {
        Comparison[] pairs = [.. live.SelectMany(Compare).Where(pair => pair.EndedSeconds < endedBeforeSeconds)];
        return pairs.Any(pair => AgreeSigmas * pair.Sigma < MultipathTecu)
            && pairs.All(pair => Math.Abs(pair.StepTecu) < AgreeSigmas * pair.Sigma + MultipathTecu);
    }

    private double SampleTecu(ArcLevel arc) => 1 / (rateHz * arc.Signals.DelaySecondsPerTecu);

    private IEnumerable<Comparison> Compare(ArcLevel now) =>
        from before in ended
        let elapsed = now.Seconds - before.Seconds
        where elapsed < MemorySeconds && (now.Satellite is not null && before.Satellite is not null
            ? now.Satellite == before.Satellite
            : Math.Abs(now.DopplerHz - before.DopplerHz) < SameDopplerHz + HzPerSecond * elapsed)
        select new Comparison(
            before.Seconds, now.Tecu - before.Tecu, Math.Sqrt(now.Variance + before.Variance), MultipathTecu + TecuPerSecond * elapsed);

    private readonly record struct Comparison(double EndedSeconds, double StepTecu, double Sigma, double SlackTecu);
}

/// <summary>An arc's levelled TEC at its latest epoch, with no calibration, its thermal variance, and its satellite.</summary>
internal readonly record struct ArcLevel(
    double Seconds, SatelliteId? Satellite, SignalPair Signals, double DopplerHz, double Tecu, double Variance);
