using CodelessSdr.Dsp;
using CodelessSdr.Samples;

namespace CodelessSdr.Cli.Processing;

/// <summary>The start of another source, which it owns.</summary>
/// <param name="source">The whole.</param>
/// <param name="seconds">How much to give, gaps included; null for all.</param>
internal sealed class FirstSeconds(ISampleSource source, double? seconds) : IIntegerSource
{
    private readonly long limit = seconds is { } some ? (long)Math.Round(some * source.Info.RateHz) : long.MaxValue;
    private long position;

    public SourceInfo Info => source.Info.Length > limit ? source.Info with { Length = limit } : source.Info;

    /// <summary>Told the fraction that has been read, where the length is known.</summary>
    public Action<double>? Progress { get; set; }

    public (IntegerLayout L1, IntegerLayout L2)? Layouts => (source as IIntegerSource)?.Layouts;

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2) =>
        Count(Left(i1.Length) is > 0 and int most ? source.Read(i1[..most], q1[..most], i2[..most], q2[..most]) : default);

    public SampleRead ReadIntegers(Span<byte> l1, Span<byte> l2)
    {
        (int size1, int size2) = (Layouts!.Value.L1.SampleBytes, Layouts.Value.L2.SampleBytes);
        int most = Left(l1.Length / size1);
        return Count(most > 0 ? ((IIntegerSource)source).ReadIntegers(l1[..(most * size1)], l2[..(most * size2)]) : default);
    }

    public void Dispose() => source.Dispose();

    private int Left(int room) => (int)Math.Clamp(limit - position, 0, room);

    private SampleRead Count(SampleRead read)
    {
        position += read.Gap?.LostSamples ?? 0;
        read = read with { Count = (int)Math.Clamp(limit - position, 0, read.Count) };
        position += read.Count;
        if (Progress is not null && Info.Length is { } length)
        {
            Progress((double)position / length);
        }

        return read;
    }
}
