using System.Globalization;
using CodelessSdr.Cli.Outputs;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Tec;

/// <summary>A folder that holds those of several stations or days, with stations.csv, a report and a run.json of its own.</summary>
internal sealed class StationList
{
    public const string FileName = "stations.csv";

    private readonly string folder, list, run;
    private readonly RunRecord record;

    /// <summary>Takes a folder, and marks it as unfinished.</summary>
    public StationList(OutputFolder folder, RunRecord record)
    {
        if (File.Exists(Path.Combine(folder.Path, AnalysisCsv.RowsName)))
        {
            throw new InputException(
                folder.Path, "it holds the results of one run, and these are of several stations or days", "Choose another --out.");
        }

        this.folder = folder.Path;
        this.record = record;
        list = folder.File(FileName);
        run = folder.File(RunRecord.FileName);
        Report = folder.File(StationFolder.ReportName);
        record.Write(run);
    }

    public string Report { get; }

    public static string Date(DateOnly? day) => day?.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture) ?? "";

    /// <summary>Whether a folder lists just these entries already.</summary>
    public static bool IsCurrent(string folder, StationEntry[] entries)
    {
        string path = Path.Combine(folder, FileName);
        return File.Exists(path) && File.ReadAllText(path) == Text(folder, entries);
    }

    public void Write(StationEntry[] entries)
    {
        NetworkReport.Page(entries, record).Write(Report);
        WholeFile.Write(list, Text(folder, entries));
        record.Results["complete"] = entries.Count(entry => entry.Fault is null);
        record.Results["failed"] = entries.Count(entry => entry.Fault is not null);
        record.Status = Array.Exists(entries, entry => entry.Fault is null) ? "complete" : "failed";
        record.Write(run);
    }

    private static string Text(string folder, StationEntry[] entries)
    {
        var layout = new CsvLayout<StationEntry>(
            ("station", entry => Csv.Text(entry.Station)),
            ("date", entry => Date(entry.Day)),
            ("status", entry => entry.Fault is null ? "complete" : "failed"),
            ("folder", entry => entry.Folder is null ? "" : Csv.Text(Path.GetRelativePath(folder, entry.Folder).Replace('\\', '/'))),
            ("lat_deg", entry => Csv.Number(entry.Site?.LatitudeDegrees, 5)),
            ("lon_deg", entry => Csv.Number(entry.Site?.LongitudeDegrees, 5)),
            ("height_m", entry => Csv.Number(entry.Site?.HeightMetres, 1)),
            ("pair", entry => Csv.Text(entry.Pair)),
            ("rows", entry => Csv.Number(entry.Rows, 0)),
            ("arcs", entry => Csv.Number(entry.Arcs, 0)),
            ("dcb_ns", entry => Csv.Number(entry.ReceiverNs, 3)),
            ("sigma_ns", entry => Csv.Number(entry.ReceiverSigmaNs, 3)),
            ("least_vtec", entry => Csv.Number(entry.LeastVerticalTecu, 3)),
            ("most_vtec", entry => Csv.Number(entry.MostVerticalTecu, 3)),
            ("warnings", entry => Csv.Integer(entry.Warnings)),
            ("error", entry => Csv.Text(entry.Fault)));
        return string.Concat(entries.Select(layout.Format).Prepend(layout.Header).Select(line => line + "\n"));
    }
}
