using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>
/// Compares each arc's level with that of the same satellite's previous arc. When one band loses more samples than the other, the arcs end
/// and the new ones lie a whole number of samples away.
/// </summary>
internal sealed class SkewWatch(double rateHz)
{
    /// <summary>An arc is compared for this long after its predecessor ended, while TEC and Doppler move at most this fast.</summary>
    private const double MemorySeconds = 90, TecuPerSecond = 0.1, HzPerSecond = 1, SameDopplerHz = 5;

    /// <summary>What multipath may put between two levels.</summary>
    private const double MultipathTecu = 5;

    /// <summary>Levels differ beyond the first number of standard deviations, and agree within the second.</summary>
    private const double DifferSigmas = 5, AgreeSigmas = 4;

    private readonly double sampleTecu = 1 / (rateHz * Signal.DelaySecondsPerTecu);
    private readonly List<ArcLevel> ended = [];

    public void Retire(ArcLevel last)
    {
        ended.RemoveAll(old => last.Seconds - old.Seconds > MemorySeconds);
        ended.Add(last);
    }

    /// <summary>Whether an arc lies whole samples away from a predecessor that ended after a time.</summary>
    public bool Stepped(ArcLevel now, double endedAfterSeconds) => Compare(now).Any(pair =>
        pair.EndedSeconds > endedAfterSeconds
        && Math.Abs(pair.StepTecu) > Math.Max(sampleTecu / 2, DifferSigmas * pair.Sigma + pair.SlackTecu)
        && Math.Abs(Math.IEEERemainder(pair.StepTecu, sampleTecu)) < AgreeSigmas * pair.Sigma + pair.SlackTecu);

    /// <summary>
    /// Whether the arcs have the levels that their predecessors had before a time, as closely as multipath lets them tell.
    /// </summary>
    public bool Unchanged(IEnumerable<ArcLevel> live, double endedBeforeSeconds)
    {
        Comparison[] pairs = [.. live.SelectMany(Compare).Where(pair => pair.EndedSeconds < endedBeforeSeconds)];
        return pairs.Any(pair => AgreeSigmas * pair.Sigma < MultipathTecu)
            && pairs.All(pair => Math.Abs(pair.StepTecu) < AgreeSigmas * pair.Sigma + MultipathTecu);
    }

    private IEnumerable<Comparison> Compare(ArcLevel now) =>
        from before in ended
        let elapsed = now.Seconds - before.Seconds
        where elapsed < MemorySeconds && (now.Prn is not null && before.Prn is not null
            ? now.Prn == before.Prn
            : Math.Abs(now.DopplerHz - before.DopplerHz) < SameDopplerHz + HzPerSecond * elapsed)
        select new Comparison(
            before.Seconds, now.Tecu - before.Tecu, Math.Sqrt(now.Variance + before.Variance), MultipathTecu + TecuPerSecond * elapsed);

    private readonly record struct Comparison(double EndedSeconds, double StepTecu, double Sigma, double SlackTecu);
}

/// <summary>An arc's levelled TEC at its latest epoch, with no calibration, and what identifies its satellite.</summary>
internal readonly record struct ArcLevel(double Seconds, int? Prn, double DopplerHz, double Tecu, double Variance);
