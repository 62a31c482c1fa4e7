using CodelessSdr.Receiver;
using CodelessSdr.Simulation;
using CodelessSdr.Tracking;

namespace CodelessSdr.Tests.Tracking.Codeless;

[Parallelizable(ParallelScope.Children)]
public class TrackingTests
{
    /// <summary>A slip of the sum tone is a step of 0.257 TECU. About 60,000 rows put the largest normal error near 4.3 sigma.</summary>
    [TestCase(ReceiverMode.Codeless, 3600, Explicit = true, Category = "Slow")]
    [TestCase(ReceiverMode.Aided, 3600, Explicit = true, Category = "Slow")]
    [TestCase(ReceiverMode.Codeless, 7200, Explicit = true, Category = "Long")]
    [TestCase(ReceiverMode.Aided, 7200, Explicit = true, Category = "Long")]
    public void Crossings_and_fades_leave_no_hidden_slip_and_honest_sigmas(ReceiverMode mode, int seconds)
    {
        Scenario scenario = Skies.Named("two-hour-sky") with { Seconds = seconds };
        var sky = new Sky(scenario);
        Trial trial = Trial.Fast(
            scenario, new ReceiverOptions { Mode = mode, Orbits = sky.OrbitsUntil(scenario.Seconds), Site = scenario.Orbits!.Site });
        int due = Enumerable.Range(0, seconds).Sum(second => sky.Up(second).Count());
        int crossing = trial.Rows.Count(row => row.Row.Marks.HasFlag(RowMarks.Crossing));
        double phase = Trial.Rms(trial.PhaseSurprises);
        double level = Trial.Rms(trial.Rows.Select(row => row.Surprise));
        double step = trial.LargestStepTecu;
        TestContext.Out.WriteLine(
            $"{trial.Rows.Count} of {due} rows, {trial.Tracks.Count()} tracks, {crossing} crossing; step {step:F3} TECU; "
                + $"error/sigma {phase:F2} (phase), {level:F2} (tec)");
        Assert.Multiple(() =>
        {
            Assert.That(trial.Rows, Has.Count.GreaterThan(0.97 * due));
            Assert.That(crossing, Is.Positive);
            Assert.That(step, Is.LessThan(0.257 / 3));
            Assert.That(phase, Is.EqualTo(1).Within(0.1));
            Assert.That(level, Is.EqualTo(1).Within(0.25));
            Assert.That(trial.Rows.Max(row => Math.Abs(row.Surprise)), Is.LessThan(5));
            Assert.That(trial.Rows.Count(row => row.Row.Prn is int prn && prn != row.Prn), Is.Zero);
            Assert.That(trial.Rows.Count(row => row.Row.Prn is null), Is.LessThan(0.01 * due));
            Assert.That(trial.Rows.Where(row => row.Row.Prn is not null).Max(
                row => Math.Abs(row.Row.ElevationDegrees!.Value - row.Truth.ElevationDegrees)), Is.LessThan(0.01));
        });
    }

    [Test]
    public void A_short_blockage_is_coasted_and_a_long_one_starts_a_new_track()
    {
        Trial trial = Trial.Fast(Skies.Of(1, new Strengths(47, 44), 200) with { Fades = [new Fade(60, 2), new Fade(120, 40)] });
        Assert.That(trial.Tracks.Select(track => Math.Round(track[^1].Row.TimeSeconds / 10)), Is.EqualTo(new[] { 12, 20 }));
        Assert.That(trial.Rows.Select(row => row.Row.TimeSeconds), Has.None.InRange(60, 62).And.None.InRange(120, 160));
        Assert.That(trial.LargestStepTecu, Is.LessThan(0.05));
        Assert.That(trial.Receiver.Tracks.Select(track => track.End), Is.EqualTo(new[] { TrackEnd.LongFade, TrackEnd.InputEnded }));
    }

    [Test]
    public void The_search_goes_on_and_finds_a_weak_late_satellite()
    {
        Trial trial = Trial.Fast(Skies.Of(1, new Strengths(41.5, 39.5), 200).Each(satellite => satellite with { RiseSeconds = 50 }));
        Assert.That(trial.Rows[0].Row.TimeSeconds, Is.InRange(50, 100));
        Assert.That(trial.Rows.Average(row => row.Row.Cn0DbHz), Is.EqualTo(9.1).Within(0.7));
    }

    [Test]
    public void An_hour_of_noise_gives_no_row() => Assert.That(Trial.Fast(Skies.Of(0, Skies.Table1, 3600)).Rows, Is.Empty);

    [Test]
    public void Spurs_whose_products_lie_where_a_satellites_would_give_no_row()
    {
        // The sum is 2740 Hz and the difference 340 Hz, in the ratio 137:17. They are too weak for the notch.
        Scenario scenario = Skies.Of(0, Skies.Table1, 2.1, 8e6)
            .Through(radio =>
            radio with { L1 = new Tuner { Spurs = [new Spur(1540, 48)] }, L2 = new Tuner { Spurs = [new Spur(1200, 48)] } });
        using var source = new SampleSimulator(scenario);
        Assert.That(new CodelessReceiver(source, Trial.Codeless).Run().SelectMany(epoch => epoch.Rows), Is.Empty);
    }

