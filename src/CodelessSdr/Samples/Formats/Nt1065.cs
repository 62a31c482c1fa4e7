using CodelessSdr.Samples.Streaming;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Samples.Formats;

/// <summary>
/// NT1065 dumps: a byte per instant, with four real channels of two bits. Two makers wire the chip's outputs differently.
/// </summary>
internal static class Nt1065
{
    /// <summary>NTLab's layout has channel 1 in the top bits, and the magnitude bit above the sign.</summary>
    public const string NtLabFormat = "nt1065";

    /// <summary>Amungo's has channel 1 in the low bits, and the sign above the magnitude.</summary>
    public const string AmungoFormat = "nt1065-amungo";

    private const int Channels = 4;

    public static IEnumerable<RecordedChannel> Read(DataFile data, string format)
    {
        bool amungo = format == AmungoFormat;
        Coding levels = amungo ? Coding.Table(1, 3, -1, -3) : Coding.Table(-1, 1, -3, 3);
        return Enumerable.Range(0, Channels).Select(n => new RecordedChannel(
            RecordedChannel.NameOf(data.Name, n, Channels),
            amungo ? "NT1065 (Amungo)" : "NT1065 (NTLab)",
            data,
            new Unpacker(1, ([new BitField([0], 2 * (amungo ? Channels - 1 - n : n))], levels)),
            null));
    }
}
