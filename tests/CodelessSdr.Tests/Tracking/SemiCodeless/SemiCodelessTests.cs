using CodelessSdr.Dsp;
using CodelessSdr.Gps;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tracking;

namespace CodelessSdr.Tests.Tracking.SemiCodeless;

[Parallelizable(ParallelScope.Children)]
public class SemiCodelessTests
{
    private static readonly Strengths Strong = new(52, 50, 50, 47);

    /// <summary>The start is four minutes off, and the week ends, and with it an X1 epoch, half a second in.</summary>
    [TestCase(2e6, (int)PCodeKind.Encrypted)]
    [TestCase(5.3e6, (int)PCodeKind.Unencrypted)]
    [TestCase(20.46e6, (int)PCodeKind.Encrypted)]
    [TestCase(50e6, (int)PCodeKind.Encrypted)]
    public void Any_rate_is_tracked_across_the_end_of_the_week(double rateHz, int code)
    {
        Scenario scenario = Skies.Of(2, Strong, 1.02, rateHz)
            .Each(satellite => satellite with { Transmission = new Transmission { PCode = (PCodeKind)code } })
            .Through(radio => radio with { L1 = new Tuner { OffsetHz = 0.03 * rateHz }, L2 = new Tuner { OffsetHz = -0.02 * rateHz } })
            with
        { Start = GpsTime.FromWeek(2313, 604_799.6) };
        Trial trial = Trial.Sampled(scenario, new ReceiverOptions { Start = scenario.Start - 240 });
        Assert.That(trial.Rows.Select(row => row.Row.Technique), Has.Exactly(2).Items.And.All.EqualTo(Technique.SemiCodeless));
        Assert.That(trial.Rows.Concat(trial.L2cRows).Select(row => row.Surprise), Has.Exactly(4).Items.And.All.InRange(-4, 4));
        Assert.That(trial.Receiver.Agreements.Select(one => one.QuadratureCycles), Is.All.EqualTo(0.25).Within(0.01));
        Assert.That(trial.Epochs[0].GpsTime - (scenario.Start + 0.5), Is.EqualTo(0).Within(0.02));
    }

    /// <summary>These are strong enough for a wrong code's residue, the codeless product, to stand far above the noise.</summary>
    [TestCase((int)PCodeKind.Random, 0, 66)]
    [TestCase((int)PCodeKind.Random, 0, 53)]
    [TestCase((int)PCodeKind.Encrypted, 3000, 60)]
    public void A_wrong_code_or_time_gives_only_codeless_rows(int code, double startErrorSeconds, double dbHz)
    {
        Scenario scenario = Skies.Of(1, new Strengths(dbHz, dbHz, 50, 47), 2.02, 4e6)
            .Each(satellite => satellite with { Transmission = new Transmission { PCode = (PCodeKind)code } });
        Trial trial = Trial.Sampled(scenario, new ReceiverOptions { Start = scenario.Start + startErrorSeconds });
        Assert.That(trial.Rows.Select(row => row.Row.Technique), Is.EqualTo(new[] { Technique.Codeless, Technique.Codeless }));
        Assert.That(trial.Epochs.Select(epoch => epoch.TimeFromMessage), Is.All.False);
    }

    [Test]
    [Explicit, Category("Long")]
    public void Half_an_hour_of_searching_for_codes_that_are_not_sent_gives_no_row()
    {
        Trial trial = Trial.Fast(Skies.Of(3, new Strengths(double.NegativeInfinity, double.NegativeInfinity, 46), 1800), Trial.Auto);
        Assert.That(trial.Epochs[^1].Observations, Has.Count.EqualTo(3));
        Assert.That(trial.Rows.Concat(trial.L2cRows), Is.Empty);
    }

    /// <summary>With no L2C and a start that is far off, only the message gives the time.</summary>
    [Test]
    public void A_track_carries_on_when_the_message_lets_semi_codeless_take_over()
    {
        Scenario scenario = Skies.Of(3, new Strengths(53, 52, 47), 10.02, 4e6) with { Clock = Skies.Tcxo };
        Trial trial = Trial.Sampled(scenario, new ReceiverOptions { Start = scenario.Start + 1000 });
        Assert.That(
            trial.Tracks.Select(track => (track.Length, track[0].Row.Technique, track[^1].Row.Technique)),
            Has.Exactly(3).Items.And.All.EqualTo((10, Technique.Codeless, Technique.SemiCodeless)));
        Assert.That(trial.PhaseSurprises, Is.All.InRange(-4, 4));
    }

