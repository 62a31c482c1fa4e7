using CodelessSdr.Exchange;
using CodelessSdr.Input;
using CodelessSdr.Radio;

namespace CodelessSdr.Tests.Radio;

/// <summary>The public way to open a radio, as docs/library.md shows it.</summary>
public class LiveRadioTests
{
    [Test]
    public void The_example_measures_two_radios_that_start_apart()
    {
        using Tape tape = Tape.Bench(4);
        using var scratch = new Scratch();
        Outcome outcome = DocExample.Run("Opening a radio", scratch.Folder,
        [
            .. Playback.Variables,
            ("L1_RADIO", Playback.Device($"like=rtlsdr,paced=1,fifo=600,files={tape.L1}")),
            ("L2_RADIO", Playback.Device($"like=rtlsdr,paced=1,fifo=600,skew=-999,files={tape.L2}")),
        ]);
        Assert.That(outcome.Errors, Does.Contain("L2 lies 999 samples"));
        Assert.That(outcome.Output, Does.Match(@"track 1: (3[5-9]|4[0-4])[.,]\d TECU"));
    }

    [Test]
    public void A_setting_out_of_range_is_refused_before_the_radio_is_opened()
    {
        var band = new BandSettings("driver=absent", 0, 1575.42e6);
        Assert.That(
            () => LiveRadio.Open(new RadioSettings(4e6, band, band with { Channel = -1 })),
            Throws.TypeOf<InputException>().With.Message.Contains("out of range"));
    }
}
