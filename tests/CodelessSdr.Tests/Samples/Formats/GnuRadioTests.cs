using System.Numerics;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Samples.Formats;

/// <summary>Each sample's I is its place in time, so that any slip between the bands shows.</summary>
public class GnuRadioTests
{
    [Test]
    public void The_tests_sink_writes_the_bytes_that_GNU_Radio_wrote() => Assert.That(
        new FileMetaSink { LoHz = Signal.L1Hz, Item = (5, true, 8) }.Header(3_200_000),
        Is.EqualTo(File.ReadAllBytes(Needs.Shared("reports/files/gnuradio-l1.hdr"))));

    [Test]
    public void An_overflow_is_a_gap_and_an_unclosed_segment_runs_to_the_end([Values] bool detached, [Values] bool old)
    {
        using var scratch = new Scratch();
        string l1 = new FileMetaSink { LoHz = Signal.L1Hz, Detached = detached, Old = old }
            .Add(Times(0, 1)).Add([]).Add(Times(2), lostAfter: 2).Add(Times(5, 6, 7), closed: false).Save(scratch["a"]);
        string l2 = new FileMetaSink { LoHz = Signal.L2Hz - 1e5, Detached = detached }
            .Add(Times(0, 1, 2, 3, 4, 5, 6, 7)).Add([]).Save(scratch["b"]);
        Replay replay = Replay.Of(l2 + (detached ? ".hdr" : ""), l1);
        AssertTimes(replay, 0, 1, 2, 5, 6, 7);
        Assert.That(replay.Gaps, Is.EqualTo(new[] { (3, new SampleGap(2)) }));
        Assert.That((replay.Info.L2OffsetHz, replay.Warnings.Count), Is.EqualTo((1e5, 0)));
    }

    /// <summary>The first time is a date, and the second counts from the radio's start.</summary>
    [TestCase(1_638_434_820)]
    [TestCase(2)]
    public void Bands_are_aligned_by_the_radios_clock(long seconds)
    {
        using var scratch = new Scratch();
        Replay replay = Replay.Of(
            new FileMetaSink { LoHz = Signal.L1Hz, Time = (seconds, 0.9999995) }.Add(Times(0, 1, 2, 3, 4)).Save(scratch["a"]),
            new FileMetaSink { LoHz = Signal.L2Hz, Time = (seconds + 1, 0.00000025) }.Add(Times(3, 4)).Save(scratch["b"]));
        AssertTimes(replay, 3, 4);
        Assert.That(replay.Info.Start is null, Is.EqualTo(seconds == 2));
    }

    [TestCase("retune", "is retuned")]
    [TestCase("rate", "changes its rate")]
    [TestCase("cut", "cut off")]
    public void What_follows_a_change_or_damage_is_left_out(string change, string warning)
    {
        using var scratch = new Scratch();
        FileMetaSink sink = new FileMetaSink { LoHz = Signal.L1Hz }.Add(Times(0, 1));
        (sink.LoHz, sink.RateHz) = (change == "retune" ? 1575e6 : sink.LoHz, change == "rate" ? 5e6 : 4e6);
        string l1 = sink.Add(Times(2)).Save(scratch["a"]);
        File.WriteAllBytes(l1, File.ReadAllBytes(l1)[..^(change == "cut" ? 30 : 0)]);
        Replay replay = Replay.Of(l1, new FileMetaSink { LoHz = Signal.L2Hz }.Add(Times(0, 1)).Save(scratch["b"]));
        AssertTimes(replay, 0, 1);
        Assert.That(replay.Warnings.Single(), Does.Contain(warning));
    }

    [Test]
    public void A_vector_of_two_channels_is_both_bands_in_order()
    {
        using var scratch = new Scratch();
        Replay replay = Replay.Of(new FileMetaSink { Item = (0, true, 4) }.Add([1, 2, 3, 4]).Add([5, 6, 7, 8]).Save(scratch["a"]));
        Assert.That(replay.L1.Concat(replay.L2), Is.EqualTo(new Complex[] { new(1, 2), new(5, 6), new(3, 4), new(7, 8) }));
        Assert.That(replay.Warnings, Is.Not.Empty.And.All.Contains("no frequency"));
    }

    [Test]
    public void Shorts_that_are_I_and_Q_in_turn_may_be_split_anywhere_and_named_by_the_user()
    {
        using var scratch = new Scratch();
        string Band(double loHz) => new FileMetaSink { LoHz = loHz, Item = (1, false, 2) }
            .Add(Times(0, 1, 2)[..6]).Add(Times(0, 1, 2)[6..]).Save(scratch[$"{loHz}"]);
        AssertTimes(Replay.Of(new RecordingOptions { Format = "ci16_le" }, Band(Signal.L1Hz), Band(Signal.L2Hz)), 0, 1, 2);
    }

    [Test]
    public void An_unknown_type_is_refused()
    {
        using var scratch = new Scratch();
        string path = new FileMetaSink { Item = (4, true, 16) }.Add(new byte[16]).Save(scratch["a"]);
        Assert.That(() => Recording.Open([path]), Throws.TypeOf<InputException>().With.Message.Contains("type 4"));
    }

    private static byte[] Times(params byte[] times) => [.. times.SelectMany(time => new byte[] { time, 0, 0, 0 })];

    private static void AssertTimes(Replay replay, params int[] times) =>
        Assert.That(new[] { replay.L1, replay.L2 }.Select(band => band.Select(z => z.Real)), Is.All.EqualTo(times));
}
