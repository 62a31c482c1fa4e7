using System.Text;
using CodelessSdr.Cli.Logging;
using CodelessSdr.Formats.Results;
using CodelessSdr.Formats.Rinex;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Navigation;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Cli.Logging;

public class LogFolderTests
{
    private static readonly GpsTime Noon = GpsTime.FromCalendar(new DateTime(2024, 5, 10, 12, 0, 0));

    [Test]
    public void A_file_cut_or_zeroed_at_any_byte_keeps_exactly_its_whole_records([Values(0, 2, 3)] int kind, [Values] bool zeroed)
    {
        LogRecord[] records = [.. Enumerable.Range(0, 3).Select(n => Record((OutputKind)kind, n))];
        string header = records[0].Header();
        byte[] whole = Encoding.UTF8.GetBytes(header + string.Concat(records.Select(record => record.Text)));
        int[] ends =
            [.. Enumerable.Range(kind == 0 ? 0 : 1, kind == 0 ? 4 : 3).Select(n => header.Length + records[..n].Sum(r => r.Text.Length))];
        for (int cut = 0; cut <= whole.Length; cut++)
        {
            byte[] torn = zeroed ? [.. whole[..cut], 0, 0, 0, .. whole[cut..]] : whole[..cut];
            int kept = TornTail.LastWholeRecord(torn, (OutputKind)kind).End;
            Assert.That(kept, Is.EqualTo(ends.LastOrDefault(end => end <= cut)), $"cut at {cut}");
        }
    }

    [Test]
    public void After_a_power_cut_each_file_goes_on_from_its_last_whole_record([Values(0, 2, 3)] int kind)
    {
        using var scratch = new Scratch();
        LogRecord[] records = [.. Enumerable.Range(0, 4).Select(n => Record((OutputKind)kind, n))];
        Write(scratch, records[..2]);
        File.AppendAllText(scratch[records[0].Name], records[2].Text[..^5] + "\0\0\0\0\n");
        File.AppendAllText(scratch[Journal.FileName], "file tec-20");

        // RINEX records that the file has already, as after a step back of the clock, are not written again.
        Write(scratch, kind == 0 ? records[2..] : records);
        Assert.That(
            File.ReadAllText(scratch[records[0].Name]), Is.EqualTo(records[0].Header() + string.Concat(records.Select(r => r.Text))));
    }

    [Test]
    public void A_restart_knows_the_last_row_and_the_spent_tracks_even_if_the_newest_file_is_empty()
    {
        using var scratch = new Scratch();
        Write(scratch, Rows("a.csv", "1.5,x\n2.5,y\n") with { Numbers = new SpentNumbers(101, 3, AlignmentRepeats: true) },
            Rows("b.csv", "3.5,z\n"));
        File.WriteAllText(scratch["b.csv"], "t_");
        using LogFolder folder = Open(scratch);
        Assert.That((folder.LastRow(OutputKind.Lines), folder.Spent), Is.EqualTo(("2.5,y", new SpentNumbers(200, 3, true))));
        Assert.That(scratch["b.csv"], Does.Not.Exist);
    }

    [Test]
    public void Only_its_own_oldest_files_are_deleted_and_only_under_a_budget([Values] bool budget)
    {
        using var scratch = new Scratch();
        string row = new string('1', 999) + "\n";
        File.WriteAllText(scratch["tec-0.csv"], row + row);
        using (LogFolder folder = Open(scratch, budget ? 2500 : null))
        {
            for (int hour = 1; hour <= 6; hour++)
            {
                folder.Append(Rows($"tec-{hour}.csv", row));
            }
        }

        string[] kept = [.. Directory.GetFiles(scratch.Folder, "*.csv").Select(path => Path.GetFileName(path)[4..^4]).Order()];
        Assert.That(string.Concat(kept), Is.EqualTo(budget ? "0456" : "0123456"));
    }

