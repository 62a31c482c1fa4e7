using System.Globalization;
using CodelessSdr.Dsp;
using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;
using CodelessSdr.Ionosphere.Analysis;
using CodelessSdr.Ionosphere.Arcs;
using CodelessSdr.Ionosphere.Biases;

namespace CodelessSdr.Formats.Results;

/// <summary>A row of biases.csv.</summary>
/// <param name="Id">The station's four letters, or the satellite.</param>
/// <param name="Pair">The two codes.</param>
/// <param name="Bias">The bias.</param>
/// <param name="Path">The receiver's path that it belongs to or, for a satellite, that it was seen on.</param>
/// <param name="OfReceiver">It is the receiver's.</param>
internal sealed record NamedBias(string Id, string Pair, Bias Bias, ReceiverPath Path, bool OfReceiver)
{
    public double Tecu => Bias.Ns * Path.Pair.TecuPerNs;

    /// <summary>The codes, and what else tells a receiver's biases apart.</summary>
    public string Signals => !OfReceiver ? Pair : $"{Carriers.Name(Path.System)} {Pair}"
        + (Path.GlonassChannel is { } channel ? $", channel {channel}" : "") + (Path.Alignment > 0 ? $", alignment {Path.Alignment}" : "");
}

/// <summary>The three CSV files of <c>codeless tec</c>.</summary>
internal static class AnalysisCsv
{
    public const string RowsName = "tec.csv", BiasesName = "biases.csv", StationName = "station.csv";

    private const int RowsPerWrite = 200;

    /// <summary>Working the cells out is a third of a run, so it is shared.</summary>
    private const int FormattingThreads = 2;

    /// <summary>The threads may be so many writes ahead of the disk.</summary>
    private const int WaitingWrites = 8;

    public static void WriteRows(string path, TecAnalysis analysis, CancellationToken stop = default)
    {
        (string Satellite, string Pair)[] names =
            Array.ConvertAll(analysis.Tracks, track => (track.Satellite.ToString(), Csv.Text(analysis.Station.NameOf(track.Link.Pair))));
        var layout = new CsvLayout<SlantRow>(
        [
            ("gps_time", row => row.Raw.Time.ToString()),
            ("prn", row => names[row.Track.Number - 1].Satellite),
            ("track", row => Csv.Integer(row.Track.Number)),
            ("az_deg", row => Csv.Number(row.Sight.AzimuthDegrees, 4)),
            ("el_deg", row => Csv.Number(row.Sight.ElevationDegrees, 4)),
            ("tec_code", row => Csv.Number(row.Raw.TecCode, 4)),
            ("tec_phase", row => Csv.Number(row.Raw.TecPhase, 4)),
            ("tec_levelled", row => Csv.Number(row.TecLevelled, 3)),
            ("tec", row => Csv.Number(row.Tec, 3)),
            ("tec_sigma", row => Csv.Number(row.TecSigma, 2)),
            ("vtec", row => Csv.Number(row.VerticalTec, 3)),
            ("slant_factor", row => Csv.Number(row.Sight.SlantFactor, 5)),
            ("ipp_lat_deg", row => Csv.Number(row.Sight.PierceLatitudeDegrees, 4)),
            ("ipp_lon_deg", row => Csv.Number(row.Sight.PierceLongitudeDegrees, 4)),
            ("klobuchar_l1_m", row => Csv.Number(row.KlobucharMetres, 4)),
            ("tec_divergence", row => Csv.Number(row.TecDivergence, 3)),
            ("tec_merged", row => Csv.Number(row.TecMerged, 3)),
            ("rot_tecu_min", row => Csv.Number(row.RotPerMinute, 4)),
            ("rot_doppler_tecu_min", row => Csv.Number(60 * row.Raw.TecRate, 3)),
            ("roti_tecu_min", row => Csv.Number(row.RotiPerMinute, 4)),
            ("range_m", row => Csv.Number(row.Raw.RangeMetres, 3)),
            ("range_rate_m_s", row => Csv.Number(row.RangeRateMetresPerSecond, 4)),
            ("flags", row => row.Flags),
            ("pair", row => names[row.Track.Number - 1].Pair),
            ("alignment", row => Alignment(analysis, row.Track.Link.Alignment)),
            ("second_order_l1_m", row => Csv.Number(row.SecondOrderMetres, 6)),
            ("third_order_l1_m", row => Csv.Number(row.ThirdOrderMetres, 6)),
            .. Sample.IndexNames.Select((name, i) => (name, (Func<SlantRow, string>)(row => Index(row.Raw.Indices?[i])))),
            ("dtec", row => Csv.Number(row.Dtec, 4)),
            ("utc", row => GpsTime.Text(row.Raw.Time.ToUtc()) + "Z"),
            ("l1_cn0_dbhz", row => Csv.Number(row.Raw.Cn0DbHz, 2)),
            ("ipp_local_time_h", row => Csv.Number(row.PierceLocalHours, 4)),
            ("ipp_dip_lat_deg", row => Csv.Number(row.PierceDipLatitudeDegrees, 2)),
            ("arc_start", row => row.ArcStart),
        ]);
        Write(path, layout, SlantRow.All(analysis), stop);
    }

