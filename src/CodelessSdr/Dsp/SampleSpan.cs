using System.Runtime.InteropServices;

namespace CodelessSdr.Dsp;

/// <summary>A view of one band's samples, as floats or as the integers that a radio gave.</summary>
internal readonly ref struct SampleSpan
{
    public SampleSpan(Planes floats) => Floats = floats;

    public SampleSpan(ReadOnlySpan<byte> bytes, IntegerLayout layout)
    {
        Bytes = bytes;
        Layout = layout;
    }

    /// <summary>Empty if the samples are integers.</summary>
    public Planes Floats { get; }

    public ReadOnlySpan<byte> Bytes { get; }

    /// <summary>Null if the samples are floats.</summary>
    public IntegerLayout? Layout { get; }

    public int Length => Layout is null ? Floats.Length : Bytes.Length / Layout.SampleBytes;

    /// <summary>The bytes of the integers, or of the floats' real parts.</summary>
    public ReadOnlySpan<byte> FirstPlane => Layout is null ? MemoryMarshal.AsBytes(Floats.Re) : Bytes;

    /// <summary>The same for the imaginary parts.</summary>
    public ReadOnlySpan<byte> SecondPlane => Layout is null ? MemoryMarshal.AsBytes(Floats.Im) : Bytes;

    public static implicit operator SampleSpan(Planes floats) => new(floats);

    public SampleSpan Slice(int start) => Slice(start, Length - start);

    public SampleSpan Slice(int start, int length) => Layout is null
        ? Floats.Slice(start, length)
        : new SampleSpan(Bytes.Slice(start * Layout.SampleBytes, length * Layout.SampleBytes), Layout);

    /// <summary>The samples as floats: themselves, or unpacked into the start of some scratch.</summary>
    public Planes AsFloats(Planes scratch)
    {
        Layout?.Unpack(Bytes, scratch.Slice(0, Length));
        return Layout is null ? Floats : scratch.Slice(0, Length);
    }
}
