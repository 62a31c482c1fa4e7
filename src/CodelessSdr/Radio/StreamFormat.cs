using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CodelessSdr.Samples;

namespace CodelessSdr.Radio;

/// <summary>A SoapySDR sample format that SigMF can store as it comes.</summary>
/// <param name="Name">SoapySDR's name.</param>
/// <param name="Samples">The same as a SigMF data type.</param>
/// <param name="FullScale">The largest value that the type holds, or that stands for clipping by convention.</param>
internal sealed record StreamFormat(string Name, SampleFormat Samples, double FullScale)
{
    public static IReadOnlyList<StreamFormat> All { get; } =
    [
        new("CS16", SampleFormat.Parse("ci16_le"), 32768),
        new("CS8", SampleFormat.Parse("ci8"), 128),
        new("CU8", SampleFormat.Parse("cu8"), 128),
        new("CF32", SampleFormat.Parse("cf32_le"), 1),
    ];

    /// <summary>The native format of both bands where they have one of these, and otherwise CS16, which drivers convert to.</summary>
    public static StreamFormat For(string l1Native, string l2Native) =>
        All.FirstOrDefault(format => format.Name == l1Native && format.Name == l2Native) ?? All[0];

    /// <summary>Mirrors a spectrum by swapping I and Q: Q + jI = j conj(I + jQ), and a tuner's phase is arbitrary anyway.</summary>
    public void Mirror(Span<byte> bytes)
    {
        switch (Samples.SampleBytes)
        {
            case 2:
                TensorPrimitives.RotateLeft(MemoryMarshal.Cast<byte, ushort>(bytes), 8, MemoryMarshal.Cast<byte, ushort>(bytes));
                break;
            case 4:
                TensorPrimitives.RotateLeft(MemoryMarshal.Cast<byte, uint>(bytes), 16, MemoryMarshal.Cast<byte, uint>(bytes));
                break;
            default:
                TensorPrimitives.RotateLeft(MemoryMarshal.Cast<byte, ulong>(bytes), 32, MemoryMarshal.Cast<byte, ulong>(bytes));
                break;
        }
    }
}
