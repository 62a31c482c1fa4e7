using CodelessSdr.Samples;

namespace CodelessSdr.Radio;

/// <summary>Pairs the two bands by sample index. What either band lacks is a gap in both, so one never shifts against the other.</summary>
internal sealed class BandAligner
{
    /// <summary>Each timestamp is rounded to a nanosecond.</summary>
    private const double StampToleranceNs = 1.5;

    private readonly RadioRig rig;
    private readonly double timeoutSeconds;
    private readonly SampleBlock?[] heads;
    private readonly long origin;
    private long position;
    private int breaks, estimates;
    private double skewNs;
    private bool unalignedFromStart;

    /// <summary>Waits for the first samples that both bands have.</summary>
    /// <exception cref="OperationCanceledException">The rig was stopped first.</exception>
    public BandAligner(RadioRig rig, double timeoutSeconds)
    {
        (this.rig, this.timeoutSeconds) = (rig, timeoutSeconds);

        // The start is timed half a second ahead.
        heads = [.. rig.Pumps.Select(pump => pump.Take(timeoutSeconds + 1) ?? throw new OperationCanceledException())];
        if (Math.Abs(First.Place.Index - Last.Place.Index) > timeoutSeconds * rig.RateHz)
        {
            throw rig.Devices[^1].Lost("the two radios were started together, but their timestamps are seconds apart");
        }

        origin = position = Math.Max(First.Place.Index, Last.Place.Index);
        unalignedFromStart = !rig.SharesClock || !(Math.Abs(SkewNs) <= StampToleranceNs);
        (StartsAligned, skewNs) = (!unalignedFromStart, SkewNs);
    }

    /// <summary>Whether the first samples of the two bands are known to be simultaneous.</summary>
    public bool StartsAligned { get; }

    /// <summary>Sample periods from the first sample to the next one, gaps included.</summary>
    public long Position => position - origin;

    private SampleBlock First => heads[0]!.Value;

    private SampleBlock Last => heads[^1]!.Value;

    /// <summary>The part of a sample period by which two radios differ. A stream that restarts after an overflow can change it.</summary>
    private double SkewNs => heads.Length == 1 ? 0 : Last.Place.OffGridNs - First.Place.OffGridNs;

    /// <summary>The next simultaneous samples, none beyond <paramref name="end"/>. The spans last until the next call.</summary>
    public SampleRead Next(int most, long end, out Span<byte> l1, out Span<byte> l2)
    {
        ObjectDisposedException.ThrowIf(rig.Pumps[0].IsDisposed, rig);
        l1 = l2 = default;
        if (Position >= end || NextCommonIndex() is not { } start)
        {
            return default;
        }

        if (start - origin >= end)
        {
            long lost = end - Position;
            position += lost;
            return new SampleRead(0, new SampleGap(lost));
        }

        int count = (int)Math.Min(Math.Min(most, end - (start - origin)), Math.Min(First.End, Last.End) - start);
        SampleGap? gap = GapBefore(start);
        l1 = rig.Pumps[0].Bytes(First, 0, start, count);
        l2 = rig.Pumps[^1].Bytes(Last, heads.Length == 1 ? 1 : 0, start, count);
        position = start + count;
        return new SampleRead(count, gap);
    }

    /// <summary>Moves on until every stream's block holds one same index, and gives it; null at the end of a stream.</summary>
    private long? NextCommonIndex()
    {
        long start = position;
        for (int i = 0; i < heads.Length;)
        {
            if (heads[i] is { } used && used.End <= start)
            {
                rig.Pumps[i].Release(used);
                heads[i] = null;
            }

            if ((heads[i] ??= rig.Pumps[i].Take(timeoutSeconds)) is not { } block)
            {
                return null;
            }

            (start, i) = block.Place.Index > start ? (block.Place.Index, 0) : (start, block.End > start ? i + 1 : i);
        }

        return start;
    }

    private SampleGap? GapBefore(long start)
    {
        (int nowBreaks, int nowEstimates) = (First.Place.Breaks + Last.Place.Breaks, First.Place.Estimates + Last.Place.Estimates);
        bool slipped = unalignedFromStart || nowEstimates != estimates || Math.Abs(SkewNs - skewNs) > StampToleranceNs;
        SampleGap? gap = slipped || nowBreaks != breaks || start > position ? new SampleGap(start - position, slipped) : null;
        (breaks, estimates, skewNs, unalignedFromStart) = (nowBreaks, nowEstimates, slipped ? SkewNs : skewNs, false);
        return gap;
    }
}
