using CodelessSdr.Ephemerides;
using CodelessSdr.Exchange;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Exchange;

public class ReceiverFolderTests
{
    private const double CodeNoiseTecu = 19;

    [Test]
    public void Thinning_keeps_the_precision_of_the_level_and_each_track_has_its_own()
    {
        using var scratch = new Scratch();
        var random = new Random(6);
        double Noise() => MathNet.Numerics.Distributions.Normal.Sample(random, 0, CodeNoiseTecu);
        Write(scratch, Enumerable.Range(0, 7200).Select(second => Row(second, second < 3607 ? 1 : 2, 25 + 0.002 * second, Noise())));
        TecAnalysis analysis = Analyse(scratch, 30, out _);

        // 3600 epochs of 19 TECU give 0.32 TECU. One epoch in thirty would give 1.7.
        Assert.That(analysis.Tracks.Select(track => track.Kept.Length), Is.EqualTo(new[] { 121, 121 }));
        Assert.That(analysis.Tracks.Select(track => track.LevelSigmaTecu), Is.All.InRange(0.32, 0.5));
        Assert.That(analysis.Tracks.Select(track => track.LevelTecu), Is.EqualTo(new[] { -100.0, -200 }).Within(0.95));
    }

    [Test]
    public void An_LO_error_is_taken_out_of_the_phase()
    {
        using var scratch = new Scratch();
        Write(scratch, Enumerable.Range(0, 3600).Select(second => Row(second, 1, 25) with { TecPhase = 65.0 * second / 3600 }));
        TecAnalysis analysis = Analyse(scratch, null, out List<string> warnings);
        Assert.That(SlantRow.All(analysis).Select(row => row.TecLevelled), Is.All.EqualTo(25).Within(0.001));
        Assert.That(warnings, Has.One.Contains("65 TECU/h"));
    }

    [Test]
    public void Rows_that_cannot_serve_are_left_out_and_counted()
    {
        using var scratch = new Scratch();
        Write(scratch, [Row(0, 1, 25) with { Prn = null }, Row(1, 1, 25), Row(2, 2, 90) with { Marks = RowMarks.Mirrored }]);
        File.AppendAllText(scratch["tec.csv"], "3.5,2024-05-10T12:00:03.5,2,G0");
        Assert.That(
            SlantRow.All(Analyse(scratch, null, out List<string> warnings)).Select(row => row.TecLevelled),
            Is.EqualTo(new[] { 25 }).Within(0.001));
        Assert.That(warnings, Has.One.Contains("no satellite name").And.One.Contains("mirrored").And.One.Contains("cut off"));
    }

    [Test]
    public void A_file_saved_with_semicolons_is_read_and_a_damaged_one_is_not_passed_over()
    {
        using var scratch = new Scratch();
        Write(scratch, [Row(0, 1, 25)]);
        File.WriteAllText(scratch["tec.csv"], File.ReadAllText(scratch["tec.csv"]).Replace(',', ';'));
        Assert.That(SlantRow.All(Analyse(scratch, null, out _)).Single().TecLevelled, Is.EqualTo(25).Within(0.001));
        File.WriteAllText(scratch["tec-2024-05-10T13.csv"], "My notes\n");
        Assert.That(() => Analyse(scratch, null, out _), Throws.TypeOf<InputException>().With.Message.Contains("T13.csv, line 1"));
    }

    [TestCase("gps_time", "9999-12-31T23:59:00")]
    [TestCase("gps_time", "0024-05-10T12:00:00")]
    [TestCase("prn", "G-1")]
    [TestCase("track", "")]
    [TestCase("delay_sigma_ns", "-1")]
    [TestCase("az_deg", "1e9")]
    [TestCase("el_deg", "450")]
    [TestCase("tec_code", "Infinity")]
    public void A_value_that_no_receiver_could_write_is_refused_by_line_and_column(string column, string value)
    {
        using var scratch = new Scratch();
        string[] cells = TecCsv.Format(Row(0, 1, 25)).Split(',');
        cells[Array.IndexOf(TecCsv.Header.Split(','), column)] = value;
        File.WriteAllLines(scratch["tec.csv"], [TecCsv.Header, string.Join(',', cells)]);
        Assert.That(
            () => Analyse(scratch, null, out _), Throws.TypeOf<InputException>().With.Message.Contains($"line 2: {column} is '{value}'"));
    }

    [Test]
    public void A_newer_format_is_refused_by_name()
    {
        using var scratch = new Scratch();
        Write(scratch, [Row(0, 1, 25)]);
        File.WriteAllText(scratch["run.json"], """{ "format_version": 99 }""");
        Assert.That(() => ReceiverFolder.Open(scratch.Folder), Throws.TypeOf<InputException>().With.Message.Contains("is 99"));
    }

    internal static TecRow Row(int second, int track, double tec, double codeError = 0) => new()
    {
        TimeSeconds = second + 0.5,
        GpsTime = GpsTime.FromWeek(2313, 475_200.5 + second),
        Track = track,
        Prn = 7,
        DopplerL1Hz = 0,
        Cn0DbHz = 13,
        DelayNs = (tec + codeError) / SignalPair.P1P2.TecuPerNs,
        DelaySigmaNs = CodeNoiseTecu / SignalPair.P1P2.TecuPerNs,
        T1Ns = 0,
        T2Ns = 0,
        TecPhase = tec + 100 * track,
        TecPhaseSigma = 0.05,
        Tec = tec,
        TecSigma = 1,
        AzimuthDegrees = 10,
        ElevationDegrees = 50,
    };

    private static void Write(Scratch scratch, IEnumerable<TecRow> rows)
    {
        using StreamWriter file = File.CreateText(scratch["tec.csv"]);
        TecCsv.Write(file, rows);
    }

    private static TecAnalysis Analyse(Scratch scratch, double? intervalSeconds, out List<string> warnings)
    {
        warnings = [];
        Station station = ReceiverStation.Read(
            [ReceiverFolder.Open(scratch.Folder)], SignalSelection.Gps, new SampleStore(intervalSeconds), Warnings.Into(warnings));
        return TecAnalysis.Run(station, new OrbitSet(), new TecSettings(), Warnings.Into(warnings));
    }
}