    [Test]
    public void A_strong_bench_signal_with_no_L2C_is_found_from_its_bit_edges()
    {
        Scenario scenario = Skies.Of(1, new Strengths(60, 60, 57), 2.02, 4e6);
        Trial trial = Trial.Sampled(scenario, new ReceiverOptions { Start = scenario.Start - 41.3 });
        Assert.That(trial.Rows[^1].Row.Technique, Is.EqualTo(Technique.SemiCodeless));
    }

    /// <summary>The delay is a fraction of the spacing of the correlator's rows. The sigma is 0.04 ns at 16 MS/s, and 0.15 at 4.</summary>
    [TestCase(4e6, 0.35)]
    [TestCase(8e6, 0.1)]
    [TestCase(8e6, 0.35)]
    [TestCase(16e6, 0.6)]
    [TestCase(16e6, 0.85)]
    public void The_delay_has_no_bias_between_rows(double rateHz, double rows)
    {
        double delayNs = rows * ChipGrid.SpacingSeconds(Signal.ChipHz, rateHz) * 1e9;
        Scenario scenario = Skies.Of(1, new Strengths(72, 70, 60, 57), 0.8, rateHz)
            .Through(radio => radio with { Bits = 16, L2DelayNs = delayNs });
        TecRow row = Trial.Sampled(scenario, new ReceiverOptions { IntervalSeconds = 0.75 }).Rows.Single().Row;
        TestContext.Out.WriteLine($"{row.DelayNs - delayNs - 10 * 0.350465:F3} ± {row.DelaySigmaNs:F3} ns");
        Assert.That(row.Technique, Is.EqualTo(Technique.SemiCodeless));
        Assert.That(row.DelayNs, Is.EqualTo(delayNs + 10 * 0.350465).Within(4 * row.DelaySigmaNs));
    }

    /// <summary>The neighbour is 8 dB stronger on both bands and 0.3 Hz away, so its codeless product is as large as the signal.</summary>
    [Test]
    public void A_stronger_satellite_at_the_same_Doppler_does_not_disturb_it()
    {
        Scenario scenario = Skies.Of(2, Strong, 5.02, 4e6).Each(satellite => satellite with
        {
            DopplerHz = 1500 + 0.15 * satellite.Prn,
            DopplerRateHzPerSecond = -0.3,
            Cn0DbHz = satellite.Prn == 3 ? new Strengths(47, 46, 47, 44) : new Strengths(55, 54, 55, 52),
        });
        Trial trial = Trial.Sampled(scenario, new ReceiverOptions { IntervalSeconds = 0.5 });
        Assert.That(
            trial.Tracks.Select(track => track.Count(row => row.Row.Technique == Technique.SemiCodeless)), Has.Exactly(2).AtLeast(9));
        Assert.That(Trial.Rms(trial.PhaseSurprises), Is.LessThan(1.5));
        Assert.That(trial.Rows.Select(row => row.DelaySurprise), Is.All.InRange(-4, 4));
    }

    [TestCase(2.4e6)]
    [TestCase(24e6)]
    public void Sigmas_are_honest_in_the_fast_simulator(double rateHz)
    {
        Trial trial = Trial.Fast(Skies.Of(4, new Strengths(44, 41, 47, 43), 300, rateHz), new ReceiverOptions { IntervalSeconds = 2 });
        Assert.That(trial.Tracks.Count(), Is.EqualTo(4));
        foreach (List<Scored> rows in new[] { trial.Rows, trial.L2cRows })
        {
            Assert.That(Trial.Rms(Trial.PhaseSurprisesOf(rows)), Is.EqualTo(1).Within(0.12));
            Assert.That(Trial.Rms(rows.Select(row => row.DelaySurprise)), Is.EqualTo(1).Within(0.15));
        }

        Assert.That(trial.Receiver.Agreements.Where(one => one.Technique == Technique.SemiCodeless)
            .Select(one => one.ScatterTecu / one.ExpectedTecu), Has.Exactly(4).InRange(0.8, 1.2));
    }

    [Test]
    public void An_LO_error_of_some_hertz_is_pulled_in()
    {
        Scenario scenario =
            Skies.Of(2, new Strengths(46, 44, 47, 43), 2.02, 8e6).Through(radio => radio with { L2 = new Tuner { LoErrorHz = 7 } });
        Epoch last = Trial.Sampled(scenario, Trial.Auto).Epochs[^1];
        Assert.That((last.Rows.Count(row => row.Technique == Technique.SemiCodeless), last.L2cRows.Count), Is.EqualTo((2, 2)));
    }

