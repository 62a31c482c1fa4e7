using System.Runtime.Intrinsics.X86;

namespace CodelessSdr.Dsp;

/// <summary>The width at which a kernel runs. Tests and benchmarks force each one.</summary>
internal enum VectorWidth
{
    /// <summary>The widest that this processor has.</summary>
    Best = 0,
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

internal static class VectorWidths
{
    /// <summary>Floats in the widest vector. Lengths that are multiples of this suit every width.</summary>
    public const int MaxLanes = 16;

    /// <summary>
    /// Asks for the instructions, because Vector512.IsHardwareAccelerated is false on some processors where they still pay.
    /// </summary>
    public static VectorWidth Widest =>
        Avx512F.IsSupported ? VectorWidth.Bits512 : Avx2.IsSupported ? VectorWidth.Bits256 : VectorWidth.Bits128;

    public static IEnumerable<VectorWidth> Supported =>
        new[] { VectorWidth.Bits128, VectorWidth.Bits256, VectorWidth.Bits512 }.Where(width => width <= Widest);

    public static VectorWidth Resolve(this VectorWidth width) => width == VectorWidth.Best ? Widest : width;

    /// <summary>Floats in a vector.</summary>
    public static int Lanes(this VectorWidth width) => (int)width.Resolve() / (8 * sizeof(float));

    /// <summary>The least multiple of <see cref="MaxLanes"/> that holds a count.</summary>
    public static int RoundUp(int count) => (count + MaxLanes - 1) / MaxLanes * MaxLanes;
}
