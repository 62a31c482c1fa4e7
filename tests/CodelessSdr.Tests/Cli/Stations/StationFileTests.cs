using System.Net;
using System.Text.RegularExpressions;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Simulation;
using CodelessSdr.Tests.Radio;

namespace CodelessSdr.Tests.Cli.Stations;

public class StationFileTests
{
    private const string Radio = "[radio]\ndevice = \"driver=playback\"\nrate_hz = 20e6\n";

    [Test]
    public void The_X310_example_is_one_radio_with_two_channels_on_the_carriers()
    {
        StationSettings station = StationFile.Read(Example("x310.toml"));
        RadioSettings radio = station.NeedRadio();
        Assert.That((radio.IsTwoRadios, radio.RateHz, radio.L1.Channel, radio.L2.Channel), Is.EqualTo((false, 25e6, 0, 1)));
        Assert.That((radio.L1.LoHz, radio.L2.LoHz), Is.EqualTo((1575.42e6, 1227.6e6)));
        Assert.That((station.Name, station.Log.BudgetBytes), Is.EqualTo(("ROOF00XXX", (long?)null)));
    }

    [Test]
    public void The_L5_examples_name_that_band_before_their_source_is_opened()
    {
        StationSettings x310 = StationFile.Read(Example("x310-l5.toml"));
        Assert.That(x310.NeedRadio().L2.LoHz, Is.EqualTo(1176.45e6));
        Assert.That(x310.LoadOptions(_ => { }).Plan.Second.Hz, Is.EqualTo(1176.45e6));
        Assert.That(StationFile.Read(Example("pocket-sdr-l5.toml")).LoadOptions(_ => { }).Plan.Second.Hz, Is.EqualTo(1176.45e6));
    }

    [Test]
    public void The_two_radio_example_uses_the_first_channel_of_each()
    {
        RadioSettings radio = StationFile.Read(Example("two-radios.toml")).NeedRadio();
        Assert.That((radio.IsTwoRadios, radio.L1.Channel, radio.L2.Channel, radio.StreamOptions["WIRE"]), Is.EqualTo((true, 0, 0, "sc8")));
    }

    [Test]
    public void Every_example_with_a_radio_starts_on_a_driver_like_its_own(
        [Values("x310.toml", "x310-l5.toml", "two-radios.toml", "rtl-sdr.toml")] string name)
    {
        string text = Regex.Replace(
            File.ReadAllText(Example(name)), @"(?m)^device = ""driver=(\w+).*?""",
            match => $"device = \"{Playback.Device($"like={match.Groups[1]},samples=100000")}\"");
        using var radio = new RadioSource(StationFile.Parse(text, name).NeedRadio(), null, _ => { });
        Assert.That(radio.ReadBytes(1000, out _, out _).Count, Is.EqualTo(1000));
        Assert.That(radio.Info.SkewUnknown, Is.EqualTo(name == "rtl-sdr.toml"));
    }

    /// <summary>
    /// A MAX2771 on 24 MHz makes its LOs in steps of 24 MHz / 2²⁰, and the stock configuration asks for 2 MHz below each carrier.
    /// </summary>
    [Test]
    public void The_Pocket_SDR_example_has_the_IFs_that_its_synthesizers_make()
    {
        static double If(double carrierHz) => carrierHz - Math.Round((carrierHz - 2e6) / (24e6 / (1 << 20))) * (24e6 / (1 << 20));
        ReplaySettings pipes = StationFile.Read(Example("pocket-sdr.toml")).Replay!;
        Assert.That(new[] { pipes.Options.If1Hz, pipes.Options.If2Hz }, Is.EqualTo(new[] { If(1575.42e6), If(1227.6e6) }).Within(1e-4));
        Assert.That(pipes.Recorder!.Command, Does.EndWith($" {string.Join(' ', pipes.Paths)}"));
    }

    [Test]
    public void The_simulator_example_names_a_sky_without_end() =>
        Assert.That(ScenarioFile.Read(StationFile.Read(Example("simulator.toml")).Simulator!.Scenario).Seconds,
            Is.EqualTo(double.PositiveInfinity));

    [TestCase("x310.toml")]
    [TestCase("x310-l5.toml")]
    [TestCase("pocket-sdr-l5.toml")]
    [TestCase("two-radios.toml")]
    [TestCase("rtl-sdr.toml")]
    [TestCase("pocket-sdr.toml")]
    [TestCase("simulator.toml")]
    public void The_settings_that_an_example_comments_out_are_valid_too(string name)
    {
        string text = File.ReadAllText(Example(name));
        string opened = Regex.Replace(text, @"(?m)^# (\w+ = |\[\w+\]$)", "$1");
        Assert.That(opened, Is.Not.EqualTo(text));
        Assert.That(() => StationFile.Parse(opened, name), Throws.Nothing);
    }

