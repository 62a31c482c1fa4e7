using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CodelessSdr.Input;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Samples.Streaming;

/// <summary>One band on its time line, read forward only.</summary>
internal interface IBandReader
{
    /// <summary>Why a read fell short, unless the band simply ended.</summary>
    InputException? Fault { get; }

    /// <summary>Fills the spans from a sample index on, with zeros where nothing was recorded. It gives fewer only at the end.</summary>
    int Read(long index, Span<float> i, Span<float> q);

    /// <summary>Promises that nothing before an index will be read.</summary>
    void SkipTo(long index);
}

/// <summary>Reads a channel's samples as they are stored: real ones leave Q alone.</summary>
/// <param name="channel">What to read.</param>
/// <param name="window">The buffer on its data.</param>
/// <param name="firstSample">The channel's sample that counts as index 0.</param>
/// <param name="conjugate">Whether to mirror a complex channel.</param>
internal sealed class ChannelReader(RecordedChannel channel, ByteWindow window, long firstSample = 0, bool conjugate = false) : IBandReader
{
    /// <summary>The most bytes unpacked at once, so that they stay in the cache.</summary>
    private const int PieceBytes = 1 << 17;

    /// <summary>No converter gives more, and the product of two such samples still fits a float many times over.</summary>
    private const float LargestSample = 1e12f;

    private readonly Unpacker unpacker = channel.Unpacker;
    private readonly int reader = window.AddReader();
    private readonly float[] frameI = new float[channel.Unpacker.FrameSamples], frameQ = new float[channel.Unpacker.FrameSamples];
    private InputException? notANumber;
    private int run;

    public InputException? Fault => notANumber ?? window.Fault;

    public int Read(long index, Span<float> i, Span<float> q)
    {
        int done = 0;
        while (done < i.Length && notANumber is null && Seek(firstSample + index + done) is { } current)
        {
            long within = firstSample + index + done - current.Index;
            int count = (int)Math.Min(i.Length - done, within < 0 ? -within : current.Count - within);
            if (within < 0)
            {
                i.Slice(done, count).Clear();
                q.Slice(done, count).Clear();
            }
            else if ((count = Unpack(current, within, i.Slice(done, count), q.Slice(done, count))) == 0)
            {
                break;
            }

            done += count;
        }

        if (conjugate && unpacker.IsComplex)
        {
            TensorPrimitives.Negate(q[..done], q[..done]);
        }

        return done;
    }

    public void SkipTo(long index)
    {
        if (Seek(firstSample + index) is { } current)
        {
            window.Release(reader, Offset(current, Math.Max(0, firstSample + index - current.Index)));
        }
    }

    private static int CountFinite(ReadOnlySpan<float> values)
    {
        int count = 0;
        foreach (Vector<float> vector in MemoryMarshal.Cast<float, Vector<float>>(values))
        {
            if (!Vector.LessThanOrEqualAll(Vector.Abs(vector), new Vector<float>(LargestSample)))
            {
                break;
            }

            count += Vector<float>.Count;
        }

        while (count < values.Length && Math.Abs(values[count]) <= LargestSample)
        {
            count++;
        }

        return count;
    }

    private SampleRun? Seek(long sample)
    {
        while (run < channel.Runs.Count && channel.Runs[run].End <= sample)
        {
            run++;
        }

        return run < channel.Runs.Count ? channel.Runs[run] : null;
    }

    private long Offset(SampleRun current, long within) => current.ByteOffset + (within / unpacker.FrameSamples * unpacker.FrameBytes);

    private int Unpack(SampleRun current, long within, Span<float> i, Span<float> q)
    {
        int size = unpacker.FrameSamples, skip = (int)(within % size);
        int frames = skip > 0 ? 0 : Math.Min(i.Length / size, PieceBytes / unpacker.FrameBytes);
        int count = frames > 0 ? frames * size : Math.Min(i.Length, size - skip);
        ReadOnlySpan<byte> bytes =
            window.Read(reader, Offset(current, within), Math.Max(1, frames) * unpacker.FrameBytes, Offset(current, within + count));
        if (frames > 0)
        {
            count = unpacker.Unpack(bytes, i, q);
        }
        else
        {
            count = Math.Min(count, unpacker.Unpack(bytes, frameI, frameQ));
            frameI.AsSpan(skip, count).CopyTo(i);
            frameQ.AsSpan(skip, count).CopyTo(q);
        }

        return unpacker.Coding.Kind == CodingKind.Float ? Check(current.Index + within, i[..count], q[..count]) : count;
    }

    private int Check(long sample, ReadOnlySpan<float> i, ReadOnlySpan<float> q)
    {
        int finite = Math.Min(CountFinite(i), unpacker.IsComplex ? CountFinite(q) : i.Length);
        if (finite < i.Length)
        {
            long bad = sample + finite;
            notANumber = new InputException(
                channel.Data.Name,
                FormattableString.Invariant($"sample {bad}, at {bad / channel.RateHz:0.###} s, is NaN, infinite or absurdly large"),
                $"Check that the samples really are {channel.Format}; if so, the file is damaged there.");
        }

        return finite;
    }
}
