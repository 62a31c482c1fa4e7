namespace CodelessSdr.Tests.Cli.Logging;

public class LoggedRinexTests
{
    /// <summary>The run starts at no round time, and crosses an hour.</summary>
    [TestCase(10, "17.9")]
    [TestCase(1.5, "20.4")]
    public void Rtklib_thins_each_hours_file_to_30_seconds(double intervalSeconds, string startSecond)
    {
        string convbin = Needs.Program("convbin", "rtklib");
        using var scratch = new Scratch();
        string source = $"[simulator]\nscenario = \"sky.toml\"\nlive = false\n[receiver]\ninterval_s = {intervalSeconds}";
        RunningLogger.Configure(scratch, source, scenario: $"""
            seconds = 125
            start = 2024-05-10T12:58:{startSecond}Z
            [[satellite]]
            prn = 7
            doppler_hz = 1234
            p1_dbhz = 50
            p2_dbhz = 50
            ca_dbhz = 50
            """);
        Assert.That(Command.Codeless("log", scratch["station.toml"]).ExitCode, Is.Zero);

        string[] files = [.. Directory.GetFiles(scratch["log"], "*_MO.rnx").Order()];
        Assert.That(files.Select(Thinned), Is.EqualTo(new[] { "12 59 00, 12 59 30", "13 00 00, 13 00 30" }));
        foreach (string[] lines in files.Select(File.ReadAllLines))
        {
            string stated = lines.Single(line => line.EndsWith("TIME OF FIRST OBS", StringComparison.Ordinal));
            Assert.That(Numbers(stated[..43]), Is.EqualTo(Numbers(lines.First(line => line[0] == '>')[1..29])));
        }

        string Thinned(string path)
        {
            Command.Run(convbin, "-r", "rinex", "-ti", "30", "-o", scratch["thin.obs"], path);
            return string.Join(", ", File.ReadLines(scratch["thin.obs"]).Where(line => line[0] == '>').Select(line => line[13..21]));
        }
    }

    private static double[] Numbers(string text) => [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(double.Parse)];
}
