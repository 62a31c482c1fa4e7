using CodelessSdr.Receiver;
using CodelessSdr.Signals;
using Column = (string Name, System.Func<CodelessSdr.Receiver.IRow, string> Cell);

namespace CodelessSdr.Formats.Results;

/// <summary>
/// The columns of the receiver's rows. Times go to 0.1 ps and TEC to 0.00001 TECU, below the noise of the strongest bench signal.
/// </summary>
internal static class RowCsv
{
    private static readonly (RowMarks Mark, string Name)[] MarkNames =
    [
        (RowMarks.Aided, "aided"),
        (RowMarks.Crossing, "crossing"),
        (RowMarks.LoDrift, "lo_drift"),
        (RowMarks.Unaligned, "unaligned"),
        (RowMarks.Mirrored, "mirrored"),
        (RowMarks.Fade, "fade"),
    ];

    private static readonly Column[] Code =
    [
        ("t_s", row => Csv.Seconds(row.TimeSeconds)),
        ("gps_time", row => row.GpsTime?.ToString() ?? ""),
        ("track", row => Csv.Integer(row.Track)),
        ("prn", row => $"{row.Id}"),
        ("doppler_l1_hz", row => Csv.Number(row.DopplerL1Hz, 3)),
        ("cn0_dbhz", row => Csv.Number(row.Cn0DbHz, 2)),
        ("delay_ns", row => Csv.Number(row.DelayNs, 4)),
        ("delay_sigma_ns", row => Csv.Number(row.DelaySigmaNs, 4)),
        ("tec_code", row => Csv.Number(row.TecCode, 5)),
    ];

    private static readonly Column[] Phase =
    [
        ("tec_phase", row => Csv.Number(row.TecPhase, 5)),
        ("tec_phase_sigma", row => Csv.Number(row.TecPhaseSigma, 6)),
        ("tec", row => Csv.Number(row.Tec, 5)),
        ("tec_sigma", row => Csv.Number(row.TecSigma, 6)),
    ];

    private static readonly Column[] Conditions =
    [
        ("flags", row => Flags(row.Marks)),
        ("az_deg", row => Csv.Number(row.AzimuthDegrees, 2)),
        ("el_deg", row => Csv.Number(row.ElevationDegrees, 2)),
    ];

    private static readonly Column Alignment = ("alignment", row => Csv.Integer(row.Alignment));
    private static readonly Column S4 = ("s4", row => Csv.Number(row.S4, 3));
    private static readonly Column Pair = ("pair", row => $"{row.Signals}");

    public static CsvLayout<TecRow> PCode { get; } = new(
    [
        .. Code,
        ("t1_ns", row => Csv.Number(row.T1Ns, 5)),
        ("t2_ns", row => Csv.Number(row.T2Ns, 5)),
        .. Phase,
        ("state", State),
        ("n1", row => Csv.Integer(row.Fix?.N1)),
        ("n2", row => Csv.Integer(row.Fix?.N2)),
        ("range_ns", row => Csv.Number(row.Fix?.RangeNs, 4)),
        .. Conditions,
        ("l1_cn0_dbhz", row => Csv.Number(row.CivilCn0DbHz, 2)),
        S4,
        ("sigma_phi_clock_limited_rad", row => Csv.Number(row.SigmaPhiRadians, 3)),
        ("technique", Method),
        Alignment,
        .. Scintillation(BandPlan.L2),
    ]);

    /// <summary>The columns of a plan's open signals. They name the pair where there is more than one.</summary>
    public static CsvLayout<IRow> Open(BandPlan plan) =>
        new([.. Code, .. Phase, .. Conditions, Alignment, S4, .. Scintillation(plan), .. plan.Pairs.Count > 1 ? [Pair] : (Column[])[]]);

    /// <summary>A technique's name. That of the open codes is their plan's.</summary>
    public static string Name(Technique technique, BandPlan plan) => technique switch
    {
        Technique.Codeless => "codeless",
        Technique.SemiCodeless => "semi-codeless",
        _ => plan.Name,
    };

    /// <summary>How a row was measured: its technique, or its open signal on the second band.</summary>
    public static string Method(IRow row) => row is TecRow p ? Name(p.Technique, BandPlan.L2) : ((PairRow)row).OpenPair.Second.Name;

    /// <summary>Only P(Y) has integers to fix.</summary>
    public static string State(IRow row) => row is not TecRow ? "" : row.Fix is null ? "float" : "fixed";

    /// <summary>The marks' names, with spaces between.</summary>
    public static string Flags(RowMarks marks) =>
        string.Join(' ', MarkNames.Where(known => marks.HasFlag(known.Mark)).Select(known => known.Name));

    private static Column[] Scintillation(BandPlan plan) =>
    [
        ("sigma_phi_rad", row => Csv.Number(row.FirstScintillation?.SigmaPhiRadians, 3)),
        ("phase_p", row => Csv.Number(row.FirstScintillation?.SpectralSlope, 2)),
        ("phase_t", row => Csv.Scientific(row.FirstScintillation?.SpectralStrength)),
        (plan.S4Column, row => Csv.Number(row.SecondScintillation?.S4, 3)),
        (plan.SigmaPhiColumn, row => Csv.Number(row.SecondScintillation?.SigmaPhiRadians, 3)),
    ];
}
