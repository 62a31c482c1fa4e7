using CodelessSdr.Gps;
using CodelessSdr.Input;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>Collects a run's samples in bounded memory, by thinning them to one per link and interval.</summary>
/// <param name="intervalSeconds">The interval, 0 to keep every epoch, or null to thin only a long run.</param>
/// <param name="from">Samples before this are passed over.</param>
/// <param name="until">Samples from this on are passed over.</param>
internal sealed class SampleStore(double? intervalSeconds = null, GpsTime? from = null, GpsTime? until = null)
{
    /// <summary>A run with more samples than this, about three hours of GPS at 1 s, is thinned unless an interval was chosen.</summary>
    public const int LongRun = 100_000;

    /// <summary>A day of GPS at 1 s, or a month at 30 s.</summary>
    public const int MostSamples = 1_200_000;

    public const double UsualIntervalSeconds = 30;

    private readonly Dictionary<Link, SampleSeries> byLink = [];
    private int count;

    /// <summary>The interval in force; 0 while every epoch is kept.</summary>
    public double IntervalSeconds { get; private set; } = intervalSeconds ?? 0;

    /// <summary>How many samples were refused for being no later than their link's previous one.</summary>
    public long Repeated { get; private set; }

    /// <summary>The series that hold samples, by satellite and then by alignment.</summary>
    public List<SampleSeries> Series =>
    [
        .. byLink.Values.Where(series => series.Samples.Count > 0)
            .OrderBy(series => series.Link.Satellite).ThenBy(series => series.Link.Alignment),
    ];

    public SampleSeries this[Link link] =>
        byLink.TryGetValue(link, out SampleSeries? known) ? known : byLink[link] = new SampleSeries(link);

    /// <summary>An empty store with the same settings.</summary>
    public SampleStore Fresh() => new(intervalSeconds, from, until);

    public void Add(SampleSeries series, in Sample sample)
    {
        if (sample.Time < from || sample.Time >= until)
        {
            return;
        }

        if (sample.Time <= series.Latest)
        {
            Repeated++;
            series.Postpone(sample.LostLock);
            return;
        }

        count += series.Add(sample, IntervalSeconds);
        if (count > LongRun && intervalSeconds is null && IntervalSeconds == 0)
        {
            IntervalSeconds = UsualIntervalSeconds;
            count = byLink.Values.Sum(each => each.Thin(UsualIntervalSeconds));
        }

        if (count > MostSamples)
        {
            throw new InputException(
                "the observations", $"they come to over {MostSamples} rows",
                $"Take fewer days with {Setting.From} and {Setting.Until}, or a longer {Setting.IntervalSeconds}.");
        }
    }
}

/// <summary>One link's samples in order of time.</summary>
internal sealed class SampleSeries(Link link)
{
    /// <summary>Fades come in bursts, and the moments between them are too short to level.</summary>
    private const double FadeHoldSeconds = 30;

    private GpsTime? lastFade;
    private bool inFades;
    private bool postponedLoss;

    public Link Link => link;

    public List<Sample> Samples { get; private set; } = [];

    /// <summary>The time of the last sample offered, whether or not thinning kept it.</summary>
    public GpsTime? Latest { get; private set; }

    /// <summary>A loss of lock in a sample that is dropped passes to the next one that is kept.</summary>
    public void Postpone(bool lostLock) => postponedLoss |= lostLock;

    /// <summary>
    /// Takes each of our own receiver's samples before it is added. In and just after a fade the cycles are not counted, so the phase is
    /// set aside, and those samples make an arc of their own.
    /// </summary>
    public Sample AllowingForFades(in Sample sample, bool faded)
    {
        bool before = inFades;
        lastFade = faded ? sample.Time : lastFade;
        inFades = sample.Time - lastFade < FadeHoldSeconds;
        return sample with { TecPhase = inFades ? double.NaN : sample.TecPhase, LostLock = sample.LostLock || inFades != before };
    }

    /// <summary>Takes a sample, and gives 1 if it has a row of its own and 0 if it shares the previous one's.</summary>
    public int Add(in Sample sample, double intervalSeconds)
    {
        bool lost = postponedLoss || sample.LostLock;
        (postponedLoss, Latest) = (false, sample.Time);

        // Two of our own tracks have different phase constants, so they never share a row.
        if (intervalSeconds > 0 && Samples.Count > 0 && !(lost && sample.SlipFree))
        {
            double before = (Samples[^1].Time - default(GpsTime)) / intervalSeconds,
                now = (sample.Time - default(GpsTime)) / intervalSeconds;
            double round = Math.Floor(now + 0.5);
            if (round == Math.Floor(before + 0.5))
            {
                bool nearer = Math.Abs(now - round) < Math.Abs(before - round);
                Samples[^1] = Merge(Samples[^1], sample, nearer) with { LostLock = Samples[^1].LostLock || (lost && nearer) };
                postponedLoss = lost && !nearer;
                return 0;
            }
        }

        Samples.Add(sample with { LostLock = lost });
        return 1;
    }

    /// <summary>Thins the samples so far, and gives the number left.</summary>
    public int Thin(double intervalSeconds)
    {
        (List<Sample> all, bool postponed) = (Samples, postponedLoss);
        (Samples, postponedLoss) = ([], false);
        all.ForEach(sample => Add(sample, intervalSeconds));
        Postpone(postponed);
        return Samples.Count;
    }

    /// <summary>
    /// Keeps the one nearer to the round time. Code that has white noise is averaged along the phase, so that thinning loses none of
    /// the level's precision.
    /// </summary>
    private static Sample Merge(in Sample kept, in Sample next, bool nextIsNearer)
    {
        Sample nearer = nextIsNearer ? next : kept;
        if (!next.SlipFree || next.CodeOnly)
        {
            return nearer;
        }

        double keptWeight = 1 / (kept.TecCodeSigma * kept.TecCodeSigma), nextWeight = 1 / (next.TecCodeSigma * next.TecCodeSigma);
        double level = double.Lerp(kept.TecCode - kept.TecPhase, next.TecCode - next.TecPhase, nextWeight / (keptWeight + nextWeight));
        return nearer with
        {
            TecCode = nearer.TecPhase + level,
            TecCodeSigma = 1 / Math.Sqrt(keptWeight + nextWeight),
            Indices = nearer.Indices ?? kept.Indices ?? next.Indices,
        };
    }
}
