using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Tests.Tracking;

public class FrameTests
{
    [Test]
    public void Copies_of_a_frame_give_its_memory_back_once()
    {
        var pool = new DumpPool(LagWindow.Around(4e6, 0), 48, chipLines: false);
        var frame = new Frame(0, 0) { Products = pool.Rent() };
        Frame copy = frame with { Seconds = 1 };
        frame.Dispose();
        copy.Dispose();
        object first = pool.Rent();
        Assert.That(first, Is.Not.SameAs(pool.Rent()));
        Assert.That(() => copy.Products, Throws.InvalidOperationException);
    }

    [Test]
    public void A_faulty_aided_channel_ends_after_the_lead_and_no_other_does()
    {
        var restarts = new Restarts();
        var faulty = new PairMeasurement(new ChannelId(Technique.SemiCodeless, 1), default);
        var sound = new PairMeasurement(new ChannelId(Technique.OpenCodes, 1), default);
        restarts.Add(faulty.Channel, TrackEnd.TechniquesDisagree, 10);
        Assert.That(restarts.Apply(faulty, 12).End, Is.Null);
        Assert.That(restarts.Apply(faulty, 14).End, Is.EqualTo(TrackEnd.TechniquesDisagree));
        Assert.That(restarts.Apply(sound, 14).End, Is.Null);
    }
}