    public static void WriteBiases(string path, TecAnalysis analysis) => Write(
        path,
        new CsvLayout<NamedBias>(
            ("id", row => Csv.Text(row.Id)),
            ("pair", row => Csv.Text(row.Pair)),
            ("dcb_ns", row => Csv.Number(row.Bias.Ns, 3)),
            ("sigma_ns", row => Csv.Number(row.Bias.SigmaNs, 3)),
            ("source", row => Csv.Text(row.Bias.Source)),
            ("system", row => $"{(char)row.Path.System}"),
            ("channel", row => Csv.Integer(row.Path.GlonassChannel)),
            ("alignment", row => row.OfReceiver ? Alignment(analysis, row.Path.Alignment) : "")),
        NamedBiases(analysis));

    public static void WriteStation(string path, TecAnalysis analysis, TecMaps maps, QuietDays quiet) => Write(
        path,
        new CsvLayout<Overhead>(
            ("gps_time", row => row.Time.ToString()),
            ("vtec", row => Csv.Number(row.Tec, 3)),
            ("vtec_sigma", row => Csv.Number(row.SigmaTecu, 2)),
            ("klobuchar_vtec", row => Csv.Number(analysis.KlobucharOverhead(row.Time), 3)),
            ("ionex_vtec", row => Csv.Number(analysis.Station.Site is Site site ? maps.Above(site, row.Time) : null, 3)),
            ("vtec_quiet", row => Csv.Number(quiet.At(row.Time), 3))),
        analysis.Overhead);

    /// <summary>The known biases, the receiver's first.</summary>
    public static IEnumerable<NamedBias> NamedBiases(TecAnalysis analysis)
    {
        (Station station, BiasSet biases) = (analysis.Station, analysis.Biases);
        return station.Paths.Where(biases.Receivers.ContainsKey)
            .Select(path => new NamedBias(station.Id, station.NameOf(path.Pair), biases.Receivers[path], path, OfReceiver: true))
            .Concat(
                from link in station.Series.Select(series => series.Link).DistinctBy(link => link.Satellite)
                where biases.Satellites.ContainsKey(link.Satellite)
                select new NamedBias(
                    $"{link.Satellite}", station.NameOf(link.Pair), biases.Satellites[link.Satellite], link.Receiver, false));
    }

    private static string Alignment(TecAnalysis analysis, int number) => analysis.Station.HasAlignments ? Csv.Integer(number) : "";

    /// <summary>The shortest text that gives the value back, which is the receiver's own.</summary>
    private static string Index(float? value) =>
        value is { } known and not float.NaN ? known.ToString(CultureInfo.InvariantCulture) : "";

    private static void Write<T>(string path, CsvLayout<T> layout, IEnumerable<T> rows, CancellationToken stop = default)
    {
        using var file = new RecordFile(path);
        file.WriteLines([layout.Header]);
        foreach (byte[] lines in rows.Chunk(RowsPerWrite).OnThreads(layout.Lines, FormattingThreads, WaitingWrites))
        {
            stop.ThrowIfCancellationRequested();
            file.Write(lines);
        }
    }
}
