using CodelessSdr.Samples;
using CodelessSdr.Tests.Simulation;

namespace CodelessSdr.Tests.Samples.Formats;

/// <summary>Each band is a ramp, so that a sample's value says where it belongs.</summary>
[Parallelizable(ParallelScope.Children)]
public class RecordingPartsTests
{
    private const int PartSamples = 1000;

    [TestCase("IQ_20211202_084700Z_{0}Hz_{1:000}.wav")]
    [TestCase("IQ_{0}Hz ({1}).wav")]
    [TestCase("IQ_20211202_0847{1:00}Z_{0}Hz.wav")]
    public void Parts_are_joined_in_whatever_order_they_are_given(string layout)
    {
        using var scratch = new Scratch();
        (double[] l1, double[] l2, List<string> warnings) = Read(Waves(scratch, layout, 10, 8, 9), new RecordingOptions());
        Assert.That(l1, Is.EqualTo(Enumerable.Range(8 * PartSamples, 3 * PartSamples)));
        Assert.That(l2, Is.EqualTo(l1.Select(value => -value)));
        Assert.That(warnings, Has.Exactly(2).Items.And.All.Contains("3 parts"));
    }

    [TestCase("IQ_{0}Hz_{1:000}.wav", 3)]
    [TestCase("IQ_20211202_0847{1:00}Z_{0}Hz.wav", 30)]
    public void What_comes_after_a_missing_part_is_named_and_not_joined(string layout, int last)
    {
        using var scratch = new Scratch();
        string[] paths = Waves(scratch, layout, 0, 1, last);
        (double[] l1, _, List<string> warnings) = Read(paths, new RecordingOptions());
        Assert.That(l1, Is.EqualTo(Enumerable.Range(0, 2 * PartSamples)));
        Assert.That(warnings, Has.One.Contains($"{paths[2]}, {paths[5]} are not used"));
    }

    [Test]
    public void Two_antennas_are_no_parts()
    {
        using var scratch = new Scratch();
        (double[] l1, _, List<string> warnings) = Read(Waves(scratch, "{0}Hz_ant{1}.wav", 0, 1), new RecordingOptions());
        Assert.That(l1, Has.Length.EqualTo(PartSamples));
        Assert.That(warnings, Has.One.Contains("ant1.wav are not used"));
    }

    [Test]
    public void Bare_samples_may_be_split_within_a_sample()
    {
        using var scratch = new Scratch();
        List<string> paths = [];
        foreach (int band in new[] { 1, 2 })
        {
            foreach ((int part, byte[] bytes) in Ramp(0, band == 1 ? 1 : -1).Chunk(1501).Index())
            {
                paths.Add(scratch[$"l{band}.bin.{part}"]);
                File.WriteAllBytes(paths[^1], bytes);
            }
        }

        (double[] l1, double[] l2, _) = Read([.. paths], new RecordingOptions { Format = "ci16_le", RateHz = 4e6 });
        Assert.That(l1, Is.EqualTo(Enumerable.Range(0, PartSamples)));
        Assert.That(l2, Is.EqualTo(l1.Select(value => -value)));
    }

    private static IEnumerable<byte> Ramp(int part, int sign) =>
        Enumerable.Range(part * PartSamples, PartSamples).SelectMany(n => BitConverter.GetBytes((int)(ushort)(sign * n)));

    private static string[] Waves(Scratch scratch, string layout, params int[] parts)
    {
        List<string> paths = [];
        foreach ((long hz, int sign) in new[] { (1575420000L, 1), (1227600000L, -1) })
        {
            foreach (int part in parts)
            {
                paths.Add(scratch[string.Format(System.Globalization.CultureInfo.InvariantCulture, layout, hz, part)]);

                // Two channels of 16-bit PCM at 4 MS/s.
                int[] format = [16, 0x2_0001, 4_000_000, 16_000_000, 0x10_0004];
                File.WriteAllBytes(paths[^1], [
                    .. "RIFF\0\0\0\0WAVEfmt "u8, .. format.SelectMany(BitConverter.GetBytes),
                    .. "data"u8, .. BitConverter.GetBytes(4 * PartSamples), .. Ramp(part, sign)]);
            }
        }

        return [.. paths];
    }

    private static (double[] L1, double[] L2, List<string> Warnings) Read(string[] paths, RecordingOptions options)
    {
        List<string> warnings = [];
        using ISampleSource source = Recording.Open(paths, options with { Warn = warnings.Add });
        var (l1, l2) = Simulated.Read(source, readSize: 768);
        return ([.. l1.Select(sample => sample.Real)], [.. l2.Select(sample => sample.Real)], warnings);
    }
}
