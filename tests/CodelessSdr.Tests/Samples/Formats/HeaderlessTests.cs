using System.Numerics;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Formats;

namespace CodelessSdr.Tests.Samples.Formats;

public class HeaderlessTests
{
    /// <summary>Byte n of the file has the value n.</summary>
    [TestCase("ci8", 1, 2, 2, false)]
    [TestCase("ci8", 2, 1, 2, false)]
    [TestCase("ci8", 1, 3, 3, true)]
    [TestCase("CI8:4", 1, 2, 4, false)]
    [TestCase("ci8:4", 4, 2, 4, false)]
    public void Interleaved_channels_are_counted_from_the_format_or_the_highest_number(
        string format, int l1, int l2, int count, bool warned)
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a"], [.. Enumerable.Range(0, 120).Select(n => (byte)n)]);
        Replay replay = Replay.Of(new RecordingOptions { Format = format, RateHz = 4e6, Channels = (l1, l2) }, scratch["a"]);
        IEnumerable<Complex> Channel(int number) =>
            Enumerable.Range(0, 60 / count).Select(n => 2 * (n * count + number - 1)).Select(at => new Complex(at, at + 1));
        Assert.That(new[] { replay.L1, replay.L2 }, Is.EqualTo(new[] { Channel(l1), Channel(l2) }));
        Assert.That(replay.Warnings, Has.Count.EqualTo(warned ? 1 : 0));
    }

    [TestCase("ci8", "Channels 1,2")]
    [TestCase("ci8:0", "no count of channels")]
    [TestCase("ci8:many", "no count of channels")]
    [TestCase("ci5", "no format")]
    public void One_file_that_cannot_give_two_bands_is_refused_by_its_cause(string format, string cause)
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a"], new byte[120]);
        Assert.That(
            () => Recording.Open([scratch["a"]], new RecordingOptions { Format = format, RateHz = 4e6 }),
            Throws.TypeOf<InputException>().With.Message.Contains(cause));
    }

    [Test]
    public void Four_bit_samples_have_I_in_the_low_half_and_odd_levels()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a"], [.. Enumerable.Repeat<byte[]>([0x87, 0x0F], 100).SelectMany(pair => pair)]);
        Replay replay = Replay.Of(new RecordingOptions { Format = "ci4:2", RateHz = 4e6 }, scratch["a"]);
        Assert.That(replay.L1, Has.Length.EqualTo(100).And.All.EqualTo(new Complex(15, -15)));
        Assert.That(replay.L2, Is.All.EqualTo(new Complex(-1, 1)));
    }

    [TestCase("NT1065", -1, 1, -3, 3)]
    [TestCase("nt1065-amungo", -3, -1, 3, 1)]
    public void NT1065_bytes_hold_four_channels_and_the_user_says_which(string format, params int[] levels)
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a"], [0b00_01_10_11]);
        var options = new RecordingOptions { Format = format, RateHz = 53e6, If1Hz = -14.58e6, If2Hz = -7.4e6 };
        Assert.That(FormatDetector.Read([scratch["a"]], options).Select(channel => Replay.Stored(channel, 1)[0]), Is.EqualTo(levels));
        Assert.That(() => Recording.Open([scratch["a"]], options), Throws.TypeOf<InputException>().With.Message.Contains("Channels 1,3"));
    }

    [Test]
    public void Digital_RF_is_named_with_the_way_to_export_it(
        [Values("", "ch0", "ch0/2021-12-02T08-00-00", "ch0/2021-12-02T08-00-00/rf@1638434820.000.h5")] string given)
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["ch0/2021-12-02T08-00-00"]);
        foreach (string name in new[] { "ch0/drf_properties.h5", "ch0/2021-12-02T08-00-00/rf@1638434820.000.h5" })
        {
            File.WriteAllBytes(scratch[name], [0x89, .. "HDF\r\n\x1A\n"u8, .. new byte[100]]);
        }

        Assert.That(
            () => Recording.Open([scratch[given]], new RecordingOptions { Format = "ci16_le", RateHz = 4e6 }),
            Throws.TypeOf<InputException>().With.Message.Contains("Digital RF").And.Message.Contains("read_vector"));
    }
}
