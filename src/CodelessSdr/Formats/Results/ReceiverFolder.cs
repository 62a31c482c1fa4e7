using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Ionosphere;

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
    /// <summary>Opens a folder, or one of its CSV files together with what stands beside it.</summary>
    public static ReceiverFolder Open(string path)
    {
        bool whole = Directory.Exists(path);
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
        Site? site = run.Find("site") is { } place
            ? new Site(place["latitude_deg"].Number(-90, 90), place["longitude_deg"].Number(-360, 360), place["height_m"].Number(-1e4, 1e5))
            : null;
        AppliedBias[] applied =
        [
            .. (run.Find("biases_applied")?.Items() ?? []).Select(bias =>
                new AppliedBias(
                    bias["kind"].Text(), bias["source"].Text(), bias.Find("delay_ns")?.Number(), bias.Find("sigma_ns")?.Number())),
        ];
        return new ReceiverFolder(path, rows, orbits, run.Find("settings")?.Find("station")?.Text(), site, applied);
    }

    /// <summary>Joins the rows of one receiver's folders into one run.</summary>
    public static Station Read(IReadOnlyList<ReceiverFolder> folders, SampleStore store, Action<string> warn)
    {
        Site? site = folders.Select(folder => folder.Site).FirstOrDefault(place => place is not null);
        if (folders.FirstOrDefault(folder => Station.Apart(folder.Site?.ToEcef(), site?.ToEcef())) is { } elsewhere)
        {
            throw new InputException(elsewhere.Path, "it was recorded at another place than the rest", "Run each station by itself.");
        }

        if (folders.Select(folder => folder.Applied.Sum(bias => bias.DelayNs)).Distinct().Skip(1).Any())
        {
            warn("The folders were made with different calibrations or --l2-delay, but one receiver bias is taken for all.");
        }

        var reader = new ReceiverRows(store, warn);
        foreach ((string file, int folder) in folders
            .SelectMany((folder, index) => folder.RowFiles.Select(file => (File: file, Folder: index)))
            .OrderBy(each => ReceiverRows.FirstTime(each.File)))
        {
            reader.Read(file, folder);
        }

        reader.Report(folders[0].Path);
        return new Station(folders[0].Name ?? "CODELESS", site, CodePair.Precise, store.Satellites) { Codeless = true };
    }

    /// <summary>A file with one of our names counts even if it is damaged, so that it is refused rather than passed over.</summary>
    private static bool HoldsRows(string file) => FileKinds.Of(file) is var kind && (kind == FileKind.ReceiverRows
        || (kind != FileKind.Empty && System.IO.Path.GetFileName(file).StartsWith("tec-", StringComparison.OrdinalIgnoreCase)));

    private static string[] Files(string folder, string pattern, Func<string, bool> wanted) =>
    [
        .. Directory.EnumerateFiles(folder, pattern, new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive })
            .Where(wanted).Order(StringComparer.Ordinal),
    ];
}
