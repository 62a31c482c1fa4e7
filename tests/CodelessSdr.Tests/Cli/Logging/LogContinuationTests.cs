using CodelessSdr.Cli.Logging;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples;

namespace CodelessSdr.Tests.Cli.Logging;

/// <summary>Which folders the logger goes on with, and what it does when its own is taken away.</summary>
[Parallelizable(ParallelScope.All)]
public class LogContinuationTests
{
    /// <summary>A station, its log of one minute and a calibration, as the first release wrote them.</summary>
    public static string Released { get; } = Path.Combine(Needs.Repository, "tests", "CodelessSdr.Tests", "Cli", "Logging", "Released");

    [Test]
    public void A_folder_of_the_first_release_is_continued_and_read_whole()
    {
        using Scratch scratch = CopyOfReleased("seconds = 60", "seconds = 120");
        Outcome outcome = Command.Codeless("log", scratch["station.toml"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);

        const string Old = "log/tec-2024-05-10T12.csv";
        Assert.That(File.ReadAllText(scratch[Old]), Is.EqualTo(File.ReadAllText(Path.Combine(Released, Old))));
        Assert.That(File.ReadLines(scratch["log/tec-2024-05-10T12_2.csv"]).First(), Does.StartWith(File.ReadLines(scratch[Old]).First()));
        List<Dictionary<string, string>> rows = LoggedFiles.Rows(scratch["log"]);
        Assert.That(rows.Select(row => double.Parse(row["t_s"], provider: null)).Distinct().Order(),
            Is.EqualTo(Enumerable.Range(0, 12).Select(n => 10 * n + 5)));

        Outcome tec = Command.Codeless("tec", scratch["log"], "--biases", "broadcast", "--method", "none", "--out", scratch["tec"]);
        Assert.That(tec.ExitCode, Is.Zero, tec.Errors);
        Assert.That(File.ReadAllText(scratch["tec/tec.csv"]), Does.Contain("12:00:55").And.Contain("12:01:55"));
    }

    [TestCase("seconds = 60", "seconds = 120\nfront_end.rate_hz = 20e6", "at a rate of 24000000 Hz")]
    [TestCase("seconds = 60", "seconds = 120\nfront_end.l2.offset_hz = 1e6", "another tuning")]
    [TestCase("[log]", "[site]\nlatitude_deg = 46.92\nlongitude_deg = 7.5\n[log]", "2.2 km away")]
    [TestCase("seconds = 60\n[orbits]\nlatitude_deg = 46.9", "seconds = 120\n[orbits]\nlatitude_deg = 45.9", "satellites now place")]
    public void A_folder_is_not_continued_at_another_rate_tuning_or_site(string before, string after, string cause)
    {
        using Scratch scratch = CopyOfReleased(before, after);
        Outcome outcome = Command.Codeless("log", scratch["station.toml"]);
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(cause).And.Contain("Choose a new folder"));
        Assert.That(LoggedFiles.Rows(scratch["log"]), Has.Count.EqualTo(30));
        var kept = new FolderOrigin(scratch["log"]);
        Assert.That(kept.Site?.LatitudeDegrees, Is.EqualTo(46.9).Within(0.001));
        Assert.That(() => kept.Require(new SourceInfo("as before", 24e6, 0, 0)), Throws.Nothing);
    }

    [Test]
    public void One_bad_position_fix_does_not_end_the_logger()
    {
        var origin = new FolderOrigin(Path.Combine(Released, "log"));
        Site here = origin.Site!.Value, far = here with { LatitudeDegrees = 40 };
        Assert.That(
            new[] { origin.Admits(far, 0), origin.Admits(here, 1), origin.Admits(far, 100) }, Is.EqualTo(new[] { false, true, false }));
    }

    [Test]
    public void What_is_deleted_moved_or_emptied_is_made_again_and_its_records_are_counted(
        [Values("delete folder", "move folder", "delete file", "empty file", "delete journal")] string deed)
    {
        using var scratch = new Scratch();
        var events = new List<ReceiverEvent>();
        string file = scratch["log/tec-1.csv"];
        LogRecord Row(int n) => new(OutputKind.Lines, "tec-1.csv", () => "t_s\n", $"{n}\n", new SpentNumbers(n == 1 ? 150 : 1, 2));
        using (var folder = new LogFolder(scratch["log"], "a=1", null, events.Add))
        {
            folder.Append(Row(1));
            folder.Append(Row(2));
            new Dictionary<string, Action>
            {
                ["delete folder"] = () => Directory.Delete(scratch["log"], recursive: true),
                ["move folder"] = () => Directory.Move(scratch["log"], scratch["old"]),
                ["delete file"] = () => File.Delete(file),
                ["empty file"] = () => Command.Run("truncate", "-s0", file),
                ["delete journal"] = () => File.Delete(scratch[$"log/{Journal.FileName}"]),
            }[deed]();
            Thread.Sleep(100);
            folder.Append(Row(3));
            Assert.That(folder.Health.LostRecords, Is.EqualTo(deed == "delete journal" ? 0 : 2));
        }

        Assert.That(File.ReadAllText(file), Is.EqualTo(deed == "delete journal" ? "t_s\n1\n2\n3\n" : "t_s\n3\n"));
        Assert.That(events, Has.One.TypeOf<LogVanished>());
        using var next = new LogFolder(scratch["log"], "a=1", null, _ => { });
        Assert.That((next.LastRow(OutputKind.Lines), next.Spent), Is.EqualTo(("3", new SpentNumbers(200, 2))));
    }

    private static Scratch CopyOfReleased(string before, string after)
    {
        var scratch = Scratch.CopyOf(Released);
        foreach (string path in Directory.GetFiles(scratch.Folder, "*.toml"))
        {
            File.WriteAllText(path, File.ReadAllText(path).Replace(before, after, StringComparison.Ordinal));
        }

        return scratch;
    }
}
