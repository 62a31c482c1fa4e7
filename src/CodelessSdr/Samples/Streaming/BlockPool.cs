using System.Buffers;
using System.Collections.Concurrent;

namespace CodelessSdr.Samples.Streaming;

/// <summary>
/// Equal blocks that are all reused. The shared pool keeps too few for a pipe's whole buffer, and those that it drops pile up as garbage.
/// </summary>
internal sealed class BlockPool(int blockBytes) : MemoryPool<byte>
{
    private readonly ConcurrentQueue<Block> spare = [];

    public override int MaxBufferSize => blockBytes;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1) => spare.TryDequeue(out Block? block) ? block : new Block(this);

    protected override void Dispose(bool disposing) => spare.Clear();

    private sealed class Block(BlockPool pool) : IMemoryOwner<byte>
    {
        public Memory<byte> Memory { get; } = new byte[pool.MaxBufferSize];

        public void Dispose() => pool.spare.Enqueue(this);
    }
}
