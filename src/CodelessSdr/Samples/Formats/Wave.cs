using System.Text;
using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Samples.Unpacking;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CodelessSdr.Samples.Formats;

/// <summary>WAV and RF64 as SDR programs write them: one channel of real samples, or pairs of channels that are I and Q.</summary>
internal static class Wave
{
    private const int MostChunks = 256, MostChannels = 16, Pcm = 1, Float = 3, Extensible = 0xFFFE;

    /// <summary>What is read of each chunk, which covers every field that is used. The auxi chunk may be a page of XML.</summary>
    private const int ChunkHeadBytes = 40, AuxiBytes = 1 << 16;

    public static bool Starts(ReadOnlySpan<byte> head) =>
        head.Length >= 12 && head[8..12].SequenceEqual("WAVE"u8) && Id(head) is "RIFF" or "RF64" or "BW64";

    public static IEnumerable<RecordedChannel> Read(DataFile data)
    {
        if (!Starts(data.Peek(0, 12)))
        {
            throw new InputException(data.Name, "it does not start as a WAV or RF64 file does", $"Check {Setting.Format}.");
        }

        List<Message> warnings = [];
        Dictionary<string, byte[]> chunks = Chunks(data, warnings, out long start, out long? bytes);
        byte[] fmt = chunks.GetValueOrDefault("fmt ") ?? throw Damaged(data, "it has no fmt chunk");
        int Field(int offset) => ReadUInt16LittleEndian(fmt.AsSpan(offset));
        int kind = Field(0) == Extensible ? Field(24) : Field(0), wavChannels = Field(2), bits = (Field(14) + 7) / 8 * 8;
        if ((kind, bits) is not ((Pcm, 8 or 16 or 24 or 32) or (Float, 32 or 64))
            || wavChannels is 0 or > MostChannels || (wavChannels > 1 && wavChannels % 2 == 1)
            || Field(12) != wavChannels * bits / 8)
        {
            throw new InputException(
                data.Name,
                $"it has {wavChannels} channels of {bits} bits in WAV format {kind}",
                "Save I and Q as two channels of PCM or floats.");
        }

        var format = new SampleFormat(wavChannels > 1, kind == Float ? 'f' : bits == 8 ? 'u' : 'i', bits);
        double rateHz = ReadUInt32LittleEndian(fmt.AsSpan(4));
        int count = (wavChannels + 1) / 2;
        var stated = WaveTuning.Read(chunks.GetValueOrDefault("auxi", []), data.Name);
        return Enumerable.Range(0, count).Select(n =>
            new RecordedChannel(RecordedChannel.NameOf(data.Name, n, count), $"WAV {format}", data, format.Channel(n, count), rateHz)
            {
                Tuning = n == 0 && stated.LoHz is { } loHz ? Tuning.Around(loHz, rateHz) : null,
                TuningWarning = n > 0 || stated.LoHz is null ? RecordedChannel.Untuned(data.Name, n)
                    : stated.IsRounded ? RecordedChannel.NominalLo(data.Name, "it comes from the file's name, which may round it")
                    : null,
                StartSeconds = stated.StartSeconds,
                StartIsRough = true,
                Runs = [new SampleRun(0, (bytes / (count * format.SampleBytes)) ?? RecordedChannel.Endless, start)],
                Warnings = warnings,
            });
    }

    private static string Id(ReadOnlySpan<byte> chunk) => Encoding.Latin1.GetString(chunk[..4]);

    private static InputException Damaged(DataFile data, string cause) =>
        new(data.Name, $"this WAV file is damaged or cut off: {cause}", "Copy it again.");

    /// <summary>
    /// The first bytes of each chunk, padded with zeros, and where the samples lie. Their size is null if they run to the end.
    /// </summary>
    private static Dictionary<string, byte[]> Chunks(DataFile data, List<Message> warnings, out long start, out long? bytes)
    {
        Dictionary<string, byte[]> chunks = [];
        (start, bytes) = (0, null);
        long offset = 12;
        for (int n = 0; n < MostChunks && data.Peek(offset, 8) is { Length: 8 } header; n++)
        {
            long size = ReadUInt32LittleEndian(header.AsSpan(4));
            offset += 8;
            if (Id(header) == "data" && start == 0)
            {
                (start, bytes) = (offset, DataBytes(data, offset, size, chunks.GetValueOrDefault("ds64"), warnings));
                if (bytes is null || data.Length is null)
                {
                    break;
                }

                size = bytes.Value;
            }
            else
            {
                var head = new byte[Id(header) == "auxi" ? Math.Min(size, AuxiBytes) : ChunkHeadBytes];
                data.Peek(offset, (int)Math.Min(size, head.Length)).CopyTo(head, 0);
                chunks.TryAdd(Id(header), head);
            }

            offset += size + (size % 2);
        }

        return start > 0 ? chunks : throw Damaged(data, "it has no data chunk");
    }

    private static long? DataBytes(DataFile data, long start, long size, byte[]? ds64, List<Message> warnings)
    {
        // A writer that streams, or is killed, leaves zero or a huge placeholder as the size.
        bool placeholder = size == uint.MaxValue || (data.Length is null && size >= 0x7FFF_0000);
        size = placeholder ? ds64 is null ? 0 : ReadInt64LittleEndian(ds64.AsSpan(8)) : size;
        if (size is <= 0 or > RecordedChannel.Endless)
        {
            return null;
        }

        // Past 4 GiB the size wraps or sticks, and then samples follow where a chunk or the end should.
        long next = start + size + (size % 2);
        if (data.Length - next >= 8 && data.Peek(next, 8) is { Length: 8 } header
            && !(Id(header).All(letter => char.IsAsciiLetterOrDigit(letter) || letter is ' ' or '_')
                && ReadUInt32LittleEndian(header.AsSpan(4)) <= data.Length - next))
        {
            warnings.Add($"{data.Name} is longer than its WAV header says, so it is read to its end.");
            return null;
        }

        return size;
    }
}
