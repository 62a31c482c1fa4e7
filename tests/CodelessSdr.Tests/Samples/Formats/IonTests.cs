using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Formats;
using CodelessSdr.Samples.Streaming;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Samples.Formats;

public class IonTests
{
    [TestCase("FHG/L125_III1b_15s.usbx", "L1E1bc", "FHG/L1E1bc.dat")]
    [TestCase("FHG/L125_III1b_15s.usbx", "L2L2C", "FHG/L2L2C.dat")]
    [TestCase("FHG/L125_III1b_15s.usb", "L5E5a", "FHG/L5E5a.dat")]
    [TestCase("IFEN/SX3_AltBOC_DualRF.smfx", "ANT0-E1L1", "IFEN/ANT0-E1L1.dat")]
    [TestCase("IFEN/SX3_AltBOC_DualRF_Band1_FE0_ANT0_f1575420000.stream", "ANT0-E1L1", "IFEN/ANT0-E1L1.dat")]
    public void Real_files_unpack_bit_for_bit_to_their_references(string input, string stream, string reference)
    {
        RecordedChannel channel =
            Channels(Needs.Shared("data/iq/ion/" + input)).Single(found => found.Name.EndsWith(stream, StringComparison.Ordinal));
        float[] expected = Array.ConvertAll(File.ReadAllBytes(Needs.Shared("data/iq/ion/" + reference)), value => (float)(sbyte)value);
        Assert.That(Replay.Stored(channel, expected.Length / (channel.Unpacker.IsComplex ? 2 : 1)).SequenceEqual(expected), Is.True);
    }

    [TestCase("CODC/20170911_1118Z.sdrx", 5e6, 0)]
    [TestCase("FITWDP/estec.xml", 24e6, 420e3)]
    [TestCase("IFEN/SX3_AltBOC_DualRF.smfx", 20e6, 5000445.886)]
    [TestCase("SJTU/sjtu_l1b1_metadata_test_20151105.xml", 62e6, 7.42e6)]
    [TestCase("TRIGR/WideBand_1bit_L1_L2_E5a_E5b_000.tgx", 56.32e6, 13.68e6)]
    [TestCase("141230-gps-4msps.xml", 4e6, 38400)]
    public void Real_metadata_puts_the_carrier_at_the_translated_frequency(string name, double rateHz, double ifHz)
    {
        RecordedChannel l1 = Channels(Needs.Shared("data/iq/ion/" + name)).First(channel => channel.Tuning!.Holds(Signal.L1Hz));
        Assert.That((l1.RateHz, Signal.L1Hz - l1.Tuning!.LoHz), Is.EqualTo((rateHz, ifHz)).Within(1e-3));
        Assert.That(l1.TuningWarning, Is.Null);
        Assert.That(l1.Warnings.Select(warning => warning.ToString()), Has.None.Contains("start time"));
    }

    /// <summary>The real TRIGR metadata over made-up bytes: a word holds eight lumps of four streams, the earliest lowest.</summary>
    [Test]
    public void Lumps_that_shift_right_start_in_the_low_bits()
    {
        using var scratch = new Scratch();
        const string Name = "WideBand_1bit_L1_L2_E5a_E5b_000";
        File.Copy(Needs.Shared($"data/iq/ion/TRIGR/{Name}.tgx"), scratch[Name + ".tgx"]);
        File.WriteAllBytes(scratch[Name + ".tgd"], [0x48, 0, 0, 0x80]);
        IReadOnlyList<RecordedChannel> channels = Channels(scratch[Name + ".tgx"]);
        Assert.That(Replay.Stored(channels[0], 8), Is.EqualTo(new[] { -1, 1, 1, 1, 1, 1, 1, -1 }));
        Assert.That(Replay.Stored(channels[1], 8), Is.EqualTo(new[] { 1, -1, 1, 1, 1, 1, 1, 1 }));
    }

    [TestCase("TC", 0, 1, -2, -1)]
    [TestCase("TCA", 1, 3, -3, -1)]
    [TestCase("OB", -2, -1, 0, 1)]
    [TestCase("OBA", -3, -1, 1, 3)]
    [TestCase("SM", 0, 1, 0, -1)]
    [TestCase("SMA", 1, 3, -1, -3)]
    [TestCase("MS", 0, 0, 1, -1)]
    [TestCase("MSA", 1, -1, 3, -3)]
    [TestCase("OG", -2, -1, 1, 0)]
    [TestCase("OGA", -3, -1, 3, 1)]
    public void Each_encoding_has_the_levels_of_the_standard(string encoding, params int[] levels) =>
        Assert.That(Unpack("1B", Block("sizeword=1", $"format=IF quantization=2 encoding={encoding}")), Is.EqualTo(levels));

