using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;
using MathNet.Numerics.Distributions;

namespace CodelessSdr.Tests.Ionosphere.Arcs;

/// <summary>Arcs of code TEC less phase TEC whose true level is zero.</summary>
public class LevellerTests
{
    private const double NoiseTecu = 2;

    [Test]
    public void With_no_multipath_the_level_is_the_weighted_mean()
    {
        var leveller = new Leveller();
        leveller.Add(new CodeEpoch(0, 10, 1), default);
        leveller.Add(new CodeEpoch(1, 20, 2), default);
        Assert.That(leveller.At(1, default).Tecu, Is.EqualTo(12).Within(1e-12));
        Assert.That(leveller.At(1, default).Variance, Is.EqualTo(0.8).Within(1e-12));
        Assert.That(leveller.DriftEvidence.Slope, Is.EqualTo(10).Within(1e-12));
    }

    /// <summary>200 arcs know a ratio to 5%.</summary>
    [Test]
    public void The_sigma_holds_under_multipath([Values(1, 60, 900)] int seconds)
    {
        var random = new Random(seconds);
        Multipath multipath = Multipath.Typical(5, 20);
        IEnumerable<double> scores = Enumerable.Range(0, 200).Select(_ => Score(Level(Arc(random, multipath, seconds))));
        Assert.That(Trial.Rms(scores), Is.InRange(0.85, 1.15));
    }

    /// <summary>One epoch in four slips by 1 to 2.3 TECU, at any moment within it.</summary>
    [Test]
    public void The_sigma_holds_through_slips_in_fades()
    {
        var random = new Random(2);
        double Try(int run)
        {
            var leveller = new Leveller();
            var slips = new FadeSlips();
            double slipped = 0;
            double inEpoch = 0;
            for (int second = 0; second < 300; second++)
            {
                double slip = random.Next(4) == 0 ? (1 + 1.3 * random.NextDouble()) * (2 * random.Next(2) - 1) : 0;
                inEpoch = slipped + random.NextDouble() * slip;
                slipped += slip;
                var epoch = new CodeEpoch(second, Normal.Sample(random, -inEpoch, 10), 10);
                leveller.Add(epoch with { SlipVariance = slips.Add(second, 0.3 * second + inEpoch, slip != 0) }, default);
            }

            (double level, double variance) = leveller.At(300, default);
            return (level + inEpoch) / Math.Sqrt(variance);
        }

        Assert.That(Trial.Rms(Enumerable.Range(0, 200).Select(Try)), Is.InRange(0.8, 1.2));
    }

    [Test]
    public void A_station_learns_its_own_multipath([Values(1, 15)] double tecu)
    {
        var random = new Random(3);
        var survey = new MultipathSurvey();
        Assert.That(Math.Sqrt(survey.At(double.NaN).Variance), Is.EqualTo(5).Within(0.01));
        for (int arc = 0; arc < 6; arc++)
        {
            var meter = new MultipathMeter(survey);
            Array.ForEach(Arc(random, Multipath.Typical(tecu, 30), 7200), epoch => meter.Add(epoch, 35, default));
        }

        Assert.That(Math.Sqrt(survey.At(25).Variance), Is.EqualTo(tecu).Within(20).Percent);
        double unseenTecu = Math.Sqrt(Multipath.Typical(Math.Max(tecu, 5), 15).Variance);
        Assert.That(Math.Sqrt(survey.At(15).Variance), Is.EqualTo(unseenTecu).Within(30).Percent, "no better than usual, or than the rest");
    }

    /// <summary>Each number is a satellite's slope in TECU/s over 20 s. A reflection 10 dB down makes such slopes.</summary>
    [TestCase(2.0)]
    [TestCase(2, 0)]
    [TestCase(2, 2.1)]
    [TestCase(9, 0, 0, 0, 0, 0)]
    [TestCase(3, 2, 4, 0, -1, 0)]
    public void Reflections_are_no_drift(params double[] slopes) => Assert.That(DriftOf(slopes, 20).TecuPerSecond, Is.Zero);

