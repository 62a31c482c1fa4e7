using System.Text;
using System.Text.RegularExpressions;
using CodelessSdr.Input;
using CodelessSdr.Samples;

namespace CodelessSdr.Tests.Samples.Formats;

public partial class FormatMutationTests
{
    private static readonly string[] Forms =
        ["sigmf", "tar", "tar.gz", "zip", "raw16", "wav", "rf64", "ion", "labsat", "collection",
            "sdr-console", "gnuradio", "gnuradio-detached"];
    private static readonly string[] Numbers =
        ["0", "-1", "1", "3", "7", "64", "4096", "1e-9", "0.5", "4294967295", "9223372036854775807", "1e308", "NaN", "", "1e15"];

    [Test]
    [Explicit, Category("Slow")]
    public void Damaged_files_give_samples_or_an_input_error([ValueSource(nameof(Forms))] string form) => Mutate(form, 200, seed: 1);

    [Test, Explicit, Category("Long")]
    public void Many_damaged_files_give_samples_or_an_input_error([ValueSource(nameof(Forms))] string form) => Mutate(form, 3000, seed: 2);

    private static void Mutate(string form, int trials, int seed)
    {
        using var scratch = new Scratch();
        var random = new Random(seed);
        byte[] Band() => random.GetItems<byte>([1, 3, 255, 253], 400);
        string[] paths = Make(new Repack(scratch, Band(), Band()), form);
        string[] targets = form is "tar" or "tar.gz" or "zip" ? paths : [.. Directory.GetFiles(scratch.Folder).Order()];
        int refused = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            string target = targets[trial % targets.Length];
            byte[] clean = File.ReadAllBytes(target);
            File.WriteAllBytes(target, Enumerable.Range(0, random.Next(1, 4)).Aggregate(clean, (bytes, _) => Damage(bytes, random)));
            Task<(bool Refused, long Bytes)> run = Task.Run(() => Attempt(paths));
            Assert.That(run.Wait(TimeSpan.FromMinutes(1)), Is.True, $"Trial {trial} hangs.");
            Assert.That(run.Result.Bytes, Is.LessThan(64 << 20), $"Trial {trial} allocates too much.");
            refused += run.Result.Refused ? 1 : 0;
            File.WriteAllBytes(target, clean);
        }

        Assert.That(refused, Is.InRange(1, trials - 1), "The damage must reach both the parser and the samples.");
    }

    private static (bool Refused, long Bytes) Attempt(string[] paths)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            Replay.Of(new RecordingOptions(), 150, paths);
            return (false, GC.GetAllocatedBytesForCurrentThread() - before);
        }
        catch (InputException)
        {
            return (true, GC.GetAllocatedBytesForCurrentThread() - before);
        }
    }

    private static string[] Make(Repack files, string form)
    {
        if (form == "labsat")
        {
            files.Save("a.ini", "[config]\nSMP=4000000\nQUA=2\nCHN=2\nSFT=8\n[channel A]\nCFA=1575420000\n[channel B]\nCFB=1227600000\n");
            return [files.Save("a.LS3W", files.Upright(0))];
        }

        string[] paths = files.As(form == "collection" ? "sigmf" : form);
        return form == "collection"
            ? [files.Save("a.sigmf-collection", """{ "collection": { "core:streams": [{ "name": "band0" }, ["band1", "00"]] } }""")]
            : paths;
    }

    private static byte[] Damage(byte[] bytes, Random random)
    {
        // Binary headers are at the start, so that is hit more often.
        int at = random.Next(random.Next(2) == 0 ? Math.Min(bytes.Length, 128) : bytes.Length);
        int end = Math.Min(bytes.Length, at + random.Next(1, 60));
        MatchCollection numbers = Number().Matches(Encoding.Latin1.GetString(bytes));
        Match? number = numbers.Count > 0 ? numbers[random.Next(numbers.Count)] : null;
        return random.Next(8) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. bytes[end..]],
            2 => [.. bytes[..end], .. bytes[at..]],
            3 => [.. bytes[..at], 255, 255, 255, (byte)random.Next(256), .. bytes.Skip(at + 4)],
            > 4 when number is not null =>
                [.. bytes[..number.Index], .. Encoding.ASCII.GetBytes(random.GetItems(Numbers, 1)[0]),
                    .. bytes[(number.Index + number.Length)..]],
            _ => [.. bytes[..at], (byte)random.Next(256), .. bytes.Skip(at + 1)],
        };
    }

    [GeneratedRegex("[0-9][0-9.]*")]
    private static partial Regex Number();
}