    [TestCase("12 34", "sizeword=2", "format=IF", 3, 4, 1, 2)]
    [TestCase("12 34", "sizeword=2 endian=Big", "format=IFn", -1, -2, -3, -4)]
    [TestCase("12 34", "sizeword=1 countwords=2 wordshift=R", "format=QnI", 4, -3, 2, -1)]
    [TestCase("12 34", "sizeword=2 endian=B", "format=InQ ratefactor=2 packedbits=16 shift=Right", -3, 4, -1, 2)]
    [TestCase("12 34", "sizeword=1", "format=IF packedbits=8 alignment=Right", 2, 4)]
    [TestCase("12 34", "sizeword=1", "format=IF packedbits=8 alignment=Left", 1, 3)]
    [TestCase("12 34", "sizeword=2 endian=Big padding=Head", "format=IF ratefactor=3 packedbits=12", 2, 3, 4)]
    [TestCase("12 34", "sizeword=2 endian=Big padding=Tail", "format=IF ratefactor=3 packedbits=12", 1, 2, 3)]
    [TestCase("12 34", "sizeword=2 endian=Big", "format=IF ratefactor=4 packedbits=4", 1, 2, 3, 4)]
    public void Four_bit_samples_follow_the_layout(string hex, string chunk, string stream, params int[] values) =>
        Assert.That(Unpack(hex, Block(chunk, stream + " quantization=4 encoding=TC")), Is.EqualTo(values));

    [Test]
    public void Wide_samples_cross_words()
    {
        Assert.That(
            Unpack("12 3F FE", Block("sizeword=1 countwords=3", "format=IQ quantization=12 encoding=TC")), Is.EqualTo(new[] { 0x123, -2 }));
        Assert.That(Unpack("00 00 C0 3F", Block("sizeword=4", "format=IF quantization=32 encoding=FP")), Is.EqualTo(new[] { 1.5 }));
    }

    [Test]
    public void Blocks_of_other_streams_are_skipped_and_a_footer_after_an_endless_block_too()
    {
        const string Bytes = "format=IF quantization=8 encoding=INT8";
        string blocks = Block("sizeword=1", Bytes, "cycles=2 sizeheader=1") + Block("sizeword=1", Bytes, "cycles=1", "other");
        Assert.That(Unpack("63 01 02 63 63 03 04 63 63 05", blocks), Is.EqualTo(new[] { 1, 2, 3, 4, 5 }));
        Assert.That(Unpack("63 01 02 63 63", Block("sizeword=1", Bytes, "sizeheader=1 sizefooter=2")), Is.EqualTo(new[] { 1, 2 }));
    }

    [Test]
    public void An_inverted_band_is_mirrored_and_its_carrier_with_it()
    {
        using var scratch = new Scratch();
        string path = Save(scratch, "12", Block("sizeword=1", "format=IQ quantization=4 encoding=TC"), "translatedfreq=1e6 inverted=true");
        RecordedChannel channel = Channels(path)[0];
        Assert.That(Replay.Stored(channel, 1), Is.EqualTo(new[] { 1, -2 }));
        Assert.That(Signal.L1Hz - channel.Tuning!.LoHz, Is.EqualTo(-1e6));
    }

    [Test]
    public void An_external_entity_is_never_read_and_deep_nesting_is_refused()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["private.txt"], "hidden words");
        string entity = $"<!DOCTYPE metadata [<!ENTITY x SYSTEM \"{new Uri(scratch["private.txt"])}\">]>";
        File.WriteAllText(scratch["a.xml"], entity + "<metadata><include>&x;</include></metadata>");
        File.WriteAllText(scratch["b.xml"], string.Concat(Enumerable.Repeat("<metadata>", 50_000)));
        Assert.That(() => Channels(scratch["a.xml"]), Throws.TypeOf<InputException>().With.Message.Contains("never expanded"));
        Assert.That(() => Channels(scratch["b.xml"]), Throws.TypeOf<InputException>().With.Message.Contains("32 deep"));
    }

    private static IReadOnlyList<RecordedChannel> Channels(string path) => FormatDetector.Read([path], new RecordingOptions());

    /// <summary>"a=1 b=2" as XML elements.</summary>
    private static string Elements(string pairs) =>
        string.Concat(pairs.Split(' ').Select(pair => pair.Split('=')).Select(pair => $"<{pair[0]}>{pair[1]}</{pair[0]}>"));

    private static string Block(string chunk, string stream, string block = "cycles=0", string id = "s") =>
        $"<block>{Elements(block)}<chunk>{Elements(chunk)}<lump>"
        + $"<stream id='{id}'>{Elements(stream)}<band id='b'/></stream></lump></chunk></block>";

    private static string Save(Scratch scratch, string hex, string blocks, string band = "translatedfreq=1e6")
    {
        File.WriteAllBytes(scratch["d.bin"], Convert.FromHexString(hex.Replace(" ", "")));
        File.WriteAllText(scratch["bands.xml"], $"<metadata><band id='b'>{Elements("centerfreq=1575420000 " + band)}</band></metadata>");
        File.WriteAllText(scratch["m.sdrx"], $"""
            <metadata><include>bands.xml</include>
              <file><url>d.bin</url><lane><system><freqbase>4</freqbase></system>{blocks}</lane></file>
            </metadata>
            """);
        return scratch["m.sdrx"];
    }

    private static float[] Unpack(string hex, string blocks)
    {
        using var scratch = new Scratch();
        return Replay.Stored(Channels(Save(scratch, hex, blocks))[0], 100);
    }
}
