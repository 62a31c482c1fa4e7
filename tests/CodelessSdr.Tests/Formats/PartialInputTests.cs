using System.IO.Compression;
using System.Text;
using CodelessSdr.Chain;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Tests.Formats;

[Parallelizable(ParallelScope.Children)]
public class PartialInputTests
{
    private static readonly byte[] Text = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, 30_000).Select(n => $"line {n}\n")));

    [Test]
    public void A_zip_member_is_checked_against_its_CRC()
    {
        using var scratch = new Scratch();
        Zip(scratch["a.zip"], CompressionLevel.NoCompression, Text);
        Assert.That(Lines(scratch["a.zip"]), Is.EqualTo(30_000));

        byte[] bytes = File.ReadAllBytes(scratch["a.zip"]);
        bytes[bytes.AsSpan().IndexOf("line 20000"u8) + 5] ^= 1;
        File.WriteAllBytes(scratch["a.zip"], bytes);
        Assert.That(() => Lines(scratch["a.zip"]),
            Throws.TypeOf<InputException>().With.Message.Contains("a.zip").And.Message.Contains("damaged"));
    }

    [Test]
    public void Text_that_expands_without_end_is_refused([Values("gz", "zip", "gz in zip")] string kind)
    {
        using var scratch = new Scratch();
        byte[] comments = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat($"{"COMMENT",67}\n", 400_000)));
        using (var gzip = new GZipStream(File.Create(scratch["gz"]), CompressionLevel.Optimal))
        {
            gzip.Write(comments);
        }

        Zip(scratch["zip"], CompressionLevel.Optimal, kind == "zip" ? comments : File.ReadAllBytes(scratch["gz"]));
        Assert.That(() => Lines(scratch[kind == "gz" ? "gz" : "zip"]), Throws.TypeOf<InputException>().With.Message.Contains("expands"));
    }

    [Test]
    public void A_large_archive_is_listed_once_for_all_its_members()
    {
        using var scratch = new Scratch();
        const int Members = 2000;
        Zip(scratch["a.zip"], CompressionLevel.NoCompression, [.. Enumerable.Range(0, Members).Select(n => Text[..(7 * (1 + n % 10))])]);
        string[] paths = CompressedFile.Members(scratch["a.zip"])!;
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.That(paths.Select(Lines), Is.EqualTo(Enumerable.Range(0, Members).Select(n => 1 + n % 10)));

        // A reader's buffers take about 300 kB, and each reading of this list would take 700 kB more.
        Assert.That((GC.GetAllocatedBytesForCurrentThread() - before) / Members, Is.LessThan(600_000));
    }

    [TestCase("complete", 2, null)]
    [TestCase("complete", 50, "has 2 rows, but its run.json counts 50")]
    [TestCase("interrupted", 2, "ended as interrupted")]
    [TestCase("running", 2, "was killed")]
    public void A_receivers_rows_are_checked_against_its_record(string status, int rows, string? warning)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["tec.csv"], "t_s,delay_sigma_ns\n0.5,1\n1.5,1\n");
        new RunRecord("process") { Status = status, Results = { ["rows"] = rows } }.Write(scratch[RunRecord.FileName]);
        List<string> warnings = [];
        RunCheck.Warn(ReceiverFolder.Open(scratch.Folder), Warnings.Into(warnings));
        Assert.That(warnings, warning is null ? Is.Empty : Has.One.Contains(warning));
    }

    [Test]
    public void Whatever_is_not_used_in_a_folder_of_products_is_named()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["a.bia"], "%=BIA 1.00\n");
        File.WriteAllText(scratch["b.bia.gz"], "<html>Log in</html>\n");
        File.WriteAllText(scratch[".hidden"], "");
        Directory.CreateDirectory(scratch["more"]);
        List<string> warnings = [];
        Assert.That(ProductFiles.Of(new TecRequest { Biases = [scratch.Folder], Warn = warnings.Add }).Biases, Has.Length.EqualTo(1));
        Assert.That(warnings.Single(), Does.StartWith($"{scratch["b.bia.gz"]}, {scratch["more"]} are not used"));
    }

    private static int Lines(string path)
    {
        using var lines = new LineReader(path);
        while (lines.Read())
        {
        }

        return (int)lines.Number;
    }

    private static void Zip(string path, CompressionLevel level, params byte[][] members)
    {
        using var archive = new ZipArchive(File.Create(path), ZipArchiveMode.Create);
        foreach ((int n, byte[] bytes) in members.Index())
        {
            using Stream member = archive.CreateEntry($"{n}.txt", level).Open();
            member.Write(bytes);
        }
    }
}
