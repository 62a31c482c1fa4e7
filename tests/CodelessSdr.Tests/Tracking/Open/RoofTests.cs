using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Tracking.Open;

/// <summary>What a real antenna, a real clock and a disturbed sky do to the tracking.</summary>
[Parallelizable(ParallelScope.Children)]
public class RoofTests
{
    private static readonly Strengths Usual = new(46, 44, 49, 46);

    /// <summary>At 24 MS/s such a reflection leaves a wide correlator 80 to 100 ns off on either band, and a narrow one under 11.</summary>
    [Test]
    public void A_far_reflection_leaves_the_open_codes_within_22_ns([Values(40.03, 120.07)] double metres)
    {
        Scenario scenario = Skies.Of(1, Usual, 0.55).Each(satellite => satellite with { Reflections = [new Reflection(0.3, metres)] });
        Scored row = Trial.Sampled(scenario, new ReceiverOptions { IntervalSeconds = 0.5 }).L2cRows.Single();
        Assert.That(row.Row.DelayNs, Is.EqualTo(row.BiasedTecu / SignalPair.P1P2.TecuPerNs).Within(22 + 3 * row.Row.DelaySigmaNs));
    }

    [TestCase(0.8, 0.5)]
    [TestCase(1, 2)]
    public void Deep_fades_keep_their_satellites_and_their_S4_and_leave_the_quiet_ones_alone(double s4, double hz)
    {
        int[] disturbed = [3, 5];
        Scenario scenario = Skies.Of(6, Usual, 200) with
        {
            Clock = Skies.Tcxo,
            DeepFades =
                [.. disturbed.Select(prn => new DeepFade(s4) { Satellite = SatelliteId.Gps(prn), BandwidthHz = hz, StartSeconds = 8 })],
        };
        Trial trial = Trial.Fast(scenario, Trial.Auto);
        ILookup<bool, Scored> fading = trial.L2cRows.ToLookup(row => disturbed.Contains(row.Prn));
        Scored[] late = [.. fading[true].Where(row => row.Row.TimeSeconds > 100)];
        using IDisposable scope = Assert.EnterMultipleScope();
        Assert.That(trial.Warnings, Is.Empty);
        Assert.That(late.Count(row => row.Row.L1Scintillation?.S4 is not null), Is.GreaterThan(0.9 * 2 * 100));
        Assert.That(late.Average(row => row.Row.L1Scintillation?.S4), Is.EqualTo(s4).Within(0.15));
        Assert.That(Trial.TracksOf(fading[false]).Select(track => track.Length), Has.Exactly(4).Items.And.All.AtLeast(199));
        Assert.That(fading[false].Select(row => row.Row.Marks), Is.All.EqualTo(RowMarks.None));
        Assert.That(trial.Tracks.Concat(Trial.TracksOf(trial.L2cRows)).SelectMany(UnflaggedSteps), Is.All.LessThan(1));
        Assert.That(trial.Epochs.Select(epoch => epoch.Rows.Select(row => row.Prn)), Is.All.Unique);
    }

    [Test]
    public void TEC_that_changes_by_5_TECU_a_second_is_followed()
    {
        const double WaveSeconds = 20;
        Scenario scenario = Skies.Of(3, Usual, 40).Each(satellite =>
            satellite with { Tecu = 80, WaveTecu = satellite.Prn == 3 ? 5 * WaveSeconds / Math.Tau : 0, WaveSeconds = WaveSeconds });
        Trial trial = Trial.Fast(scenario, Trial.Auto);
        Assert.That(trial.Warnings, Is.Empty);
        Assert.That(trial.Tracks.Concat(Trial.TracksOf(trial.L2cRows)).Select(track => track.Length), Has.Exactly(6).AtLeast(38));

        // An epoch's mean differs from its middle by a 24th of the second derivative, which is 0.07 TECU.
        Assert.That(trial.Rows.Concat(trial.L2cRows).Select(row => Math.Abs(row.Surprise)), Is.All.LessThan(4));
        Assert.That(Trial.LargestStepOf(trial.L2cRows), Is.LessThan(0.15));
    }

    [Test]
    public void A_step_of_an_oscillator_is_in_no_track(
        [Values(ReceiverMode.Auto, ReceiverMode.Aided)] ReceiverMode mode, [Values(0, 1, 2, 3)] int kind)
    {
        OscillatorStep at = new(12.3);
        OscillatorStep[] steps =
            [at with { ReferenceNs = 1 }, at with { ReferenceNs = 100 }, at with { L1Cycles = 0.2 }, at with { L2Cycles = 0.15 }];
        Trial trial = Trial.Fast(Skies.Of(6, Usual, 24) with { Steps = [steps[kind]] }, new ReceiverOptions { Mode = mode });
        Assert.That(Math.Max(trial.LargestStepTecu, Trial.LargestStepOf(trial.L2cRows)), Is.LessThan(0.1));
        Assert.That(trial.Rows, Has.Count.GreaterThan(6 * 19));
    }

    [TestCase(-62.256, 54.932)]
    [TestCase(220, -220)]
    public void An_error_between_the_LOs_is_found_and_taken_out(double l1Hz, double l2Hz)
    {
        Scenario scenario = Skies.Of(3, Usual with { L1P = 50, L2P = 48 }, 4.05, 4e6)
            .Through(radio => radio with { L1 = new Tuner { LoErrorHz = l1Hz }, L2 = new Tuner { LoErrorHz = l2Hz } });
        Trial trial = Trial.Sampled(scenario, Trial.Auto);
        string found = FormattableString.Invariant($"lies {Math.Truncate(l2Hz - l1Hz * FrequencyBand.L2.PerL1):+0;-0}.");
        Assert.That(trial.Warnings, Has.Exactly(1).Items.And.All.Contains(found));
        Assert.That((trial.Epochs[^1].Rows.Count, trial.Epochs[^1].PairRows.Count), Is.EqualTo((3, 3)));
        Assert.That(trial.Rows.Concat(trial.L2cRows).Select(row => row.Surprise), Is.All.InRange(-4, 4));
    }

    [Test]
    public void A_tenth_of_a_second_gives_rows_of_every_technique([Values(4e6, 24e6)] double rateHz)
    {
        Trial trial = Trial.Sampled(Skies.Of(2, new Strengths(53, 51, 48, 45), 0.1, rateHz), Trial.Auto);
        Assert.That(trial.Rows.Select(row => row.Row.Technique), Has.Exactly(2).Items.And.All.EqualTo(Technique.SemiCodeless));
        Assert.That(trial.Rows.Concat(trial.L2cRows).Select(row => row.Surprise), Has.Exactly(4).InRange(-4, 4));
    }

    private static IEnumerable<double> UnflaggedSteps(Scored[] track) => track.Zip(track.Skip(1))
        .Where(pair => !(pair.First.Row.Marks | pair.Second.Row.Marks).HasFlag(RowMarks.Fade))
        .Select(pair => Math.Abs(pair.Second.PhaseError - pair.First.PhaseError));
}
