using System.Text.Json;
using System.Text.Json.Nodes;
using CodelessSdr.Formats.Results;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;

namespace CodelessSdr.Cli.Logging;

/// <summary>The logger's page for programs. Names carry their units, and what is unknown is null.</summary>
internal static class StatusJson
{
    private const int FormatVersion = 1;

    private static readonly JsonSerializerOptions Layout = new() { WriteIndented = true, NewLine = "\n" };

    public static string Make(LoggerStatus status, long? freeBytes) => Make(status, Verdict.Of(status), freeBytes);

    private static string Make(LoggerStatus status, Verdict verdict, long? freeBytes) => new JsonObject
    {
        ["format"] = "codeless-status",
        ["format_version"] = FormatVersion,
        ["station"] = status.Station,
        ["healthy"] = verdict.IsHealthy,
        ["verdict"] = verdict.Line,
        ["troubles"] =
            new JsonArray([.. verdict.Ailments.Select(one => new JsonObject { ["kind"] = one.Kind, ["for_s"] = Number(one.Seconds) })]),
        ["source"] = status.Source,
        ["source_up"] = status.Trouble is null,
        ["trouble"] = status.Trouble,
        ["started_utc"] = status.StartedUtc,
        ["latest_epoch_utc"] = status.LatestUtc,
        ["gps_time"] = status.Latest?.GpsTime?.ToString(),
        ["time_from_message"] = status.Latest?.TimeFromMessage ?? false,
        ["rows"] = status.Rows,
        ["reopenings"] = status.Reopenings,
        ["alignment"] = status.Alignment,
        ["unaligned"] = status.Unaligned,
        ["mirrored"] = status.Mirrored,
        ["load_cores"] = Number(status.LoadCores),
        ["overhead_tec_tecu"] = Number(status.Vertical.OverheadTecu),
        ["vertical_tec_missing"] = status.Vertical.Missing,
        ["satellites"] = new JsonArray([.. status.SatelliteRows.Select(row => Satellite(row, status))]),
        ["radio"] = status.Radio is { } radio ? Radio(radio) : null,
        ["disk"] = new JsonObject
        {
            ["failure"] = status.Disk.Failure,
            ["free_bytes"] = freeBytes,
            ["waiting_records"] = status.Disk.WaitingRecords,
            ["lost_records"] = status.Disk.LostRecords,
            ["deleted_files"] = status.Disk.DeletedFiles,
            ["vanished_files"] = status.Disk.VanishedFiles,
        },
        ["event_counts"] = new JsonObject(status.EventCounts.Select(kind => KeyValuePair.Create(kind.Key, (JsonNode?)kind.Value))),
        ["warnings"] = new JsonArray([.. status.Events.Select(one => new JsonObject { ["utc"] = one.Utc, ["text"] = one.Text })]),
    }.ToJsonString(Layout) + "\n";

    private static JsonObject Satellite(IRow row, LoggerStatus status) => new()
    {
        ["prn"] = row.Id?.ToString(),
        ["track"] = row.Track,
        ["technique"] = RowCsv.Method(row),
        ["az_deg"] = Number(row.AzimuthDegrees),
        ["el_deg"] = Number(row.ElevationDegrees),
        ["cn0_dbhz"] = Number(row.Cn0DbHz),
        ["slant_tec_tecu"] = Number(row.Tec),
        ["slant_tec_sigma_tecu"] = Number(row.TecSigma),
        ["vertical_tec_tecu"] = Number(status.VerticalTecu(row)),
        ["s4"] = Number(row.S4),
        ["sigma_phi_rad"] = Number(row.FirstScintillation?.SigmaPhiRadians),
        [status.Plan.S4Column] = Number(row.SecondScintillation?.S4),
        [status.Plan.SigmaPhiColumn] = Number(row.SecondScintillation?.SigmaPhiRadians),
        ["flags"] = RowCsv.Flags(row.Marks),
    };

    private static JsonObject Radio(RadioHealth radio) => new()
    {
        ["gaps"] = radio.Gaps,
        ["lost_samples"] = radio.LostSamples,
        ["dropped_samples"] = radio.DroppedSamples,
        ["buffer_fill_ratio"] = Number(radio.BufferFill),
        ["l1_level_dbfs"] = Number(radio.L1?.RmsDbfs),
        ["l2_level_dbfs"] = Number(radio.L2?.RmsDbfs),
        ["l1_clipped_ratio"] = Number(radio.L1?.Clipped),
        ["l2_clipped_ratio"] = Number(radio.L2?.Clipped),
    };

    /// <summary>JSON has no NaN.</summary>
    private static double? Number(double? value) => value is { } known && double.IsFinite(known) ? Math.Round(known, 4) : null;
}
