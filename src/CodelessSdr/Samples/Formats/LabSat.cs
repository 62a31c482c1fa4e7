using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Samples.Formats;

/// <summary>
/// LabSat 3 Wideband: an .ini beside little-endian 64-bit words, each with its spare bits on top and then whole instants.
/// </summary>
internal static class LabSat
{
    public const string IniSuffix = ".ini", DataSuffix = ".LS3W";

    /// <summary>
    /// The format name for a recording with digital inputs, which take bits from each word and which the .ini does not mention.
    /// </summary>
    public const string DigitalFormat = "labsat-dio";

    private const int WordBits = 64, DigitalBits = 4;

    /// <summary>The channels, given the path of either file.</summary>
    public static IEnumerable<RecordedChannel> Read(string path, RecordingOptions options)
    {
        string Partner(string suffix) => Sibling.Named(path, Path.ChangeExtension(Sibling.LastPart(path), suffix));
        string iniPath = Partner(IniSuffix);
        if (!File.Exists(iniPath) && File.Exists(path))
        {
            throw new InputException(path, $"{iniPath}, which says how it is packed, is missing", "Copy it from the LabSat too.");
        }

        var ini = new KeyValueFile(iniPath);
        double rateHz = ini.Number("SMP", 1, 1e9);
        int bits = ini.Integer("QUA", ini["QUA"], 1, 3), count = ini.Integer("CHN", ini["CHN"], 1, 3), instantBits = 2 * bits * count;
        if (ini.Find("SFT") is { } shift && ini.Integer("SFT", shift, 1, WordBits) != instantBits)
        {
            throw ini.Error("SFT", $"is not 2 × QUA × CHN = {instantBits}", "Restore the file as the LabSat wrote it.");
        }

        int instants = (WordBits - (options.Format == DigitalFormat ? DigitalBits : 0)) / instantBits;
        int[] word = BitField.Word(0, WordBits / 8);

        // Two's complement, with the levels from zero up raised by one so that they are symmetric.
        Coding coding =
            Coding.Table([.. Enumerable.Range(0, 1 << bits).Select(code => code < 1 << (bits - 1) ? code + 1 : code - (1 << bits))]);
        (BitField[], Coding) Part(int place) =>
            ([.. Enumerable.Range(0, instants)
                .Select(n => BitField.At(word, WordBits - ((instants - n) * instantBits) + (place * bits), bits))], coding);
        DataFile data = DataFile.At(Partner(DataSuffix), options.Stop);

        // Recorded channels are packed together, whichever letters they have.
        string[] keys = [.. "ABC".Select(letter => $"CF{letter}").Where(key => ini.Find(key) is not null).Take(count)];
        if (keys.Length < count)
        {
            throw ini.Error("CHN", $"is {count}, but only {keys.Length} of CFA, CFB and CFC are given", "Restore the file.");
        }

        return keys.Select((key, n) => new RecordedChannel(
            RecordedChannel.NameOf(data.Name, n, count), $"LabSat {bits}-bit", data,
            new Unpacker(8, Part(2 * n), Part((2 * n) + 1)), rateHz)
        {
            Tuning = Tuning.Around(ini.Number(key, 0, 1e11), rateHz),
            TuningWarning = RecordedChannel.NominalLo(iniPath, "a LabSat states the frequency that it was set to"),
        });
    }
}
