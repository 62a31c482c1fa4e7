using CodelessSdr.Dsp;
using CodelessSdr.Samples;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Receiver;

/// <summary>Cuts a source into overlapping frames, each whole in itself, so that any thread can work on any frame.</summary>
internal sealed class FrameReader
{
    /// <summary>Samples per read, few enough that a source's own buffers stay in cache.</summary>
    private const int ReadLength = 32_768;

    private readonly ISampleSource source;
    private readonly (IntegerLayout L1, IntegerLayout L2)? layouts;
    private readonly BandBuffer[] overlap;
    private long nextIndex;
    private bool hasOverlap;

    public FrameReader(ISampleSource source, LagWindow lags, int frameLength)
    {
        (this.source, layouts) = (source, (source as IIntegerSource)?.Layouts);
        FrameLength = frameLength;
        L1Start = VectorWidths.RoundUp(Math.Max(0, -lags.First));
        L2Start = L1Start + lags.First;
        overlap = NewBuffer(
            VectorWidths.RoundUp(Math.Max(L1Start + TriangleDecimator.MostFactor, L2Start + LagCorrelator.Overhang(lags.Count))));
    }

    public int FrameLength { get; }

    /// <summary>Where in a buffer the frame's first L1 sample lies.</summary>
    public int L1Start { get; }

    /// <summary>Where in a buffer the L2 sample lies that pairs with it at the earliest lag.</summary>
    public int L2Start { get; }

    private int Overlap => overlap[0].Length;

    /// <summary>The two bands' buffers for <see cref="Read"/>.</summary>
    public BandBuffer[] NewBuffer() => NewBuffer(FrameLength + Overlap);

    /// <summary>
    /// Fills a buffer, and gives the sample index of its start and any break before it; or null at the end. Samples before a gap that do
    /// not fill a frame are dropped.
    /// </summary>
    public (long Index, SampleGap? Gap)? Read(BandBuffer[] buffer)
    {
        int length = buffer[0].Length, filled = hasOverlap ? Overlap : 0;
        SampleGap? gap = null;
        Copy(overlap, 0, buffer, filled);
        while (filled < length)
        {
            SampleRead read = ReadInto(buffer, filled, Math.Min(ReadLength, length - filled));
            if (read.Count == 0)
            {
                return null;
            }

            if (read.Gap is SampleGap fresh)
            {
                gap = new SampleGap((gap?.LostSamples ?? 0) + fresh.LostSamples, fresh.AlignmentLost || gap?.AlignmentLost == true);
                nextIndex += fresh.LostSamples;
                Copy(buffer, filled, buffer, read.Count);
                filled = 0;
            }

            filled += read.Count;
            nextIndex += read.Count;
        }

        Copy(buffer, FrameLength, overlap, Overlap);
        hasOverlap = true;
        return (nextIndex - length, gap);
    }

    private static void Copy(BandBuffer[] from, int start, BandBuffer[] to, int count)
    {
        from[0].CopyTo(start, count, to[0]);
        from[1].CopyTo(start, count, to[1]);
    }

    private BandBuffer[] NewBuffer(int length) => [new(length, layouts?.L1), new(length, layouts?.L2)];

    private SampleRead ReadInto(BandBuffer[] buffer, int start, int count)
    {
        if (layouts is not null)
        {
            return ((IIntegerSource)source).ReadIntegers(buffer[0].Integers(start, count), buffer[1].Integers(start, count));
        }

        Planes l1 = buffer[0].Widen().Slice(start, count), l2 = buffer[1].Widen().Slice(start, count);
        return source.Read(l1.Re, l1.Im, l2.Re, l2.Im);
    }
}
