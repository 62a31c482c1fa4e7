using System.Diagnostics;

namespace CodelessSdr.Tests.Cli;

public class StartupProfileTests
{
    [Test]
    public void A_missing_damaged_or_unwritable_profile_changes_no_result()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["station.rnx"], new SyntheticStation().Rinex());
        string Rows(string cache)
        {
            var start = new ProcessStartInfo(Command.CodelessPath, ["tec", scratch["station.rnx"], "--out", scratch["out"]]);
            start.Environment["XDG_CACHE_HOME"] = cache;
            Outcome outcome = Command.Run(start);
            Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
            return File.ReadAllText(scratch["out/tec.csv"]);
        }

        string first = Rows(scratch["cache"]), profile = scratch["cache/codeless/tec.profile"];
        Assume.That(Environment.ProcessorCount, Is.GreaterThan(1), "The runtime keeps no profile on one core.");
        Assert.That(Directory.GetFiles(scratch["cache/codeless"]), Is.EqualTo(new[] { profile }));
        byte[] whole = File.ReadAllBytes(profile);
        File.WriteAllBytes(profile, [.. whole[..(whole.Length / 2)], .. new byte[1000]]);
        Assert.That(new[] { Rows(scratch["cache"]), Rows(scratch["station.rnx"]) }, Is.All.EqualTo(first));
    }
}
