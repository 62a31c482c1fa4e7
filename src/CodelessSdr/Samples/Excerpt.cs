using CodelessSdr.Dsp;

namespace CodelessSdr.Samples;

/// <summary>The samples of another source between two times, gaps included. Its own time starts at the first of them.</summary>
/// <param name="source">The whole, which it owns.</param>
/// <param name="fromSeconds">Where to begin.</param>
/// <param name="untilSeconds">Where to stop, or null for the source's end.</param>
internal sealed class Excerpt(ISampleSource source, double fromSeconds, double? untilSeconds) : IIntegerSource
{
    private readonly long first = (long)Math.Round(fromSeconds * source.Info.RateHz);
    private readonly long end = untilSeconds is { } until ? (long)Math.Round(until * source.Info.RateHz) : long.MaxValue;
    private long position;

    public SourceInfo Info => source.Info with
    {
        Start = source.Info.Start + fromSeconds,
        Length = source.Info.Length is { } length ? Math.Min(end, length) - first : null,
    };

    /// <summary>Told the fraction that has been read, where the length is known.</summary>
    public Action<double>? Progress { get; set; }

    public (IntegerLayout L1, IntegerLayout L2)? Layouts => (source as IIntegerSource)?.Layouts;

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
    {
        SampleRead? kept = null;
        while (kept is null && Wanted(i1.Length) is > 0 and int most)
        {
            kept = Keep(source.Read(i1[..most], q1[..most], i2[..most], q2[..most]));
        }

        return kept ?? default;
    }

    public SampleRead ReadIntegers(Span<byte> l1, Span<byte> l2)
    {
        int bytes1 = Layouts!.Value.L1.SampleBytes;
        int bytes2 = Layouts.Value.L2.SampleBytes;
        SampleRead? kept = null;
        while (kept is null && Wanted(l1.Length / bytes1) is > 0 and int most)
        {
            kept = Keep(((IIntegerSource)source).ReadIntegers(l1[..(most * bytes1)], l2[..(most * bytes2)]));
        }

        return kept ?? default;
    }

    public void Dispose() => source.Dispose();

    /// <summary>How many samples to ask for, so that a read stops at either end of the excerpt.</summary>
    private int Wanted(int room) => (int)Math.Clamp((position < first ? first : end) - position, 0, room);

    /// <summary>What is given of a read, or null if it began before the excerpt.</summary>
    private SampleRead? Keep(SampleRead read)
    {
        long start = position + (read.Gap?.LostSamples ?? 0);
        position = start + read.Count;
        if (read.Count > 0 && start < first)
        {
            return null;
        }

        if (Progress is not null && Info.Length is { } length)
        {
            Progress(Math.Min(1, (double)(position - first) / length));
        }

        bool gapIsInside = start > first || first == 0;
        return new SampleRead((int)Math.Clamp(end - start, 0, read.Count), gapIsInside ? read.Gap : null);
    }
}