    [Test]
    public void The_status_page_is_on_the_loopback_address_unless_the_file_says_otherwise()
    {
        Assert.That(StationFile.Parse(Radio, "s").Status, Is.EqualTo(IPEndPoint.Parse("127.0.0.1:8750")));
        Assert.That(
            StationFile.Parse(Radio + "[status]\naddress = \"::1\"\nport = 9", "s").Status, Is.EqualTo(IPEndPoint.Parse("[::1]:9")));
        Assert.That(StationFile.Parse(Radio + "[status]\nenabled = false\nport = 9", "s").Status, Is.Null);
    }

    [TestCase(Radio + "[radio.l1]\ngain_bd = 3", "s line 5: gain_bd is not a known key in [radio.l1]. Did you mean gain_db?")]
    [TestCase("\n[raido]\ndevice = \"driver=x\"", "s line 2: raido is not a known key")]
    [TestCase("[radio]\ndevice = \"driver=x\"\nrate_hx = 2e7", "s line 3: rate_hz is missing")]
    [TestCase("[radio]\ndevice = \"type=x300\"\nrate_hz = 2e7", "s line 2: the device names no driver")]
    [TestCase("[radio]\nrate_hz = 2e7\n[radio.l1]\ndevice = \"driver=x\"", "device is missing in [radio.l2]")]
    [TestCase(Radio + "[radio.l2]\nchannel = 0", "s line 5: both bands are on channel 0")]
    [TestCase(Radio + "[radio.l2]\nlo_hz = 1227.6", "s line 5: radio.l2.lo_hz is 1227.6")]
    [TestCase(Radio + "time_source = \"internal\"\n[radio.l2]\ndevice = \"driver=y\"", "s line 4: two radios cannot be aligned")]
    [TestCase(Radio + "[simulator]\nscenario = \"a\"", "s line 4: the station has both [radio] and [simulator]")]
    [TestCase(Radio + "[status]\naddress = \"0\"", "s line 5: \"0\" is not an IP address")]
    [TestCase(Radio + "[status]\naddress = \"127.0.0.1:80\"", "is not an IP address")]
    [TestCase("name = \"../x\"\n" + Radio, "s line 1: name is \"../X\"")]
    [TestCase("version = 2\n" + Radio, "format version 2")]
    [TestCase("[recording]\nl1 = \"a\"", "l2 is missing")]
    [TestCase("[recording]\nl5 = \"a\"", "l1 is missing")]
    [TestCase("[recording]\nl1 = \"a\"\nl2 = \"b\"\nband = \"l5\"", "s line 4: band is l5, but the file is given as l2")]
    [TestCase(Radio + "[radio.l2]\n[radio.l5]", "s line 5: both l2 and l5 are given")]
    [TestCase(Radio + "[radio.l5]\nlo_hz = 1227.6e6", "s line 5: radio.l5.lo_hz is")]
    [TestCase("name = \"ROOF\"", "the station has no source")]
    public void A_mistake_is_named_with_its_line(string text, string message) =>
        Assert.That(() => StationFile.Parse(text, "s"), Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void A_damaged_file_gives_settings_or_a_message()
    {
        string[] originals =
        [
            File.ReadAllText(Example("x310.toml")), File.ReadAllText(Example("two-radios.toml")),
            "[recording]\nl1 = \"a\"\nl2 = \"b\"\nchannels = [1, 2]\ninvert = \"l1\"\nstart = 2024-05-10T12:00:00Z\n",
        ];
        const string Letters = "\"'=[]{}.,-e019#\n \0\\u";
        (var random, int refused) = (new Random(5), 0);
        for (int round = 0; round < 1500; round++)
        {
            char[] text = [.. string.Join('\n', originals[round % 3].Split('\n').Select(line => line.Split('#')[0].TrimEnd()))];
            for (int edits = 1 + random.Next(2); edits > 0; edits--)
            {
                text[random.Next(text.Length)] = Letters[random.Next(Letters.Length)];
            }

            try
            {
                StationFile.Parse(new string(text), "s");
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(500, 1499));
    }

    private static string Example(string name) => Path.Combine(Needs.Repository, "stations", name);
}
