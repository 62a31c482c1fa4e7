using System.Text;
using CodelessSdr.Samples.Unpacking;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CodelessSdr.Samples.Formats;

/// <summary>The header that GNU Radio's File Meta Sink writes for each segment of samples.</summary>
/// <param name="HeaderBytes">Its own size, with the extra dictionary.</param>
/// <param name="DataBytes">The segment's size. It stays 0 until the segment is closed.</param>
/// <param name="Stream">What must not change from one segment to the next.</param>
/// <param name="Seconds">The time of the segment's first sample, by the radio's clock.</param>
/// <param name="LoHz">The rx_freq tag, if the source sent one.</param>
internal sealed record GnuRadioHeader(int HeaderBytes, long DataBytes, GnuRadioStream Stream, decimal Seconds, double? LoHz)
{
    /// <summary>The size of the standard dictionary, which the extra one follows.</summary>
    public const int StandardBytes = 149;

    public const int MostBytes = 1 << 20;

    /// <summary>The tags of GNU Radio's serialised polymorphic types. The numbers after them are big-endian.</summary>
    private const byte True = 0, False = 1, Symbol = 2, Int32 = 3, Double = 4;
    private const byte Pair = 7, Dictionary = 9, UInt64 = 11, Tuple = 12, Int64 = 13;

    /// <summary>Before GNU Radio 3.9 a dictionary was a plain list of pairs.</summary>
    public static bool Starts(ReadOnlySpan<byte> bytes) => bytes is [Dictionary or Pair, Pair, Symbol, 0, ..] && Size(bytes) is not null;

    /// <summary>Reads the next header. Null if the bytes are none, or end inside it.</summary>
    public static GnuRadioHeader? Read(Stream stream)
    {
        var bytes = new byte[StandardBytes];
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length || !Starts(bytes))
        {
            return null;
        }

        Array.Resize(ref bytes, Size(bytes)!.Value);
        Span<byte> extra = bytes.AsSpan(StandardBytes), standard = bytes.AsSpan(0, StandardBytes);
        return stream.ReadAtLeast(extra, extra.Length, throwOnEndOfStream: false) == extra.Length
            && Number(Value(standard, "bytes")) is >= 0 and < 1e15 and var dataBytes
            && Number(Value(standard, "rx_rate")) is >= 1 and < 1e12 and var rateHz
            && Number(Value(standard, "size")) is >= 1 and < 1e6 and var itemBytes
            && Number(Value(standard, "type")) is { } type
            && Value(standard, "cplx") is [True or False, ..] complex
            && Value(standard, "rx_time") is [Tuple, 0, 0, 0, 2, .. var time]
            && Number(time) is >= 0 and < 1e11 and var whole
            && Number(time[(time[0] == Int32 ? 5 : 9)..]) is > -1e6 and < 1e6 and var fraction
            ? new GnuRadioHeader(
                bytes.Length,
                (long)dataBytes,
                new GnuRadioStream(rateHz, (int)itemBytes, (int)type, complex[0] == True),
                (decimal)whole + (decimal)fraction,
                Number(Value(extra, "rx_freq")) is > 0 and < 1e12 and var hz ? hz : null)
            : null;
    }

    private static int? Size(ReadOnlySpan<byte> bytes) =>
        Number(Value(bytes[..Math.Min(bytes.Length, StandardBytes)], "strt")) is >= StandardBytes and <= MostBytes and var size
            ? (int)size
            : null;

    /// <summary>The bytes after a key. Searching for it passes over entries of any type, and needs no recursion.</summary>
    private static ReadOnlySpan<byte> Value(ReadOnlySpan<byte> dictionary, string key)
    {
        ReadOnlySpan<byte> entry = [Pair, Symbol, 0, (byte)key.Length, .. Encoding.ASCII.GetBytes(key)];
        return dictionary.IndexOf(entry) is >= 0 and var at ? dictionary[(at + entry.Length)..] : [];
    }

    private static double? Number(ReadOnlySpan<byte> value) => value switch
    {
        [Int32, _, _, _, _, ..] => ReadInt32BigEndian(value[1..]),
        [Int64 or UInt64, ..] when value.Length > 8 => ReadInt64BigEndian(value[1..]),
        [Double, ..] when value.Length > 8 => ReadDoubleBigEndian(value[1..]),
        _ => null,
    };
}

/// <summary>The items of a GNU Radio stream.</summary>
/// <param name="RateHz">Items per second.</param>
/// <param name="ItemBytes">The size of one, which may be a vector of channels.</param>
/// <param name="Type">GNU Radio's number for the type of a component.</param>
/// <param name="IsComplex">Whether components come in pairs.</param>
internal readonly record struct GnuRadioStream(double RateHz, int ItemBytes, int Type, bool IsComplex)
{
    /// <summary>Null for the 64-bit integers, which no radio gives.</summary>
    public SampleFormat? Format => Type switch
    {
        0 => new SampleFormat(IsComplex, 'i', 8),
        1 => new SampleFormat(IsComplex, 'i', 16),
        2 or 3 => new SampleFormat(IsComplex, 'i', 32),
        5 => new SampleFormat(IsComplex, 'f', 32),
        6 => new SampleFormat(IsComplex, 'f', 64),
        _ => null,
    };
}
