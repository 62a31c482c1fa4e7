using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Signals;
using CsCheck;

namespace CodelessSdr.Tests.Radio;

[Parallelizable(ParallelScope.All)]
public class RadioSetupTests
{
    [Test]
    public void Every_setting_reaches_the_driver()
    {
        using var scratch = new Scratch();
        RadioSettings plain = Playback.OneRadio($"log={scratch["log"]}");
        RadioSettings settings = plain with
        {
            ClockSource = "External",
            TimeSource = "external",
            Settings = new Dictionary<string, string> { ["biastee"] = "true" },
            StreamOptions = new Dictionary<string, string> { ["WIRE"] = "sc8" },
            L1 = plain.L1 with
            {
                Antenna = "rx2",
                GainDb = 70,
                BandwidthHz = 1500,
                TuneOptions = new Dictionary<string, string> { ["mode_n"] = "integer" },
            },
            L2 = plain.L2 with
            {
                StageGainsDb = new Dictionary<string, double> { ["lna"] = 24 },
                Settings = new Dictionary<string, string> { ["bias_rx"] = "on" },
            },
        };
        var warnings = new List<ReceiverEvent>();
        new RadioSource(settings, null, warnings.Add).Dispose();

        string[] expected =
        [
            "biastee=true", "clock=external", "time=external", "0:antenna=RX2", "0:bandwidth=1500", "0:mode_n=integer", "0:agc=0",
            "0:gain=60", "1:agc=0", "1:LNA=24", "1:bias_rx=on", "WIRE=sc8", "start=timed", "stream=closed",
        ];
        Assert.That(File.ReadAllLines(scratch["log"]), Is.EqualTo(expected));
        Assert.That(warnings.OfType<SettingAdjusted>().Select(one => $"{one}"), Has.One.Contains("to 60 dB, not 70 dB"));
    }

    [Test]
    public void The_offsets_come_from_the_LOs_as_read_back_unless_overridden()
    {
        // A MAX2771 on 24 MHz with a 20-bit fraction falls 1.83 Hz short of L1.
        RadioSettings settings = Playback.OneRadio("lo_step=22.88818359375");
        using var source = new RadioSource(settings with { L2 = settings.L2 with { ActualLoHz = Signal.L2Hz + 5 } }, null, _ => { });
        Assert.That(source.Info.L1OffsetHz, Is.EqualTo(1.83).Within(0.005));
        Assert.That(source.Info.L2OffsetHz, Is.EqualTo(-5));
        Assert.That(GpsTime.FromUtc(DateTime.UtcNow) - source.Info.Start!.Value, Is.InRange(0, 10));
    }

    [TestCase("quirk=shared_lo", "share one LO", false)]
    [TestCase("quirk=shared_synthesizer", "share one LO", false)]
    [TestCase("quirk=cached_synthesizer",
        "share one LO: tuned to L1 and L2, which are 347.82 MHz apart, they read back 1227.60 and 1227.60", false)]
    [TestCase("quirk=shared_lo,hardware=RSPduo", "has two tuners, but its driver does not tune them separately", false)]
    [TestCase("channels=1", "there is no channel 1", false)]
    [TestCase("lo_step=1e8", "went to 1600000000 Hz", false)]
    [TestCase("quirk=deaf", "the antenna stayed \"RX1\"", false)]
    [TestCase("quirk=no_lock", "not locked to its frequency reference", true)]
    [TestCase("needs=/nonexistent", "could not be opened (the radio is unplugged)", true)]
    public void A_radio_that_cannot_do_the_job_is_refused_with_the_reason(string arguments, string reason, bool mayPass)
    {
        RadioSettings settings = Playback.OneRadio(arguments);
        InputException error =
            Refusal(settings with { ClockSource = "external", TimeoutSeconds = 0.1, L1 = settings.L1 with { Antenna = "RX2" } });
        Assert.That(error.Message, Does.Contain(reason));
        Assert.That(SoapyDevice.MayPass(error), Is.EqualTo(mayPass));
    }

    [TestCase("quirk=no_pps", "no PPS arrives")]
    [TestCase("quirk=own_pps", "its clock differs from the other radio's")]
    public void Two_radios_must_see_one_PPS(string second, string reason) =>
        Assert.That(Refusal(Playback.TwoRadios(l2: second)).Message, Does.Contain(reason));

    [Test]
    public void A_name_that_the_radio_lacks_is_refused_with_those_it_has() => Assert.That(
        Refusal(Playback.OneRadio() with { ClockSource = "gpsdo" }).Message, Does.EndWith("Choose from internal, external."));

