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
    private readonly PlaneBuffer overlap;
    private long nextIndex;
    private bool hasOverlap;

    public FrameReader(ISampleSource source, LagWindow lags, int frameLength)
    {
        this.source = source;
        FrameLength = frameLength;
        L1Start = VectorWidths.RoundUp(Math.Max(0, -lags.First));
        L2Start = L1Start + lags.First;
        overlap = new PlaneBuffer(
            VectorWidths.RoundUp(Math.Max(L1Start + TriangleDecimator.MostFactor, L2Start + LagCorrelator.Overhang(lags.Count))), 2);
    }

    public int FrameLength { get; }

    /// <summary>Where in a buffer the frame's first L1 sample lies.</summary>
    public int L1Start { get; }

    /// <summary>Where in a buffer the L2 sample lies that pairs with it at the earliest lag.</summary>
    public int L2Start { get; }

    /// <summary>A buffer for <see cref="Read"/>, with a row per band.</summary>
    public PlaneBuffer NewBuffer() => new(FrameLength + overlap.Length, 2);

    /// <summary>
    /// Fills a buffer, and gives the sample index of its start and any break before it; or null at the end. Samples before a gap that do
    /// not fill a frame are dropped.
    /// </summary>
    public (long Index, SampleGap? Gap)? Read(PlaneBuffer buffer)
    {
        int filled = hasOverlap ? overlap.Length : 0;
        SampleGap? gap = null;
        Copy(overlap, 0, buffer, filled);
        while (filled < buffer.Length)
        {
            int wanted = Math.Min(ReadLength, buffer.Length - filled);
            Planes l1 = buffer[0].Slice(filled, wanted), l2 = buffer[1].Slice(filled, wanted);
            SampleRead read = source.Read(l1.Re, l1.Im, l2.Re, l2.Im);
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

        Copy(buffer, FrameLength, overlap, overlap.Length);
        hasOverlap = true;
        return (nextIndex - buffer.Length, gap);
    }

    private static void Copy(PlaneBuffer from, int start, PlaneBuffer to, int count)
    {
        from[0].Slice(start, count).CopyTo(to[0]);
        from[1].Slice(start, count).CopyTo(to[1]);
    }
}
