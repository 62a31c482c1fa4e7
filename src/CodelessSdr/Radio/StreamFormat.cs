using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CodelessSdr.Samples.Unpacking;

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

    public static StreamFormat Cs16 => All[0];

    public static StreamFormat Cs8 => All[1];

    /// <summary>
    /// The format to ask the driver for. It is the native one of both bands where they have one of these, and otherwise CS16, which every
    /// driver converts to. Not all convert to CS8 (UHD cannot from a 16-bit link), so that is left to <see cref="Narrow"/>.
    /// </summary>
    public static StreamFormat ToStream(StreamFormat? wanted, string l1Native, string l2Native)
    {
        StreamFormat? native = All.FirstOrDefault(format => format.Name == l1Native && format.Name == l2Native);
        return wanted == Cs8 && native != Cs8 ? Cs16 : wanted ?? native ?? Cs16;
    }

    /// <summary>Rounds CS16 to CS8 in place, full scale to full scale, and gives the new bytes.</summary>
    public static Span<byte> Narrow(Span<byte> bytes, double fullScale)
    {
        Span<short> wide = MemoryMarshal.Cast<byte, short>(bytes);
        Span<sbyte> narrow = MemoryMarshal.Cast<byte, sbyte>(bytes)[..wide.Length];
        Span<float> run = stackalloc float[2048];
        for (int first = 0; first < wide.Length; first += run.Length)
        {
            Span<float> values = run[..Math.Min(run.Length, wide.Length - first)];
            TensorPrimitives.ConvertTruncating<short, float>(wide.Slice(first, values.Length), values);
            TensorPrimitives.Multiply(values, (float)(Cs8.FullScale / fullScale), values);
            TensorPrimitives.Round(values, values);
            TensorPrimitives.ConvertSaturating<float, sbyte>(values, narrow[first..]);
        }

        return bytes[..wide.Length];
    }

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
