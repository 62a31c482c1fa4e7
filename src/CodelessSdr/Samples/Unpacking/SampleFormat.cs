using System.Text.RegularExpressions;

namespace CodelessSdr.Samples.Unpacking;

/// <summary>A SigMF data type, such as ci8 or rf32_be. Integers keep their scale, and unsigned ones are centred on zero.</summary>
internal sealed partial class SampleFormat
{
    public const string Examples = "ci8, cu8, ci16_le, cf32_le or ri8";

    private readonly bool bigEndian;
    private readonly Unpacker single;

    /// <summary>A type from its parts: the letter is f for float, i for signed and u for unsigned.</summary>
    public SampleFormat(bool complex, char letter, int bits, bool bigEndian = false)
    {
        (IsComplex, this.bigEndian) = (complex, bigEndian);
        Name = $"{(complex ? 'c' : 'r')}{letter}{bits}{(bits == 8 ? "" : bigEndian ? "_be" : "_le")}";
        Coding = letter switch
        {
            'f' => new Coding(CodingKind.Float, bits),
            'i' => new Coding(CodingKind.TwosComplement, bits),
            _ => new Coding(CodingKind.OffsetBinary, bits, Bias: 0.5f),
        };
        single = Channel(0, 1);
    }

    /// <summary>The name as SigMF writes it.</summary>
    public string Name { get; }

    public bool IsComplex { get; }

    public Coding Coding { get; }

    /// <summary>The size of one sample, I and Q together.</summary>
    public int SampleBytes => Coding.Bits / 8 * (IsComplex ? 2 : 1);

    /// <summary>The type of a name in any letter case, or null. Without _le or _be it is little-endian.</summary>
    public static SampleFormat? Find(string name)
    {
        string text = name.Trim().ToLowerInvariant();
        bool bigEndian = text.EndsWith("_be", StringComparison.Ordinal);
        return Pattern().Match(text) is { Success: true } match
            ? new SampleFormat(text[0] == 'c', text[1], int.Parse(match.Groups[1].ValueSpan[1..], provider: null), bigEndian)
            : null;
    }

    /// <summary>The type of a name that the program itself supplies.</summary>
    public static SampleFormat Parse(string name) => Find(name) ?? throw new ArgumentException($"{name} is no data type.", nameof(name));

    /// <summary>Unpacks every whole sample with SIMD and no allocation, and returns their count. A real type leaves Q alone.</summary>
    public int Unpack(ReadOnlySpan<byte> bytes, Span<float> i, Span<float> q) => single.Unpack(bytes, i, q);

    /// <summary>The unpacker for one of several interleaved channels, counted from 0.</summary>
    public Unpacker Channel(int index, int count, bool negateQ = false)
    {
        int size = Coding.Bits / 8;
        BitField[] Part(int part) => [new BitField(BitField.Word((index * SampleBytes) + (part * size), size, bigEndian), 0)];
        return new Unpacker(count * SampleBytes, (Part(0), Coding), IsComplex ? (Part(1), negateQ ? Coding.Negated() : Coding) : null);
    }

    public override string ToString() => Name;

    [GeneratedRegex("^[cr](f32|f64|i32|i16|u32|u16|i8|u8)(_le|_be)?$")]
    private static partial Regex Pattern();
}