    [Test]
    public void A_bias_tee_goes_to_the_radio_of_its_band_alone([Values("", "quirk=unlisted")] string quirk)
    {
        using var scratch = new Scratch();
        RadioSettings settings = Playback.TwoRadios($"log={scratch["l1"]},{quirk}", $"log={scratch["l2"]}") with { TimeSource = null };
        var events = new List<ReceiverEvent>();
        BandSettings l1 = settings.L1 with { Settings = new Dictionary<string, string> { ["biastee"] = "true" } };
        new RadioSource(settings with { L1 = l1 }, null, events.Add).Dispose();
        Assert.That(File.ReadAllLines(scratch["l1"]), Does.Contain("biastee=true"));
        Assert.That(File.ReadAllText(scratch["l2"]), Does.Not.Contain("biastee"));
        Assert.That(events.OfType<SettingUnchecked>().Any(), Is.EqualTo(quirk != ""));
    }

    [Test]
    public void A_setting_that_the_driver_does_not_list_is_refused_with_those_it_does() => Assert.That(
        Refusal(Playback.OneRadio() with { Settings = new Dictionary<string, string> { ["bias_tx"] = "true" } }).Message,
        Does.EndWith("no setting \"bias_tx\". Choose from biastee, iq_swap."));

    [Test]
    public void A_driver_that_is_not_installed_is_not_waited_for_and_the_library_is_named()
    {
        RadioSettings settings = Playback.OneRadio();
        InputException error = Refusal(settings with { L1 = settings.L1 with { Device = "driver=absent" } });
        Assert.That(error.Message, Does.Contain("libSoapySDR.so.0.8").And.Contain("no module"));
        Assert.That(SoapyDevice.MayPass(error), Is.False);
    }

    [Test]
    public void No_lock_check_is_claimed_without_a_sensor([Values("", "quirk=no_sensor")] string quirk)
    {
        var events = new List<ReceiverEvent>();
        new RadioSource(Playback.OneRadio(quirk) with { ClockSource = "external" }, null, events.Add).Dispose();
        Assert.That(events.OfType<ReferenceUnchecked>().Any(), Is.EqualTo(quirk != ""));
    }

    [Test]
    public void One_radio_under_two_spellings_is_not_taken_for_two()
    {
        RadioSettings settings = Playback.OneRadio();
        settings = settings with { L2 = settings.L2 with { Device = settings.L2.Device.Replace(",", ", ", StringComparison.Ordinal) } };
        Assert.That(Refusal(settings).Message, Does.Contain("the same radio"));
    }

    [TestCase("driver=uhd, type=x300", true)]
    [TestCase("serial=1, driver = hackrf", true)]
    [TestCase("type=x300", false)]
    [TestCase("driver=", false)]
    [TestCase("remote:driver=uhd", false)]
    public void A_device_must_name_its_driver(string arguments, bool names) =>
        Assert.That(SoapyDevice.NamesDriver(arguments), Is.EqualTo(names));

    [TestCase("0.8", true)]
    [TestCase("0.8-3", true)]
    [TestCase("0.7", false)]
    [TestCase("0.80", false)]
    public void Only_the_0_8_interface_is_accepted(string abi, bool accepted) => Assert.That(Soapy.IsSupported(abi), Is.EqualTo(accepted));

    [Test]
    public void Timestamps_give_exact_losses_after_a_year_at_any_rate() =>
        Gen.Select(Gen.Int[4, 50], Gen.Long[0, 365 * 86_400L], Gen.Int[0, 3]).Check((divider, seconds, lost) =>
        {
            // A 200 MHz clock divided down, as on an X310: each sample lasts exactly 5 ns × the divider.
            const long OriginNs = 1_700_000_000_123_456_789;
            long index = seconds * 200_000_000 / divider;
            var timeline = new StreamTimeline(200e6 / divider, OriginNs);
            StreamPlace first = timeline.Place(new StreamRead(1000, OriginNs + index * 5 * divider), 0);
            StreamPlace second = timeline.Place(new StreamRead(1000, OriginNs + (index + 1000 + lost) * 5 * divider), 0);
            return (first.Index, second.Index, second.Breaks, second.Estimates) == (index, index + 1000 + lost, Math.Sign(lost), 0);
        }, count: 2000);

    private static InputException Refusal(RadioSettings settings) =>
        Assert.Throws<InputException>(() => new RadioSource(settings, null, _ => { }).Dispose())!;
}
