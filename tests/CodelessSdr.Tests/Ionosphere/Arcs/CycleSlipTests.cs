using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Signals;
using CsCheck;

namespace CodelessSdr.Tests.Ionosphere.Arcs;

/// <summary>Simulated skies, in which the first satellite slips.</summary>
public class CycleSlipTests
{
    private const int Middle = PhaseSky.Epochs / 2;

    private static readonly PhaseSky Quiet = new();
    private static readonly PhaseSky Rough = new() { RoughnessTecu = 1 };

    /// <summary>The wide lane cannot see (1, 1), phase TEC cannot see (77, 60), and the range hardly sees (7, 9).</summary>
    [TestCase(1, 0)]
    [TestCase(0, -1)]
    [TestCase(1, 1)]
    [TestCase(7, 9)]
    [TestCase(9, 7)]
    [TestCase(77, 60)]
    [TestCase(-123_456, 654_321)]
    public void A_slip_of_whole_cycles_is_repaired_exactly(int first, int second)
    {
        Sample[][] clean = Quiet.Observe();
        PhaseArc[][] arcs = Quiet.Split(Slip(Quiet, clean, Middle, first, second));
        PhaseArc arc = arcs[0].Single();
        Assert.That(arc.Slips, Is.EqualTo(new[] { Middle }));
        Assert.That(WorstError(arcs[0], clean[0]), Is.LessThan(1e-6));
        Assert.That(arc.Repaired.Select(each => each.TecDivergence), Is.EqualTo(clean[0].Select(each => each.TecDivergence)).Within(1e-6));
        Assert.That(arcs[1..].Select(Breaks), Is.All.Zero);
    }

    [Test]
    public void A_slip_anywhere_among_irregularities_is_repaired_or_cut_on_any_pair()
    {
        (double First, double Second)[] megahertz = [(1575.42, 1227.6), (1575.42, 1176.45), (1561.098, 1268.52), (1602, 1246)];
        Gen<int> epochs = Gen.OneOf(Gen.Int[1, PhaseSky.Epochs - 1], Gen.OneOfConst(1, PhaseSky.Epochs - 1));
        Gen<(int, int)> slips = Gen.OneOfConst((1, 0), (0, 1), (-1, 0), (2, 1), (3, 3), (-4, -4), (7, 9), (-20, 5));
        Gen.Select(Gen.OneOfConst(megahertz), Gen.OneOfConst(1.0, 15, 30, 60), epochs, slips, Gen.Int[2, 8]).Check(drawn =>
        {
            var (bands, interval, epoch, (first, second), satellites) = drawn;
            PhaseSky sky = Rough with
            {
                Pair = new SignalPair(new("C1C", 1e6 * bands.First), new("C2C", 1e6 * bands.Second)),
                IntervalSeconds = interval,
                Satellites = satellites,
                Seed = epoch,
            };
            Sample[][] clean = sky.Observe();
            Assert.That(WorstError(sky.Split(Slip(sky, clean, epoch, first, second))[0], clean[0]), Is.LessThan(0.6));
        });
    }

    /// <summary>ASC1 has such a step, of 0.3 TECU, on 13 April 2003.</summary>
    [Test]
    public void A_fall_of_TEC_on_all_satellites_at_once_cuts_every_arc_and_a_rise_cuts_none([Values(-0.3, 0.3)] double tecu)
    {
        Sample[][] stepped = Array.ConvertAll(Quiet.Observe(), pass =>
            pass.Select((sample, i) => sample with { TecPhase = sample.TecPhase + (i < Middle ? 0 : tecu) }).ToArray());
        Assert.That(Quiet.Split(stepped).Select(Breaks), Is.All.EqualTo(tecu < 0 ? 1 : 0));
    }

    [Test]
    public void A_lone_satellite_is_repaired_from_its_wide_lane_and_its_TEC()
    {
        Sample[][] clean = (Quiet with { Satellites = 1 }).Observe();
        PhaseArc[] arcs = Quiet.Split(Slip(Quiet, clean, Middle, 5, -3))[0];
        Assert.That(arcs, Has.Length.EqualTo(1));
        Assert.That(WorstError(arcs, clean[0]), Is.LessThan(1e-6));
    }

    [Test]
    public void An_earthquake_a_flare_and_irregularities_break_nothing([Values(1, 2, 3, 8)] int satellites, [Values(1, 30)] int interval)
    {
        double middle = Middle * interval;
        PhaseSky quiet = Quiet with { Satellites = satellites, IntervalSeconds = interval };
        PhaseSky[] skies =
        [
            quiet with { Disturbance = seconds => -3.3 * (seconds - middle) / 40 * Math.Exp(-Math.Pow((seconds - middle) / 40, 2) / 2) },
            quiet with { Disturbance = seconds => 10 * Math.Clamp((seconds - middle) / 120, 0, 1) },
            quiet with { RoughnessTecu = 2 },
        ];
        Assert.That(skies.SelectMany(sky => sky.Split(sky.Observe())).Select(Breaks), Is.All.Zero);
    }

