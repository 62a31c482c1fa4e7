using CodelessSdr.Dsp;
using CodelessSdr.Input;

namespace CodelessSdr.Samples.Streaming;

/// <summary>
/// A small buffer that moves forward through a data file. Two bands in one file share it, so the file is read once and may be a pipe.
/// Files are read and not mapped, because a mapped file that shrinks or whose disk fails kills the process with no message.
/// </summary>
internal sealed class ByteWindow(DataFile file) : IDisposable
{
    private readonly List<IDisposable> owned = [];
    private readonly List<long> neededFrom = [];
    private AlignedBytes buffer = new(1 << 16);
    private Stream? stream;
    private long start, end;
    private bool ended;

    /// <summary>Why the bytes ended early, if they did.</summary>
    public InputException? Fault { get; private set; }

    /// <summary>Whether the user stopped a pipe.</summary>
    public bool Cancelled { get; private set; }

    /// <summary>Whether an exception is how a file system or a decompressor reports damage.</summary>
    public static bool IsDamage(Exception error) =>
        error is IOException or InvalidDataException or SharpCompress.Common.SharpCompressException;

    public int AddReader()
    {
        neededFrom.Add(0);
        return neededFrom.Count - 1;
    }

    /// <summary>
    /// The bytes at an offset, or fewer at the end. The reader promises to ask for nothing before <paramref name="next"/> again.
    /// </summary>
    public ReadOnlySpan<byte> Read(int reader, long offset, int count, long next)
    {
        neededFrom[reader] = offset;
        if (offset + count > end && !ended)
        {
            try
            {
                Fill(offset + count);
            }
            catch (Exception error) when (error is OperationCanceledException || IsDamage(error))
            {
                End(error);
            }
        }

        neededFrom[reader] = next;
        return offset >= end ? [] : buffer.At(start).Slice((int)(offset - start), (int)Math.Min(count, end - offset));
    }

    /// <summary>
    /// Copies the bytes at an offset, or fewer at the end. A lone reader that follows on has them read straight into place.
    /// </summary>
    public int Copy(int reader, long offset, Span<byte> destination)
    {
        if (stream is null || offset != end || neededFrom.Count > 1 || !AlignedBytes.Suits(destination, offset))
        {
            ReadOnlySpan<byte> bytes = Read(reader, offset, destination.Length, offset + destination.Length);
            bytes.CopyTo(destination);
            return bytes.Length;
        }

        try
        {
            while (end < offset + destination.Length && !ended)
            {
                int count = stream.Read(destination[(int)(end - offset)..]);
                (start, end, ended) = (end + count, end + count, count == 0);
            }
        }
        catch (Exception error) when (error is OperationCanceledException || IsDamage(error))
        {
            End(error);
        }

        return (int)(end - offset);
    }

    /// <summary>Promises that a reader will ask for nothing before an offset, so that another's jump keeps nothing in between.</summary>
    public void Release(int reader, long offset) => neededFrom[reader] = offset;

    public void Dispose() => owned.ForEach(item => item.Dispose());

    private void End(Exception error)
    {
        (ended, Cancelled) = (true, error is OperationCanceledException);
        Fault = Cancelled ? null : new InputException(
            file.Name, $"it cannot be read beyond byte {end} ({error.Message.TrimEnd('.')})", "Copy it again.", error);
    }

    private void Fill(long wanted)
    {
        stream ??= file.Open(owned);
        long keep = long.MaxValue;
        foreach (long offset in neededFrom)
        {
            keep = Math.Min(keep, offset);
        }

        if (keep > end && stream.CanSeek)
        {
            start = end = stream.Position = Math.Min(keep, stream.Length);
        }

        while (end < keep && !ended)
        {
            int skipped = stream.Read(buffer.At(end)[..(int)Math.Min(buffer.Length, keep - end)]);
            start = end += skipped;
            ended = skipped == 0;
        }

        if (ended)
        {
            return;
        }

        AlignedBytes target = wanted - keep > buffer.Length ? new AlignedBytes((int)(2 * (wanted - keep))) : buffer;
        buffer.At(start).Slice((int)(keep - start), (int)(end - keep)).CopyTo(target.At(keep));
        (buffer, start) = (target, keep);
        while (end < wanted && !ended)
        {
            int count = stream.Read(buffer.At(start).Slice((int)(end - start), (int)(wanted - end)));
            end += count;
            ended = count == 0;
        }
    }
}
