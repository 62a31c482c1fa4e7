using CodelessSdr.Gps;
using CodelessSdr.Ionosphere;

namespace CodelessSdr.Formats.Results;

/// <summary>The three CSV files of <c>codeless tec</c>.</summary>
internal static class AnalysisCsv
{
    public const string RowsName = "tec.csv", BiasesName = "biases.csv", StationName = "station.csv";

    private const int RowsPerWrite = 200;

    private static readonly CsvLayout<SlantRow> Rows = new(
        ("gps_time", row => row.Raw.Time.ToString()),
        ("prn", row => Csv.Prn(row.Track.Prn)),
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
        ("flags", Flags));

    public static void WriteRows(string path, TecAnalysis analysis) => Write(path, Rows, SlantRow.All(analysis));

    public static void WriteBiases(string path, TecAnalysis analysis) => Write(
        path,
        new CsvLayout<(string Id, Bias Bias)>(
            ("id", row => Csv.Text(row.Id)),
            ("pair", _ => Csv.Text(analysis.Station.Pair?.ToString())),
            ("dcb_ns", row => Csv.Number(row.Bias.Ns, 3)),
            ("sigma_ns", row => Csv.Number(row.Bias.SigmaNs, 3)),
            ("source", row => Csv.Text(row.Bias.Source))),
        NamedBiases(analysis));

    public static void WriteStation(string path, TecAnalysis analysis, TecMaps maps) => Write(
        path,
        new CsvLayout<Overhead>(
            ("gps_time", row => row.Time.ToString()),
            ("vtec", row => Csv.Number(row.Tec, 3)),
            ("vtec_sigma", row => Csv.Number(row.SigmaTecu, 2)),
            ("klobuchar_vtec", row => Csv.Number(analysis.KlobucharOverhead(row.Time), 3)),
            ("ionex_vtec", row => Csv.Number(analysis.Station.Site is Site site ? maps.Above(site, row.Time) : null, 3))),
        analysis.Overhead);

    /// <summary>The known biases under their ids, the receiver's first.</summary>
    public static IEnumerable<(string Id, Bias Bias)> NamedBiases(TecAnalysis analysis) =>
    [
        .. analysis.Biases.Receiver is { } receiver ? new[] { (analysis.Station.Id, receiver) } : [],
        .. analysis.Biases.Satellites.OrderBy(satellite => satellite.Key).Select(satellite => (Csv.Prn(satellite.Key), satellite.Value)),
    ];

    private static string Flags(SlantRow row) =>
        $"{(row.SlipRepaired ? "slip_repaired " : "")}{(row.TooShort ? "short_arc " : "")}{(row.Unhealthy ? "unhealthy" : "")}".TrimEnd();

    private static void Write<T>(string path, CsvLayout<T> layout, IEnumerable<T> rows)
    {
        using var file = new RecordFile(path);
        foreach (string[] lines in rows.Select(layout.Format).Prepend(layout.Header).Chunk(RowsPerWrite))
        {
            file.WriteLines(lines);
        }
    }
}
