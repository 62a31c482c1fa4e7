using CodelessSdr.Formats;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Exchange;

/// <summary>The receiver's rows as the text of tec.csv.</summary>
public static class TecCsv
{
    private static readonly (RowMarks Mark, string Name)[] MarkNames =
    [
        (RowMarks.Aided, "aided"), (RowMarks.Crossing, "crossing"), (RowMarks.LoDrift, "lo_drift"),
        (RowMarks.Unaligned, "unaligned"), (RowMarks.Mirrored, "mirrored"),
    ];

    // Times go to 0.1 ps and TEC to 0.00001 TECU, below the noise of the strongest bench signal.
    private static readonly CsvLayout<TecRow> Layout = new(
    [
        ("t_s", row => Csv.Seconds(row.TimeSeconds)),
        ("gps_time", row => row.GpsTime?.ToString() ?? ""),
        ("track", row => Csv.Integer(row.Track)),
        ("prn", row => Csv.Prn(row.Prn)),
        ("doppler_l1_hz", row => Csv.Number(row.DopplerL1Hz, 3)),
        ("cn0_dbhz", row => Csv.Number(row.Cn0DbHz, 2)),
        ("delay_ns", row => Csv.Number(row.DelayNs, 4)),
        ("delay_sigma_ns", row => Csv.Number(row.DelaySigmaNs, 4)),
        ("tec_code", row => Csv.Number(row.TecCode, 5)),
        ("t1_ns", row => Csv.Number(row.T1Ns, 5)),
        ("t2_ns", row => Csv.Number(row.T2Ns, 5)),
        ("tec_phase", row => Csv.Number(row.TecPhase, 5)),
        ("tec_phase_sigma", row => Csv.Number(row.TecPhaseSigma, 6)),
        ("tec", row => Csv.Number(row.Tec, 5)),
        ("tec_sigma", row => Csv.Number(row.TecSigma, 6)),
        ("state", State),
        ("n1", row => Csv.Integer(row.Fix?.N1)),
        ("n2", row => Csv.Integer(row.Fix?.N2)),
        ("range_ns", row => Csv.Number(row.Fix?.RangeNs, 4)),
        ("flags", row => Flags(row.Marks)),
        ("az_deg", row => Csv.Number(row.AzimuthDegrees, 2)),
        ("el_deg", row => Csv.Number(row.ElevationDegrees, 2)),
        ("l1_cn0_dbhz", row => Csv.Number(row.CivilCn0DbHz, 2)),
        ("s4", row => Csv.Number(row.S4, 3)),
        ("sigma_phi_clock_limited_rad", row => Csv.Number(row.SigmaPhiRadians, 3)),
        ("technique", row => Name(row.Technique)),
        ("alignment", row => Csv.Integer(row.Alignment)),
        .. ScintillationColumns.Of<TecRow>(row => row.L1Scintillation, row => row.L2cScintillation),
    ]);

    /// <summary>The header row, without a line end.</summary>
    public static string Header => Layout.Header;

    /// <summary>One row, without a line end.</summary>
    public static string Format(TecRow row) => Layout.Format(row);

    /// <summary>Writes the header, then each row as it comes.</summary>
    public static void Write(TextWriter writer, IEnumerable<TecRow> rows)
    {
        writer.Write(Header + "\n");
        foreach (TecRow row in rows)
        {
            writer.Write(Format(row) + "\n");
        }
    }

    /// <summary>The technique cell.</summary>
    internal static string Name(Technique technique) =>
        technique switch { Technique.Codeless => "codeless", Technique.SemiCodeless => "semi-codeless", _ => "L2C" };

    /// <summary>The state cell.</summary>
    internal static string State(TecRow row) => row.Fix is null ? "float" : "fixed";

    /// <summary>The flags cell: the marks' names, with spaces between.</summary>
    internal static string Flags(RowMarks marks) =>
        string.Join(' ', MarkNames.Where(known => marks.HasFlag(known.Mark)).Select(known => known.Name));

    /// <summary>The marks in a flags cell. Names from a later version are passed over.</summary>
    internal static RowMarks ParseFlags(string cell)
    {
        string[] names = cell.Split(' ');
        return MarkNames.Where(known => names.Contains(known.Name, StringComparer.OrdinalIgnoreCase))
            .Aggregate(RowMarks.None, (marks, known) => marks | known.Mark);
    }
}
