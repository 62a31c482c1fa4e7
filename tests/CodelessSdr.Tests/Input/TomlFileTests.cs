using System.Text;
using CodelessSdr.Input;

namespace CodelessSdr.Tests.Input;

public class TomlFileTests
{
    private const string Clean = """
        version = 1
        name = "Zürich"   # a comment
        start = 2024-05-10T14:00:00+02:00

        [radio]
        rate_hz = 2e7
        channels = [0, 1]
        agc = true
        settings = { biastee = true, "clock ref" = "external" }

        [[spur]]
        band = "L1"

        [[spur]]
        band = "l2"
        """;

    private const string Expected = "1|Zürich|12:00|20000000|0,1|True|[biastee, true],[clock ref, external]|l1,l2";

    [TestCase("utf-8", "\n")]
    [TestCase("utf-16", "\r\n")]
    [TestCase("utf-16BE", "\r")]
    public void A_file_reads_the_same_however_it_was_saved(string encoding, string newline)
    {
        using var scratch = new Scratch();
        string text = Clean.Replace("rate_hz ", "Rate_Hz\u00A0").ReplaceLineEndings(newline);
        File.WriteAllText(scratch["a.toml"], text, Encoding.GetEncoding(encoding));
        Assert.That(TomlFile.Read(scratch["a.toml"], Describe), Is.EqualTo(Expected));
    }

    [TestCase("agc", "acg = 1\nagc", "a.toml line 8: acg is not a known key in [radio]. The keys here are agc, channels")]
    [TestCase("channels", "chanels", "a.toml line 7: chanels is not a known key in [radio]. Did you mean channels?")]
    [TestCase("rate_hz", "rate", "line 6: rate_hz is missing in [radio], which has rate. Did you mean rate_hz?")]
    [TestCase("rate_hz = 2e7", "", "line 5: rate_hz is missing in [radio]. Add a line such as rate_hz = 20e6.")]
    [TestCase("2e7", "20", "line 6: radio.rate_hz is 20. Make it a number from 2000000 to 50000000.")]
    [TestCase("2e7", "nan", "line 6: radio.rate_hz is NaN")]
    [TestCase("2e7", "\"20 MHz\"", "without quotes or a unit")]
    [TestCase("2e7", "20,5", "line 6: this is not valid TOML")]
    [TestCase("[0, 1]", "[0, 1.5]", "line 7: radio.channels is 1.5. Make it a whole number")]
    [TestCase("\"l2\"", "\"l5\"", "line 15: spur.band is \"l5\". Make it one of \"l1\", \"l2\".")]
    [TestCase("agc = true", "agc = true\nAGC = false", "line 9: AGC is already given on line 8")]
    [TestCase("[[spur]]", "[spur]", "line 14: spur is already given on line 11")]
    [TestCase("version = 1", "version = 2", "format version 2")]
    public void A_fault_is_named_with_its_line(string clean, string typed, string message) =>
        Assert.That(() => TomlFile.Parse(Clean.Replace(clean, typed), "a.toml", Describe),
            Throws.TypeOf<InputException>().With.Message.Contains(message));

    [TestCase("a = ", "[")]
    [TestCase("a = ", "{a=")]
    [TestCase("a", ".a")]
    public void Endless_nesting_is_refused(string start, string step) =>
        Assert.That(() => TomlFile.Parse(start + string.Concat(Enumerable.Repeat(step, 80_000)) + "=1", "a.toml", Describe),
            Throws.TypeOf<InputException>());

    [Test]
    public void A_damaged_file_gives_only_input_errors()
    {
        const string Marks = "[]{}=.,\"'#\\\n\0 -+:_eTZ019\ud800é";
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            string text = Clean;
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(text.Length - 2);
                text = text.Remove(at, random.Next(3)).Insert(at, new string(Marks[random.Next(Marks.Length)], random.Next(3)));
            }

            try
            {
                TomlFile.Parse(text, "a.toml", Describe);
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(1500, 2999));
    }

    private static string Describe(TomlSection root)
    {
        TomlSection radio = root.Table("radio");
        return string.Join('|',
            root.Version(1), root.Text("name"), $"{root.Utc("start"):HH':'mm}",
            radio.Number("rate_hz", 2e6, 50e6) ?? throw radio.Missing("rate_hz", "20e6"),
            string.Join(',', radio.Integers("channels", 0, 7) ?? []), radio.Flag("agc"), string.Join(',', radio.Table("settings").Pairs()),
            string.Join(',', root.Tables("spur", 4).Select(spur => spur.Choice("band", "l1", "l2"))));
    }
}