    [Test]
    public void A_file_that_is_not_its_own_or_has_other_columns_is_left_alone()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["a.csv"], "t_s,note\nmine");
        Write(scratch, Rows("a.csv", "1,a\n"));
        Write(scratch, Rows("a.csv", "2,a,b\n") with { Header = () => "t_s,note,more\n" });
        Assert.That(
            new[] { "a.csv", "a_2.csv", "a_3.csv" }.Select(name => File.ReadAllText(scratch[name])),
            Is.EqualTo(new[] { "t_s,note\nmine", "t_s,note\n1,a\n", "t_s,note,more\n2,a,b\n" }));
    }

    [Test]
    public void Observations_of_another_mode_do_not_go_under_a_header_that_lacks_their_types()
    {
        using var scratch = new Scratch();
        string Aided() => ObservationWriter.Header("TEST", Noon, null, 1, DateTime.UnixEpoch, semiCodeless: false);
        Write(scratch, Record(OutputKind.Observations, 0) with { Header = Aided });
        Write(scratch, Record(OutputKind.Observations, 1));
        Assert.That(File.ReadAllText(scratch["A_GO_2.rnx"]), Does.Contain("C2W"));
    }

    [Test]
    public void While_writing_fails_memory_is_bounded_and_the_loss_is_counted()
    {
        using var scratch = new Scratch();
        using LogFolder folder = Open(scratch);
        LogRecord record = Rows("missing/a.csv", new string('1', (1 << 20) - 1) + "\n");
        for (int n = 0; n < 20; n++)
        {
            folder.Append(record);
        }

        folder.Flush();
        Assert.That((folder.Health.WaitingRecords, folder.Health.LostRecords), Is.EqualTo((16, 4)));
        Assert.That(folder.Health.Failure, Does.Contain("a.csv"));
    }

    [TestCase(Journal.FileName, "codeless-log 2\n", "format version 2")]
    [TestCase(Journal.FileName, "something else\n", "it is damaged")]
    [TestCase(Journal.FileName, "codeless-log 1\nsettings a=1 b=3\n", "logged with b=3, and the station file now has b=2")]
    [TestCase("run.json", "{}", "a folder of its own")]
    public void A_folder_that_new_rows_do_not_belong_in_is_refused(string name, string text, string message)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch[name], text);
        Assert.That(() => Open(scratch), Throws.TypeOf<InputException>().With.Message.Contains(message));
        Assert.That(File.ReadAllText(scratch[name]), Is.EqualTo(text));
    }

    [Test]
    public void A_damaged_journal_gives_a_folder_or_a_message_and_never_reaches_outside()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["outside.csv"], "torn");
        Directory.CreateDirectory(scratch["log"]);
        var random = new Random(7);
        for (int round = 0; round < 150; round++)
        {
            byte[] journal = [.. "codeless-log 1\nsettings a=1 b=2\ntracks 100\nfile a.csv\nfile ../outside.csv\nfile ..\n"u8];
            journal[random.Next(journal.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(scratch["log/logger.journal"], journal);
            try
            {
                new LogFolder(scratch["log"], "a=1 b=2", null, _ => { }).Dispose();
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.Contain("folder").Or.Contain("newer"));
            }
        }

        Assert.That(File.ReadAllText(scratch["outside.csv"]), Is.EqualTo("torn"));
    }

    private static LogFolder Open(Scratch scratch, long? budgetBytes = null) => new(scratch.Folder, "a=1 b=2", budgetBytes, _ => { });

    private static void Write(Scratch scratch, params LogRecord[] records)
    {
        using LogFolder folder = Open(scratch);
        Array.ForEach(records, folder.Append);
    }

    private static LogRecord Rows(string name, string text) => new(OutputKind.Lines, name, () => "t_s,note\n", text);

    private static LogRecord Record(OutputKind kind, int n)
    {
        var band = new BandObservation(22e6, 115e6, 1000, 45, NewArc: false);
        var epoch = new Epoch(n, Noon + 9 * n, [])
        {
            Observations = [.. Enumerable.Range(1, 3 - n % 2).Select(prn => new RangeObservation(SatelliteId.Gps(prn), band, band))],
        };
        return kind switch
        {
            OutputKind.Lines => Rows("tec.csv", $"{n}.5,a row\n"),
            OutputKind.Observations => new(
                kind, "A_GO.rnx", () => ObservationWriter.Header("G01 2", Noon, null, 1, DateTime.UnixEpoch),
                new ObservationWriter().Record(epoch)),
            _ => new(kind, "A_GN.rnx", () => NavigationWriter.Header(new Klobuchar(0, 0, 0, 0, 0, 0, 0, 0), DateTime.UnixEpoch),
                NavigationWriter.Record(
                    new Ephemeris { Satellite = SatelliteId.Gps(n + 1), Toc = Noon, Toe = Noon, Transmitted = Noon, SqrtA = 5153 })),
        };
    }
}
