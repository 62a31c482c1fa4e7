using System.Globalization;
using System.Numerics;
using System.Text;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Formats;

namespace CodelessSdr.Tests.Samples.Formats;

public class FormatTests
{
    private static readonly RecordingOptions Raw = new() { Format = "ci8", RateHz = 4e6, Invert = Bands.Both };

    [Test]
    public void Every_form_of_a_pair_gives_the_same_samples([ValueSource(typeof(Repack), nameof(Repack.Forms))] string form)
    {
        using var scratch = new Scratch();
        string[] paths = Repack.Noise(scratch, 20_000).As(form);
        Replay replay = Replay.Of(paths);
        Assert.That(replay.HasSamplesOf(RawStart(20_000)), Is.True);
        Assert.That(Replay.Of(new RecordingOptions(), 1001, paths).HasSamplesOf(replay), Is.True);
        Assert.That(
            (replay.Info.RateHz, replay.Info.L1OffsetHz, replay.Info.L2OffsetHz, replay.Info.Length), Is.EqualTo((4e6, 0, 0, 20_000)));
        Assert.That(replay.Info.Start?.ToString(), Is.EqualTo(form == "rf64" ? null : "2021-12-02T08:47:18"));
        Assert.That(replay.Warnings, Is.Empty);
        Assert.That(replay.Gaps, Is.Empty);
    }

    [TestCase("pair.sigmf-collection")]
    [TestCase("L2_archive.sigmf", "L1_archive.sigmf")]
    [TestCase("L1.sigmf-data", "L2.sigmf-meta")]
    [TestCase("")]
    public void What_sigmf_python_wrote_opens(params string[] names) => Assert.That(
        Replay.Of([.. names.Select(name => Needs.Shared("data/iq/sigmf/written_by_sigmf-python/" + name))])
            .HasSamplesOf(Headerless([.. Repack.PocketPaths.Select(path => File.ReadAllBytes(path)[..800_000])])),
        Is.True);

    [Test]
    public void An_xz_archive_opens()
    {
        using var scratch = new Scratch();
        string tar = Repack.Noise(scratch, 20_000).As("tar")[0];
        Command.Run(Needs.Program("xz", "xz-utils"), tar);
        Assert.That(Replay.Of(tar + ".xz").HasSamplesOf(RawStart(20_000)), Is.True);
    }

    [Test]
    public void Metadata_survives_how_people_save_it(
        [Values("sigmf", "raw8", "ion")] string form, [Values("utf-8", "utf-16", "utf-16BE")] string encoding)
    {
        using var scratch = new Scratch();
        string[] paths = Repack.Noise(scratch, 1000).As(form);
        foreach (string path in Directory.GetFiles(scratch.Folder)
            .Where(path => Path.GetExtension(path) is ".sigmf-meta" or ".tag" or ".sdrx"))
        {
            File.WriteAllText(path, ("\n" + File.ReadAllText(path)).ReplaceLineEndings(" \r\n\r\n"), Encoding.GetEncoding(encoding));
        }

        CultureInfo before = CultureInfo.CurrentCulture;
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = commas;
        Replay replay = Replay.Of(paths);
        CultureInfo.CurrentCulture = before;
        Assert.That((replay.HasSamplesOf(RawStart(1000)), replay.Info.RateHz, replay.Info.L1OffsetHz), Is.EqualTo((true, 4e6, 0)));
    }

    /// <summary>The exact values are worked out from the dividers in Pocket SDR's stock configurations.</summary>
    [TestCase("1575.42,1227.6", 1575420000, 1227600000, false)]
    [TestCase("1573.42001,1225.6", 1573420005.7983, 1225599998.4741, false)]
    [TestCase("1573.42,1225.6", 1573420005.7983, 1225599998.4741, false)]
    [TestCase("1567.99999,1227.6", 1567999992.3706, 1227600000, false)]
    [TestCase("1568,1227.6", 1567999992.3706, 1227600000, true)]
    [TestCase("1568,1227.6,1,1,1,1,1,1", 1568000000, 1227600000, false)]
    [TestCase("1588.00001,1237.00001", 1588000007.6294, 1237000007.6294, false)]
    [TestCase("1574,1227.6", 1574000000, 1227600000, true)]
    public void A_tag_gives_the_exact_LO_or_a_warning(string los, double l1Hz, double l2Hz, bool warned)
    {
        using var scratch = new Scratch();
        var channels = FormatDetector.Read([new Repack(scratch, [], []).Tagged("a", new byte[4], "RAW32", los)], new RecordingOptions());
        Assert.That(channels.Take(2).Select(channel => channel.Tuning!.LoHz), Is.EqualTo(new[] { l1Hz, l2Hz }).Within(1e-4));
        Assert.That(channels[0].TuningWarning is not null, Is.EqualTo(warned));
    }

    [TestCase("RAW8", "IQ = 1,1", "1B E4", 0, -3, 1)]
    [TestCase("RAW8", "IQ = 1,1", "1B E4", 1, 3, -1)]
    [TestCase("RAW8", "IQ = 1,1\nBITS = 3,3", "1B E8", 0, -7, 3)]
    [TestCase("RAW8", "IQ = 1,1\nBITS = 3,3", "1B E8", 1, 5, -3)]
    [TestCase("RAW16I", "", "0C 00 04 00", 1, -3, 3)]
    [TestCase("INT8", "IQ = 1", "FD 01", 0, -3, 1)]
    public void Real_Pocket_SDR_codes_have_their_levels(string format, string more, string hex, int channel, int first, int second)
    {
        using var scratch = new Scratch();
        string path = new Repack(scratch, [], []).Tagged("a", Bytes(hex), format, format == "INT8" ? "1573.42" : "1573.42,1225.6", more);
        Assert.That(Replay.Stored(FormatDetector.Read([path], new RecordingOptions())[channel], 9), Is.EqualTo(new[] { first, second }));
    }

