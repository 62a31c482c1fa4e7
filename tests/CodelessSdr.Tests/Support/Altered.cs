using CodelessSdr.Samples;

namespace CodelessSdr.Tests.Support;

/// <summary>A source with something done to each read.</summary>
internal sealed class Altered(ISampleSource inner) : ISampleSource
{
    private long position;

    public delegate SampleRead Change(long position, SampleRead read, Span<float> q1, Span<float> q2);

    public delegate void Edit(long position, Span<float> i, Span<float> q);

    public int LongestRead { get; init; } = int.MaxValue;

    public Change After { get; init; } = (_, read, _, _) => read;

    public Edit L1 { get; init; } = (_, _, _) => { };

    public Edit L2 { get; init; } = (_, _, _) => { };

    public SourceInfo Info => inner.Info;

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
    {
        int count = Math.Min(i1.Length, LongestRead);
        SampleRead read = inner.Read(i1[..count], q1[..count], i2[..count], q2[..count]);
        L1(position, i1[..read.Count], q1[..read.Count]);
        L2(position, i2[..read.Count], q2[..read.Count]);
        position += read.Count;
        return After(position - read.Count, read, q1[..read.Count], q2[..read.Count]);
    }

    public void Dispose() => inner.Dispose();
}