    [Test]
    public void An_antenna_that_shakes_by_half_a_metre_breaks_nothing()
    {
        PhaseSky sky = Rough with { ShakeMetres = epoch => epoch is >= Middle and < Middle + 4 ? 0.5 * Math.Cos(2 * epoch) : 0 };
        Assert.That(sky.Split(sky.Observe()).Select(Breaks), Is.All.Zero);
    }

    [TestCase(1, 1, 1)]
    [TestCase(1, 0, 1)]
    [TestCase(1, 0, 0)]
    [TestCase(0, -1, 0)]
    public void Jumps_of_the_clock_break_nothing_and_hide_no_slip_beside_them(int code, int phase, int sampling)
    {
        PhaseSky sky = Rough with { Jumps = epoch => (epoch / 33 * code, epoch / 33 * phase, epoch / 33 * sampling) };
        Sample[][] clean = sky.Observe();
        PhaseArc[][] arcs = sky.Split(Slip(sky, clean, Middle, 2, 2));
        Assert.That(WorstError(arcs[0], clean[0]), Is.LessThan(1e-3));
        Assert.That(arcs[1..].Select(Breaks), Is.All.Zero);

        // One code of 0.15 m is 0.46 TECU, and a millisecond would be 920,000.
        Assert.That(arcs[1][0].Repaired.Select(sample => sample.TecDivergence - sample.TecPhase), Is.All.EqualTo(0).Within(2.5));
    }

    [TestCase(false, "Slip")]
    [TestCase(true, "Marked")]
    public void Half_a_cycle_without_its_mark_starts_a_new_arc(bool lostLock, string cause)
    {
        Sample[][] samples = Slip(Quiet, Quiet.Observe(), Middle, 0, 0.5);
        samples[0][Middle] = samples[0][Middle] with { LostLock = lostLock };
        Assert.That(
            Quiet.Split(samples)[0].Select(arc => (arc.Raw.Length, $"{arc.Start}")),
            Is.EqualTo(new[] { (Middle, "Rise"), (Middle, cause) }));
    }

    [Test]
    public void Marked_half_cycles_are_taken_out([Values] bool second, [Values(1, 3, 40)] int epochs, [Values(-0.5, 0, 0.5)] double cycles)
    {
        Sample[][] samples = Rough.Observe();
        Sample[] clean = [.. samples[0]];
        for (int i = Middle; i < Middle + epochs; i++)
        {
            Sample off = PhaseSky.Slipped(clean[i], Rough.Pair, second ? 0 : cycles, second ? cycles : 0);
            samples[0][i] = off with { FirstHalfCycle = !second, SecondHalfCycle = second };
        }

        PhaseArc[] arcs = Rough.Split(samples)[0];
        Assert.That(arcs, Has.Length.EqualTo(1));
        Assert.That(WorstError(arcs, clean), Is.LessThan(1e-6));
    }

    [Test]
    public void RINEX_gives_the_half_cycle_marks_and_the_strength_of_the_first_carrier()
    {
        string header = new SyntheticStation { Types = ["G C1C L1C C2W L2W S2W S1C"], Hours = 0 }.Rinex();
        string epochs = string.Concat("0213".Select((digit, second) => $"> 2024 05 10 00 00  {second}.0000000  0  1\n"
            + $"G07  21000000.000   110000000.000{digit}   21000003.000    86000000.000{"2006"[second]}         30.000          44.250\n"));
        Assert.That(
            TecRun.Of([header + epochs]).Rows.Select(row => (row.Raw.FirstHalfCycle, row.Raw.SecondHalfCycle, row.Raw.Cn0DbHz)),
            Is.EqualTo(new[] { (false, true, 44.25f), (true, false, 44.25f), (false, false, 44.25f), (true, true, 44.25f) }));
    }

    [Test]
    public void A_needless_mark_a_wild_code_and_a_short_gap_break_nothing_but_a_long_gap_does()
    {
        Sample[][] samples = Quiet.Observe();
        samples[0][50] = samples[0][50] with { LostLock = true };
        samples[1][50] = samples[1][50] with { WideLaneCycles = 40 };
        samples[2] = [.. samples[2][..80], .. samples[2][83..]];
        samples[3] = [.. samples[3][..80], .. samples[3][90..]];
        PhaseArc[][] arcs = Quiet.Split(samples);
        Assert.That(arcs[..3].Select(Breaks), Is.All.Zero);
        Assert.That(arcs[3].Select(arc => arc.Start), Is.EqualTo(new[] { ArcStart.Rise, ArcStart.Gap }));
    }

