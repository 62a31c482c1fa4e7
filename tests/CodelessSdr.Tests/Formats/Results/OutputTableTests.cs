using CodelessSdr.Cli.Logging;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Cli.Processing;
using CodelessSdr.Exchange;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Monitoring;
using CodelessSdr.Navigation;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Formats.Results;

/// <summary>A plan that no output knows: two systems on a second band with no P code. Nothing is tracked, so any codes do.</summary>
public class OutputTableTests
{
    private static readonly GpsTime Noon = GpsTime.FromCalendar(new DateTime(2024, 5, 10, 12, 0, 0));
    private static readonly FrequencyBand Band = new("L5", 1176.45e6);
    private static readonly BandPlan Plan =
        new("L5", Band, [Pair(SatelliteId.Gps(7), "C1C", "C5Q"), Pair(new(GnssSystem.BeiDou, 21), "C1P", "C5P")]);

    [Test]
    public void Its_files_take_their_names_and_columns_from_the_plan()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["tec.csv"], "an earlier run's rows");
        using (var files = new ResultFiles(new OutputFolder(scratch.Folder), new ReceiverOptions { Plan = Plan }))
        {
            files.Start();
            files.Add(Measured());
            files.Finish(Measured());
        }

        IEnumerable<string?> names = Directory.GetFiles(scratch.Folder).Select(Path.GetFileName);
        Assert.That(names, Is.EquivalentTo(["l5.csv", "observations.rnx", "scintillation.ismr"]));
        string[][] lines = [.. File.ReadLines(scratch["l5.csv"]).Select(line => line.Split(','))];
        Dictionary<string, string> row = lines[0].Zip(lines[2]).ToDictionary();
        Assert.That(new[] { row["prn"], row["pair"], row["s4_l5"] }, Is.EqualTo(["C21", "C1P-C5P", "0.250"]));

        // A nanosecond between these carriers is c f1² f5² / (40.308 (f1² − f5²)).
        Assert.That(double.Parse(row["tec_code"], provider: null), Is.EqualTo(2.327).Within(0.001));
        ReceiverRow read = new ReceiverRows(Plan, _ => { }).Read(scratch["l5.csv"]).Last();
        Assert.That($"{read.Satellite} {read.Observation.Pair}", Is.EqualTo("C21 C1P-C5P"));

        Observation observation = ObservationFile.Read(scratch["observations.rnx"], Assert.Fail).Last();
        Assert.That((observation.Satellite, observation["C5P"] - observation["C1P"]), Is.EqualTo(("C21", 3.0)));

        // The SVID, the TEC at the minute's end, and the C/N0 of the second signal, which is BeiDou's B2, and of the third.
        string[] minute = File.ReadLines(scratch["scintillation.ismr"]).Last().Split(',');
        Assert.That(minute, Has.Length.EqualTo(62));
        Assert.That(new[] { minute[2], minute[22], minute[31], minute[45] }, Is.EqualTo(["161", "30.000", "44.0", "nan"]));
    }

    [Test]
    public void The_loggers_pages_show_its_rows_as_the_main_ones()
    {
        LoggerStatus status = new LoggerStatus("TEST") { Plan = Plan, Trouble = null }.With(Measured(), Noon);
        Assert.That(Metrics.Make(status, 0), Does.Contain("\ncodeless_tracks 2\n").And.Contain("codeless_l5_s4{prn=\"C21\"} 0.25\n"));
        Assert.That(StatusJson.Make(status, 0), Does.Contain("\"s4_l5\": 0.25"));
        Assert.That(StatusPage.Make(status, 0), Does.Contain("<td>C21</td>").And.Contain("S4 on L5"));
    }

    private static OpenPair Pair(SatelliteId satellite, string first, string second) =>
        new(CaCode.Description with { RinexCode = first }, CaCode.Description with { RinexCode = second, Band = Band }, [satellite]);

    private static Epoch Measured() => new(0.5, Noon, [])
    {
        PairRows = [.. Plan.Pairs.Select(Row)],
        Observations = [.. Plan.Pairs.Select(Ranges)],
        ScintillationMinutes =
            [.. Plan.Pairs.Select(pair => new ScintillationMinute(Noon, pair.Satellites[0], Minute(pair.First), Minute(pair.Second)))],
    };

    private static PairRow Row(OpenPair pair, int index) => new(pair.Satellites[0], pair)
    {
        TimeSeconds = 0.5,
        GpsTime = Noon,
        Track = index + 1,
        DelayNs = 1,
        Tec = 30,
        TecSigma = 1,
        SecondScintillation = new ScintillationIndices { S4 = 0.25 },
    };

    private static RangeObservation Ranges(OpenPair pair) =>
        new(pair.Satellites[0], new(22e6, 1, 0, 44, false), null) { Pair = pair, Second = new(22e6 + 3, 2, 0, 44, false) };

    private static SignalMinute Minute(OpenSignal signal) => new()
    {
        Signal = signal,
        Cn0DbHz = 44,
        LockSeconds = 60,
        S4 = (0.25, 0.05),
        SigmaPhiRadians = new double[5],
        CodeLessCarrierMetres = (0, 0),
        Si = (0, 0),
        Spectrum = (3, 1e-3),
    };
}
