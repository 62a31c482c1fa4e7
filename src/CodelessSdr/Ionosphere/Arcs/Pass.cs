using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>One link's samples between two gaps, in which slips are looked for.</summary>
internal sealed class Pass
{
    /// <summary>Receivers that do not steer their clock set it by whole multiples of this.</summary>
    public const double ClockJumpSeconds = 1e-3;

    /// <summary>The longest gap within an arc, unless the epochs themselves lie further apart.</summary>
    private const double LongestGapSeconds = 150;

    /// <summary>Not even sparse epochs make an arc across more than this.</summary>
    private const double LongestIntervalSeconds = 900;

    /// <summary>A step of this many usual intervals has missed an epoch.</summary>
    private const double MissedIntervals = 1.5;

    /// <summary>A satellite that was away for longer than this has set, or the run has paused.</summary>
    private const double AwaySeconds = 3600;

    /// <summary>A step of code against phase that is this near to whole milliseconds is a jump of the clock.</summary>
    private const double JumpToleranceSeconds = 1e-7;

    private Pass(Link link, Sample[] raw, double intervalSeconds, ArcStart start)
    {
        Link = link;
        Raw = raw;
        Samples = WithPhaseOnCodeClock(raw, link.Pair);
        IntervalSeconds = intervalSeconds;
        Start = start;
    }

    public Link Link { get; }

    /// <summary>As observed.</summary>
    public Sample[] Raw { get; }

    /// <summary>The same, but a jump of the clock that only the codes or only the carriers made is in both.</summary>
    public Sample[] Samples { get; }

    /// <summary>The usual time between samples.</summary>
    public double IntervalSeconds { get; }

    public ArcStart Start { get; }

    public int Length => Raw.Length;

    /// <summary>Cuts at gaps, and where our own receiver began a track. A satellite's series must be together, and in order.</summary>
    public static IEnumerable<Pass> All(IEnumerable<SampleSeries> all)
    {
        Dictionary<SatelliteId, GpsTime> lastSeen = [];
        foreach (SampleSeries series in all)
        {
            List<Sample> samples = series.Samples;
            double interval = Robust.Median([.. samples.Zip(samples.Skip(1), (before, after) => after.Time - before.Time)]);
            double longest = Math.Clamp(MissedIntervals * interval, LongestGapSeconds, LongestIntervalSeconds);
            bool Breaks(int i) => samples[i].Time - samples[i - 1].Time > longest || (samples[i].SlipFree && samples[i].LostLock);
            int start = 0;
            foreach (int end in Enumerable.Range(1, samples.Count).Where(i => i == samples.Count || Breaks(i)))
            {
                double away = lastSeen.TryGetValue(series.Link.Satellite, out GpsTime last) ? samples[start].Time - last : double.NaN;
                ArcStart why = away is not (> 0 and < AwaySeconds) ? ArcStart.Rise : away > longest ? ArcStart.Gap : ArcStart.Marked;
                yield return new Pass(series.Link, [.. samples[start..end]], interval, why);
                lastSeen[series.Link.Satellite] = samples[end - 1].Time;
                start = end;
            }
        }
    }

    /// <summary>The time from the sample before.</summary>
    public double SecondsInto(int index) => Raw[index].Time - Raw[index - 1].Time;

    public bool MissesEpochBefore(int index) => SecondsInto(index) > MissedIntervals * IntervalSeconds;

    /// <summary>Whether the receiver told of a loss of lock here, or set or cleared a mark of half a cycle.</summary>
    public bool MarkedAt(int index) => Raw[index].LostLock
        || Raw[index].FirstHalfCycle != Raw[index - 1].FirstHalfCycle
        || Raw[index].SecondHalfCycle != Raw[index - 1].SecondHalfCycle;

    /// <summary>How much more a quantity changed into each sample than the median of the two rates on either side would have it.</summary>
    public double[] ExcessChanges(Func<Sample, double> quantity)
    {
        double[] values = Array.ConvertAll(Samples, sample => quantity(sample));
        double Rate(int i) => i < 1 || i >= Length ? double.NaN : (values[i] - values[i - 1]) / SecondsInto(i);
        double[] excess = new double[Length];
        excess[0] = double.NaN;
        for (int i = 1; i < Length; i++)
        {
            double expected = Robust.Median([Rate(i - 2), Rate(i - 1), Rate(i + 1), Rate(i + 2)]);
            excess[i] = (Rate(i) - (double.IsNaN(expected) ? 0 : expected)) * SecondsInto(i);
        }

        return excess;
    }

    private static Sample[] WithPhaseOnCodeClock(Sample[] raw, SignalPair pair)
    {
        Sample[] samples = raw;
        double aheadSeconds = 0;
        for (int i = 1; i < raw.Length; i++)
        {
            double stepSeconds = 2 * pair.First.SecondsPerTecu * (raw[i - 1].TecDivergence - raw[i].TecDivergence);
            double jumpSeconds = ClockJumpSeconds * Math.Round(stepSeconds / ClockJumpSeconds);
            aheadSeconds += Math.Abs(stepSeconds - jumpSeconds) < JumpToleranceSeconds ? jumpSeconds : 0;
            if (aheadSeconds != 0)
            {
                samples = samples == raw ? [.. raw] : samples;
                samples[i] = raw[i].Without(pair, aheadSeconds * pair.First.Hz, aheadSeconds * pair.Second.Hz);
            }
        }

        return samples;
    }
}