    /// <summary>
    /// The code noise of a codeless receiver's one-second epochs, from the zenith to the horizon. When it starts a track afresh, L2 alone
    /// gains whole cycles and is marked. A noisy wide lane may leave that uncertain, but must never give a wrong repair.
    /// </summary>
    [TestCase(0.7, 50)]
    [TestCase(1.1, 0)]
    [TestCase(1.8, 0)]
    public void Noisy_code_gives_no_false_repair(double codeMetres, int leastRepairs)
    {
        var noisy = new PhaseSky { CodeNoiseMetres = codeMetres, RoughnessTecu = 0.04 * codeMetres };
        int repairs = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            PhaseSky sky = noisy with { Satellites = 1 + seed % 3, Seed = seed };
            Sample[][] clean = sky.Observe();
            Sample[][] samples = Slip(sky, clean, Middle, 0, 1 + seed % 49);
            samples[0][Middle] = samples[0][Middle] with { LostLock = true };
            PhaseArc[] arcs = sky.Split(samples)[0];
            Assert.That(WorstError(arcs, clean[0]), Is.LessThan(1e-6));
            repairs += arcs.Sum(arc => arc.Slips.Count);
        }

        Assert.That(repairs, Is.GreaterThanOrEqualTo(leastRepairs));
    }

    /// <summary>Under scintillation L2 gains some cycles at each of seven epochs, while TEC itself jumps by 1 TECU an epoch.</summary>
    [Test]
    public void A_run_of_slips_among_irregularities_leaves_no_step([Values(-1, 1)] int sign, [Values(1, 6)] int satellites)
    {
        int[] cycles = [9, 2, 4, 7, 3, 12, 5];
        Sample[][] samples = (Rough with { Satellites = satellites }).Observe();
        Sample[] clean = samples[0];
        samples[0] = [.. clean.Select((sample, i) => PhaseSky.Slipped(sample, Rough.Pair, 0, sign * cycles.Take(i - 60).Sum()))];
        Assert.That(WorstError(Rough.Split(samples)[0], clean), Is.LessThan(1e-6));
    }

    [Test]
    public void With_L1_alone_a_slip_starts_a_new_arc()
    {
        Sample[] slipped = Slip(Quiet, Quiet.Observe(), Middle, 20, 0)[0];
        Sample[] single = [.. slipped.Select(sample => new Sample(sample.Time) { TecDivergence = sample.TecDivergence })];
        Assert.That(Quiet.Split(single)[0].Select(arc => arc.Raw.Length), Is.EqualTo(new[] { Middle, Middle }));
    }

    [Test]
    public void The_predictor_leaves_nothing_of_a_polynomial_over_any_stretches() =>
        Gen.Select(Gen.Double[0.03, 0.15].Array[13], Gen.Double[-1, 1].Array[4], Gen.Int[0, 12]).Check((lengths, terms, predicted) =>
        {
            double Value(double time) => terms.Select((term, k) => term * Math.Pow(time, k + 1)).Sum();
            int[] order = [.. Enumerable.Range(0, lengths.Length).OrderBy(i => i == predicted)];
            double[] starts = Array.ConvertAll(order, i => lengths.Take(i).Sum() - 0.5);
            double[] ends = [.. order.Select((i, k) => starts[k] + lengths[i])];
            double[] weights = new double[order.Length];
            ChangePredictor.ExcessWeights(starts, ends, terms.Length, weights);
            return weights[^1] == 1 && Math.Abs(weights.Select((weight, k) => weight * (Value(ends[k]) - Value(starts[k]))).Sum()) < 1e-9;
        });

    private static Sample[][] Slip(PhaseSky sky, Sample[][] clean, int epoch, double first, double second) =>
        [[.. clean[0].Select((sample, i) => i < epoch ? sample : PhaseSky.Slipped(sample, sky.Pair, first, second))], .. clean[1..]];

    private static int Breaks(PhaseArc[] arcs) => arcs.Length - 1 + arcs.Sum(arc => arc.Slips.Count);

    /// <summary>The most by which the error of phase TEC changes within an arc. The arcs must hold every sample.</summary>
    private static double WorstError(PhaseArc[] arcs, Sample[] clean)
    {
        Assert.That(arcs.Sum(arc => arc.Repaired.Length), Is.EqualTo(clean.Length));
        var truth = clean.ToDictionary(sample => sample.Time, sample => sample.TecPhase);
        return arcs.Select(arc => Array.ConvertAll(arc.Repaired, sample => sample.TecPhase - truth[sample.Time]))
            .Max(errors => errors.Max() - errors.Min());
    }
}
