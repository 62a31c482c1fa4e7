using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CodelessSdr.Dsp;

/// <summary>
/// Bytes that never move, to read files into. On AMD processors the kernel copies five times as fast when each byte has the same place in
/// its cache line as in the file.
/// </summary>
internal sealed unsafe class AlignedBytes(int length)
{
    private const int LineBytes = 64;

    private readonly byte[] storage = GC.AllocateUninitializedArray<byte>(length + LineBytes, pinned: true);

    public int Length => length;

    /// <summary>Whether some bytes are placed well for reading a file from an offset.</summary>
    public static bool Suits(Span<byte> bytes, long offset) =>
        (((long)Unsafe.AsPointer(ref MemoryMarshal.GetReference(bytes)) - offset) & (LineBytes - 1)) == 0;

    /// <summary>The bytes, placed for reading a file from an offset.</summary>
    public Span<byte> At(long offset) => storage.AsSpan((int)((offset - (long)Unsafe.AsPointer(ref storage[0])) & (LineBytes - 1)), length);
}
