using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Ionosphere.Arcs;

/// <summary>Slips and waves of known size are added to real observations of all systems, and judged above 15°.</summary>
public class RealSlipTests
{
    private const double MaskDegrees = 15;

    /// <summary>Each satellite slips once in this many samples.</summary>
    private const int SlipSpacing = 67;

    /// <summary>All move TEC by 1 TECU or more.</summary>
    private static readonly (int First, int Second)[] Sizes =
        [(1, 0), (0, 1), (2, 2), (-3, -3), (2, 1), (3, 4), (-4, -5), (7, 9), (0, -50)];

    [Test]
    public void In_the_polar_cap() => Try("reports/files/nya1_8h.rnx.gz", "reports/files/nya1_2024128.nav.gz");

    [Explicit, Category("Long")]
    [TestCase("asc1-2003-103", "asc11030.03o.gz", "brdc1030.03n.gz")]
    [TestCase("gras-2010-005", "gras0050.10o.gz", "DERIVED_from_sp3_0050.10n.gz")]
    [TestCase("bele-2024-010", "BELE00BRA_R_20240100000_01D_30S_MO.crx.gz", "BRDC00IGS_R_20240100000_01D_MN.rnx.gz")]
    [TestCase("multi-2020-001", "BAKE00CAN_R_20200010000_01D_30S_MO.crx.gz", "WUM0MGXFIN_20200010000_01D_15M_ORB.SP3.gz")]
    [TestCase("multi-2020-001", "AIRA00JPN_R_20200010000_01D_30S_MO.crx.gz", "WUM0MGXFIN_20200010000_01D_15M_ORB.SP3.gz")]
    public void On_a_whole_day(string folder, string observations, string orbits) =>
        Try($"data/rinex/{folder}/{observations}", $"data/rinex/{folder}/{orbits}");

    private static void Try(string observations, string orbits)
    {
        var options = new TecChainOptions { Systems = "all", MaskDegrees = MaskDegrees, Method = BiasMethod.None };
        TecAnalysis right = TecRun.OfPaths([Needs.Shared(observations), Needs.Shared(orbits)], options).Analysis;
        Dictionary<(SatelliteId, GpsTime), double> before = Changes(right.Tracks);

        var slips = new HashSet<(SatelliteId, GpsTime)>();
        var slipped = Changes(Tracks(right, series => WithSlips(series, slips)));
        double[] errors = [.. slips.Where(before.ContainsKey).Select(key => slipped.GetValueOrDefault(key, double.NaN) - before[key])];
        int repaired = errors.Count(error => Math.Abs(error) < 1e-3);
        int wrong = errors.Count(error => Math.Abs(error) > 0.6);

        var waved = Changes(Tracks(right, series => series.Samples.Select(WithWave)));
        int spoilt = before.Count(each => !(Math.Abs(
            waved.GetValueOrDefault(each.Key, double.NaN) - each.Value - Wave(each.Key.Item2) + Wave(each.Key.Item2 - 30)) < 0.1)
            && before.ContainsKey((each.Key.Item1, each.Key.Item2 - 30)));

        TestContext.Out.WriteLine(
            $"{right.Station.Id}: of {errors.Length} slips, {repaired} repaired, {errors.Count(double.IsNaN)} cut, {wrong} left or wrong; "
            + $"waves spoil {spoilt} of {before.Count} rows");
        Assert.That(wrong, Is.LessThan(0.02 * errors.Length));
        Assert.That(repaired, Is.GreaterThan(0.5 * errors.Length));
        Assert.That(spoilt, Is.LessThan(0.001 * before.Count));
    }

    /// <summary>An N-wave of 1 TECU that passes in four minutes, once an hour.</summary>
    private static double Wave(GpsTime time)
    {
        double phase = (time.SecondsOfWeek % 3600 - 1800) / 40;
        return -1.65 * phase * Math.Exp(-phase * phase / 2);
    }

    private static Sample WithWave(Sample sample) => sample with { TecPhase = sample.TecPhase + Wave(sample.Time) };

    private static IEnumerable<Sample> WithSlips(SampleSeries series, HashSet<(SatelliteId, GpsTime)> slips)
    {
        var random = new Random(series.Samples.Count);
        int offset = random.Next(SlipSpacing);
        double first = 0;
        double second = 0;
        for (int i = 0; i < series.Samples.Count; i++)
        {
            if (i % SlipSpacing == offset)
            {
                (int First, int Second) size = Sizes[random.Next(Sizes.Length)];
                first += size.First;
                second += size.Second;
                slips.Add((series.Link.Satellite, series.Samples[i].Time));
            }

            yield return PhaseSky.Slipped(series.Samples[i], series.Link.Pair, first, second);
        }
    }

    private static Track[] Tracks(TecAnalysis right, Func<SampleSeries, IEnumerable<Sample>> alter)
    {
        List<SampleSeries> all = [];
        foreach (SampleSeries series in right.Station.Series)
        {
            all.Add(new SampleSeries(series.Link));
            all[^1].Samples.AddRange(alter(series));
        }

        return TrackGeometry.Tracks(right.Station with { Series = all }, right.Orbits, right.Settings, _ => { });
    }

    /// <summary>The change of repaired phase TEC into each row that has a direction and does not begin an arc.</summary>
    private static Dictionary<(SatelliteId, GpsTime), double> Changes(Track[] tracks) => (
        from track in tracks
        from i in track.Kept
        where i > 0 && track.Sights[i].Known && !double.IsNaN(track.Arc.Raw[i].TecPhase)
        select ((track.Satellite, track.Arc.Raw[i].Time), track.Arc.Repaired[i].TecPhase - track.Arc.Repaired[i - 1].TecPhase))
        .ToDictionary();
}
