using CodelessSdr.Samples;

namespace CodelessSdr.Diagnostics;

/// <summary>The samples of another source, which it owns, between two times. Its own time starts at the first of them.</summary>
internal sealed class Excerpt(ISampleSource source, double fromSeconds, double untilSeconds) : ISampleSource
{
    private readonly long first = (long)Math.Round(fromSeconds * source.Info.RateHz);
    private readonly long end = (long)Math.Round(untilSeconds * source.Info.RateHz);
    private long position;

    public SourceInfo Info => source.Info with
    {
        Start = source.Info.Start + fromSeconds,
        Length = Math.Min(end, source.Info.Length ?? end) - first,
    };

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
    {
        while (position < end)
        {
            int most = (int)Math.Min(i1.Length, (position < first ? first : end) - position);
            SampleRead read = source.Read(i1[..most], q1[..most], i2[..most], q2[..most]);
            long start = position + (read.Gap?.LostSamples ?? 0);
            position = start + read.Count;
            if (read.Count == 0 || start >= first)
            {
                return new SampleRead((int)Math.Clamp(end - start, 0, read.Count), start > first ? read.Gap : null);
            }
        }

        return default;
    }

    public void Dispose() => source.Dispose();
}
