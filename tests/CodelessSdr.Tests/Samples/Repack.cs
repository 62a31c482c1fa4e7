using System.Formats.Tar;
using System.IO.Compression;
using System.Text;

namespace CodelessSdr.Tests.Samples;

/// <summary>
/// Saves a pair of two-bit bands at 4 MS/s in each format, by that format's description and with none of the product's code.
/// </summary>
/// <param name="scratch">Where the files go.</param>
/// <param name="l1">Pocket SDR's bytes: I and then −Q, each ±1 or ±3.</param>
/// <param name="l2">The same for L2.</param>
internal sealed class Repack(Scratch scratch, byte[] l1, byte[] l2)
{
    public static readonly string[] Forms =
        ["sigmf", "tar", "tar.gz", "zip", "int8x2", "cs16", "raw8", "raw16", "raw32", "wav", "rf64", "ion",
        "sdr-console", "gnuradio", "gnuradio-detached"];

    /// <summary>The real recordings of both bands, which are I − jQ.</summary>
    public static string[] PocketPaths =>
        [.. "12".Select(band => Needs.Shared($"data/iq/pocketsdr/L{band}_20211202_084700_4MHz_IQ.bin"))];

    private static long[] Carriers => [1_575_420_000, 1_227_600_000];

    /// <summary>The real pair.</summary>
    public static Repack Pocket(Scratch scratch) => new(scratch, File.ReadAllBytes(PocketPaths[0]), File.ReadAllBytes(PocketPaths[1]));

    /// <summary>Seeded random levels. A shorter pair is the start of a longer one.</summary>
    public static Repack Noise(Scratch scratch, int samples)
    {
        byte[] Band(int seed) => new Random(seed).GetItems<byte>([1, 3, 255, 253], 2 * samples);
        return new Repack(scratch, Band(1), Band(2));
    }

    /// <summary>A band as I − jQ in ci8.</summary>
    public byte[] Mirrored(int band) => band == 0 ? l1 : l2;

    /// <summary>Writes the files of a form, and returns the paths that a user would give.</summary>
    public string[] As(string form) => form switch
    {
        "sigmf" => [SigMf(1), SigMf(0)],
        "tar" or "tar.gz" or "zip" => [Archive(form)],
        "int8x2" => [Tagged("b.bin", l2, "INT8X2", "1227.6"), Tagged("a.bin", l1, "INT8X2", "1575.42") + ".tag"],
        "cs16" => [Tagged("a.bin", Shorts(0), "CS16", "1575.42"), Tagged("b.bin", Shorts(1), "CS16", "1227.6")],
        "raw8" => [Tagged("a.bin", Nibbles(1, 0, 1), "RAW8", "1575.42,1227.6")],
        "raw16" => [Tagged("a.bin", Nibbles(2, 3, 0), "RAW16", "1227.6,1176.45,1602,1575.42")],
        "raw32" => [Tagged("a.bin", Nibbles(4, 0, 5), "RAW32", "1575.42,1602,1561.098,1246,1176.45,1227.6,1207.14,1278.75")],
        "wav" => [Wave("b.wav", 1, rf64: false), Wave("a.wav", 0, rf64: false)],
        "rf64" => [Wave("SDR_4MHz_1227600,000kHz.wav", 1, rf64: true), Wave("SDR_4MHz_1575420000Hz_IQ.wav", 0, rf64: true)],
        "sdr-console" => [Wave("02-Dec-2021 1227.600MHz.wav", 1, xml: true), Wave("02-Dec-2021 1575.400MHz.wav", 0, xml: true)],
        "gnuradio" or "gnuradio-detached" => [GnuRadio(1, form != "gnuradio"), GnuRadio(0, form != "gnuradio")],
        _ => [Ion()],
    };

    /// <summary>A band as I + jQ in ci8.</summary>
    public byte[] Upright(int band) => [.. (band == 0 ? l1 : l2).Select((value, n) => n % 2 == 0 ? value : (byte)-value)];

