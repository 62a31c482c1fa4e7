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

    /// <summary>The wide lane cannot see (1, 1), and phase TEC hardly sees (9, 7) and not at all (77, 60).</summary>
    [TestCase(1, 0)]
    [TestCase(0, -1)]
    [TestCase(1, 1)]
    [TestCase(9, 7)]
    [TestCase(77, 60)]
    [TestCase(-123_456, 654_321)]
    public void A_slip_of_whole_cycles_is_repaired_exactly(int l1, int l2)
    {
        Sample[] clean = Pass(0.02);
        PhaseArc arc = Split(Slip(clean, l1, l2)).Single();
        Assert.That(arc.Slips, Is.EqualTo(new[] { 100 }));
        Assert.That(arc.Repaired.Select(each => each.TecPhase), Is.EqualTo(clean.Select(each => each.TecPhase)).Within(1e-6));
        Assert.That(arc.Repaired.Select(each => each.TecDivergence), Is.EqualTo(clean.Select(each => each.TecDivergence)).Within(1e-6));
    }

    [TestCase(0, 0.5, 0.02, TestName = "Half_a_cycle_starts_a_new_arc")]
    [TestCase(0, 3, 1.0, TestName = "A_slip_among_irregularities_starts_a_new_arc")]
    public void An_uncertain_slip_starts_a_new_arc(double l1, double l2, double roughnessTecu) =>
        Assert.That(Split(Slip(Pass(roughnessTecu), l1, l2)).Select(arc => arc.Raw.Length), Is.EqualTo(new[] { 100, 100 }));

    [Test]
    public void Irregularities_and_a_needless_flag_break_nothing_but_a_gap_does()
    {
        Assert.That(Split(Pass(1.0)), Has.Count.EqualTo(1));
        Sample[] pass = Pass(0.02);
        pass[50] = pass[50] with { LostLock = true };
        Assert.That(Split(pass).Single().Slips, Is.Empty);
        Assert.That(Split([.. pass[..80], .. pass[90..]]), Has.Count.EqualTo(2));
    }

    /// <summary>
    /// The noise of a codeless receiver's one-second epochs, from the zenith to the horizon. When it starts a track afresh, L2 alone
    /// gains whole cycles and is flagged. A noisy wide lane may leave that uncertain, but must never give a wrong repair.
    /// </summary>
    [TestCase(0.6, 0.02, 50)]
    [TestCase(0.9, 0.035, 0)]
    [TestCase(1.5, 0.06, 0)]
    public void Noisy_code_gives_no_false_repair(double wideLaneCycles, double phaseTecu, int leastRepairs)
    {
        var random = new Random(6);
        int repairs = 0;
        for (int pass = 0; pass < 200; pass++)
        {
            Sample[] clean =
            [
                .. Enumerable.Range(0, 200).Select(i => Observe(30 * i, 2.1e7, 30 + 0.1 * i) with
                {
                    TecPhase = 30 + 0.1 * i + Normal.Sample(random, 0, phaseTecu),
                    WideLaneCycles = Normal.Sample(random, 0, wideLaneCycles),
                    LostLock = i == 100,
                }),
            ];
            int start = 0;
            foreach (PhaseArc arc in Split(Slip(clean, 0, random.Next(1, 50))))
            {
                double[] errors = [.. arc.Repaired.Select((sample, i) => sample.TecPhase - clean[start + i].TecPhase)];
                Assert.That(errors.Max() - errors.Min(), Is.LessThan(1e-6));
                (start, repairs) = (start + errors.Length, repairs + arc.Slips.Count);
            }
        }

        Assert.That(repairs, Is.GreaterThanOrEqualTo(leastRepairs));
    }

    /// <summary>Under scintillation L2 gains some cycles at each of seven epochs, while TEC itself jumps by 1 TECU an epoch.</summary>
    [Test]
    public void A_run_of_slips_among_irregularities_is_cut_at_each([Values(-1, 1)] int sign)
    {
        (Sample[] clean, int[] cycles, int start) = (Pass(1.0), [9, 2, 4, 7, 3, 12, 5], 0);
        Sample[] slipped = [.. clean.Select((sample, i) => sample.Without(SignalPair.P1P2, 0, sign * cycles.Take(i - 60).Sum()))];
        foreach (PhaseArc arc in Split(slipped))
        {
            double[] errors = [.. arc.Repaired.Select((sample, i) => sample.TecPhase - clean[start + i].TecPhase)];
            Assert.That(errors.Max() - errors.Min(), Is.LessThan(1e-6));
            start += errors.Length;
        }

        Assert.That(start, Is.EqualTo(clean.Length));
    }

    [Test]
    public void With_L1_alone_a_slip_starts_a_new_arc()
    {
        Sample[] single =
            [.. Slip(Pass(0.02), 20, 0).Select(sample => new Sample(sample.Time) { TecDivergence = sample.TecDivergence })];
        Assert.That(Split(single).Select(arc => arc.Raw.Length), Is.EqualTo(new[] { 100, 100 }));
    }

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

    private static List<PhaseArc> Split(Sample[] samples) => CycleSlips.Split(samples, SignalPair.P1P2);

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

    private static Sample[] Slip(Sample[] pass, double l1, double l2) =>
    [
        .. pass.Select((sample, i) => i < 100 ? sample : sample with
        {
            TecPhase = sample.TecPhase + (l1 * C / F1 - l2 * C / F2) / (40.308e16 * (1 / (F2 * F2) - 1 / (F1 * F1))),
            TecDivergence = sample.TecDivergence - l1 * C / F1 / (2 * 40.308e16 / (F1 * F1)),
            WideLaneCycles = sample.WideLaneCycles + l1 - l2,
        }),
    ];
}