    [Test]
    public void A_very_strong_satellite_has_no_ghosts() =>
        Assert.That(Trial.Sampled(Skies.Of(1, new Strengths(80, 80, 83, 80), 6.1, 8e6), new ReceiverOptions()).Tracks.Select(
            track => track.Length), Is.EqualTo(new[] { 6 }));

    [Test]
    public void A_strong_signal_is_tracked_blind_on_a_TCXO()
    {
        Trial trial = Trial.Sampled(Skies.Of(1, new Strengths(62, 60), 10.05, 8e6) with { Clock = Skies.Tcxo });
        Assert.That(trial.Tracks.Select(track => track.Length), Is.EqualTo(new[] { 10 }));
        Assert.That(trial.Rows.Max(row => row.PhaseError) - trial.Rows.Min(row => row.PhaseError), Is.LessThan(0.03));
    }

    [Test]
    public void A_weak_signal_on_a_TCXO_gives_no_hidden_slip_blind()
    {
        Trial trial = Trial.Fast(Skies.Of(6, new Strengths(51, 49), 300) with { Clock = Skies.Tcxo with { OffsetPpm = 0 } });
        TestContext.Out.WriteLine($"{trial.Rows.Count} rows, {trial.Tracks.Count()} tracks");
        Assert.That(trial.Tracks.Select(track => track.Length), Has.Some.GreaterThan(2));
        Assert.That(trial.LargestStepTecu, Is.LessThan(0.257 / 2));
        Assert.That(trial.Warnings, Has.One.Contains("OCXO"));
    }

    [TestCase(0.02)]
    [TestCase(-1)]
    public void An_LO_error_is_measured_reported_and_correctable(double hz)
    {
        Scenario scenario = Skies.Of(6, Skies.Table1, hz > 0 ? 900 : 90).Through(radio => radio with { L1 = new Tuner { LoErrorHz = hz } });
        Trial trial = Trial.Fast(scenario);
        string advice = trial.Warnings.Last(warning => warning.Contains("--lo-error", StringComparison.Ordinal));
        double told = double.Parse(advice.Split("--lo-error ")[1].Split(' ')[0], System.Globalization.CultureInfo.InvariantCulture);
        Assert.That(told, Is.EqualTo(hz).Within(12).Percent);
        Assert.That(trial.Tracks.Select(track => track[^1].Row.Marks), Is.All.EqualTo(RowMarks.LoDrift));
        Assert.That(trial.Tracks.Select(track => Math.Abs(track[^1].Surprise)), Is.All.LessThan(4));
        Assert.That(Trial.Fast(scenario, Trial.Codeless with { LoErrorHz = hz }).Warnings, Is.Empty);
    }

    [Test]
    public void Samples_lost_without_notice_end_blind_tracks()
    {
        Trial trial = Trial.Fast(Skies.Of(8, new Strengths(47, 44), 40) with { Drops = [new SampleDrop(20.3, 40_961)] });
        Assert.That(trial.Warnings, Has.One.Contains("lost without notice"));
        Assert.That(trial.Tracks.Count(track => track[0].Row.TimeSeconds < 20 && track[^1].Row.TimeSeconds > 22), Is.Zero);
        Assert.That(trial.Rows.Count(row => row.Row.TimeSeconds == 30.5), Is.EqualTo(8));
    }

    [Test]
    public void Orbits_of_another_day_draw_one_warning([Values(0, 3)] int days)
    {
        Scenario scenario = Skies.Named("two-hour-sky") with { Seconds = 5 };
        Trial trial = Trial.Fast(
            scenario, Trial.Codeless with { Orbits = new Sky(scenario).OrbitsUntil(5), Start = scenario.Start + days * 86_400 });
        Assert.That(trial.Warnings.Count(warning => warning.Contains("has no orbit for", StringComparison.Ordinal)), Is.EqualTo(days / 3));
    }

    [Test]
    public void Too_few_tracks_or_a_wrong_site_leave_the_names_empty()
    {
        Scenario scenario = Skies.Named("two-hour-sky") with { Seconds = 60 };
        ReceiverOptions options = Trial.Codeless with { Orbits = new Sky(scenario).OrbitsUntil(60), Site = scenario.Orbits!.Site };
        Trial elsewhere = Trial.Fast(scenario, options with { Site = new CodelessSdr.Gps.Site(44, 3, 0) });
        Trial few = Trial.Fast(scenario with
        {
            Orbits =
            scenario.Orbits with { Prns = [.. elsewhere.Rows.Select(row => row.Prn).Distinct().Take(2)] }
        }, options);
        Assert.That(elsewhere.Rows.Select(row => row.Row.Prn), Is.Not.Empty.And.All.Null);
        Assert.That(few.Rows.Select(row => row.Row.Prn), Is.Not.Empty.And.All.Null);
    }
}
