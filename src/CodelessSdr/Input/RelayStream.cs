namespace CodelessSdr.Input;

/// <summary>Reads through to another stream. It is the base of streams that watch or join what they read.</summary>
internal class RelayStream(Stream inner) : Stream
{
    public Stream Inner { get; set; } = inner;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => Inner.Length;

    public override long Position { get => Inner.Position; set => Seek(value, SeekOrigin.Begin); }

    public override int Read(Span<byte> buffer) => Inner.Read(buffer);

    public sealed override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => CanSeek ? Inner.Seek(offset, origin) : throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Flush()
    {
    }

    protected override void Dispose(bool disposing)
    {
        Inner.Dispose();
        base.Dispose(disposing);
    }
}
