using CodelessSdr.Receiver;
using CodelessSdr.Simulation;

namespace CodelessSdr.Tests.Tracking.Codeless;

[Parallelizable(ParallelScope.Children)]
public class CrossingTests
{
    [Test]
    public void Two_satellites_keep_their_tracks_through_a_Doppler_crossing_in_samples()
    {
        Scenario scenario = Skies.Of(2, new Strengths(54, 52), 16.05, 4e6);
        scenario = scenario with
        {
            Satellites = [scenario.Satellites[0] with { DopplerHz = 1007, DopplerRateHzPerSecond = -0.9 },
                scenario.Satellites[1] with { DopplerHz = 998, DopplerRateHzPerSecond = -0.1 }],
        };
        Trial trial = Trial.Sampled(scenario);
        Assert.That(trial.Tracks.Select(track => track.Length), Is.EqualTo(new[] { 16, 16 }));
        Assert.That(trial.Rows.Where(row => row.Row.TimeSeconds == 11.5).Select(row => row.Row.Marks), Is.All.EqualTo(RowMarks.Crossing));
        Assert.That(trial.PhaseSurprises.Max(Math.Abs), Is.LessThan(4));
    }

    /// <summary>The newcomer rises 1.2 Hz from the other, so their difference tones are 0.27 Hz apart and part only slowly.</summary>
    [TestCase(ReceiverMode.Codeless, 1)]
    [TestCase(ReceiverMode.Codeless, 6)]
    [TestCase(ReceiverMode.Codeless, 22)]
    [TestCase(ReceiverMode.Codeless, 23)]
    [TestCase(ReceiverMode.Codeless, 37)]
    [TestCase(ReceiverMode.Aided, 1)]
    [TestCase(ReceiverMode.Aided, 2)]
    [TestCase(ReceiverMode.Auto, 3)]
    public void A_satellite_that_rises_on_anothers_Doppler_does_not_capture_it(ReceiverMode mode, int seed)
    {
        Scenario scenario = Skies.Of(2, new Strengths(43, 40, 46), 300, seed: seed);
        scenario = scenario with
        {
            Satellites =
            [
                scenario.Satellites[0] with { DopplerHz = 3000, DopplerRateHzPerSecond = -0.10 },
                scenario.Satellites[1] with { DopplerHz = 3000, DopplerRateHzPerSecond = -0.12, RiseSeconds = 60 },
            ],
        };
        Trial trial = Trial.Fast(scenario, new ReceiverOptions { Mode = mode });
        Assert.That(trial.Rows, Has.Count.GreaterThan(250));
        Assert.That(trial.Tracks.Select(track => track.Max(row => row.PhaseError) - track.Min(row => row.PhaseError)), Is.All.LessThan(1));
        Assert.That(trial.Rows.Select(row => Math.Abs(row.Surprise)), Is.All.LessThan(5));
    }

    /// <summary>
    /// The newcomer rises 0.8 Hz from the other, passes through it, and is 3 Hz away at 250 s. No code says which of the two a track is
    /// on, so its TEC must be that of one or the other, and not a blend that claims to be precise.
    /// </summary>
    [Test]
    public void A_satellite_too_near_to_be_found_is_flagged_and_widens_the_sigmas([Values(-3, 3)] int decibels, [Range(1, 3)] int seed)
    {
        Scenario scenario = Skies.Of(2, new Strengths(48, 45), 300, seed: seed);
        ListedSatellite first = scenario.Satellites[0] with { DopplerHz = 3000, DopplerRateHzPerSecond = -0.10 };
        ListedSatellite newcomer = scenario.Satellites[1] with
        {
            DopplerHz = 3002,
            DopplerRateHzPerSecond = -0.12,
            RiseSeconds = 60,
            Cn0DbHz = new Strengths(48 + decibels, 45 + decibels),
        };
        TecRow[] rows = [.. Trial.Fast(scenario with { Satellites = [first, newcomer] }).Rows.Select(row => row.Row)];
        static double Surprise(TecRow row, ListedSatellite of) =>
            Math.Abs(row.Tec - of.Tecu - of.TecuPerSecond * row.TimeSeconds) / row.TecSigma;
        Assert.Multiple(() =>
        {
            Assert.That(rows, Has.Length.GreaterThan(250));
            Assert.That(rows.Where(row => row.TimeSeconds < 60).Select(row => row.Marks), Is.All.EqualTo(RowMarks.None));
            Assert.That(rows.Where(row => row.TimeSeconds is > 70 and < 200).Select(row => row.Marks), Is.All.EqualTo(RowMarks.Crossing));
            Assert.That(rows.Select(row => Math.Min(Surprise(row, first), Surprise(row, newcomer))), Is.All.LessThan(4));
        });
    }

    /// <summary>At 54 dB-Hz each leaks into the other's frames far above the noise, though not into an epoch's mean.</summary>
    [TestCase(40)]
    [TestCase(150)]
    [TestCase(-420)]
    public void A_strong_neighbour_costs_no_carrier_to_noise_density(double apartHz)
    {
        Scenario scenario = Skies.Of(3, new Strengths(55, 55), 3.05, 4e6).Each(satellite =>
            satellite with { DopplerHz = satellite.Prn switch { 3 => -3100, 5 => 1210, _ => 1210 + apartHz }, Tecu = 30 });
        double[] cn0 = [.. Trial.Sampled(scenario).Tracks.Select(track => track.Average(row => row.Row.Cn0DbHz))];
        Assert.That(cn0, Has.Length.EqualTo(3).And.All.EqualTo(cn0.Average()).Within(0.7));
    }

    [TestCase(ReceiverMode.Codeless, 4e6, 60)]
    [TestCase(ReceiverMode.Aided, 6e6, 57)]
    public void The_lines_of_the_coarse_code_on_both_bands_are_no_satellites(ReceiverMode mode, double rateHz, double caDbHz)
    {
        Scenario scenario = Skies.Of(4, new Strengths(55, 55, caDbHz, caDbHz), 4.05, rateHz)
            .Each(satellite => satellite with { Transmission = new Transmission { CaOnL2 = true } });
        Trial trial = Trial.Sampled(scenario, new ReceiverOptions { Mode = mode });
        Assert.That(trial.Rows.Select(row => row.Row.DopplerL1Hz - row.Truth.DopplerL1Hz), Has.Exactly(16).Items.And.All.InRange(-1, 1));
        Assert.That(trial.Warnings, Has.One.Contains("repeats each millisecond"));
    }

    [Test]
    public void Neither_noise_nor_a_TCXO_is_taken_for_a_neighbour([Values] bool tcxo)
    {
        Scenario scenario = tcxo ? Skies.Of(3, new Strengths(56, 54), 100) with { Clock = Skies.Tcxo } : Skies.Of(6, Skies.Table1, 600);
        Assert.That(Trial.Fast(scenario).Rows.Select(row => row.Row.Marks), Is.Not.Empty.And.All.EqualTo(RowMarks.None));
    }
}
