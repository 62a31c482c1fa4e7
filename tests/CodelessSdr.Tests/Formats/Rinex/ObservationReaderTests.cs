using System.Text;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Input;
using static System.FormattableString;
using static CodelessSdr.Tests.Support.SyntheticFiles;

namespace CodelessSdr.Tests.Formats.Rinex;

public class ObservationReaderTests
{
    /// <summary>Six types take two lines in version 2, and two systems take two lines of names. One type comes and goes.</summary>
    private static readonly SyntheticStation Station = new()
    {
        Types = ["G C1C L1C C2W L2W C5X L5X", "E C1X L1X C2X L2X C5X L5X"],
        Has = (_, type, epoch) => type != "C5X" || epoch % 7 > 1,
    };

    private static readonly string[] Truth =
        [.. Station.Epochs().SelectMany(epoch => epoch.Records.Select(record => Text(epoch.Time, record.Id, record.Values)))];

    [Test]
    public void Every_version_and_packing_gives_the_observations([Values(2, 3)] int version, [Values] bool compact)
    {
        string text = compact ? Station.Hatanaka(version) : Station.Rinex(version);
        byte[][] files =
        [
            Encoding.ASCII.GetBytes(text), Packing.Gzip(text), Packing.Compress(text), Packing.Bzip2(text),
            Packing.Zip(("a.24o", Encoding.ASCII.GetBytes(text))), Packing.Zip(("day/a.24d.Z", Packing.Compress(text))),
            [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(text.ReplaceLineEndings("\r\n") + "\r\n\r\n")],
            [.. Encoding.UTF8.GetPreamble(), .. Encoding.UTF8.GetBytes("\n" + text.ReplaceLineEndings("\r"))],
        ];
        Assert.That(files.Select(file => Read(file, Assert.Fail)), Is.All.EqualTo(Truth));
        Assert.That(Read(text + text, Assert.Fail), Is.EqualTo(Truth.Concat(Truth)));
    }

    [Test]
    public void A_cut_off_file_gives_its_whole_epochs_and_a_warning([Values(2, 3)] int version, [Values] bool compact)
    {
        string text = compact ? Station.Hatanaka(version) : Station.Rinex(version);
        var random = new Random(6);
        foreach (byte[] bytes in new[] { Encoding.ASCII.GetBytes(text), Packing.Gzip(text), Packing.Compress(text) }.SelectMany(
            file => Enumerable.Repeat(file, 4)))
        {
            List<string> warnings = [], records = Read(bytes[..random.Next(bytes.Length / 3, bytes.Length * 9 / 10)], warnings.Add);
            Assert.That(records, Is.Not.Empty.And.EqualTo(Truth.Take(records.Count)));
            Assert.That(warnings, Has.Some.Contains("cut off"));
        }
    }

    /// <summary>Wherever a line is lost, doubled or garbled, no satellite gets another's observations.</summary>
    [Test]
    public void A_bad_line_costs_little_and_gives_no_wrong_value([Values(2, 3)] int version, [Values] bool compact)
    {
        string[] lines = (compact ? Station.Hatanaka(version, restartEpochs: 3) : Station.Rinex(version)).Split('\n');
        (HashSet<string> truth, int perEpoch) = ([.. Truth], Station.Epochs().Max(epoch => epoch.Records.Count));
        for (int at = lines.Length / 2; at < lines.Length / 2 + 2 * perEpoch + 4; at++)
        {
            foreach (string[] instead in new string[][] { [], [lines[at], lines[at]], ["#" + lines[at].Replace('.', ',')] })
            {
                // A compact file's clock line is not read, and its epoch line is only the changes, which may be repeated harmlessly.
                List<string> warnings = [],
                    records = Read(string.Join('\n', [.. lines[..at], .. instead, .. lines[(at + 1)..]]), warnings.Add);
                Assert.That(records.Where(record => !truth.Contains(record)), Is.Empty, $"line {at}, {instead.Length} for 1");
                Assert.That(records, Has.Count.AtLeast(Truth.Length - (compact ? 4 : 2) * perEpoch));
                Assert.That(warnings.Count > 0 || records.SequenceEqual(Truth));
            }
        }
    }

