using System.Text;
using CodelessSdr.Input;

namespace CodelessSdr.Tests.Input;

public class TextFileTests
{
    private const string Clean = "name = \"Tromsø\"\nrate = 4\n";

    [Test]
    public void Every_encoding_gives_the_same_text(
        [Values("utf-8", "utf-16", "utf-16BE", "latin1")] string name, [Values] bool marked, [Values("\n", "\r\n", "\r")] string lineEnd)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean.ReplaceLineEndings(lineEnd))];
        Assert.That(TextFile.Read(new MemoryStream(bytes), "x"), Is.EqualTo(Clean));
    }

    [Test]
    public void Lines_and_letters_survive_block_borders([Values("utf-8", "utf-16")] string name)
    {
        string[] lines = [.. Enumerable.Range(0, 90_000).Select(n => "a" + new string('€', n % 7))];
        using TextReader reader = TextFile.Open(new MemoryStream(Encoding.GetEncoding(name).GetBytes(string.Join("\r\n", lines))));
        Assert.That(lines.All(line => reader.ReadLine() == line), Is.True);
        Assert.That(reader.ReadLine(), Is.Null);
    }

    [Test]
    public void Missing_oversized_and_folder_inputs_are_named()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["big"], new byte[2049]);
        Assert.That(() => TextFile.Read(scratch["none"]), Throws.TypeOf<InputException>().With.Message.Contains("none: there is no such"));
        Assert.That(() => TextFile.Read(scratch.Folder), Throws.TypeOf<InputException>().With.Message.Contains("a folder"));
        Assert.That(() => TextFile.Read(scratch["big"], 2048), Throws.TypeOf<InputException>().With.Message.Contains("2 KiB"));
    }

    [Test]
    public void Json_keys_match_in_any_case_and_complaints_name_the_key()
    {
        JsonInput top = JsonInput.Parse("""{ "A": [{ "rate": 4e6, "n": 1.5, "v": 3 }], }""", "f.json");
        JsonInput item = top["a"].Items().Single();
        Assert.That(item["RATE"].Integer(), Is.EqualTo(4_000_000));
        Assert.That(() => item["n"].Integer(), Throws.TypeOf<InputException>().With.Message.StartsWith("f.json: \"a[0].n\" is 1.5"));
        Assert.That(() => item["v"].Version(2), Throws.TypeOf<InputException>().With.Message.Contains("newer codeless"));
        Assert.That(() => JsonInput.Parse(new string('[', 5000), "f"), Throws.TypeOf<InputException>().With.Message.Contains("depth"));
    }
}