    [TestCase(1, 300)]
    [TestCase(2, 60)]
    [TestCase(4, 20)]
    public void A_slope_that_all_share_is_a_drift(int satellites, int seconds) =>
        Assert.That(DriftOf([.. Enumerable.Repeat(2.0, satellites)], seconds).TecuPerSecond, Is.EqualTo(2).Within(0.01));

    /// <summary>A hertz on L1 is 0.1903 m/s. A TECU parts L2 from L1 by 0.1051 m, and L5 by 0.1288 m.</summary>
    [TestCase(1227.60e6, 0.1051)]
    [TestCase(1176.45e6, 0.1288)]
    public void A_drift_is_told_in_hertz_on_L1(double secondHz, double metresPerTecu)
    {
        var signals = new SignalPair(new("C1C", Signal.L1Hz), new("", secondHz));
        Assert.That(new LoDrift(new Drift(0.1903 / metresPerTecu, 0), signals, 0).ErrorHz, Is.EqualTo(1).Within(0.001));
    }

    /// <summary>A sample at 20 MS/s is 15 m, which is 116.4 TECU between L1 and L5.</summary>
    [TestCase('E', 116.4, true)]
    [TestCase('E', 142.7, false)]
    [TestCase('G', 116.4, false)]
    public void A_slip_is_a_whole_sample_on_one_satellite(char system, double stepTecu, bool slipped)
    {
        var watch = new SkewWatch(20e6);
        var before = new ArcLevel(0, new SatelliteId(GnssSystem.Galileo, 7), E5aCode.Pair.Signals, 0, 40, 0.25);
        watch.Retire(before);
        ArcLevel after = before with { Seconds = 3, Satellite = new SatelliteId((GnssSystem)system, 7), Tecu = 40 + stepTecu };
        Assert.That(watch.Stepped(after, -1), Is.EqualTo(slipped));
    }

    private static Drift DriftOf(double[] slopes, int seconds)
    {
        ArcDrift Of(double slope, int number)
        {
            Leveller leveller = Level(Enumerable.Range(0, seconds).Select(second =>
                new CodeEpoch(second, slope * second, NoiseTecu) { Multipath = Multipath.Typical(5, 30) }));
            return new ArcDrift(SatelliteId.Gps(number + 1), SignalPair.P1P2, leveller.StatedEvidence, seconds);
        }

        var monitor = new DriftMonitor(reflections: true);
        monitor.Update(slopes.Select(Of), 1);
        return monitor.Current;
    }

    private static Leveller Level(IEnumerable<CodeEpoch> epochs)
    {
        var leveller = new Leveller();
        foreach (CodeEpoch epoch in epochs)
        {
            leveller.Add(epoch, default);
        }

        return leveller;
    }

    private static double Score(Leveller leveller) => leveller.At(0, default).Tecu / Math.Sqrt(leveller.At(0, default).Variance);

    private static CodeEpoch[] Arc(Random random, Multipath multipath, int seconds)
    {
        double[] parts = [.. multipath.Variances.Select(variance => Normal.Sample(random, 0, Math.Sqrt(variance)))];
        var epochs = new CodeEpoch[seconds];
        for (int second = 0; second < seconds; second++)
        {
            for (int i = 0; i < parts.Length; i++)
            {
                double kept = Math.Exp(-1 / Multipath.CorrelationSeconds[i]);
                parts[i] = Normal.Sample(random, kept * parts[i], Math.Sqrt((1 - kept * kept) * multipath.Variances[i]));
            }

            double error = Normal.Sample(random, parts.Sum(), NoiseTecu);
            epochs[second] = new CodeEpoch(second, error, NoiseTecu) { LengthSeconds = 1, Multipath = multipath };
        }

        return epochs;
    }
}
