using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Signals;

namespace CodelessSdr.Samples.Formats;

/// <summary>Reads ION GNSS SDR metadata: each band of each stream in each file's lane is a channel.</summary>
internal static class IonReader
{
    private const int MostBlocks = 16, MostBands = 16;

    /// <summary>How far from a carrier a band's stated frequency may lie and still be meant as that carrier.</summary>
    private const double SameHz = 1000;

    /// <summary>The channels of all the data files, or of the one with a given name.</summary>
    public static IEnumerable<RecordedChannel> Read(string path, RecordingOptions options, string? onlyData = null)
    {
        var document = new IonDocument(path);
        RecordedChannel[] channels = [.. document.Files.Take(SigMfReader.MostChannels)
            .Where(file => onlyData is null || DataName(file).Equals(onlyData, StringComparison.OrdinalIgnoreCase))
            .GroupBy(file => file.Find("lane") is { } lane ? document.Resolve(lane) : document.Only("lane") ?? file["lane"])
            .SelectMany(files => Lane(files.Key, [.. files], options)).Take(4 * SigMfReader.MostChannels)];
        return channels.Length > 0
            ? channels
            : throw new InputException(path, "it describes no data file", "Add a <file> with its <url> and <lane>.");
    }

    private static string DataName(IonElement file) => Sibling.LastPart(file["url"].Text);

    private static IEnumerable<RecordedChannel> Lane(IonElement lane, IonElement[] files, RecordingOptions options)
    {
        IonElement file = files[0];
        IonElement system = lane.Find("system") is { } named
            ? lane.Document.Resolve(named)
            : lane.Document.Only("system") ?? lane["system"];
        double baseHz = system["freqbase"].Quantity(UnitFor(system["freqbase"]));
        string dataPath = Sibling.Named(file.Path, DataName(file));
        DataFile raw =
            DataFile.At(File.Exists(dataPath) ? dataPath : Sibling.Named(file.Path, Uri.UnescapeDataString(DataName(file))), options.Stop);
        List<Message> warnings = [];
        decimal? start = Timestamp.Start(file.Find("timestamp")?.Text, file.Path, warnings);
        if (files.Length > 1 || file.Find("next") is not null)
        {
            warnings.Add($"{file.Path}: the recording goes on in other files, but only {raw.Name} is read.");
        }

        IonElement[] blocks = lane.Parts("block", MostBlocks);
        IonLayout[] layouts = [.. blocks.Select(block => new IonLayout(block))];
        long offset = file.Find("offset")?.Integer(0, 1L << 50) ?? 0;
        for (int n = 0; n < blocks.Length; n++)
        {
            // Blocks that hold the same streams take turns at them; blocks that hold others are skipped like headers.
            bool[] alike = [.. layouts.Select(other => Alike(other, layouts[n], blocks[n]))];
            if (Array.IndexOf(alike, true) < n)
            {
                continue;
            }

            DataFile data = FramedStream.Payload(raw, offset, [.. blocks.SelectMany((block, k) => Stretches(block, layouts[k], alike[k]))]);
            foreach (IonStream stream in layouts[n].Streams)
            {
                foreach (IonElement band in stream.Element.Parts("band", MostBands))
                {
                    RecordedChannel channel = Describe(layouts[n], stream, band, data, baseHz * stream.SampleStarts.Length);
                    yield return channel with { StartSeconds = start, StartIsRough = true, Warnings = warnings };
                }
            }
        }
    }

    /// <summary>The schema gives both Hz and MHz as the default unit, so the size of the number decides.</summary>
    private static decimal UnitFor(IonElement frequency) => frequency.Number() < 1e5 ? 1e6m : 1;

    private static bool Alike(IonLayout first, IonLayout second, IonElement block)
    {
        bool shared = first == second || first.Streams.Any(stream => second.Streams.Any(stream.Continues));
        IEnumerable<(string?, int, int)> Places(IonLayout layout) => layout.Streams
            .SelectMany(stream => stream.Samples, (stream, at) => (stream.Element.Id, at.ByteOrder[at.Bit / 8], at.Bit % 8));
        return shared && (first == second || (first.CycleBytes == second.CycleBytes && Places(first).SequenceEqual(Places(second)))
            ? true
            : throw block.Error("packs a stream in another way than a block before it", "Convert the recording to SigMF."));
    }

    private static Stretch[] Stretches(IonElement block, IonLayout layout, bool kept)
    {
        long Size(string name) => block.Find(name)?.Integer(0, uint.MaxValue) ?? 0;
        long bytes = Size("cycles") == 0 ? Stretch.ToTheEnd : Size("cycles") * layout.CycleBytes;
        return [new(Size("sizeheader"), false), new(bytes, kept), new(Size("sizefooter"), false)];
    }

    private static RecordedChannel Describe(IonLayout layout, IonStream stream, IonElement band, DataFile data, double rateHz)
    {
        decimal unit = UnitFor(band["centerfreq"]);
        double centerHz = band["centerfreq"].Quantity(unit), translatedHz = band.Find("translatedfreq")?.Quantity(unit) ?? 0;
        bool mirrored = band.Find("inverted")?.Text.ToLowerInvariant() switch
        {
            "true" or "1" => true,
            null or "false" or "0" => false,
            _ => throw band["inverted"].Error("must be true or false", "Correct it."),
        };

        // By the schema, centerfreq lands at translatedfreq. Some files give the LO there, and then the two add up to the carrier.
        FrequencyBand nearest = BandPlan.All.Select(plan => plan.Second).Prepend(FrequencyBand.L1)
            .MinBy(known => Math.Abs(known.Hz - centerHz))!;
        double carrierHz = nearest.Hz;
        bool atCarrier = Math.Abs(centerHz - carrierHz) < SameHz || Math.Abs(centerHz + translatedHz - carrierHz) < SameHz;
        double ifHz = mirrored ? -translatedHz : translatedHz;
        double loHz = Math.Abs(centerHz + translatedHz - carrierHz) < Math.Min(SameHz, Math.Abs(centerHz - carrierHz))
            ? carrierHz - ifHz
            : centerHz - ifHz;
        string name = $"{data.Name} stream {stream.Element.Id}" + (stream.Element.Children("band").Skip(1).Any() ? $" band {band.Id}" : "");
        string format = $"ION {stream.Element["format"].Text}, {stream.Element["quantization"].Text}-bit {stream.Element["encoding"].Text}";
        return new RecordedChannel(name, format, data, layout.Unpacker(stream, mirrored), rateHz)
        {
            Tuning = new Tuning(loHz, atCarrier ? carrierHz : centerHz, rateHz / (stream.IsComplex ? 2 : 4)),
            TuningWarning = atCarrier
                ? null
                : (Message)($"{name}: its centerfreq is not the {nearest} carrier, which is taken to lie at {carrierHz - loHz} Hz. "
                    + $"If that is wrong, pass {Setting.If1Hz} and {Setting.If2Hz}."),
            DelaySeconds = band.Find("delaybias")?.Quantity() ?? 0,
        };
    }
}