    /// <summary>A comment with a date, one without, and a list of repaired slips, as in the examples of RINEX 2.11.</summary>
    [Test]
    public void Event_records_do_not_shift_the_times()
    {
        string text = Station.Rinex(2),
            events = " 24 05 10 00 00 10.0000000  4  1\n" + Line("A NOTE", "COMMENT") + $"{"4  1",32}\n" + Line("", "COMMENT")
            + " 24 05 10 00 00 00.0000000  6  1G07\n                 123456789.0\n\n";
        Assert.That(
            Read(text.Insert(text.IndexOf(" 24 05 10 00 00 30", StringComparison.Ordinal), events), Assert.Fail), Is.EqualTo(Truth));
    }

    /// <summary>Event flag 3. Before the first epoch it moves nothing.</summary>
    [TestCase(1, 0)]
    [TestCase(5, 1)]
    public void A_new_site_occupation_gives_a_warning(int place, int count)
    {
        (string[] parts, List<string> warnings) = (Station.Rinex().Split("\n>"), []);
        string occupation = $"{"3  1",34}\n{"ROOF",-60}MARKER NAME";
        Assert.That(Read(string.Join("\n>", [.. parts[..place], occupation, .. parts[place..]]), warnings.Add), Is.EqualTo(Truth));
        Assert.That(warnings, Has.Exactly(count).Contains("new site"));
    }

    [Test]
    public void Scale_factors_a_UTC_time_scale_and_an_old_name_of_B1I_are_undone()
    {
        using var scratch = new Scratch();
        File.WriteAllText(
            scratch["scaled"],
            Line("     3.02           OBSERVATION DATA    M", "RINEX VERSION / TYPE") + Line("C    2 C1I L1I", "SYS / # / OBS TYPES")
            + Line("C   10   1 L1I", "SYS / SCALE FACTOR")
            + Line("  2024     5    10    12     0    0.0000000     GLO", "TIME OF FIRST OBS")
            + Line("", "END OF HEADER") + "> 2024 05 10 12 00  0.0000000  0  1\nC07  20000000.125  1050000002.5001\n");
        Observation only = ObservationFile.Read(scratch["scaled"]).Single();
        Assert.That(
            ($"{only.Time}", only["C2I"], only["L2I"], only.LostLock("L2I")),
            Is.EqualTo(("2024-05-10T12:00:18", 20000000.125, 105000000.25, true)));
    }

    [TestCase("     5.00", "RINEX version 5 is not supported")]
    [TestCase("     1.00", "RINEX version 1 is not supported")]
    public void An_unknown_version_is_refused_by_name(string version, string message) =>
        Assert.That(
            () => Read(version + Station.Rinex()[version.Length..]), Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void Real_files_are_read_to_their_end_and_Hatanaka_files_equal_their_plain_twins()
    {
        string[] files = [.. Directory.GetFiles(StationDay.Oddity("")).Where(file => FileKinds.Of(file) == FileKind.Observations)];
        List<string> warnings = [];
        IGrouping<string, List<string>>[] twins =
            [.. files.GroupBy(file => Path.GetFileName(file)[..8], file => Read(File.ReadAllBytes(file), warnings.Add))
                .Where(same => same.Count() == 2)];
        Assert.That(twins, Has.Length.EqualTo(8));
        Array.ForEach(twins, pair => Assert.That(pair.First(), Is.Not.Empty.And.EqualTo(pair.Last()), pair.Key));
        Assert.That(warnings, Has.None.Contains("is cut off").And.None.Contains("left out"));
        Array.ForEach(files, file => Assert.That(TecRun.OfPaths([file]).Rows, Is.Not.Empty, file));
    }

    private static string Text(CodelessSdr.Gps.GpsTime time, string id, double[] values) =>
        $"{time} {id} {string.Join(' ', values.Select(value => Invariant($"{value:F3}")))}";

    private static List<string> Read(string text, Action<string>? warn = null) => Read(Encoding.ASCII.GetBytes(text), warn);

    private static List<string> Read(byte[] file, Action<string>? warn = null)
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["file"], file);
        using var reader = new ObservationReader(scratch["file"], SignalSelection.AllSystems, ReceiverEvent.AsText(warn));
        return [.. reader.Epochs()
            .SelectMany(epoch => epoch.Satellites.Select(record => Text(epoch.Time, $"{record.Satellite}", record.Values)))];
    }
}
