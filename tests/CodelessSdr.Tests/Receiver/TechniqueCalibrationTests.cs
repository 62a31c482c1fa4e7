using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Tests.Receiver;

/// <summary>A front end that delays each technique differently, as one with SAW filters does.</summary>
[Parallelizable(ParallelScope.Children)]
public class TechniqueCalibrationTests
{
    private const double CodelessNs = 23;

    /// <summary>0.9 TECU.</summary>
    private const double SemiCodelessExtraNs = 0.315;
    private const double OpenExtraNs = -3;

    private static readonly Lazy<Calibration> OfAll = new(() => Calibrate(Bench(10, 10, seed: 1), Trial.Auto));
    private static readonly Lazy<Calibration> OfCodeless = new(() => Calibrate(Bench(10, 10, seed: 1), Trial.Codeless));

    [Test]
    public void Each_technique_is_measured()
    {
        Calibration made = OfAll.Value;
        var delays = new CalibrationDelays(Warnings.Fail);
        Observable open = new(Technique.OpenCodes, GnssSystem.Gps, "C1C-C2L");
        foreach ((Observable observable, double extraNs) in
            new[] { (Observable.Codeless, 0), (Observable.SemiCodeless, SemiCodelessExtraNs), (open, OpenExtraNs) })
        {
            AppliedDelay delay = delays.Of(observable, made);
            Assert.That(delay.Ns, Is.EqualTo(CodelessNs + extraNs).Within(4 * delay.SigmaNs), $"{observable}");
            Assert.That(delay.SigmaNs, Is.LessThan(observable.IsPCode ? 0.02 : 0.5));
        }

        Assert.That((made.Source, made.Utc), Is.EqualTo(("simulation", new DateTime(2024, 5, 10, 11, 59, 42))));
    }

    [Test]
    public void Every_row_takes_the_delay_of_its_own_technique([Values] bool calibratedWithPhases)
    {
        Calibration calibration = calibratedWithPhases ? OfAll.Value : OfAll.Value with { Phases = null };
        Scenario scenario = Bench(87.6, 10, seed: 2);
        ReceiverOptions options = Trial.Auto with { Calibration = calibration, MultipathTecu = 0 };
        Trial trial = Trial.From(new Filtered(scenario, semiCodelessFrom: 5), scenario, options);

        Assert.That(trial.Tracks.Single().Select(row => row.Row.Technique).Distinct(), Has.Exactly(2).Items);
        Assert.That(trial.Rows.Select(Surprise), Has.Exactly(10).Items.And.All.InRange(-4, 4));
        Assert.That(trial.L2cRows.Select(Surprise), Is.Not.Empty.And.All.InRange(-4, 4));
        Assert.That(trial.Rows.Select(row => row.Row.TecCode), Has.All.EqualTo(87.6).Within(0.25));
        Assert.That(trial.Rows[^1].Row.Fix is not null, Is.EqualTo(calibratedWithPhases));
        Assert.That(trial.Rows[^1].Row.Tec, Is.EqualTo(87.6).Within(calibratedWithPhases ? 0.005 : 0.1));
        Assert.That(trial.Warnings, Is.Empty);
    }

    [Test]
    public void A_borrowed_delay_widens_the_sigma_and_gives_no_wrong_fix([Values] bool namesItsTechnique)
    {
        Calibration calibration = namesItsTechnique ? OfCodeless.Value : OfCodeless.Value with { Observable = null };
        Scenario scenario = Bench(87.6, 5, seed: 2);
        Trial trial = Trial.From(new Filtered(scenario), scenario, Trial.Auto with { Calibration = calibration });

        Assert.That(trial.Rows.TakeLast(3).Average(row => row.Row.TecCode), Is.EqualTo(87.6 + 0.9).Within(0.1));
        Assert.That(trial.Rows.Select(Surprise), Has.Exactly(5).Items.And.All.InRange(-3, 3));
        Assert.That(trial.L2cRows.Select(Surprise), Is.Not.Empty.And.All.InRange(-3, 3));
        Assert.That(trial.Warnings, Has.Exactly(namesItsTechnique ? 2 : 3).Items.And.All.Contains("borrow"));

        // The track's first epoch is codeless, and gives the integers if the calibration is known to be of that technique.
        Assert.That(trial.Receiver.Tracks[^1].HeldAtFloat, namesItsTechnique ? Is.Null : Does.Contain("borrowed"));
    }

    [Test]
    public void A_borrowed_delay_still_fixes_where_the_techniques_agree([Values] bool namesItsTechnique)
    {
        Calibration calibration = namesItsTechnique ? OfCodeless.Value : OfCodeless.Value with { Observable = null };
        TecRow last = Trial.Fast(Bench(87.6, 10, seed: 2), Trial.Auto with { Calibration = calibration }).Rows[^1].Row;
        Assert.That((last.Technique, last.Fix is not null), Is.EqualTo((Technique.SemiCodeless, true)));
        Assert.That(last.Tec, Is.EqualTo(87.6).Within(0.005));
    }

