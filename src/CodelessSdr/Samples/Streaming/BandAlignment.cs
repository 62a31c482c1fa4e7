using CodelessSdr.Input;
using static System.FormattableString;

namespace CodelessSdr.Samples.Streaming;

/// <summary>Puts two bands on one time line, which starts when both have begun and ticks at a complex rate common to them.</summary>
internal sealed class BandAlignment
{
    /// <summary>A skew below this is taken to be the rounding of the start times.</summary>
    private const double RoundingSeconds = 1e-9;

    public BandAlignment(RecordedBand l1, RecordedBand l2, Action<ReceiverEvent>? raise)
    {
        RecordedBand[] bands = [l1, l2];
        Subject = l1.Channel.Name == l2.Channel.Name ? l1.Channel.Name : $"{l1.Channel.Name} and {l2.Channel.Name}";
        string ratios = l2.Plan.HasPCode ? "that differ by a whole factor" : "in a ratio of whole numbers";
        RateHz = RateChange.CommonHz(l1.RateHz, l2.RateHz, l2.Plan) ?? throw new InputException(
            Subject,
            Invariant($"their sample rates are unequal, {l1.StoredRateHz} and {l2.StoredRateHz} per second"),
            $"Record both bands from one clock, at one rate or at rates {ratios} of up to {RateChange.Most}.");
        Changes = [.. bands.Select(band => RateChange.Between(band.RateHz, RateHz)!.Value)];
        if (l1.RateHz != l2.RateHz)
        {
            IEnumerable<string> changed = bands.Where(band => band.RateHz != RateHz)
                .Select(band => band.RateHz > RateHz ? "the faster is filtered down" : "the slower is interpolated up");
            Warn(raise, $"{Subject}: their sample rates differ, so {string.Join(" and ", changed)} to {RateHz} per second.");
        }

        FirstSamples = Starts(l1, l2, raise);
        SampleRun[][] runs = [.. bands.Select((band, n) => OnTimeLine(band, FirstSamples[n], Changes[n]))];
        Runs = Overlap(runs[0], runs[1]);
        if (Runs.Count == 0)
        {
            throw new InputException(Subject, "they do not overlap in time", "Give two bands that were recorded at the same time.");
        }

        // A gap in one band can hide the other's first samples; the time line starts at the first pair.
        RecordedBand timed = l1.Channel.StartSeconds is null ? l2 : l1;
        StartSeconds =
            timed.Channel.StartSeconds + (decimal)((FirstSamples[timed.Number - 1] / timed.StoredRateHz) + (Runs[0].Index / RateHz));
        HasKnownEnd = bands.All(band => band.Channel.Data.Length is not null);
        (long end1, long end2) = (runs[0][^1].End, runs[1][^1].End);
        int rounding = Changes.Max(change => change == RateChange.None ? 0 : change.Up);
        if (HasKnownEnd && Math.Abs(end1 - end2) > rounding)
        {
            Warn(raise, UnequalLengths(end1 < end2 ? l1 : l2, Invariant($"{Math.Abs(end1 - end2) / RateHz:0.#########} s ")));
        }

        double delayNs = (l2.Channel.DelaySeconds - l1.Channel.DelaySeconds) * 1e9;
        if (Math.Abs(delayNs) > 0.001)
        {
            Warn(raise, $"{Subject}: the metadata gives the bands unequal delays. Pass {Setting.L2DelayNs} {delayNs:0.###} for that.");
        }
    }

    /// <summary>Both bands' names.</summary>
    public string Subject { get; }

    public double RateHz { get; }

    /// <summary>How each band's complex samples become ticks.</summary>
    public RateChange[] Changes { get; }

    /// <summary>Each band's stored sample at tick 0.</summary>
    public long[] FirstSamples { get; }

    /// <summary>The ticks at which both bands have samples.</summary>
    public IReadOnlyList<SampleRun> Runs { get; }

    /// <summary>The time of the first run, in seconds of GPS time.</summary>
    public decimal? StartSeconds { get; }

    public bool HasKnownEnd { get; }

    public static string UnequalLengths(RecordedBand shorter, string by = "") =>
        $"the bands are of unequal length: {shorter.Channel.Name} ({shorter.Label}) ends {by}before the other. Only their overlap is used.";

    private static void Warn(Action<ReceiverEvent>? raise, Message text) => raise?.Invoke(new InputWarning(text));

