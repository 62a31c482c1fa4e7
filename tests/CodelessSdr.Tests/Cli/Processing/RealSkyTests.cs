namespace CodelessSdr.Tests.Cli.Processing;

/// <summary>Half a second of the real sky from a Pocket SDR. The Dopplers were measured independently: see the data's README.</summary>
public class RealSkyTests
{
    private const double WithinHz = 1.5, WithoutCivilCodeHz = -136.2;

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
        [""] = WithoutCivilCodeHz,
    };

    [Test]
    public void With_no_code_it_finds_the_four_strong_satellites_and_nothing_false()
    {
        double[] found = [.. Process("codeless").Select(row => row.Number("doppler_l1_hz"))];
        foreach (double hz in new[] { 648.2, -203.3, WithoutCivilCodeHz, -2215.3 })
        {
            Assert.That(found, Has.One.EqualTo(hz).Within(WithinHz));
        }

        foreach (double hz in found)
        {
            Assert.That(DopplersHz.Values, Has.One.EqualTo(hz).Within(WithinHz));
        }
    }

    [Test]
    public void With_the_civil_code_it_names_five_and_keeps_the_one_that_has_none()
    {
        List<Dictionary<string, string>> rows = Process("auto");
        Assert.That(rows.Select(row => row["prn"]), Is.Unique.And.SupersetOf(new[] { "G16", "G26", "G29", "G31", "G32", "" }));
        foreach (Dictionary<string, string> row in rows)
        {
            Assert.That(row.Number("doppler_l1_hz"), Is.EqualTo(DopplersHz[row["prn"]]).Within(WithinHz), row["prn"]);
        }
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
