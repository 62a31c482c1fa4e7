using CodelessSdr.Exchange;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Tests.Ionosphere.Arcs;

/// <summary>
/// Starts the leveller afresh every quarter of an hour along real arcs, and compares its running level with the whole arc's. The usual
/// multipath was set on ASC1, GRAS, ZIMM, DGAR, AIRA and ALGO, so other stations judge it.
/// </summary>
public class RealMultipathTests
{
    private const string Network = "data/rinex/network-2020-303";
    private const double EpochSeconds = 30;

    /// <summary>Only an arc of two hours knows its level much better than a quarter of an hour of it does.</summary>
    private const int FewestEpochs = 240;

    /// <summary>RINEX states no noise. This is 3 cm in the codes' difference, and the rest counts as multipath.</summary>
    private const double NoiseTecu = 0.3;

    private static readonly int[] Minutes = [1, 5, 15];
    private static readonly string[] Bands = ["10-20", "20-40", "40-90"];

    [Test, Explicit, Category("Slow")]
    public void Running_levels_are_as_far_off_as_their_sigmas_say() => Try("BOGI00POL", "BRAZ00BRA", "AREQ00PER");

    [Test, Explicit, Category("Long")]
    public void Running_levels_are_honest_in_a_whole_network() => Try(
        "AJAC00FRA", "AREQ00PER", "BOAV00BRA", "BOGI00POL", "BOR100POL", "BRAZ00BRA", "BRST00FRA", "BRUX00BEL", "BUCU00ROU", "CEBR00ESP",
        "CHPI00BRA");

    private static void Try(params string[] stations)
    {
        List<Score> learnt = [];
        List<Score> usual = [];
        foreach (string station in stations)
        {
            Track[] tracks = LongTracks(station);
            Score[] own = [.. Scores(tracks, new MultipathSurvey())];
            learnt.AddRange(own);
            usual.AddRange(Scores(tracks, new MultipathSurvey(Multipath.UsualTecu)));
            Print(station, own);
        }

        Print("Before any learning", usual);
        Print("All", learnt);
        Assert.That(Ratios(learnt), Has.Length.EqualTo(Bands.Length * Minutes.Length).And.All.InRange(0.6, 1.5));
    }

    private static Track[] LongTracks(string station)
    {
        string[] files =
            [Needs.Shared($"{Network}/{station}_R_20203030000_01D_30S_MO.crx.gz"), Needs.Shared($"{Network}/COD21294.EPH.Z")];
        Track[] tracks = TecRun.OfPaths(files, new TecChainOptions { Systems = "G", Method = BiasMethod.None }).Analysis.Tracks;
        return Array.FindAll(tracks, track => track.Kept.Length >= FewestEpochs && !double.IsNaN(track.Arc.Raw[0].TecPhase));
    }

    /// <summary>All satellites go through the day together, so that the survey knows only the past, as in the receiver.</summary>
    private static IEnumerable<Score> Scores(Track[] tracks, MultipathSurvey survey)
    {
        Dictionary<int, MultipathMeter> meters = tracks.ToDictionary(track => track.Number, _ => new MultipathMeter(survey));
        Dictionary<int, (Leveller Leveller, double StartSeconds)> running = [];
        var rows = tracks.SelectMany(track => track.Kept.Select(index => (Track: track, Index: index)));
        foreach ((Track track, int index) in rows.OrderBy(row => row.Track.Arc.Raw[row.Index].Time.Ticks))
        {
            Sample sample = track.Arc.Repaired[index];
            double seconds = sample.Time - track.Start;
            double elevation = track.Sights[index].ElevationDegrees;
            if (double.IsNaN(sample.TecCode))
            {
                continue;
            }

            if (!running.TryGetValue(track.Number, out var run) || seconds - run.StartSeconds >= 60 * Minutes[^1])
            {
                running[track.Number] = run = (new Leveller(), seconds);
            }

            var epoch = new CodeEpoch(seconds, sample.TecCode - sample.TecPhase, NoiseTecu)
            {
                LengthSeconds = EpochSeconds,
                Multipath = survey.At(elevation),
            };
            run.Leveller.Add(epoch, default);
            meters[track.Number].Add(epoch, elevation, default);
            int age = Array.FindIndex(Minutes, minutes => Math.Abs(seconds - run.StartSeconds + EpochSeconds - 60 * minutes) < 1);
            if (age >= 0)
            {
                (double level, double variance) = run.Leveller.At(seconds, default);
                yield return new Score(elevation < 20 ? 0 : elevation < 40 ? 1 : 2, age, level - track.LevelTecu, Math.Sqrt(variance));
            }
        }
    }

    private static double[] Ratios(IEnumerable<Score> scores) => ByCell(scores, score => score.ErrorTecu / score.SigmaTecu);

    private static double[] ByCell(IEnumerable<Score> scores, Func<Score, double> value) =>
        [.. scores.GroupBy(score => (score.Band, score.Age)).OrderBy(cell => cell.Key).Select(cell => Trial.Rms(cell.Select(value)))];

    private static void Print(string name, IReadOnlyList<Score> scores)
    {
        static string Cells(double[] values) => string.Join(
            "; ",
            values.Chunk(Minutes.Length).Zip(Bands, (row, band) => $"{band}°: {string.Join(' ', row.Select(value => $"{value:F2}"))}"));

        TestContext.Out.WriteLine($"{name}: error over sigma {Cells(Ratios(scores))}. TECU {Cells(ByCell(scores, one => one.ErrorTecu))}");
    }

    private readonly record struct Score(int Band, int Age, double ErrorTecu, double SigmaTecu);
}
