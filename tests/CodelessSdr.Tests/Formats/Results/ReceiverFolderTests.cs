using CodelessSdr.Exchange;
using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Biases;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using static System.FormattableString;

namespace CodelessSdr.Tests.Formats.Results;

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
        StateNoMultipath(scratch);
        TecAnalysis analysis = Analyse(scratch, 30, out _);

        // 3600 epochs of 19 TECU give 0.32 TECU. One epoch in thirty would give 1.7.
        Assert.That(analysis.Tracks.Select(track => track.Kept.Length), Is.EqualTo(new[] { 121, 121 }));
        Assert.That(analysis.Tracks.Select(track => track.LevelSigmaTecu), Is.All.InRange(0.32, 0.5));
        Assert.That(analysis.Tracks.Select(track => track.LevelTecu), Is.EqualTo(new[] { -100.0, -200 }).Within(0.95));
    }

    [Test]
    public void Our_rows_give_their_waves_and_their_CN0()
    {
        using var scratch = new Scratch();
        static double Wave(int second) => 0.3 * Math.Sin(Math.Tau * second / 480);
        Write(scratch, Enumerable.Range(0, 3600).Select(second => Row(second, 1, 25 + Wave(second)) with { CivilCn0DbHz = 44.5 }));
        SlantRow[] rows = [.. SlantRow.All(Analyse(scratch, null, out _))];
        Assert.That(rows[1200..2400].Select(row => row.Dtec), Is.EqualTo(Enumerable.Range(1200, 1200).Select(Wave)).Within(0.03));
        Assert.That(rows.Select(row => row.Raw.Cn0DbHz), Is.All.EqualTo(44.5));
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

    /// <summary>A drift of 0.8 TECU/h is 13 standard deviations here, but multipath and temperature do as much.</summary>
    [Test]
    public void A_slow_drift_is_left_alone()
    {
        using var scratch = new Scratch();
        Write(scratch,
            Enumerable.Range(0, 3600).Select(second => Row(second, 1, 25) with { TecPhase = 0.8 * second / 3600, DelaySigmaNs = 0.35 }));
        Analyse(scratch, null, out List<string> warnings);
        Assert.That(warnings, Has.None.Contains("drifts"));
    }

    /// <summary>Two cycles of L2 slip in a burst of fades, in which the code is 3 TECU off.</summary>
    [Test]
    public void Cycles_are_not_counted_across_fades([Values(null, 30)] double? intervalSeconds)
    {
        using var scratch = new Scratch();
        Write(scratch, Enumerable.Range(0, 1800).Select(second => Row(second, 1, 25, second is >= 600 and < 900 ? 3 : 0) with
        {
            TecPhase = second < 700 ? 0 : 4.64,
            Marks = second is >= 600 and < 900 && second % 10 < 5 ? RowMarks.Fade : 0,
        }));
        TecAnalysis analysis = Analyse(scratch, intervalSeconds, out List<string> warnings);
        ILookup<bool, SlantRow> rows = SlantRow.All(analysis).ToLookup(row => row.Flags == "fade");
        Assert.That(analysis.Tracks.Select(track => track.Faded), Is.EqualTo(new[] { false, true, false }));
        Assert.That(rows[false].Select(row => row.TecLevelled), Is.All.EqualTo(25).Within(0.001));
        Assert.That(rows[true].Select(row => row.RotPerMinute), Is.All.NaN);
        Assert.That(analysis.Tracks[1].LevelledSigma(0), Is.InRange(CodeNoiseTecu, 1.1 * CodeNoiseTecu));
        Assert.That(FitPoint.From(analysis.Tracks, default, analysis.Settings.Shell).Select(point => point.Track.Faded), Has.None.True);
        Assert.That(warnings, Has.None.Contains("drifts"));
    }

    /// <summary>Five minutes of 2 TECU noise average to 0.12 TECU, but geodetic stations are 1.2 to 2.9 TECU off by then.</summary>
    [TestCase(false, 1.2, 2.9)]
    [TestCase(true, 0.12, 0.35)]
    public void A_short_track_allows_for_multipath_unless_its_run_had_none(bool none, double least, double most)
    {
        using var scratch = new Scratch();
        Write(scratch, Enumerable.Range(0, 300).Select(second => Row(second, 1, 25) with { DelaySigmaNs = 0.7 }));
        if (none)
        {
            StateNoMultipath(scratch);
        }

        Assert.That(Analyse(scratch, null, out _).Tracks.Single().LevelSigmaTecu, Is.InRange(least, most));
    }

    /// <summary>With equal weights, 100 s that are 20 TECU off would move the level of 1000 s by 2 TECU.</summary>
    [Test]
    public void Rows_in_a_crossing_count_for_little()
    {
        using var scratch = new Scratch();
        Write(scratch, Enumerable.Range(0, 1000).Select(second =>
            second is >= 450 and < 550 ? Row(second, 1, 25, 20) with { Marks = RowMarks.Crossing } : Row(second, 1, 25)));
        StateNoMultipath(scratch);
        Assert.That(Analyse(scratch, null, out _).Tracks.Single().LevelTecu, Is.EqualTo(-100).Within(0.3));
    }

    /// <summary>Two radios are opened three times, with skews that are hundreds of TECU apart. An older log has only the flag.</summary>
    [Test]
    public void Each_alignment_has_its_own_receiver_bias([Values] bool numbered)
    {
        using var scratch = new Scratch();
        var station = new SyntheticStation { Hours = 6, IntervalSeconds = 120 };
        File.WriteAllText(scratch["tec.csv"], numbered
            ? Rows(station, hours => hours < 2 ? (0, ",1") : hours < 4 ? (130, "unaligned,2") : (-75, "unaligned,4"))
            : Rows(station, hours => hours < 2 ? (0, "") : (130, "aided unaligned"), "flags"));
        TecRun run = Run(scratch, station);
        double[] biases = [.. run.Analysis.Station.Paths.Select(path => run.Analysis.Biases.Receivers[path].Ns)];
        Assert.That(biases.Select(ns => biases[0] - ns), Is.EqualTo(new[] { 0.0, 130, -75 }.Take(numbered ? 3 : 2)).Within(0.1));
        Assert.That(run.Errors(station), Is.Not.Empty.And.All.Zero.Within(2));
    }

    [TestCase(null, null, ",1", 1)]
    [TestCase("a", "a", ",1", 1)]
    [TestCase("a", "b", ",1", 2)]
    [TestCase(null, null, "unaligned,1", 2)]
    [TestCase(null, null, ",2", 2)]
    public void Two_runs_share_a_bias_only_if_they_share_a_skew(string? firstOpening, string? secondOpening, string cells, int biases)
    {
        using var scratch = new Scratch();
        var station = new SyntheticStation { Hours = 6, IntervalSeconds = 120 };
        string[] lines = Rows(station, _ => (0, cells)).Split('\n');
        string Folder(string name, string? opening, IEnumerable<string> rows)
        {
            Directory.CreateDirectory(scratch[name]);
            File.WriteAllLines(scratch[$"{name}/tec.csv"], rows.Where(row => row.Length > 0).Prepend(lines[0]));
            File.WriteAllText(scratch[$"{name}/navigation.rnx"], station.Navigation());
            var record = new RunRecord("process") { Settings = { ["opening"] = opening } };
            record.Write(scratch[$"{name}/run.json"]);
            return scratch[name];
        }

        int half = lines.Length / 2;
        string[] folders = [Folder("a", firstOpening, lines[1..half]), Folder("b", secondOpening, lines[half..])];
        TecRun run = TecRun.OfPaths(folders, new TecChainOptions { Site = station.Site });
        Assert.That(run.Analysis.Station.Paths.Count, Is.EqualTo(biases));
    }

    [Test]
    public void A_step_of_the_skew_that_nothing_marks_is_noticed()
    {
        using var scratch = new Scratch();
        var station = new SyntheticStation { Hours = 6, IntervalSeconds = 120 };
        File.WriteAllText(scratch["tec.csv"], Rows(station, hours => (hours < 4 ? 0 : 40, ",1")));
        Assert.That(Run(scratch, station).Warnings, Has.Some.Contains("changes during the run"));
    }

    [TestCase(null, "G", "P1-P2")]
    [TestCase("C1C-C2L", "G", "C1C-C2L")]
    [TestCase(null, "GJ", "C1W-C2W")]
    public void L2C_rows_have_their_own_biases(string? pair, string systems, string name)
    {
        using var scratch = new Scratch();
        var precise = new SyntheticStation { Hours = 6, IntervalSeconds = 300, Types = ["G C1W L1C C2W L2W"] };
        SyntheticStation open = precise with { Types = ["G C1C L1C C2L L2L", "J C1C L1C C2L L2L"] };
        File.WriteAllText(scratch["tec-2024-05-10T00.csv"], Rows(precise, _ => (0, ",1")));
        File.WriteAllText(scratch["l2c-2024-05-10T00.csv"], Rows(open, _ => (0, ",1")));
        File.WriteAllText(scratch["osb"], (open with { Types = ["G C1C C1W C2W C2L", "J C1C C2L"] }).BiasSinex());
        TecRun run = Run(scratch, open, new TecChainOptions { Pair = pair, Systems = systems, Biases = [scratch["osb"]] });
        Assert.That((run.Analysis.Station.Pair, run.Analysis.Biases.Receivers.Count), Is.EqualTo((name, systems.Length)));
        Assert.That(run.Errors(open), Is.Not.Empty.And.All.Zero.Within(1));
    }

    [Test]
    public void Rows_that_were_saved_again_give_the_same_result([Values("pandas", "R", "spreadsheet")] string saver)
    {
        using var scratch = new Scratch();
        Write(scratch, Enumerable.Range(0, 20).Select(second => Row(second, 1 + second / 10, 25, second % 3) with { S4 = second / 100.0 }));
        string Written()
        {
            AnalysisCsv.WriteRows(scratch["rows"], Analyse(scratch, null, out _));
            return File.ReadAllText(scratch["rows"]);
        }

        (string clean, string[] lines) = (Written(), File.ReadAllLines(scratch["tec.csv"]));
        File.WriteAllLines(scratch["tec.csv"], saver switch
        {
            "pandas" => ["," + lines[0],
                .. lines[1..].Reverse().Select((line, i) => $"{i},{line}".Replace('T', ' ').Replace(".5,1,G", ".500000+00:00,1.0,G"))],
            "R" => lines.Select(line => string.Join(',', line.Split(',').Select(cell => cell == "" ? "NA" : $"\"{cell}\""))),
            _ => ["sep=;", .. lines.Select(line => line.Replace(',', ';').Replace('.', ',').Replace("2024-05-10T", "10.05.2024 ")), ";;;"],
        });
        Assert.That(Written(), Is.EqualTo(clean));
        Assert.That(
            CsvRow.Read(scratch["rows"]).Select(row => row.Number("s4")), Is.EqualTo(Enumerable.Range(0, 20).Select(i => i / 100.0)));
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
    [TestCase("gps_time", "5/10/2024 12:00")]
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

    private static void StateNoMultipath(Scratch scratch) =>
        File.WriteAllText(scratch["run.json"], """{ "format_version": 1, "settings": { "multipath_tecu": 0 } }""");

    private static TecAnalysis Analyse(Scratch scratch, double? intervalSeconds, out List<string> warnings)
    {
        TecRun run = TecRun.OfPaths([scratch.Folder], new TecChainOptions { IntervalSeconds = intervalSeconds });
        warnings = run.Warnings;
        return run.Analysis;
    }

    /// <summary>
    /// A synthetic station as our receiver's rows, with a delay between the bands and cells for `flags` and `alignment` by the hour.
    /// </summary>
    private static string Rows(
        SyntheticStation station, Func<double, (double SkewNs, string Cells)> state, string columns = "flags,alignment") =>
        $"gps_time,prn,track,tec_code,tec_phase,delay_sigma_ns,{columns}\n" + string.Concat(
            from epoch in station.Epochs()
            from record in epoch.Records
            let now = state((epoch.Time - SyntheticStation.Start) / 3600)
            let code = 9.517754 * (record.Values[2] - record.Values[0]) + 2.853351 * now.SkewNs
            select Invariant($"{epoch.Time},{record.Id},{SyntheticStation.Number(record.Id)},{code:F4},{code - 50:F4},0.3,{now.Cells}\n"));

    private static TecRun Run(Scratch scratch, SyntheticStation station, TecChainOptions? options = null)
    {
        File.WriteAllText(scratch["navigation.rnx"], station.Navigation());
        return TecRun.OfPaths([scratch.Folder], (options ?? new TecChainOptions()) with { Site = station.Site });
    }
}