    [Test]
    public void LabSat_words_hold_their_instants_below_the_spare_bits(
        [Values(1, 2, 3)] int bits, [Values(2, 3)] int channels, [Values] bool digital)
    {
        using var scratch = new Scratch();
        int instants = digital && channels == 2 && bits < 3 ? (bits == 1 ? 15 : 7) : 64 / (2 * bits * channels);
        var random = new Random(1);
        int[] codes = [.. Enumerable.Range(0, 100 * instants * channels * 2).Select(_ => random.Next(-(1 << (bits - 1)), 1 << (bits - 1)))];
        var files = new Repack(scratch, [], []);
        files.Save("File_001.ini", $"""
            [config]
            OSC=TCXO
            SMP=58000000
            QUA={bits}
            CHN={channels}
            SFT={2 * bits * channels}
            [channel A]
            CFA=1227600000
            [channel B]
            CFB=1580000000
            [channel C]
            CFC=1176450000
            [notes]
            a line with no sign in it
            """);
        string path = files.Save("FILE_001.ls3w", [.. codes.Chunk(instants * channels * 2)
            .SelectMany(
                word => BitConverter.GetBytes(word.Aggregate(-1L, (sum, code) => (sum << bits) | (uint)(code & ((1 << bits) - 1)))))]);
        Replay replay = Replay.Of(new RecordingOptions { Format = digital ? "labsat-dio" : null }, 77, path);
        int[][] levels = [.. codes.Select(code => code >= 0 ? code + 1 : code).Chunk(2 * channels)];
        Assert.That(replay.L2, Is.EqualTo(levels.Select(instant => new Complex(instant[0], instant[1]))));
        Assert.That(replay.L1, Is.EqualTo(levels.Select(instant => new Complex(instant[2], instant[3]))));
        Assert.That(replay.Info.L1OffsetHz, Is.EqualTo(-4.58e6));
        Assert.That(replay.Warnings.Single(), Does.Contain("only nominal").And.Contain("Phase TEC may drift"));
    }

    [TestCase("sky 1575.420MHz.wav", true)]
    [TestCase("sky_1575420kHz.wav", true)]
    [TestCase("sky_1575.420000MHz.wav", false)]
    public void An_LO_that_a_name_rounds_is_only_nominal(string name, bool warned)
    {
        using var scratch = new Scratch();
        string[] paths = Repack.Noise(scratch, 100).As("rf64");
        File.Move(paths[1], scratch[name]);
        Assert.That(Replay.Of(paths[0], scratch[name]).Warnings, Has.Count.EqualTo(warned ? 1 : 0).And.All.Contains("only nominal"));
    }

    [TestCase(0u)]
    [TestCase(400u)]
    [TestCase(uint.MaxValue)]
    public void A_WAV_file_with_a_wrong_data_size_is_read_to_its_end(uint size)
    {
        using var scratch = new Scratch();
        string[] paths = Repack.Noise(scratch, 1000).As("wav");
        foreach (string path in paths)
        {
            byte[] bytes = File.ReadAllBytes(path)[..^18];
            BitConverter.GetBytes(size).CopyTo(bytes, bytes.AsSpan().IndexOf("data"u8) + 4);
            File.WriteAllBytes(path, bytes);
        }

        Assert.That(Replay.Of(paths).HasSamplesOf(RawStart(1000)), Is.True);
    }

    /// <summary>The writer opens L2 first and writes all of it before L1, which blocks a reader that takes them in turn.</summary>
    [Test]
    [Platform(Exclude = "Win")]
    public void Named_pipes_work_in_any_order([Values("int8x2", "wav", "raw8")] string form)
    {
        using var scratch = new Scratch();
        string[] paths = Repack.Noise(scratch, 100_000).As(form);
        (string Path, byte[] Bytes)[] pipes =
            [.. paths.Select(path => path.Replace(".tag", "")).Select(path => (path, File.ReadAllBytes(path)))];
        foreach ((string path, _) in pipes)
        {
            File.Delete(path);
            Command.Run("mkfifo", path);
        }

        var writer = Task.Run(() =>
        {
            foreach ((string path, byte[] bytes) in pipes.Reverse())
            {
                using var pipe = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                pipe.Write(bytes);
            }
        });
        Task<Replay> reader = Task.Run(() => Replay.Of(paths));
        Assert.That(Task.WaitAll([reader, writer], TimeSpan.FromMinutes(1)), Is.True);
        Assert.That((reader.Result.HasSamplesOf(RawStart(100_000)), reader.Result.Info.Length), Is.EqualTo((true, (long?)null)));
    }

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    private static Replay RawStart(int samples)
    {
        using var scratch = new Scratch();
        Repack pair = Repack.Noise(scratch, samples);
        return Headerless([pair.Mirrored(0), pair.Mirrored(1)]);
    }

    private static Replay Headerless(byte[][] bands)
    {
        using var scratch = new Scratch();
        return Replay.Of(Raw, [.. bands.Select((band, n) => new Repack(scratch, [], []).Save($"{n}", band))]);
    }
}
