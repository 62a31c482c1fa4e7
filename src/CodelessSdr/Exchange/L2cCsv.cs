using CodelessSdr.Formats;
using CodelessSdr.Receiver;

namespace CodelessSdr.Exchange;

/// <summary>The receiver's L2C rows as the text of l2c.csv.</summary>
public static class L2cCsv
{
    private static readonly CsvLayout<L2cRow> Layout = new(
    [
        ("t_s", row => Csv.Seconds(row.TimeSeconds)),
        ("gps_time", row => row.GpsTime?.ToString() ?? ""),
        ("track", row => Csv.Integer(row.Track)),
        ("prn", row => row.Satellite),
        ("doppler_l1_hz", row => Csv.Number(row.DopplerL1Hz, 3)),
        ("cn0_dbhz", row => Csv.Number(row.Cn0DbHz, 2)),
        ("delay_ns", row => Csv.Number(row.DelayNs, 4)),
        ("delay_sigma_ns", row => Csv.Number(row.DelaySigmaNs, 4)),
        ("tec_code", row => Csv.Number(row.TecCode, 5)),
        ("tec_phase", row => Csv.Number(row.TecPhase, 5)),
        ("tec_phase_sigma", row => Csv.Number(row.TecPhaseSigma, 6)),
        ("tec", row => Csv.Number(row.Tec, 5)),
        ("tec_sigma", row => Csv.Number(row.TecSigma, 6)),
        ("flags", row => TecCsv.Flags(row.Marks)),
        ("az_deg", row => Csv.Number(row.AzimuthDegrees, 2)),
        ("el_deg", row => Csv.Number(row.ElevationDegrees, 2)),
        ("alignment", row => Csv.Integer(row.Alignment)),
        ("s4", row => Csv.Number(row.L1Scintillation?.S4, 3)),
        .. ScintillationColumns.Of<L2cRow>(row => row.L1Scintillation, row => row.L2cScintillation),
    ]);

    /// <summary>The header row, without a line end.</summary>
    public static string Header => Layout.Header;

    /// <summary>One row, without a line end.</summary>
    public static string Format(L2cRow row) => Layout.Format(row);
}
