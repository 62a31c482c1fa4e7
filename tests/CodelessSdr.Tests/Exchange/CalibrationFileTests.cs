using System.Text;
using CodelessSdr.Exchange;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Exchange;

public class CalibrationFileTests
{
    /// <summary>Version 1 as users have it stored. It must open in every later release.</summary>
    private const string Version1 = """
        {
          "format": "codeless-calibration",
          "format_version": 1,
          "rate_hz": 24000000,
          "l1_offset_hz": 420000,
          "l2_offset_hz": -350000.5,
          "delay_ns": -29.26,
          "delay_sigma_ns": 0.008,
          "has_phases": true,
          "phases": {
            "t1_ns": 0.129,
            "t2_ns": 2.625,
            "t1_sigma_ns": 1E-05,
            "t2_sigma_ns": 0.0001,
            "common_sigma_ns": 0.005
          }
        }

        """;

    /// <summary>Version 2 likewise.</summary>
    private const string Version2 = """
        {
          "format": "codeless-calibration",
          "format_version": 2,
          "utc": "2024-05-10T11:59:42Z",
          "source": "l1.bin and l5.bin",
          "rate_hz": 24000000,
          "l1_offset_hz": 420000,
          "l2_offset_hz": -350000.5,
          "second_carrier_hz": 1176450000,
          "observable": { "technique": "open", "system": "G", "pair": "C1C-C5Q" },
          "delay_ns": -29.26,
          "delay_sigma_ns": 0.008,
          "has_phases": false,
          "phases": null,
          "others": [
            { "observable": { "technique": "open", "system": "E", "pair": "C1C-C5Q" }, "offset_ns": 1.5, "delay_sigma_ns": 0.02 }
          ]
        }
        """;

    private static readonly Calibration Stored = new()
    {
        RateHz = 24e6,
        L1OffsetHz = 420e3,
        L2OffsetHz = -350_000.5,
        DelayNs = -29.26,
        DelaySigmaNs = 0.008,
        Phases = new PhaseOffsets(0.129, 2.625, 1e-5, 1e-4, 0.005),
    };

    [TestCase("utf-8")]
    [TestCase("utf-16")]
    [TestCase("utf-16BE")]
    [SetCulture("de-DE")]
    public void Version_1_opens_however_it_was_saved(string encoding)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["c.json"], Version1.ReplaceLineEndings("\r\n"), Encoding.GetEncoding(encoding));
        Assert.That(CalibrationFile.Read(scratch["c.json"]), Is.EqualTo(Stored with { Name = scratch["c.json"] }));
    }

    [Test]
    public void Version_2_opens_and_is_written_again()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["c.json"], Version2);
        var gps = new Observable(Technique.OpenCodes, GnssSystem.Gps, "C1C-C5Q");
        Calibration expected = Stored with
        {
            Name = scratch["c.json"],
            Utc = new DateTime(2024, 5, 10, 11, 59, 42, DateTimeKind.Utc),
            Source = "l1.bin and l5.bin",
            SecondCarrierHz = 1176.45e6,
            Observable = gps,
            Phases = null,
            Others = new([new OtherDelay(gps with { System = GnssSystem.Galileo }, 1.5, 0.02)]),
        };
        Assert.That(CalibrationFile.Read(scratch["c.json"]), Is.EqualTo(expected));
        CalibrationFile.Write(scratch["c.json"], expected);
        Assert.That(CalibrationFile.Read(scratch["c.json"]), Is.EqualTo(expected));
    }

    [Test]
    public void What_is_written_is_read_back([Values] bool withPhases)
    {
        using var scratch = new Scratch();
        Calibration written = Stored with { Name = scratch["c.json"], Phases = withPhases ? Stored.Phases : null };
        CalibrationFile.Write(scratch["c.json"], written);
        Assert.That(CalibrationFile.Read(scratch["c.json"]), Is.EqualTo(written));
    }

    [TestCase("\"format_version\": 1", "\"format_version\": 3", "format_version")]
    [TestCase("codeless-calibration", "something", "not a calibration")]
    [TestCase("0.008", "-0.008", "delay_sigma_ns")]
    [TestCase("\"phases\"", "\"phase\"", "phases")]
    public void A_fault_is_named(string from, string to, string named)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["c.json"], Version1.Replace(from, to, StringComparison.Ordinal));
        Assert.That(() => CalibrationFile.Read(scratch["c.json"]),
            Throws.TypeOf<InputException>().With.Message.Contains("c.json").And.Message.Contains(named));
    }

    [Test]
    public void Mutations_are_read_or_refused([Values(1, 2)] int version)
    {
        using var scratch = new Scratch();
        var random = new Random(7);
        int refused = 0;
        for (int round = 0; round < 500; round++)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(version == 1 ? Version1 : Version2);
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(scratch["c.json"], bytes);
            try
            {
                Assert.That(CalibrationFile.Read(scratch["c.json"]).DelaySigmaNs, Is.GreaterThanOrEqualTo(0));
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.GreaterThan(250));
    }
}