    [TestCase(3, 0, true)]
    [TestCase(3, 420e3, false)]
    [TestCase(900, 0, false)]
    public void A_signal_on_its_own_image_is_warned_of(double dopplerHz, double offsetHz, bool warned)
    {
        Scenario scenario = Bench(10, 3, seed: 1).Each(satellite => satellite with { DopplerHz = dopplerHz })
            .Through(radio => radio with { L1 = new Tuner { OffsetHz = offsetHz }, L2 = new Tuner { OffsetHz = offsetHz } });
        List<ReceiverEvent> events = [];
        ReceiverOptions options = Trial.Codeless with { OnEvent = events.Add };
        Trial trial = Trial.Fast(scenario, options with { Calibration = Calibrate(scenario, options) });
        Assert.That(events.OfType<SignalOnItsImage>().Count(), Is.EqualTo(warned ? 1 : 0));
        Assert.That(trial.Warnings, Has.Exactly(warned ? 1 : 0).Contains("IQ imbalance"));
    }

    [Test]
    public void Each_pair_on_L5_has_a_delay_and_the_other_band_is_refused()
    {
        Scenario scenario = ScenarioFile.Parse(
            """
            seconds = 4.05
            band = "l5"
            [front_end]
            l5_delay_ns = 14
            [[satellite]]
            prn = 5
            doppler_hz = 900
            tecu = 10
            l1_dbhz = 55
            l5_dbhz = 55
            [[satellite]]
            prn = "E11"
            doppler_hz = -1900
            tecu = 10
            l1_dbhz = 55
            l5_dbhz = 55
            l5_delay_ns = 3
            """,
            "bench.toml");
        Calibration made = Calibrate(scenario, Trial.Auto, new FastSimulator(new Sky(scenario)));
        var options = new ReceiverOptions { Calibration = made, MultipathTecu = 0, OnEvent = Warnings.Fail };
        var receiver = new CodelessReceiver(new FastSimulator(new Sky(scenario with { Seed = 2 })), options);
        IReadOnlyList<PairRow> rows = receiver.Run().Last().PairRows;

        Assert.That(rows.Select(row => row.Satellite), Is.EquivalentTo(new[] { "G05", "E11" }));
        Assert.That(rows.Select(row => (row.Tec - 10) / row.TecSigma), Has.All.InRange(-4, 4));
        Assert.That(rows.Select(row => row.TecSigma), Has.All.LessThan(1));
        Assert.That(() => Trial.Fast(Bench(10, 1, seed: 1), Trial.Auto with { Calibration = made }),
            Throws.TypeOf<InputException>().With.Message.Contains("another second band"));
    }

    private static double Surprise(Scored row) => (row.Row.Tec - row.Truth.Tecu) / row.Row.TecSigma;

    private static Scenario Bench(double tecu, double seconds, long seed) => new()
    {
        Seed = seed,
        Seconds = seconds + 0.05,
        FrontEnd = new FrontEnd { L2DelayNs = CodelessNs, L1 = new Tuner { PhaseCycles = 0.4 }, L2 = new Tuner { PhaseCycles = 0.15 } },
        Satellites = [new ListedSatellite(5) { DopplerHz = 900, Tecu = tecu, Cn0DbHz = new Strengths(72, 70, 60, 60) }],
    };

    private static Calibration Calibrate(Scenario scenario, ReceiverOptions options, IFrameSource? source = null)
    {
        Calibration? made = null;
        var receiver = new CodelessReceiver(source ?? new Filtered(scenario), options)
        {
            CalibrateFirst = (10, double.PositiveInfinity, calibration => made = calibration),
        };
        Assert.That(receiver.Run().ToList(), Is.Not.Empty);
        return made!;
    }

    /// <summary>The fast simulator with the extra delays, and with no semi-codeless channel before some time.</summary>
    private sealed class Filtered(Scenario scenario, double semiCodelessFrom = 0) : IFrameSource
    {
        private readonly FastSimulator inner = new(new Sky(scenario));

        public SourceInfo Info => inner.Info;

        public FrameLayout Configure(FrameRequest request) => inner.Configure(request);

        public IEnumerable<Frame> Frames(CancellationToken stop) => inner.Frames(stop).Select(frame => frame with
        {
            Pairs = [.. frame.Pairs.Where(pair => !IsSemiCodeless(pair) || frame.Seconds > semiCodelessFrom).Select(Delayed)],
        });

        private static bool IsSemiCodeless(PairMeasurement pair) => pair.Channel.Technique == Technique.SemiCodeless;

        private static PairMeasurement Delayed(PairMeasurement pair) =>
            pair with { DelaySeconds = pair.DelaySeconds + (IsSemiCodeless(pair) ? SemiCodelessExtraNs : OpenExtraNs) * 1e-9 };
    }
}