    [Test]
    public void QZSS_gives_L2C_rows_and_none_of_P()
    {
        Scenario scenario = Skies.Of(0, Strong, 1.02, 4e6) with
        {
            Satellites = [new ListedSatellite(195) { RangeMetres = 38e6, DopplerHz = 310, Tecu = 60, Cn0DbHz = Strong }],
        };
        Trial trial = Trial.Sampled(scenario, Trial.Auto);
        Assert.That(trial.Epochs.SelectMany(epoch => epoch.L2cRows).Select(row => row.Satellite), Is.EqualTo(new[] { "J03" }));
        Assert.That(trial.L2cRows[0].Surprise, Is.InRange(-4, 4));
        Assert.That(trial.Rows, Is.Empty);
    }

    /// <summary>A whole cycle of L2 is 2.32 TECU, and one of the sum tone 0.257.</summary>
    [TestCase(Technique.SemiCodeless, 2.32, 2)]
    [TestCase(Technique.Codeless, 0.257, 1)]
    public void A_step_between_the_techniques_ends_the_tracks_that_may_have_slipped(Technique technique, double stepTecu, int ended)
    {
        static Measurement Measured(Technique kind, double seconds, double tecu) => new()
        {
            Technique = kind,
            Frames = 90,
            Seconds = seconds,
            Signals = SignalPair.P1P2,
            TecPhase = tecu,
            TecPhaseSigma = 0.02,
            DelaySeconds = 0,
            DelaySigma = 1e-9,
            DopplerL1Hz = 0,
            Cn0Hz = 100,
        };
        static ChannelEpoch Channel(Technique kind, double seconds, double tecu) =>
            new(new ChannelId(kind, 1), SatelliteId.Gps(7), 1, Measured(kind, seconds, tecu), null);

        var check = new CrossCheck();
        int[] ends = [.. Enumerable.Range(0, 11).Select(k => check
            .Check([Channel(technique, k, 5 + 0.3 * k + (k == 10 ? stepTecu : 0)), Channel(Technique.OpenCodes, k, 0.3 * k)])
            .Count(one => one is { End: TrackEnd.TechniquesDisagree, Measurement: null }))];
        Assert.That(ends, Is.EqualTo(Enumerable.Repeat(0, 10).Append(ended)));
    }

    [TestCase(1200)]
    [TestCase(7200, Explicit = true, Category = "Long")]
    public void A_sky_down_to_the_horizon_has_no_hidden_slip_and_honest_sigmas(int seconds)
    {
        Scenario scenario = Skies.Named("two-hour-sky");
        scenario = scenario with { Seconds = seconds, Clock = Skies.Tcxo, Orbits = scenario.Orbits! with { MaskDegrees = 5 } };
        var sky = new Sky(scenario);
        Trial trial = Trial.Fast(scenario, Trial.Auto);
        int due =
            Enumerable.Range(0, seconds).Sum(second => sky.Up(second + 0.5).Count(one => sky.At(one, second + 0.5).ElevationDegrees > 10));
        foreach (List<Scored> rows in new[] { trial.Rows, trial.L2cRows })
        {
            double share = rows.Count(row => row.Truth.ElevationDegrees > 10) / (double)due, step = Trial.LargestStepOf(rows);
            double[] ratios =
            [
                Trial.Rms(Trial.PhaseSurprisesOf(rows)),
                Trial.Rms(rows.Select(row => row.DelaySurprise)),
                Trial.Rms(rows.Select(row => row.Surprise)),
            ];
            TestContext.Out.WriteLine($"{share:P2} of rows, {Trial.TracksOf(rows).Count()} tracks, step {step:F3} TECU, "
                + $"{rows.Count(row => row.Row.Technique == Technique.Codeless)} codeless; "
                + $"error/sigma {string.Join(" ", ratios.Select(one => $"{one:F2}"))}");
            Assert.That(share, Is.GreaterThan(0.99));
            Assert.That(step, Is.LessThan(0.257 / 3));

            // The level has one error for each track, and only the long run has enough of those to judge.
            Assert.That(seconds > 3600 ? ratios : ratios[..2], Is.All.InRange(0.8, 1.2));
        }

        Assert.That(trial.Warnings, Is.Empty);
    }
}
