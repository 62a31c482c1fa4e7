using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CodelessSdr.Dsp;

/// <summary>Complex samples as two equally long planes, which is the layout that vectorises.</summary>
internal readonly ref struct Planes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Planes(Span<float> real, Span<float> imaginary)
    {
        Re = real;
        Im = imaginary[..real.Length];
    }

    public Span<float> Re { get; }

    public Span<float> Im { get; }

    public int Length => Re.Length;

    public Planes Slice(int start) => new(Re[start..], Im[start..]);

    public Planes Slice(int start, int length) => new(Re.Slice(start, length), Im.Slice(start, length));

    public void CopyTo(Planes destination)
    {
        Re.CopyTo(destination.Re);
        Im.CopyTo(destination.Im);
    }
}

/// <summary>Rows of complex samples that never move and start on cache lines, so that no vector load straddles two.</summary>
internal sealed class PlaneBuffer
{
    private const int LineBytes = 64;
    private readonly float[] storage;
    private readonly int origin, stride;

    public PlaneBuffer(int length, int rows = 1)
    {
        Length = length;

        // One spare line per plane keeps rows of a power-of-two length out of each other's cache sets.
        stride = VectorWidths.RoundUp(length) + VectorWidths.MaxLanes;
        storage = GC.AllocateArray<float>(2 * rows * stride + VectorWidths.MaxLanes, pinned: true);
        origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (LineBytes - 1)) / sizeof(float);
    }

    public int Length { get; }

    public Planes All => this[0];

    /// <summary>The first row's memory, for a kernel that lays out twice <see cref="Length"/> floats in its own way.</summary>
    public unsafe float* Start => (float*)Unsafe.AsPointer(ref storage[origin]);

    public Planes this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(storage.AsSpan(origin + 2 * row * stride, Length), storage.AsSpan(origin + (2 * row + 1) * stride, Length));
    }
}
