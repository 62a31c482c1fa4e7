using CodelessSdr.Tests.Radio;

namespace CodelessSdr.Tests.Cli.Inspection;

public class StartTimeTests
{
    [Test]
    public void Bands_in_step_that_a_computer_stamped_apart_are_blamed_on_their_start_times()
    {
        using Tape tape = Tape.Bench(0.15);
        string[] metas = [.. new[] { tape.L1, tape.L2 }.Select(data => Path.ChangeExtension(data, ".sigmf-meta"))];
        File.WriteAllText(metas[1], File.ReadAllText(metas[1]).Replace("11:59:42", "11:59:42.000412"));
        Outcome outcome = Command.Codeless(["inspect", .. metas]);
        Assert.That(string.Join(' ', outcome.Output.Split(null as char[], StringSplitOptions.RemoveEmptyEntries)),
            Does.Contain("differ by 412 µs, and were taken to be exact"));
    }
}
