using CodelessSdr.Cli.Logging;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Signals;
using CodelessSdr.Simulation;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Tests.Cli.Logging;

/// <summary>
/// Two radios without timestamps over hours, in the fast simulator. It has no samples, so each opening is given a delay such as the skew
/// finder leaves, which SkewFinderTests measures.
/// </summary>
public class TwoRadioStationTests
{
    private const string SkyText = """
        seed = 11
        start = 2024-05-10T07:59:42Z
        seconds = 1
        [front_end]
        rate_hz = 2.4e6
        [clock]
        offset_ppm = 0.5
        white_adev = 1e-10
        [orbits]
        latitude_deg = 46.9
        longitude_deg = 7.5
        l2c_dbhz = 47
        ionosphere.profile = "thick"
        """;

    [Test]
    [Explicit]
    [Category("Long")]
    public void Six_hours_with_two_reopenings_give_vertical_TEC_within_2_TECU()
    {
        using var scratch = new Scratch();
        Scenario whole = ScenarioFile.Parse(SkyText, "sky");
        StationSettings station = StationFile.Parse("[simulator]\nscenario = \"none\"\n[receiver]\ninterval_s = 10", "station");
        var notes = new LogNotes(station.Name, scratch["log"]);
        using (var service = new ServiceManager(() => ""))
        using (var folder = new LogFolder(scratch["log"], "a=1", null, notes.Raise))
        {
            ReceiverOptions options = station.LoadOptions(notes.Raise);
            var logger = new Logger(station, options, folder, notes, service, default) { Origin = new FolderOrigin(scratch["log"]) };
            foreach ((int opening, double delayNs) in new[] { 71.0, -38, 14 }.Index())
            {
                var source = new Untimed(new FastSimulator(new Sky(whole with
                {
                    Start = whole.Start + 7200 * opening,
                    Seconds = 7190,
                    FrontEnd = whole.FrontEnd with { L2DelayNs = delayNs },
                })));
                logger.Log(new Feed(source.Info, "two radios", new CodelessReceiver(source, options).Run(), null, null));
            }
        }

        Assert.That(LoggedFiles.Rows(scratch["log"]).Select(row => row["alignment"]).Distinct(), Is.EqualTo(new[] { "1", "2", "3" }));
        foreach (string pair in new[] { "C1W-C2W", "C1C-C2L" })
        {
            Outcome tec = Command.Codeless("tec", scratch["log"], "--pair", pair, "--out", scratch[pair]);
            Assert.That(tec.ExitCode, Is.Zero, tec.Errors);
            string[][] lines = [.. File.ReadLines(scratch[$"{pair}/station.csv"]).Select(line => line.Split(','))];
            double[] errors = [.. lines.Skip(1).Select(line => double.Parse(line[1], provider: null) - Truth(whole, line[0]))];
            double rms = Math.Sqrt(errors.Average(error => error * error));
            TestContext.Progress.WriteLine($"{pair}: {rms:F2} TECU RMS overhead, at {errors.Length} times. {tec.Errors}");
            Assert.That(errors, Has.Length.GreaterThanOrEqualTo(24));
            Assert.That(rms, Is.LessThan(2));
        }
    }

    /// <summary>The truth's own rows with noise, since the receiver would take a minute for so many hours.</summary>
    [Test]
    public void The_status_says_what_is_missing_and_then_gives_vertical_TEC_across_alignments()
    {
        Scenario scenario = ScenarioFile.Parse(SkyText, "sky") with { Seconds = 5 * 3600 };
        (var sky, var random, VerticalTec? shown, Site site) = (new Sky(scenario), new Random(3), null, new Site(46.9, 7.5, 0));
        var estimator = new VerticalEstimator(60, result => shown = result, raised => Assert.Fail($"{raised}"));
        TecRow[] At(int seconds) => [.. sky.Up(seconds).Select(id => Row(sky, id, seconds, random))];

        foreach (int seconds in Enumerable.Range(0, 301).Select(minute => 60 * minute))
        {
            estimator.Add(At(seconds), site, scenario.Start + seconds);
            if (seconds == 3600)
            {
                estimator.AnalyseNow(At(seconds), site, scenario.Start + seconds);
                Assert.That(shown!.Missing, Does.StartWith("Estimating the biases takes 3 hours of rows, and this run has at most 1"));
                Assert.That(shown.Points, Is.Empty);
            }
        }

        estimator.AnalyseNow(At(5 * 3600), site, scenario.Start + 5 * 3600);
        Assert.That(shown!.Missing, Is.Null);
        Assert.That(shown.OverheadTecu, Is.EqualTo(Truth(scenario, $"{scenario.Start + 5 * 3600}")).Within(2));
    }

