using CodelessSdr.Gps;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Cli.Processing;

/// <summary>Half a second of the real sky from a Pocket SDR. The Dopplers were measured independently: see the data's README.</summary>
public class RealSkyTests
{
    private const double WithinHz = 1.5, WithoutCaHz = -136.2;

    private static readonly Dictionary<string, double> DopplersHz = new()
    {
        ["G04"] = 3233.30,
        ["G16"] = 2577.48,
        ["G18"] = 2724.50,
        ["G25"] = -2784.10,
        ["G26"] = 648.18,
        ["G29"] = -2215.28,
        ["G31"] = -203.30,
        ["G32"] = -3280.30,
        [""] = WithoutCaHz,
    };

    [Test]
    public void With_no_code_it_finds_the_four_strong_satellites_and_nothing_false()
    {
        double[] found = [.. Process("codeless").Select(row => row.Number("doppler_l1_hz"))];
        foreach (double hz in new[] { 648.2, -203.3, WithoutCaHz, -2215.3 })
        {
            Assert.That(found, Has.One.EqualTo(hz).Within(WithinHz));
        }

        foreach (double hz in found)
        {
            Assert.That(DopplersHz.Values, Has.One.EqualTo(hz).Within(WithinHz));
        }
    }

    [Test]
    public void With_the_CA_code_it_names_five_and_keeps_the_one_that_has_none()
    {
        List<Dictionary<string, string>> rows = Process("aided");
        Assert.That(rows.Select(row => row["prn"]), Is.Unique.And.SupersetOf(new[] { "G16", "G26", "G29", "G31", "G32", "" }));
        foreach (Dictionary<string, string> row in rows)
        {
            Assert.That(row.Number("doppler_l1_hz"), Is.EqualTo(DopplersHz[row["prn"]]).Within(WithinHz), row["prn"]);
        }
    }

    /// <summary>The start is two minutes early, as the files' names have it. The delays and their sigmas are the README's.</summary>
    [Test]
    public void Semi_codeless_and_L2C_agree_with_the_reference_and_with_each_other()
    {
        using ISampleSource source = Recording.Open(
            [.. "12".Select(band => Needs.Shared($"data/iq/pocketsdr/L{band}_20211202_084700_4MHz_IQ.bin"))],
            new RecordingOptions { Format = "ci8", RateHz = 4e6, Invert = Bands.Both });
        var named = GpsTime.FromUtc(new DateTime(2021, 12, 2, 8, 47, 0, DateTimeKind.Utc));
        var receiver = new CodelessReceiver(source, new ReceiverOptions { Start = named });
        Epoch epoch = receiver.Run().Single();
        TestContext.Out.WriteLine(string.Join('\n', receiver.Agreements));

        (int, double, double)[] references = [(26, 6.3, 0.9), (31, -2.8, 3.1), (29, 0, 6.6), (32, -12.9, 7.0), (16, 1, 9.2)];
        foreach ((int prn, double ns, double sigma) in references)
        {
            TecRow row = epoch.Rows.Single(one => one.Prn == prn);
            Assert.That(row.Technique, Is.EqualTo(Technique.SemiCodeless));
            Assert.That(row.DelayNs, Is.EqualTo(ns).Within(1.5 * sigma), $"G{prn}");
        }

        Assert.That(epoch.Rows.Single(row => row.Prn == 26).DelaySigmaNs, Is.LessThan(1.3));
        Assert.That(
            epoch.L2cRows.Select(row => row.Satellite), Is.SupersetOf("G18 G26 G29 G31 G32 J02 J03".Split(' ')).And.No.Member("G16"));
        Assert.That(
            receiver.Agreements.Where(one => one.Satellite.Prn is 26 or 29 or 31).Select(one => one.QuadratureCycles),
            Has.Exactly(3).EqualTo(0.25).Within(0.02));
        Assert.That(epoch.GpsTime - (named + epoch.TimeSeconds), Is.EqualTo(129).Within(0.05));
    }

    private static List<Dictionary<string, string>> Process(string mode)
    {
        using var scratch = new Scratch();
        Command.Codeless(
            "process",
            Needs.Shared("data/iq/pocketsdr/L1_20211202_084700_4MHz_IQ.bin"),
            Needs.Shared("data/iq/pocketsdr/L2_20211202_084700_4MHz_IQ.bin"),
            "--format", "ci8", "--rate", "4e6", "--invert", "both", "--mode", mode, "--out", scratch.Folder).Succeeds();
        return Results.Rows(scratch.Folder);
    }
}
