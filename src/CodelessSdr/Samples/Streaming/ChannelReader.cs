using System.Numerics.Tensors;
using CodelessSdr.Dsp;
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

    /// <summary>The first samples of a float format are checked for being floats at all.</summary>
    private const int CheckedSamples = 1024;

    /// <summary>
    /// Missing samples come in runs. Other data read as floats goes in and out of range more often than once in this many.
    /// </summary>
    private const int ShortestMeanRun = 32;

    private readonly Unpacker unpacker = channel.Unpacker;
    private readonly int reader = window.AddReader();
    private readonly float[] frameI = new float[channel.Unpacker.FrameSamples], frameQ = new float[channel.Unpacker.FrameSamples];
    private InputException? notFloats;
    private bool isChecked = channel.Unpacker.Coding.Kind != CodingKind.Float;
    private int run;

    public InputException? Fault => notFloats ?? window.Fault;

    /// <summary>The layout of what <see cref="ReadIntegers"/> gives, or null if the channel is not stored so.</summary>
    public IntegerLayout? Integers =>
        conjugate && unpacker.Integers is { } stored ? stored with { Q = (-stored.Q.Scale, -stored.Q.Bias) } : unpacker.Integers;

    /// <summary>Copies stored samples, which must not span a gap, and returns their count. It gives fewer only at the end.</summary>
    public int ReadIntegers(long index, Span<byte> bytes)
    {
        int size = unpacker.FrameBytes, done = 0;
        while (done * size < bytes.Length && Seek(firstSample + index + done) is { } current)
        {
            long within = firstSample + index + done - current.Index;
            int wanted = (int)Math.Min(bytes.Length / size - done, current.Count - within);
            int count = window.Copy(reader, Offset(current, within), bytes.Slice(done * size, wanted * size)) / size;
            done += count;
            if (count < wanted)
            {
                break;
            }
        }

        return done;
    }

    public int Read(long index, Span<float> i, Span<float> q)
    {
        int done = 0;
        while (done < i.Length && notFloats is null && Seek(firstSample + index + done) is { } current)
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
        if (!isChecked && (notFloats = CheckFloats(current, within)) is not null)
        {
            return 0;
        }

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

        return count;
    }

    private InputException? CheckFloats(SampleRun current, long within)
    {
        isChecked = true;
        int frames = (int)Math.Max(1, Math.Min(CheckedSamples, current.Count - within) / unpacker.FrameSamples);
        float[] i = new float[frames * unpacker.FrameSamples], q = new float[i.Length];
        long offset = Offset(current, within);
        int count = unpacker.Unpack(window.Read(reader, offset, frames * unpacker.FrameBytes, offset), i, q);
        bool InRange(int n) => Math.Abs(i[n]) <= NoiseFloor.LargestSample && Math.Abs(q[n]) <= NoiseFloor.LargestSample;
        int changes = Enumerable.Range(0, count).Count(n => n > 0 && InRange(n) != InRange(n - 1));
        return changes <= CheckedSamples / ShortestMeanRun ? null : new InputException(
            channel.Data.Name,
            "its first samples are a scatter of NaN and absurdly large values",
            $"Check that the samples really are {channel.Format}, and their byte order.");
    }
}
