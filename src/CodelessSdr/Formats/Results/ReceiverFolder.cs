using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere.Arcs;

namespace CodelessSdr.Formats.Results;

/// <summary>A folder that <c>process</c> or <c>log</c> wrote.</summary>
/// <param name="Path">The folder.</param>
/// <param name="RowFiles">Its CSV files of receiver rows.</param>
/// <param name="NavigationFiles">The orbits that the receiver decoded.</param>
/// <param name="Name">The station's name, if it has one.</param>
/// <param name="Site">The antenna's place, if the run knew it.</param>
/// <param name="Applied">The biases that the receiver has removed from its rows already.</param>
internal sealed record ReceiverFolder(
    string Path, string[] RowFiles, string[] NavigationFiles, string? Name, Site? Site, AppliedBias[] Applied)
{
    /// <summary>The multipath that the run was told of, if it was.</summary>
    public double? MultipathTecu { get; init; }

    /// <summary>Which opening of two radios the run was, each of which has a skew of its own.</summary>
    public string? Opening { get; private init; }

    /// <summary>It holds one run of <c>process</c>, whose alignments count from 1. A log's go on from run to run.</summary>
    public bool IsOneRun { get; private init; }

    /// <summary>The full path of the folder itself, also where one of its files was named.</summary>
    public string Directory => System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(RowFiles[0]))!;

    /// <summary>Opens a folder, or one of its CSV files together with what stands beside it.</summary>
    public static ReceiverFolder Open(string path)
    {
        bool whole = System.IO.Directory.Exists(path);
        string folder = whole ? path : System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!;
        string[] rows = whole ? Files(folder, "*.csv", HoldsRows) : [path];
        if (rows.Length == 0)
        {
            throw new InputException(
                path, "this folder has no CSV file from `codeless process` or `codeless log`", "Give such a folder, or name RINEX files.");
        }

        string[] orbits = Files(folder, "*.rnx", file => FileKinds.Of(file) == FileKind.Navigation);
        string record = System.IO.Path.Combine(folder, RunRecord.FileName);
        if (!File.Exists(record))
        {
            return new ReceiverFolder(path, rows, orbits, null, null, []);
        }

        JsonInput run = JsonInput.Read(record);
        run["format_version"].Version(RunRecord.FormatVersion);
        Site? site = run.Find("site") is { } place ? RunRecord.ReadSite(place) : null;
        AppliedBias[] applied =
        [
            .. (run.Find("biases_applied")?.Items() ?? []).Select(bias =>
                new AppliedBias(
                    bias["kind"].Text(), bias["source"].Text(), bias.Find("delay_ns")?.Number(), bias.Find("sigma_ns")?.Number())),
        ];
        return new ReceiverFolder(path, rows, orbits, run.Find("settings")?.Find("station")?.Text(), site, applied)
        {
            MultipathTecu = run.Find("settings")?.Find("multipath_tecu")?.Number(0, Multipath.MostTecu),
            Opening = run.Find("settings")?.Find("opening")?.Text(),
            IsOneRun = run.Find("command")?.Text() != "log",
        };
    }

    /// <summary>Whether a path is a folder that holds our receiver's rows.</summary>
    public static bool IsOne(string path) => System.IO.Directory.Exists(path) && Files(path, "*.csv", HoldsRows).Length > 0;

    /// <summary>A file with one of our names counts even if it is damaged, so that it is refused rather than passed over.</summary>
    private static bool HoldsRows(string file) => FileKinds.Of(file) is var kind && (kind == FileKind.ReceiverRows
        || (kind != FileKind.Empty && System.IO.Path.GetFileName(file).ToLowerInvariant().Split('-') is [var stem, _, ..]
            && OutputTable.RowFiles.Contains($"{stem}.csv")));

    private static string[] Files(string folder, string pattern, Func<string, bool> wanted) =>
    [
        .. System.IO.Directory.EnumerateFiles(folder, pattern, new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive })
            .Where(wanted).Order(StringComparer.Ordinal),
    ];
}