    public string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(scratch[name], bytes);
        return scratch[name];
    }

    public string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    public string Tagged(string name, byte[] bytes, string format, string los, string more = "")
    {
        Save(name + ".tag", $"PROG = pocket_dump\nTIME = 2021/12/02 08:47:18.000\nFMT  = {format}\nF_S  = 4\nF_LO = {los}\n{more}");
        return Save(name, bytes);
    }

    private static byte[] Chunk(string id, byte[] body, int? size = null) =>
        [.. Encoding.ASCII.GetBytes(id), .. BitConverter.GetBytes(size ?? body.Length), .. body, .. new byte[body.Length % 2]];

    private static byte[] Words(params int[] values) => [.. values.SelectMany(value => BitConverter.GetBytes((short)value))];

    private byte[] Shorts(int band)
    {
        short[] values = Array.ConvertAll(Upright(band), value => (short)(sbyte)value);
        return System.Runtime.InteropServices.MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
    }

    private byte[] Nibbles(int frameBytes, int channel1, int channel2)
    {
        static int Code(byte value) => (sbyte)value switch { 1 => 0, 3 => 1, -1 => 2, _ => 3 };
        var bytes = new byte[l1.Length / 2 * frameBytes];
        foreach ((byte[] band, int channel) in new[] { (l1, channel1), (l2, channel2) })
        {
            for (int n = 0; n < band.Length / 2; n++)
            {
                int nibble = Code(band[2 * n]) | (Code(band[(2 * n) + 1]) << 2);
                bytes[(n * frameBytes) + (channel / 2)] |= (byte)(nibble << (4 * (channel % 2)));
            }
        }

        return bytes;
    }

    private string SigMf(int band)
    {
        Save($"band{band}.sigmf-data", Upright(band));
        return Save($"band{band}.sigmf-meta", $$"""
            {
              "global": { "core:datatype": "ci8", "core:sample_rate": 4000000.0, "core:version": "1.2.0", "core:num_channels": 1 },
              "captures": [
                { "core:sample_start": 0, "core:frequency": {{Carriers[band]}}, "core:datetime": "2021-12-02T08:47:00Z" },
                { "core:sample_start": 100, "core:global_index": 100, "core:header_bytes": 0 }
              ]
            }
            """);
    }

    private string Archive(string form)
    {
        string[] members = [.. As("sigmf").SelectMany(meta => new[] { Path.ChangeExtension(meta, ".sigmf-data"), meta })];
        string path = scratch["pair.sigmf" + (form == "tar" ? "" : form == "zip" ? ".zip" : ".gz")];
        using Stream file = form == "tar.gz" ? new GZipStream(File.Create(path), CompressionLevel.Fastest) : File.Create(path);
        if (form == "zip")
        {
            using var zip = new ZipArchive(file, ZipArchiveMode.Create);
            Array.ForEach(members, member => zip.CreateEntryFromFile(member, "pair/" + Path.GetFileName(member), CompressionLevel.Fastest));
        }
        else
        {
            using var tar = new TarWriter(file);
            Array.ForEach(members, member => tar.WriteEntry(member, "pair/" + Path.GetFileName(member)));
        }

        return path;
    }

    private string Wave(string name, int band, bool rf64 = false, bool xml = false)
    {
        byte[] samples = Shorts(band);
        byte[] format =
            Chunk("fmt ", [.. Words(1, 2), .. BitConverter.GetBytes(4_000_000), .. BitConverter.GetBytes(16_000_000), .. Words(4, 16)]);
        byte[] sizes = Chunk("ds64", [.. new byte[8], .. BitConverter.GetBytes((long)samples.Length), .. new byte[12]]);
        byte[] time = Words(2021, 12, 4, 2, 8, 47, 0, 0);
        string note = $"""<?xml version="1.0"?><SDR-XML-Root><Definition CurrentTimeUTC="02-12-2021 08:47:00" Filename="R&D.wav" """
            + $"""RadioCenterFreq="{Carriers[band]}" SampleRate="4000000"/></SDR-XML-Root>""";
        byte[] auxi = Chunk("auxi", xml ? Encoding.Unicode.GetBytes(note)
            : [.. time, .. time, .. BitConverter.GetBytes((uint)Carriers[band]), .. new byte[32]]);
        byte[] rest = [.. Chunk("JUNK", [1, 2, 3]), .. Chunk("data", samples, rf64 ? -1 : null), .. Chunk("LIST", new byte[10])];
        return Save(name, rf64
            ? Chunk("RF64", [.. "WAVE"u8, .. sizes, .. format, .. rest], -1)
            : Chunk("RIFF", [.. "WAVE"u8, .. format, .. auxi, .. rest]));
    }

    /// <summary>Complex shorts in segments of 333 samples.</summary>
    private string GnuRadio(int band, bool detached)
    {
        var sink = new FileMetaSink { LoHz = Carriers[band], Detached = detached };
        Array.ForEach([.. Shorts(band).Chunk(4 * 333)], segment => sink.Add(segment));
        return sink.Save(scratch[$"band{band}.dat"]);
    }

    /// <summary>RAW8's bytes, whose nibbles are −Q and then I, in blocks of 100 with a header and a footer.</summary>
    private string Ion()
    {
        Save("ion.dat", [9, 9, 9, .. Nibbles(1, 0, 1).Chunk(100).SelectMany(block => (byte[])[7, 7, .. block, 8])]);
        static string Stream(string id) => $"""
            <stream id="{id}"><ratefactor>1</ratefactor><quantization>2</quantization><packedbits>4</packedbits>
              <format>QnI</format><encoding>SMA</encoding><band id="{id}"/></stream>
            """;
        return Save("ion.sdrx", $"""
            <?xml version="1.0" encoding="UTF-8"?>
            <metadata xmlns="http://www.ion.org/standards/sdrwg/schema/metadata.xsd">
              <system id="s"><freqBase units="MHz">4.0</freqBase></system>
              <band id="upper"><centerfreq format="GHz">1.57542</centerfreq><translatedfreq format="Hz">0</translatedfreq></band>
              <band id="lower"><centerfreq format="MHz">1227.6</centerfreq><translatedfreq format="Hz">0</translatedfreq></band>
              <lane id="l"><system id="s"/>
                <block><cycles>25</cycles><sizeHeader>2</sizeHeader><sizeFooter>1</sizeFooter>
                  <chunk><sizeWord>2</sizeWord><countWords>2</countWords><endian>Big</endian>
                    <lump>{Stream("lower")}{Stream("upper")}</lump>
                  </chunk>
                </block>
              </lane>
              <file><url>C:\captures\ion.dat</url><timestamp>2021-12-02T08:47Z</timestamp><offset>3</offset><lane id="l"/></file>
            </metadata>
            """);
    }
}
