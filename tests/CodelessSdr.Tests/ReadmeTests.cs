using CodelessSdr.Receiver;
using CodelessSdr.Samples;

namespace CodelessSdr.Tests;

[NonParallelizable]
public class ReadmeTests
{
    [Test]
    public void The_example_is_the_code_below()
    {
        string example = File.ReadAllText(Path.Combine(Needs.Repository, "README.md")).Split("```csharp")[1].Split("```")[0];
        string[] source =
            [.. File.ReadLines(Path.Combine(Needs.Repository, "tests", "CodelessSdr.Tests", "ReadmeTests.cs")).Select(line => line.Trim())];
        string[] lines = example.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        Assert.That(source.Take(2).Concat(source.SkipWhile(line => line != "private static void Example()").Skip(2).SkipLast(2)).Where(
            line => line != ""), Is.EqualTo(lines));
    }

    [Test]
    public void The_example_prints_the_TEC_of_a_recording()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["sky.toml"], "version = 1\nseconds = 1.1\n[front_end]\nrate_hz = 8e6\n[[satellite]]\nprn = "
            + "7\ndoppler_hz = 900\ntecu = 42\np1_dbhz = 72\np2_dbhz = 72\n");
        Assert.That(Command.Codeless("simulate", scratch["sky.toml"], "--out", scratch["sky"]).ExitCode, Is.Zero);
        (string folder, TextWriter console) = (Environment.CurrentDirectory, Console.Out);
        using var printed = new StringWriter();
        try
        {
            Environment.CurrentDirectory = scratch["sky"];
            Console.SetOut(printed);
            Example();
        }
        finally
        {
            Environment.CurrentDirectory = folder;
            Console.SetOut(console);
        }

        // The sigma is that of the multipath which an outdoor antenna is assumed to have.
        Assert.That(printed.ToString(), Does.Match(@"track 1: (41[.,][6-9]|42[.,][0-4]) ± [4-6][.,]\d TECU"));
    }

    private static void Example()
    {
        using ISampleSource source = Recording.Open(["l1.sigmf-meta", "l2.sigmf-meta"]);
        var receiver = new CodelessReceiver(source, new ReceiverOptions { Warn = Console.Error.WriteLine });
        foreach (Epoch epoch in receiver.Run())
        {
            foreach (TecRow row in epoch.Rows)
            {
                Console.WriteLine($"{row.GpsTime} track {row.Track}: {row.Tec:F1} ± {row.TecSigma:F1} TECU");
            }
        }
    }
}
