using CodelessSdr.Formats.Results;
using CodelessSdr.Gps;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Tec;

/// <summary>What became of one station, or of one of its days: a row of stations.csv.</summary>
/// <param name="Station">The station's name, which is that of its folder in a network.</param>
/// <param name="Day">The day, where each has a folder.</param>
internal sealed record StationEntry(string Station, DateOnly? Day)
{
    /// <summary>The setting of run.json that tells what the results were made from.</summary>
    public const string FingerprintKey = "fingerprint";

    /// <summary>Why there are no results, or null if there are.</summary>
    public string? Fault { get; init; }

    /// <summary>An earlier run had finished the folder.</summary>
    public bool Kept { get; init; }

    public string? Folder { get; private init; }

    public Site? Site { get; private init; }

    public string? Pair { get; private init; }

    public double? Rows { get; private init; }

    public double? Arcs { get; private init; }

    public double? ReceiverNs { get; private init; }

    public double? ReceiverSigmaNs { get; private init; }

    public double? LeastVerticalTecu { get; private init; }

    public double? MostVerticalTecu { get; private init; }

    public int? Warnings { get; private init; }

    /// <summary>The entry with a folder's figures, if that was finished with the same files and choices. Otherwise null.</summary>
    public StationEntry? FinishedIn(string folder, string fingerprint)
    {
        try
        {
            JsonInput? record = StationFolder.HasAllFiles(folder) ? JsonInput.Read(Path.Combine(folder, RunRecord.FileName)) : null;
            return record is { } run && run["status"].Text() == "complete" && run["settings"].Find(FingerprintKey)?.Text() == fingerprint
                && run["results"]["rows"].Integer() == RunCheck.Rows(Path.Combine(folder, AnalysisCsv.RowsName))
                ? WithFigures(run) with { Folder = folder }
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private StationEntry WithFigures(JsonInput run)
    {
        double? Result(string name) => run["results"].Find(name)?.Number();
        return this with
        {
            Site = run.Find("site") is { } site ? RunRecord.ReadSite(site) : null,
            Pair = run["settings"].Find("pair")?.Text(),
            Rows = Result("rows"),
            Arcs = Result("arcs"),
            ReceiverNs = Result("receiver_dcb_ns"),
            ReceiverSigmaNs = Result("receiver_dcb_sigma_ns"),
            LeastVerticalTecu = Result("least_vtec"),
            MostVerticalTecu = Result("most_vtec"),
            Warnings = run["warnings"].Items().Count(),
        };
    }
}
