using CodelessSdr.Exchange;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Tests.Simulation;

namespace CodelessSdr.Tests.Exchange;

public class SimulatedSkyTests
{
    private const string Toml = "seconds = 0.01\nfront_end.rate_hz = 4e6\n[[satellite]]\nprn = 7\ntecu = 42\ntecu_per_s = 1\nset_s = 5\n";

    [Test]
    public void A_written_recording_holds_the_streamed_samples_and_is_never_replaced()
    {
        using var scratch = new Scratch();
        var sky = SimulatedSky.Parse(Toml);
        sky.Write(scratch["sky"]);
        using ISampleSource stored = Recording.Open([scratch["sky/l1.sigmf-meta"], scratch["sky/l2.sigmf-meta"]]), streamed = sky.Open();
        Assert.That(Simulated.Read(stored).L2, Has.Length.EqualTo(40_000).And.EqualTo(Simulated.Read(streamed).L2));
        Assert.That(() => sky.Write(scratch["sky"]), Throws.TypeOf<InputException>());
        Assert.That(() => SimulatedSky.Parse("seconds = inf").Write(scratch["endless"]),
            Throws.TypeOf<InputException>().With.Message.Contains("has no end"));
    }

    [TestCase(7, 2, 44)]
    [TestCase(7, 6, null)]
    [TestCase(8, 2, null)]
    [TestCase(99, 2, null)]
    public void The_truth_is_known_while_a_satellite_is_up(int prn, double seconds, double? tecu) =>
        Assert.That(SimulatedSky.Parse(Toml).TrueTec(prn, seconds), Is.EqualTo(tecu));
}
