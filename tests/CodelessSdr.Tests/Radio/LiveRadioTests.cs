using CodelessSdr.Exchange;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;

namespace CodelessSdr.Tests.Radio;

/// <summary>The public way to open a radio, as docs/library.md shows it.</summary>
public class LiveRadioTests
{
    [Test]
    public void The_example_in_the_manual_is_the_code_below()
    {
        static IEnumerable<string> Lines(string text) =>
            text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        string example = File.ReadAllText(Path.Combine(Needs.Repository, "docs", "library.md")).Split("```")
            .Single(block => block.StartsWith("csharp", StringComparison.Ordinal)
                && block.Contains("LiveRadio.Open", StringComparison.Ordinal));
        string source = File.ReadAllText(Path.Combine(Needs.Repository, "tests", "CodelessSdr.Tests", "Radio", "LiveRadioTests.cs"));
        string body = string.Join('\n', Lines(example).SkipWhile(line => !line.StartsWith("var ", StringComparison.Ordinal)));
        Assert.That(string.Join('\n', Lines(source)), Does.Contain($"{{\n{body}\n}}"));
    }

    [Test]
    public void The_example_measures_two_radios_that_start_apart()
    {
        using Tape tape = Tape.Bench(4);
        using var output = new StringWriter();
        Example(
            Playback.Device($"like=rtlsdr,paced=1,fifo=600,files={tape.L1}"),
            Playback.Device($"like=rtlsdr,paced=1,fifo=600,skew=-999,files={tape.L2}"),
            output);
        Assert.That(output.ToString(), Does.Contain("L2 lies 999 samples").And.Match(@"track 1: (3[5-9]|4[0-4])[.,]\d TECU"));
    }

    [Test]
    public void A_setting_out_of_range_is_refused_before_the_radio_is_opened()
    {
        var band = new BandSettings("driver=absent", 0, 1575.42e6);
        Assert.That(
            () => LiveRadio.Open(new RadioSettings(4e6, band, band with { Channel = -1 })),
            Throws.TypeOf<InputException>().With.Message.Contains("out of range"));
    }

    private static void Example(string l1Device, string l2Device, TextWriter output)
    {
        var settings = new RadioSettings(
            RateHz: 4e6,
            L1: new BandSettings(l1Device, Channel: 0, LoHz: 1575.42e6) { GainDb = 40 },
            L2: new BandSettings(l2Device, Channel: 0, LoHz: 1227.60e6) { GainDb = 40 });
        var options = new ReceiverOptions { Warn = output.WriteLine };
        using ISampleSource radios = LiveRadio.Open(settings, options);
        TecRow first = new CodelessReceiver(radios, options).Run().SelectMany(epoch => epoch.Rows).First();
        output.WriteLine($"track {first.Track}: {first.Tec:F1} TECU");
    }
}