    /// <summary>
    /// How much later the second band starts. The recorder's sample counts are exact, so they win wherever the clock times allow them.
    /// </summary>
    private static double LagSeconds(RecordedBand l1, RecordedBand l2)
    {
        double counted = (double)((l2.Channel.StartIndex / (decimal)l2.StoredRateHz) - (l1.Channel.StartIndex / (decimal)l1.StoredRateHz));
        if (l1.Channel.StartSeconds is not { } start1 || l2.Channel.StartSeconds is not { } start2)
        {
            return counted;
        }

        double timed = (double)(start2 - start1), resolution = decimal.IsInteger(start1) && decimal.IsInteger(start2) ? 1 : 1e-3;
        bool hasCounts = l1.Channel.StartIndex != 0 || l2.Channel.StartIndex != 0;
        return hasCounts && Math.Abs(counted - timed) < resolution ? counted : timed;
    }

    private static SampleRun[] OnTimeLine(RecordedBand band, long firstSample, RateChange change)
    {
        // Runs that only a header separates are joined before rounding, which would otherwise open a gap between them.
        var joined = new List<SampleRun>();
        foreach (SampleRun run in band.Channel.Runs)
        {
            if (joined.Count > 0 && joined[^1].End == run.Index && !run.AlignmentLost)
            {
                joined[^1] = joined[^1] with { Count = joined[^1].Count + run.Count };
            }
            else
            {
                joined.Add(run);
            }
        }

        int down = change.Down * band.RealFactor;
        return [.. joined.Select(run =>
        {
            long start = ((Math.Max(0, run.Index - firstSample) * change.Up) + down - 1) / down;
            return run with { Index = start, Count = Math.Max(0, (Math.Max(0, run.End - firstSample) * change.Up / down) - start) };
        })];
    }

    private static List<SampleRun> Overlap(SampleRun[] first, SampleRun[] second)
    {
        var both = new List<SampleRun>();
        bool lost = false;
        for (int a = 0, b = 0; a < first.Length && b < second.Length;)
        {
            long start = Math.Max(first[a].Index, second[b].Index), end = Math.Min(first[a].End, second[b].End);
            if (end > start)
            {
                both.Add(new SampleRun(start, end - start, 0, lost && both.Count > 0));
                lost = false;
            }

            lost |= first[a].End <= second[b].End
                ? ++a < first.Length && first[a].AlignmentLost
                : ++b < second.Length && second[b].AlignmentLost;
        }

        return both;
    }

    private long[] Starts(RecordedBand l1, RecordedBand l2, Action<ReceiverEvent>? raise)
    {
        double lag = LagSeconds(l1, l2);
        if (Math.Abs(lag) < RoundingSeconds)
        {
            return [0, 0];
        }

        string later = Invariant($"{Subject}: by their metadata {(lag > 0 ? l2 : l1).Label} starts {Math.Abs(lag):0.#########} s later");
        if (l1.Channel.StartIsRough || l2.Channel.StartIsRough)
        {
            Warn(raise, $"{later}. Such times come from a computer's clock, so the bands are taken to start together.");
            return [0, 0];
        }

        // The band with the coarser samples fixes the instant, and the finer one comes as near to it as it can.
        bool coarseIsL1 = l1.StoredRateHz <= l2.StoredRateHz;
        (double coarseHz, double fineHz) = coarseIsL1 ? (l1.StoredRateHz, l2.StoredRateHz) : (l2.StoredRateHz, l1.StoredRateHz);
        double fineLag = Math.Clamp(coarseIsL1 ? lag : -lag, -1e8, 1e8);
        long coarse = (long)Math.Max(0, Math.Ceiling((fineLag - (0.5 / fineHz)) * coarseHz));
        long fine = (long)Math.Max(0, Math.Round(((coarse / coarseHz) - fineLag) * fineHz));
        long[] first = coarseIsL1 ? [coarse, fine] : [fine, coarse];
        double skew = (first[0] / l1.StoredRateHz) - lag - (first[1] / l2.StoredRateHz);
        Message rest = Math.Abs(skew) < RoundingSeconds
            ? (Message)""
            : $" That is no whole number of samples: if the times are exact, pass {Setting.L2DelayNs} {skew * 1e9:0.###} for the rest.";
        Warn(raise, $"{later}, so the start of the other is skipped.{rest}");
        return first;
    }
}