    [Test]
    public void A_fault_in_the_vertical_TEC_is_told_of_and_the_next_analysis_runs()
    {
        Scenario scenario = ScenarioFile.Parse(SkyText, "sky");
        var sky = new Sky(scenario);
        List<string?> shown = [];
        List<ReceiverEvent> events = [];
        var estimator = new VerticalEstimator(60, FailsOnce, events.Add);
        foreach (int seconds in new[] { 0, 60 })
        {
            TecRow[] rows = [.. sky.Up(seconds).Select(id => Row(sky, id, seconds, new Random(3)))];
            estimator.Add(rows, scenario.Orbits!.Site, scenario.Start + seconds);
            estimator.AnalyseNow(rows, scenario.Orbits!.Site, scenario.Start + seconds);
        }

        Assert.That(events.Single().ToString(), Does.Contain("Vertical TEC").And.Contain("singular"));
        Assert.That(shown[0], Does.Contain("has failed"));
        Assert.That(shown[^1], Does.StartWith("Estimating the biases"));

        void FailsOnce(VerticalTec result) => shown.Add(events.Count > 0 ? result.Missing : throw new ArithmeticException("singular"));
    }

    private static TecRow Row(Sky sky, SatelliteId id, int seconds, Random random)
    {
        const double TecuPerNs = 2.853351;
        SatelliteState state = sky.At(id, seconds);
        int alignment = seconds < 9000 ? 1 : 2;
        double delayNs = (state.GroupDelaySeconds(Band.L2) - state.GroupDelaySeconds(Band.L1)) * 1e9 + 50 * alignment;
        (Site site, Ephemeris orbit) = (new Site(46.9, 7.5, 0), sky.Ephemeris(id, seconds)!);
        (double azimuth, double elevation) = site.Look(orbit.SeenFrom(site.ToEcef(), sky.Scenario.Start + seconds - orbit.Toe).LineOfSight);
        return new TecRow
        {
            TimeSeconds = seconds,
            Track = 100 * alignment + id.Number,
            Prn = id.Number,
            DopplerL1Hz = 0,
            Cn0DbHz = 30,
            DelayNs = delayNs + random.NextDouble() - 0.5,
            DelaySigmaNs = 0.3,
            T1Ns = 0,
            T2Ns = 0,
            TecPhase = delayNs * TecuPerNs + id.Number,
            TecPhaseSigma = 0.01,
            Tec = 0,
            TecSigma = 1,
            AzimuthDegrees = azimuth,
            ElevationDegrees = elevation,
            Alignment = alignment,
        };
    }

    private static double Truth(Scenario scenario, string time) =>
        GpsTime.TryParse(time, out GpsTime at) ? new Sky(scenario).OverheadTecu(at - scenario.Start)!.Value : double.NaN;

    /// <summary>Says of the simulator what two radios without timestamps say of themselves.</summary>
    private sealed class Untimed(FastSimulator inner) : IFrameSource
    {
        public SourceInfo Info { get; } = inner.Info with { Opening = Guid.NewGuid().ToString(), SkewUnknown = true };

        public FrameLayout Configure(FrameRequest request) => inner.Configure(request);

        public IEnumerable<Frame> Frames(CancellationToken stop) => inner.Frames(stop);
    }
}
