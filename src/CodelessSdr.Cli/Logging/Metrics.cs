using System.Globalization;
using System.Text;
using CodelessSdr.Receiver;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Logging;

/// <summary>The logger's page for Prometheus, in its text format.</summary>
internal static class Metrics
{
    public const string ContentType = "text/plain; version=0.0.4";

    public static string Make(LoggerStatus status, long? freeBytes)
    {
        BandPlan plan = status.Plan;
        var text = new StringBuilder();
        void Family(string name, string help, params IEnumerable<(string Labels, double? Value)> series)
        {
            string type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
            text.Append(CultureInfo.InvariantCulture, $"# HELP {name} {help}\n# TYPE {name} {type}\n");
            foreach ((string labels, double? value) in series.Where(one => one.Value is { } known && double.IsFinite(known)))
            {
                text.Append(CultureInfo.InvariantCulture, $"{name}{labels} {value}\n");
            }
        }

        void One(string name, string help, double? value) => Family(name, help, ("", value));
        void Bands(string name, string help, double? l1, double? second) =>
            Family(name, help, ("{band=\"L1\"}", l1), ($"{{band=\"{plan.Second}\"}}", second));

        // Track numbers never repeat, so as labels they would make new series for ever. Only named satellites get one.
        IReadOnlyList<IRow> rows = status.SatelliteRows;
        void Satellites(string name, string help, Func<IRow, double?> value) => Family(name, help, rows
            .Where(row => row.Id is not null).Select(row => ($"{{prn=\"{row.Id}\"}}", value(row))));

        var verdict = Verdict.Of(status);
        One("codeless_healthy", "Whether nothing is wrong with the station.", verdict.IsHealthy ? 1 : 0);
        Family("codeless_trouble_seconds", "For how long each kind of trouble has lasted, or 0.", Verdict.Kinds.Select(
            kind => ($"{{kind=\"{kind}\"}}", (double?)verdict.Ailments.Where(one => one.Kind == kind).Sum(one => one.Seconds))));
        One("codeless_satellites", "Satellites in the latest epoch, on any signal.", rows.Count);
        One("codeless_source_up", "Whether the source is running.", status.Trouble is null ? 1 : 0);
        One("codeless_last_epoch_timestamp_seconds", "When the latest epoch was made.", UnixSeconds(status.LatestUtc));
        One("codeless_time_from_message", "Whether the time comes from the satellites.", status.Latest?.TimeFromMessage == true ? 1 : 0);
        One("codeless_tracks", "Tracks in the latest epoch.", status.LiveRows.Count);
        One($"codeless_{plan.Key}_tracks", $"{plan.Name} tracks in the latest epoch.", status.LivePairRows.Count);
        One("codeless_rows_total", "Rows measured.", status.Rows);
        Satellites("codeless_slant_tec_tecu", "Slant TEC, with the satellite's bias in it.", row => row.Tec);
        Satellites("codeless_slant_tec_sigma_tecu", "The one-sigma error of slant TEC.", row => row.TecSigma);
        Satellites("codeless_cn0_dbhz", "The carrier-to-noise density of the product, or else of the open signal.", row => row.Cn0DbHz);
        Satellites("codeless_s4", "The L1 amplitude scintillation index.", row => row.S4);
        Satellites(
            "codeless_sigma_phi_radians", "The L1 phase scintillation index, clock removed.",
            row => row.FirstScintillation?.SigmaPhiRadians);
        Satellites(
            "codeless_phase_spectrum_slope", "The slope p of the L1 phase spectrum.", row => row.FirstScintillation?.SpectralSlope);
        Satellites(
            "codeless_phase_spectrum_strength", "T, that spectrum at 1 Hz in rad^2/Hz.", row => row.FirstScintillation?.SpectralStrength);
        Satellites($"codeless_{plan.Key}_s4", $"The {plan.Name} amplitude scintillation index.", row => row.SecondScintillation?.S4);
        Satellites(
            $"codeless_{plan.Key}_sigma_phi_radians", $"The {plan.Name} phase scintillation index.",
            row => row.SecondScintillation?.SigmaPhiRadians);
        Satellites("codeless_vertical_tec_tecu", "Vertical TEC at the pierce point, with the biases removed.", status.VerticalTecu);
        One("codeless_overhead_tec_tecu", "Vertical TEC above the station.", status.Vertical.OverheadTecu);
        One("codeless_alignment", "The number of the present alignment of the bands.", status.Alignment);
        One("codeless_unaligned", "Whether the rows are flagged unaligned.", status.Unaligned ? 1 : 0);
        One("codeless_mirrored", "Whether the rows are flagged mirrored.", status.Mirrored ? 1 : 0);
        Family("codeless_events_total", "Warnings of each kind.",
            status.EventCounts.Select(kind => ($"{{kind=\"{kind.Key}\"}}", (double?)kind.Value)));
        One("codeless_reopenings_total", "Times that the source was opened again.", status.Reopenings);
        One("codeless_gaps_total", "Breaks in the radio's samples.", status.Radio?.Gaps);
        One("codeless_lost_samples_total", "Samples per band in those breaks.", status.Radio?.LostSamples);
        One("codeless_dropped_samples_total", "Samples per band dropped because processing fell behind.", status.Radio?.DroppedSamples);
        One("codeless_buffer_fill_ratio", "The part of the sample buffer in use.", status.Radio?.BufferFill);
        One("codeless_buffer_peak_fill_ratio", "The most of the sample buffer ever in use.", status.Radio?.PeakBufferFill);
        Bands("codeless_level_dbfs", "The RMS level against full scale.", status.Radio?.L1?.RmsDbfs, status.Radio?.L2?.RmsDbfs);
        Bands("codeless_clipped_ratio", "The part of the values at full scale.", status.Radio?.L1?.Clipped, status.Radio?.L2?.Clipped);
        One("codeless_disk_ok", "Whether the last write succeeded.", status.Disk.Failure is null ? 1 : 0);
        One("codeless_disk_free_bytes", "Free space where the files go.", freeBytes);
        One("codeless_waiting_records", "Records held in memory while writing fails.", status.Disk.WaitingRecords);
        One("codeless_lost_records_total", "Records lost while writing failed, or with a file that vanished.", status.Disk.LostRecords);
        One("codeless_deleted_files_total", "Files deleted under the budget.", status.Disk.DeletedFiles);
        One("codeless_vanished_files_total", "Files deleted or moved by others while in use.", status.Disk.VanishedFiles);
        One("codeless_heap_bytes", "The managed heap after the latest collection.", GC.GetGCMemoryInfo().HeapSizeBytes);
        One("process_resident_memory_bytes", "Resident memory.", Environment.WorkingSet);
        One("process_cpu_seconds_total", "Processor time used.", Environment.CpuUsage.TotalTime.TotalSeconds);
        One("process_start_time_seconds", "When the logger started.", UnixSeconds(status.StartedUtc));
        return text.ToString();
    }

    private static double? UnixSeconds(DateTime? utc) => (utc - DateTime.UnixEpoch)?.TotalSeconds;
}
