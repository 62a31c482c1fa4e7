using CodelessSdr.Gps;
using CodelessSdr.Input;

namespace CodelessSdr.Ionosphere;

/// <summary>Collects a run's samples in bounded memory, by thinning them to one per satellite and interval.</summary>
/// <param name="intervalSeconds">The interval, 0 to keep every epoch, or null to thin only a long run.</param>
/// <param name="from">Samples before this are passed over.</param>
/// <param name="until">Samples from this on are passed over.</param>
internal sealed class SampleStore(double? intervalSeconds = null, GpsTime? from = null, GpsTime? until = null)
{
    /// <summary>A run with more samples than this, about three hours at 1 s, is thinned unless an interval was chosen.</summary>
    public const int LongRun = 100_000;

    /// <summary>A day at 1 s, or a month at 30 s.</summary>
    public const int MostSamples = 1_200_000;

    public const double UsualIntervalSeconds = 30;

    private readonly Dictionary<int, GpsTime> latest = [];
    private readonly HashSet<int> postponedLoss = [];
    private SortedDictionary<int, List<Sample>> satellites = [];
    private int count;

    /// <summary>The interval in force; 0 while every epoch is kept.</summary>
    public double IntervalSeconds { get; private set; } = intervalSeconds ?? 0;

    /// <summary>How many samples were refused for being no later than their satellite's previous one.</summary>
    public long Repeated { get; private set; }

    public IReadOnlyDictionary<int, List<Sample>> Satellites => satellites;

    public void Add(int prn, in Sample sample)
    {
        if (sample.Time < from || sample.Time >= until)
        {
            return;
        }

        if (latest.TryGetValue(prn, out GpsTime previous) && sample.Time <= previous)
        {
            Repeated++;
            Postpone(prn, sample.LostLock);
            return;
        }

        latest[prn] = sample.Time;
        Keep(prn, sample);
        if (count > LongRun && intervalSeconds is null && IntervalSeconds == 0)
        {
            (SortedDictionary<int, List<Sample>> all, int[] postponed) = (satellites, [.. postponedLoss]);
            postponedLoss.Clear();
            (satellites, count, IntervalSeconds) = ([], 0, UsualIntervalSeconds);
            foreach ((int satellite, List<Sample> samples) in all)
            {
                samples.ForEach(each => Keep(satellite, each));
            }

            postponedLoss.UnionWith(postponed);
        }

        if (count > MostSamples)
        {
            throw new InputException(
                "the observations", $"they come to over {MostSamples} rows",
                "Take fewer days with --from and --until, or a longer --interval.");
        }
    }

    /// <summary>A loss of lock in a sample that is dropped passes to the next one that is kept.</summary>
    public void Postpone(int prn, bool lostLock)
    {
        if (lostLock)
        {
            postponedLoss.Add(prn);
        }
    }

    /// <summary>
    /// Keeps the one nearer to the round time. Code that has white noise is averaged along the phase, so that thinning loses none of
    /// the level's precision.
    /// </summary>
    private static Sample Merge(in Sample kept, in Sample next, bool nextIsNearer)
    {
        Sample nearer = nextIsNearer ? next : kept;
        if (!next.SlipFree)
        {
            return nearer;
        }

        double keptWeight = 1 / (kept.TecCodeSigma * kept.TecCodeSigma), nextWeight = 1 / (next.TecCodeSigma * next.TecCodeSigma);
        double level = double.Lerp(kept.TecCode - kept.TecPhase, next.TecCode - next.TecPhase, nextWeight / (keptWeight + nextWeight));
        return nearer with { TecCode = nearer.TecPhase + level, TecCodeSigma = 1 / Math.Sqrt(keptWeight + nextWeight) };
    }

    private void Keep(int prn, in Sample sample)
    {
        List<Sample> samples = satellites.TryGetValue(prn, out List<Sample>? known) ? known : satellites[prn] = [];
        bool lost = postponedLoss.Remove(prn) | sample.LostLock;

        // Two of our own tracks have different phase constants, so they never share a row.
        if (IntervalSeconds > 0 && samples.Count > 0 && !(lost && sample.SlipFree))
        {
            double before = Intervals(samples[^1].Time), now = Intervals(sample.Time), round = Math.Floor(now + 0.5);
            if (round == Math.Floor(before + 0.5))
            {
                bool nearer = Math.Abs(now - round) < Math.Abs(before - round);
                samples[^1] = Merge(samples[^1], sample, nearer) with { LostLock = samples[^1].LostLock || (lost && nearer) };
                Postpone(prn, lost && !nearer);
                return;
            }
        }

        samples.Add(sample with { LostLock = lost });
        count++;
    }

    private double Intervals(GpsTime time) => (time - default(GpsTime)) / IntervalSeconds;
}
