using CodelessSdr.Cli.Processing;
using CodelessSdr.Cli.Reports;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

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

        Assert.That((history.PCode.TrackCount, history.RowCount), Is.EqualTo((1441, 106_400)));
        Assert.That(history.PCode.Kept, Has.Count.EqualTo(TrackList.MostTracks));
        Assert.That((history.PCode.Kept[0].Count, history.PCode.Kept[0].Last.TimeSeconds), Is.EqualTo((20_000, 19_999)));
        Assert.That(history.PCode.Kept[0].Rows, Has.Count.InRange(200, 401));
        Assert.That(history.PCode.Kept[^1].First.Track, Is.EqualTo(1441));
    }

    [Test]
    public void A_track_that_changes_technique_says_so_and_is_compared_with_L2C_in_each_of_its_arcs()
    {
        var history = new RunHistory();
        for (int second = 0; second < 8; second++)
        {
            // The second P(Y) track has another phase constant. Both swing by 0.25 TECU against L2C.
            int track = 1 + second / 4;
            TecRow p = Row(second, track) with { Prn = 7, TecPhase = second + 100 * track + (second % 2 == 0 ? 0.25 : -0.25) };
            var l2c = new PairRow(SatelliteId.Gps(7), L2cCode.Pair)
            {
                TimeSeconds = second,
                Track = 1,
                Cn0DbHz = 42,
                TecPhase = second,
                TecSigma = 1,
            };
            history.Add(new Epoch(second, null, [second == 0 ? p : p with { Technique = Technique.SemiCodeless, Cn0DbHz = 27 }])
            {
                PairRows = [l2c],
            });
        }

        Table table = history.Summary();
        string[] Column(string heading) => [.. table.Rows.Select(row => row[table.Headings.ToList().IndexOf(heading)])];
        Assert.That(Column("Technique"), Is.EqualTo(["semi-codeless (75%)", "semi-codeless", "L2C"]));
        Assert.That(Column("C/N0 dB-Hz"), Is.EqualTo(["27.0", "27.0", "42.0"]));
        Assert.That(
            history.Open.Kept[0].Differences().SelectMany(arc => arc).Select(point => Math.Abs(point.Y)),
            Is.EqualTo(Enumerable.Repeat(0.25, 8)));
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
