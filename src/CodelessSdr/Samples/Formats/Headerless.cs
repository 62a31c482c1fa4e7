using System.Globalization;
using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Samples.Formats;

/// <summary>
/// Samples whose format the user names: a data type, with a colon and a count for interleaved channels, or a packed layout.
/// </summary>
internal static class Headerless
{
    /// <summary>GNSS-SDR's four-bit samples: I in a byte's low half and Q in its high half, each a two's complement v for 2v + 1.</summary>
    private const string FourBitFormat = "ci4";

    private static readonly Coding FourBits = new(CodingKind.TwosComplement, 4, Scale: 2, Bias: 1);

    /// <summary>The channels of a file.</summary>
    /// <param name="data">The file.</param>
    /// <param name="name">The format, in lower case.</param>
    /// <param name="highestChannel">The highest channel that the user asks of this file, which may imply their count.</param>
    public static IEnumerable<RecordedChannel> Read(DataFile data, string name, int highestChannel)
    {
        if (name is Nt1065.NtLabFormat or Nt1065.AmungoFormat)
        {
            return Nt1065.Read(data, name);
        }

        string[] parts = name.Split(':', 2, StringSplitOptions.TrimEntries);
        SampleFormat? type = SampleFormat.Find(parts[0]);
        if (type is null && parts[0] != FourBitFormat)
        {
            return PocketSdr.ReadPacked(data, name) ?? throw new InputException(
                $"{Setting.Format}",
                $"there is no format \"{name}\"",
                $"Use a SigMF data type, such as {SampleFormat.Examples}; or {FormatDetector.PackedFormats}.");
        }

        int count = Math.Clamp(highestChannel, 1, SigMfReader.MostChannels);
        if (parts.Length > 1
            && !(int.TryParse(parts[1], CultureInfo.InvariantCulture, out count) && count is > 0 and <= SigMfReader.MostChannels))
        {
            throw new InputException(
                $"{Setting.Format}", $"\"{parts[1]}\" is no count of channels",
                $"Give 1 to {SigMfReader.MostChannels}, as in {parts[0]}:4.");
        }

        Message[] warnings = parts.Length == 1 && count > 2
            ? [$"{data.Name} is taken to hold {count} interleaved channels. State their count, as in {Setting.Format} {name}:4."]
            : [];
        return Enumerable.Range(0, count).Select(n => new RecordedChannel(
            RecordedChannel.NameOf(data.Name, n, count),
            type?.Name ?? FourBitFormat,
            data,
            type?.Channel(n, count) ?? new Unpacker(count, ([new BitField([n], 4)], FourBits), ([new BitField([n], 0)], FourBits)),
            null)
        {
            Warnings = warnings,
        });
    }
}
