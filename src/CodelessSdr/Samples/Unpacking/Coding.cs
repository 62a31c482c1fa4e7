namespace CodelessSdr.Samples.Unpacking;

/// <summary>How a run of bits stands for a number.</summary>
internal enum CodingKind
{
    TwosComplement,

    /// <summary>Two's complement with the top bit flipped.</summary>
    OffsetBinary,

    /// <summary>IEEE 754, of 32 or 64 bits.</summary>
    Float,

    /// <summary>The bits index a table of levels.</summary>
    Table,
}

/// <summary>The meaning of one component of a sample: its value is the coded number × <see cref="Scale"/> + <see cref="Bias"/>.</summary>
internal sealed record Coding(CodingKind Kind, int Bits, float Scale = 1, float Bias = 0)
{
    /// <summary>The level of each code, for <see cref="CodingKind.Table"/>.</summary>
    public int[] Levels { get; private init; } = [];

    /// <summary>A coding from the levels of codes 0, 1, 2 and so on, whose count is a power of two.</summary>
    public static Coding Table(params int[] levels) => new(CodingKind.Table, int.Log2(levels.Length)) { Levels = levels };

    public Coding Negated() => this with { Scale = -Scale, Bias = -Bias };

    /// <summary>The value of a code that stands in the top bits of a word.</summary>
    public float Decode(ulong word)
    {
        int spare = 64 - Bits;
        float number = Kind switch
        {
            CodingKind.TwosComplement => (long)word >> spare,
            CodingKind.OffsetBinary => ((long)word ^ long.MinValue) >> spare,
            CodingKind.Table => Levels[word >> spare],
            _ => Bits == 32 ? BitConverter.UInt32BitsToSingle((uint)(word >> 32)) : (float)BitConverter.UInt64BitsToDouble(word),
        };
        return (number * Scale) + Bias;
    }
}

/// <summary>Where one component of one sample lies in a frame.</summary>
/// <param name="Bytes">The places in the frame of the bytes that hold it, the most significant first.</param>
/// <param name="SkipBits">The bits of the first of those bytes that lie above it.</param>
internal readonly record struct BitField(int[] Bytes, int SkipBits)
{
    /// <summary>A field that starts some bits below the top of a frame, whose bytes stand in the given order of significance.</summary>
    public static BitField At(ReadOnlySpan<int> byteOrder, int firstBit, int bits) =>
        new(byteOrder[(firstBit / 8)..((firstBit + bits + 7) / 8)].ToArray(), firstBit % 8);

    /// <summary>The places of a word's bytes, the most significant first.</summary>
    public static int[] Word(int start, int bytes, bool bigEndian = false) =>
        [.. Enumerable.Range(0, bytes).Select(n => start + (bigEndian ? n : bytes - 1 - n))];
}
