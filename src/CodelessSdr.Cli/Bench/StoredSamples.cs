using CodelessSdr.Samples;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Cli.Bench;

/// <summary>Eight-bit samples held in memory, and unpacked on each read as those of a file or a radio are.</summary>
internal sealed class StoredSamples(SourceInfo info, byte[] l1, byte[] l2) : ISampleSource
{
    private const int Chunk = 32_768;
    private static readonly SampleFormat Format = SampleFormat.Parse("ci8");
    private int position;

    public SourceInfo Info => info;

    /// <summary>Reads the whole of a source whose samples are whole numbers that fit a byte.</summary>
    public static StoredSamples Of(ISampleSource source, CancellationToken stop)
    {
        byte[][] bands = [new byte[2 * source.Info.Length!.Value], new byte[2 * source.Info.Length.Value]];
        float[][] planes = [.. Enumerable.Range(0, 4).Select(_ => new float[Chunk])];
        for (int done = 0, count; (count = source.Read(planes[0], planes[1], planes[2], planes[3]).Count) > 0; done += count)
        {
            stop.ThrowIfCancellationRequested();
            for (int band = 0; band < 2; band++)
            {
                (float[] i, float[] q, byte[] bytes) = (planes[2 * band], planes[2 * band + 1], bands[band]);
                for (int n = 0; n < count; n++)
                {
                    (bytes[2 * (done + n)], bytes[2 * (done + n) + 1]) = ((byte)(int)i[n], (byte)(int)q[n]);
                }
            }
        }

        return new StoredSamples(source.Info, bands[0], bands[1]);
    }

    /// <summary>The same samples, from their start.</summary>
    public StoredSamples Rewound() => new(info, l1, l2);

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
    {
        int length = Math.Min(2 * i1.Length, l1.Length - position);
        Format.Unpack(l1.AsSpan(position, length), i1, q1);
        Format.Unpack(l2.AsSpan(position, length), i2, q2);
        position += length;
        return new SampleRead(length / 2);
    }

    public void Dispose()
    {
    }
}
