using CodelessSdr.Samples;

namespace CodelessSdr.Cli.Processing;

/// <summary>The start of another source, which it owns.</summary>
/// <param name="source">The whole.</param>
/// <param name="seconds">How much to give, gaps included; null for all.</param>
internal sealed class FirstSeconds(ISampleSource source, double? seconds) : ISampleSource
{
    private readonly long limit = seconds is { } some ? (long)Math.Round(some * source.Info.RateHz) : long.MaxValue;
    private long position;

    public SourceInfo Info => source.Info.Length > limit ? source.Info with { Length = limit } : source.Info;

    /// <summary>Told the fraction that has been read, where the length is known.</summary>
    public Action<double>? Progress { get; set; }

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
    {
        int most = (int)Math.Clamp(limit - position, 0, i1.Length);
        SampleRead read = most == 0 ? default : source.Read(i1[..most], q1[..most], i2[..most], q2[..most]);
        position += read.Gap?.LostSamples ?? 0;
        read = read with { Count = (int)Math.Clamp(limit - position, 0, read.Count) };
        position += read.Count;
        if (Progress is not null && Info.Length is { } length)
        {
            Progress((double)position / length);
        }

        return read;
    }

    public void Dispose() => source.Dispose();
}
