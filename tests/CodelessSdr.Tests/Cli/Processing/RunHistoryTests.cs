using CodelessSdr.Cli.Processing;
using CodelessSdr.Receiver;

namespace CodelessSdr.Tests.Cli.Processing;

public class RunHistoryTests
{
    [Test]
    public void A_day_of_broken_arcs_is_kept_in_bounded_memory_with_the_longest_and_the_live_track()
    {
        var history = new RunHistory();
        for (int second = 0; second < 86_400; second++)
        {
            TecRow brief = Row(second, 2 + second / 60);
            history.Add(new Epoch(second, null, second < 20_000 ? [Row(second, 1), brief] : [brief]));
        }

        Assert.That((history.TrackCount, history.RowCount), Is.EqualTo((1441, 106_400)));
        Assert.That(history.Tracks, Has.Count.EqualTo(RunHistory.MostTracks));
        Assert.That((history.Tracks[0].Count, history.Tracks[0].Last.TimeSeconds), Is.EqualTo((20_000, 19_999)));
        Assert.That(history.Tracks[0].Rows, Has.Count.InRange(200, 401));
        Assert.That(history.Tracks[^1].First.Track, Is.EqualTo(1441));
    }

    private static TecRow Row(double seconds, int track) => new()
    {
        TimeSeconds = seconds,
        Track = track,
        DopplerL1Hz = 0,
        Cn0DbHz = 13,
        DelayNs = 0,
        DelaySigmaNs = 7,
        T1Ns = 0,
        T2Ns = 0,
        TecPhase = 0,
        TecPhaseSigma = 0.05,
        Tec = 0,
        TecSigma = 1,
    };
}
