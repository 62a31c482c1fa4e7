using CodelessSdr.Gps;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Signals;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace CodelessSdr.Tests.Ionosphere.Arcs;

public class ArcTests
{
    private const double F1 = 1575.42e6, F2 = 1227.60e6, C = 299_792_458;

    [Test]
    public void The_combinations_part_range_from_TEC() =>
        Gen.Select(Gen.Double[2e7, 2.6e7], Gen.Double[0, 300], Gen.Double[-900, 900], Gen.Double[-0.1, 0.1]).Check(
            drawn =>
            {
                var (range, tec, speed, tecRate) = drawn;
                Sample sample = Observe(0, range, tec, speed, tecRate);
                Assert.That(new[] { sample.TecCode, sample.TecPhase, sample.TecDivergence }, Is.All.EqualTo(tec).Within(1e-6));
                Assert.That(new[] { sample.RangeMetres, sample.PhaseRangeMetres }, Is.All.EqualTo(range).Within(1e-6));
                Assert.That(
                    new[] { sample.TecRate, sample.RangeRateMetresPerSecond, sample.WideLaneCycles },
                    Is.EqualTo(new[] { tecRate, speed, 0 }).Within(1e-6));
            });

    [Test]
    public void Levelling_finds_the_ambiguity_in_spite_of_a_wild_code_value()
    {
        Sample[] clean = Pass(0.02), pass = [.. clean.Select(sample => sample.Without(SignalPair.P1P2, 1000, -300))];
        pass[30] = pass[30] with { TecCode = 5000 };
        SlantRow[] rows = [.. SlantRow.All(Analyse(pass))];

        // 200 values with 2 TECU of noise give 0.14 TECU. Jorgensen's merger keeps half the L1 code's noise, 0.46 TECU.
        Assert.That(rows.Select(row => row.Tec), Is.EqualTo(clean.Select(sample => sample.TecPhase)).Within(0.45));
        Assert.That(
            Math.Sqrt(rows.Zip(clean, (row, sample) => Math.Pow(row.TecMerged - sample.TecPhase, 2)).Average()), Is.InRange(0.35, 0.65));
        Assert.That(rows[1..^1].Select(row => row.RangeRateMetresPerSecond), Is.All.EqualTo(500).Within(1e-4));
        Assert.That(rows[1..].Average(row => row.RotPerMinute), Is.EqualTo(0.2).Within(0.01));
        Assert.That(rows[10..^10].Average(row => row.RotiPerMinute), Is.EqualTo(0.04).Within(0.008));
    }

    /// <summary>
    /// 0.15 m on each code is 0.15 √2 × 9.52 = 2.02 TECU from the two, and 0.15 / (2 × 0.1624) = 0.46 TECU from L1's code and carrier.
    /// The level's own error adds about half a TECU in quadrature, and a scatter from 200 values is good to 20%.
    /// </summary>
    [TestCase(false, 1.7, 2.6)]
    [TestCase(true, 0.62, 0.85)]
    public void Without_both_carriers_the_sigma_of_a_row_holds_the_noise_of_its_code(bool l1Carrier, double least, double most)
    {
        List<Sample> pass =
        [
            .. Pass(0.02).Select(sample =>
                new Sample(sample.Time) { TecCode = sample.TecCode, TecDivergence = l1Carrier ? sample.TecDivergence : double.NaN }),
        ];
        Track track = Analyse(pass).Tracks.Single();
        Assert.That(track.Kept.Select(track.LevelledSigma), Is.All.InRange(least, most));
    }

    [Test]
    public void Thinning_keeps_the_round_epochs_and_passes_a_loss_of_lock_on()
    {
        var store = new SampleStore(30);
        for (int second = 0; second <= 90; second++)
        {
            store.Add(store[LinkOf(7)], new Sample(GpsTime.FromWeek(2313, second)) { LostLock = second == 31 });
        }

        Assert.That(
            store[LinkOf(7)].Samples.Select(sample => (sample.Time.SecondsOfWeek, sample.LostLock)),
            Is.EqualTo(new[] { (0.0, false), (30.0, false), (60.0, true), (90.0, false) }));
    }

    [Test]
    public void A_long_run_is_thinned_without_being_asked()
    {
        var store = new SampleStore();
        store.Add(store[LinkOf(9)], new Sample(GpsTime.FromWeek(2313, 0)));
        store[LinkOf(9)].Postpone(lostLock: true);
        for (int second = 0; second <= 150_000; second++)
        {
            store.Add(store[LinkOf(7)], new Sample(GpsTime.FromWeek(2313, second)));
        }

        Assert.That((store.IntervalSeconds, store[LinkOf(7)].Samples.Count), Is.EqualTo((30.0, 5001)));
        store.Add(store[LinkOf(9)], new Sample(GpsTime.FromWeek(2313, 150_000)));
        Assert.That(store[LinkOf(9)].Samples.Select(sample => sample.LostLock), Is.EqualTo(new[] { false, true }));
    }

    private static Link LinkOf(int prn) => new(SatelliteId.Gps(prn), SignalPair.P1P2);

    private static TecAnalysis Analyse(IEnumerable<Sample> pass)
    {
        var series = new SampleSeries(LinkOf(7));
        series.Samples.AddRange(pass);
        return TecAnalysis.Run(new Station("TEST", null, [series]), new Orbits(), new TecSettings { Method = BiasMethod.None }, _ => { });
    }

    /// <summary>Tan's equations 26 and 27, with 0.15 m of code noise if there is a source of it.</summary>
    private static Sample Observe(double seconds, double range, double tec, double speed = 0, double tecRate = 0, Random? random = null)
    {
        static double Delay(double tecu, double hz) => 40.308e16 * tecu / (hz * hz);
        double Code(double hz) => range + Delay(tec, hz) + (random is null ? 0 : Normal.Sample(random, 0, 0.15));
        double Phase(double hz) => (range - Delay(tec, hz)) * hz / C;
        double Doppler(double hz) => -(speed - Delay(tecRate, hz)) * hz / C;
        return Sample.FromBands(
            SignalPair.P1P2, GpsTime.FromWeek(2313, seconds), (Code(F1), Code(F2)), (Phase(F1), Phase(F2)), (Doppler(F1), Doppler(F2)));
    }

    /// <summary>200 epochs of 30 s in which TEC grows by 0.1 TECU and a random step each.</summary>
    private static Sample[] Pass(double roughnessTecu)
    {
        var random = new Random(6);
        double tec = 30;
        return
        [
            .. Enumerable.Range(0, 200).Select(i =>
                Observe(30 * i, 2.1e7 + 15_000 * i, tec += 0.1 + Normal.Sample(random, 0, roughnessTecu), double.NaN, random: random)),
        ];
    }
}
