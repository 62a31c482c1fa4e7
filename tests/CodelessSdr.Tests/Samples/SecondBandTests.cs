using System.Numerics;
using System.Runtime.InteropServices;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Formats;
using CodelessSdr.Samples.Unpacking;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Samples;

/// <summary>Which band goes with L1, and how bands of unequal rates are brought together.</summary>
public class SecondBandTests
{
    private const double L2Hz = 1227.6e6;
    private const double L5Hz = 1176.45e6;

    /// <summary>Both bands hold a tone this far from their LO, so any delay between them shows as a phase.</summary>
    private const double ToneHz = 1.3e6;

    private static readonly RecordingOptions OnL5 = new() { SecondCarrierHz = L5Hz };

    [Test]
    public void A_recording_of_three_bands_gives_L2_unless_L5_is_asked_for()
    {
        string[] path = [Needs.Shared("data/iq/ion/FHG/L125_III1b_15s.usbx")];
        using ISampleSource usual = Recording.Open(path);
        using ISampleSource asked = Recording.Open(path, OnL5);
        Assert.That((usual.Info.SecondCarrierHz, asked.Info.SecondCarrierHz), Is.EqualTo((L2Hz, L5Hz)));
        Assert.That(asked.Info.Name, Does.EndWith("L5E5a"));
    }

    [Test]
    public void E5a_is_found_under_the_centre_of_a_real_E5_band_which_keeps_its_width()
    {
        using ISampleSource source = Recording.Open([Needs.Shared("data/iq/ion/IFEN/SX3_AltBOC_DualRF.smfx")]);
        Assert.That((source.Info.SecondCarrierHz, source.Info.RateHz), Is.EqualTo((L5Hz, 50e6)));
        Assert.That(source.Info.L2OffsetHz, Is.EqualTo(-15.345e6).Within(1e3));
    }

    [Test]
    public void A_Pocket_SDR_tag_of_the_stock_L1_and_L5_configuration_gives_exact_LOs()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a.bin"], new byte[4096]);
        File.WriteAllText(scratch["a.bin.tag"], "FMT = RAW8\nF_S = 24\nF_LO = 1569.42,1176.45\nIQ = 1,2\nBITS = 2,2\n");
        Replay replay = Replay.Of(scratch["a.bin"]);
        Assert.That(replay.Info, Has.Property("RateHz").EqualTo(24e6).And.Property("SecondCarrierHz").EqualTo(L5Hz));
        Assert.That((replay.Info.L1OffsetHz, replay.Info.L2OffsetHz), Is.EqualTo((0.0, 0.0)));
        Assert.That((replay.L1.Length, replay.Warnings.Count), Is.EqualTo((4096, 1)), string.Join('\n', replay.Warnings));
    }

    [Test]
    public void A_LabSat_channel_between_the_two_bands_gives_either()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a.LS3W"], new byte[4096]);
        File.WriteAllText(scratch["a.ini"], "[config]\nSMP=58000000\nQUA=1\nCHN=2\nCFA=1580000000\nCFB=1202000000\n");
        Assert.That(Replay.Of(scratch["a.ini"]).Info.L2OffsetHz, Is.EqualTo(25.6e6));
        Assert.That(Replay.Of(OnL5, scratch["a.ini"]).Info.L2OffsetHz, Is.EqualTo(-25.55e6));
    }

    [TestCase(12e6, 24e6, 24e6)]
    [TestCase(4e6, 20e6, 20e6)]
    [TestCase(8e6, 48e6, 24e6)]
    [TestCase(20e6, 50e6, 50e6)]
    [TestCase(25e6, 20e6, 25e6)]
    [TestCase(33.25e6, 66.5e6, 33.25e6)]
    [TestCase(40e6, 20e6, 20e6)]
    public void L5_keeps_its_main_lobe_and_neither_band_is_delayed(double l1RateHz, double l5RateHz, double commonHz)
    {
        using var scratch = new Scratch();
        string[] paths = [Tone(scratch, "l1", Signal.L1Hz, l1RateHz), Tone(scratch, "l5", L5Hz, l5RateHz)];
        Replay replay = Replay.Of(paths);
        Assert.That((replay.Info.RateHz, replay.L1.Length), Is.EqualTo((commonHz, (int)(commonHz / 1000))));

        // The filters' ripple is 0.15%, and a delay of 0.25 ns would be 0.2%. They take some samples to fill.
        double Miss(Complex[] band) =>
            band.Select((value, n) => (value - ToneAt(n / commonHz)).Magnitude).Take(200..^200).Max();
        Assert.That(new[] { Miss(replay.L1), Miss(replay.L2) }, Is.All.LessThan(0.002));
        Assert.That(Replay.Of(new RecordingOptions(), 997, paths).HasSamplesOf(replay));
    }

    [Test]
    public void A_band_that_is_not_there_is_named_with_the_one_that_is()
    {
        using var scratch = new Scratch();
        string[] paths = [Tone(scratch, "l1", Signal.L1Hz, 4e6), Tone(scratch, "l2", L2Hz, 4e6)];
        Assert.That(() => Recording.Open(paths, OnL5),
            Throws.TypeOf<InputException>().With.Message.Contains("no band holds L5").And.Message.Contains("To use L2"));
        Assert.That(() => Recording.Open(paths, new RecordingOptions { SecondCarrierHz = 1207.14e6 }),
            Throws.TypeOf<InputException>().With.Message.Contains("1207.14 MHz"));
    }

    [Test]
    public void A_lone_L5_recording_is_not_written_over_or_beside()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["l5.sigmf-data"], "");
        var header = new SigMfHeader(SampleFormat.Parse("ci8"), 4e6, Signal.L1Hz, L2Hz, null);
        Assert.That(() => new SigMfWriter(scratch.Folder, header), Throws.TypeOf<InputException>().With.Message.Contains("l5.sigmf-data"));
    }

    private static Complex ToneAt(double seconds) => Complex.FromPolarCoordinates(1, 2 * Math.PI * ToneHz * seconds);

    /// <summary>A millisecond of the tone, as SigMF.</summary>
    private static string Tone(Scratch scratch, string name, double loHz, double rateHz)
    {
        float[] values = [.. Enumerable.Range(0, (int)(rateHz / 1000)).Select(n => ToneAt(n / rateHz))
            .SelectMany(value => new[] { (float)value.Real, (float)value.Imaginary })];
        File.WriteAllBytes(scratch[$"{name}.sigmf-data"], MemoryMarshal.AsBytes(values.AsSpan()));
        File.WriteAllText(scratch[$"{name}.sigmf-meta"], FormattableString.Invariant($$"""
            {"global": {"core:datatype": "cf32_le", "core:sample_rate": {{rateHz}} },
             "captures": [{"core:sample_start": 0, "core:frequency": {{loHz}} }]}
            """));
        return scratch[$"{name}.sigmf-meta"];
    }
}
