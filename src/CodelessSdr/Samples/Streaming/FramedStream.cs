namespace CodelessSdr.Samples.Streaming;

/// <summary>Some bytes of a repeating pattern, which are either samples or something to skip.</summary>
internal readonly record struct Stretch(long Bytes, bool Kept)
{
    /// <summary>The size of a stretch that is not repeated, because only what follows it in the pattern is left after it.</summary>
    public const long ToTheEnd = 1L << 56;
}

/// <summary>The samples of a file that has headers and footers among them.</summary>
/// <param name="inner">The file.</param>
/// <param name="next">Gives each stretch in turn. It may read a header from the file to find out.</param>
/// <param name="payloadBytes">The size of all that is kept.</param>
internal sealed class FramedStream(Stream inner, Func<Stretch> next, long payloadBytes) : Stream
{
    private readonly byte[] skipped = new byte[4096];
    private Stretch current;
    private long position;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => payloadBytes;

    public override long Position { get => position; set => throw new NotSupportedException(); }

    /// <summary>What is left of a file without its first bytes and the stretches that are not kept.</summary>
    public static DataFile Payload(DataFile file, long leadBytes, Stretch[] pattern)
    {
        pattern = [.. pattern.Where(stretch => stretch.Bytes > 0)];
        if (leadBytes == 0 && pattern.All(stretch => stretch.Kept))
        {
            return file;
        }

        long? Measure()
        {
            if (file.Length is not { } length)
            {
                return null;
            }

            long closing =
                pattern.SkipWhile(stretch => stretch.Bytes != Stretch.ToTheEnd).Skip(1).TakeWhile(s => !s.Kept).Sum(s => s.Bytes);
            (long periods, long rest) = Math.DivRem(Math.Max(0, length - leadBytes - closing), pattern.Sum(stretch => stretch.Bytes));
            long kept = 0;
            foreach (Stretch stretch in pattern)
            {
                kept += stretch.Kept ? (periods * stretch.Bytes) + Math.Clamp(rest, 0, stretch.Bytes) : 0;
                rest -= stretch.Bytes;
            }

            return kept;
        }

        return new DataFile(file.Name, Measure, owned =>
        {
            long given = 0;
            Stretch Next() => given++ == 0 ? new Stretch(leadBytes, false) : pattern[(given - 2) % pattern.Length];
            return new FramedStream(new BufferedStream(file.Open(owned), 1 << 16), Next, Measure() ?? long.MaxValue);
        });
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        while (!buffer.IsEmpty && position < payloadBytes)
        {
            if (current.Bytes == 0)
            {
                current = next();
                continue;
            }

            Span<byte> target = current.Kept ? buffer[..(int)Math.Min(buffer.Length, payloadBytes - position)] : skipped;
            int count = inner.Read(target[..(int)Math.Min(target.Length, current.Bytes)]);
            current = current with { Bytes = current.Bytes - count };
            if (current.Kept || count == 0)
            {
                position += count;
                return count;
            }
        }

        return 0;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
