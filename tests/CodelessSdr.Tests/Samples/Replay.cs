using System.Numerics;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Tests.Samples;

/// <summary>Everything that a recording gives when it is read to its end.</summary>
internal sealed record Replay(SourceInfo Info, Complex[] L1, Complex[] L2, List<(int At, SampleGap Gap)> Gaps, List<string> Warnings)
{
    public static Replay Of(params string[] paths) => Of(new RecordingOptions(), paths);

    public static Replay Of(RecordingOptions options, params string[] paths) => Of(options, 32768, paths);

    public static Replay Of(RecordingOptions options, int readSize, params string[] paths)
    {
        List<string> warnings = [];
        List<Complex> l1 = [], l2 = [];
        List<(int, SampleGap)> gaps = [];
        using ISampleSource source = Recording.Open(paths, options with { Warn = warnings.Add });
        float[] i1 = new float[readSize], q1 = new float[readSize], i2 = new float[readSize], q2 = new float[readSize];
        for (SampleRead read; (read = source.Read(i1, q1, i2, q2)).Count > 0;)
        {
            gaps.AddRange(read.Gap is { } gap ? [(l1.Count, gap)] : []);
            for (int n = 0; n < read.Count; n++)
            {
                l1.Add(new Complex(i1[n], q1[n]));
                l2.Add(new Complex(i2[n], q2[n]));
            }
        }

        return new Replay(source.Info, [.. l1], [.. l2], gaps, warnings);
    }

    /// <summary>A channel's first samples as they are unpacked: real, or I and Q in turn.</summary>
    public static float[] Stored(RecordedChannel channel, int most)
    {
        using var window = new ByteWindow(channel.Data);
        float[] i = new float[most], q = new float[most];
        int count = new ChannelReader(channel, window).Read(0, i, q);
        return channel.Unpacker.IsComplex ? [.. i[..count].SelectMany((value, n) => new[] { value, q[n] })] : i[..count];
    }

    public bool HasSamplesOf(Replay other) => L1.Length > 0 && L1.SequenceEqual(other.L1) && L2.SequenceEqual(other.L2);
}
