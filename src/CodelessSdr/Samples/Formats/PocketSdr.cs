using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Samples.Formats;

/// <summary>Pocket SDR's dumps and their .tag sidecars. Its MAX2771 front ends give I − jQ.</summary>
internal static class PocketSdr
{
    public const string TagSuffix = ".tag";

    private static readonly Coding TwoBits = Coding.Table(1, 3, -1, -3);

    /// <summary>A whole nibble: the sign is bit 1, and the magnitude is 1 + 4 × bit 0 + 2 × bit 3.</summary>
    private static readonly Coding ThreeBits =
        Coding.Table([.. Enumerable.Range(0, 16).Select(n => (1 - (n & 2)) * (1 + (4 * (n & 1)) + (2 * (n >> 3))))]);

    private static readonly Dictionary<string, int> ChannelCounts = new()
    {
        ["INT8"] = 1,
        ["INT8X2"] = 1,
        ["CS8"] = 1,
        ["CS16"] = 1,
        ["RAW8"] = 2,
        ["RAW16"] = 4,
        ["RAW16I"] = 8,
        ["RAW32"] = 8,
    };

    public static IEnumerable<RecordedChannel> Read(string tagPath, DataFile data)
    {
        var tag = new KeyValueFile(tagPath);
        string format = tag["FMT"].ToUpperInvariant();
        if (!ChannelCounts.TryGetValue(format, out int most))
        {
            throw tag.Error("FMT", "is no format that this program knows", $"Use {string.Join(", ", ChannelCounts.Keys)}.");
        }

        string[] List(string text) => text.TrimEnd(',', ' ').Split(',', StringSplitOptions.TrimEntries);
        string[] los = List(tag["F_LO"]);
        if (los.Length > most)
        {
            throw tag.Error("F_LO", $"lists {los.Length} frequencies, but {format} has room for {most}", "Use a point for decimals.");
        }

        int PerChannel(string key, int channel, int highest) =>
            tag.Find(key) is { } text && List(text).ElementAtOrDefault(channel) is { } item ? tag.Integer(key, item, 0, highest) : 2;
        double rateHz = (double)((decimal)tag.Number("F_S", 0.001, 1000) * 1_000_000);
        List<Message> warnings = [];
        decimal? start = Timestamp.Start(tag.Find("TIME"), tagPath, warnings, gpsScale: true);
        var synthesizer = new PocketSynthesizer(los, start, hasBits: tag.Find("BITS") is not null);
        return los.Select((text, n) =>
        {
            double printedHz = (double)((decimal)tag.Number("F_LO", text, 0, 100_000) * 1_000_000);
            (double loHz, Message? warning) = format.StartsWith('C') ? (printedHz, null) : synthesizer.Restore(printedHz);
            string name = RecordedChannel.NameOf(data.Name, n, most);
            return new RecordedChannel(
                name, $"Pocket SDR {format}", data, Layout(format, n, PerChannel("IQ", n, 2) != 1, PerChannel("BITS", n, 16)), rateHz)
            {
                Tuning = Tuning.Around(loHz, rateHz),
                TuningWarning = warning is null ? null : (Message)$"{name}: {warning}",
                StartSeconds = start,
                StartIsRough = true,
                Warnings = warnings,
            };
        });
    }

    /// <summary>The complex channels of a RAW file that has no tag, or null for another format's name.</summary>
    public static IEnumerable<RecordedChannel>? ReadPacked(DataFile data, string name)
    {
        string format = name.ToUpperInvariant();
        return format is "RAW8" or "RAW16" or "RAW32"
            ? Enumerable.Range(0, ChannelCounts[format]).Select(n => new RecordedChannel(
                RecordedChannel.NameOf(data.Name, n, ChannelCounts[format]), $"Pocket SDR {format}", data,
                Layout(format, n, true, 2), null))
            : null;
    }

    private static Unpacker Layout(string format, int channel, bool complex, int bits)
    {
        // A field by its byte and its lowest bit.
        static (BitField[], Coding) Part(int place, int lowBit, Coding coding) =>
            ([new BitField([place], 8 - lowBit - coding.Bits)], coding);
        int nibble = 4 * (channel % 2), frameBytes = ChannelCounts[format] / 2;
        return format switch
        {
            "INT8" => SampleFormat.Parse("ri8").Channel(0, 1),
            "INT8X2" => complex ? SampleFormat.Parse("ci8").Channel(0, 1, negateQ: true) : SampleFormat.Parse("ri8").Channel(0, 2),
            "CS8" => SampleFormat.Parse("ci8").Channel(0, 1),
            "CS16" => SampleFormat.Parse("ci16_le").Channel(0, 1),
            "RAW16I" => new Unpacker(2, Part(channel / 4, 2 * (channel % 4), TwoBits)),
            _ when complex =>
                new Unpacker(frameBytes, Part(channel / 2, nibble, TwoBits), Part(channel / 2, nibble + 2, TwoBits.Negated())),
            _ => new Unpacker(frameBytes, Part(channel / 2, nibble, bits == 3 ? ThreeBits : TwoBits)),
        };
    }
}
