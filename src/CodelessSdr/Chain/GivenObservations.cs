using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Chain;

/// <summary>A file that was given for observations, but is not to be read.</summary>
/// <param name="Path">The file.</param>
/// <param name="Fault">What is wrong with it.</param>
/// <param name="Fatal">It stops a run of one station. What merely lies in a folder under a RINEX name does not.</param>
internal sealed record BadFile(string Path, InputException Fault, bool Fatal = true);

/// <summary>What the user gave as observations, sorted by content. Orbits may stand among them, as a folder puts them there.</summary>
internal sealed record GivenObservations(ObservationSource[] Sources, GivenFile[] Orbits, BadFile[] BadFiles)
{
    private const string Wanted = "a RINEX observation file";

    public static GivenObservations Sort(IReadOnlyList<string> paths, Action<ReceiverEvent> warn)
    {
        string[] folders = [.. paths.SelectMany(InputPaths.Matches).Where(ReceiverFolder.IsOne)];
        GivenFile[] files = [.. paths.Except(folders).SelectMany(InputPaths.Expand).ExceptBy(folders, file => file.Path)];
        ILookup<FileKind, GivenFile> kinds = files.ToLookup(file => file.Kind);
        List<ObservationSource> sources = [];
        List<BadFile> bad = [.. files.Select(AsBad).OfType<BadFile>()];
        void Take(string path, Func<IEnumerable<ObservationSource>> open)
        {
            try
            {
                sources.AddRange(open());
            }
            catch (InputException fault)
            {
                bad.Add(new BadFile(path, fault));
            }
        }

        foreach (string path in folders.Concat(kinds[FileKind.ReceiverRows].Select(file => file.Path)))
        {
            Take(path, () => RowsOf(ReceiverFolder.Open(path), warn));
        }

        foreach (GivenFile file in kinds[FileKind.Observations])
        {
            Take(file.Path, () => [ObservationSource.OfRinex(file.Path)]);
        }

        if (sources.Count == 0)
        {
            throw bad.FirstOrDefault()?.Fault ?? NothingIn(paths, files);
        }

        foreach (GivenFile product in files.Where(file => file.Kind is FileKind.Ionex or FileKind.BiasSinex or FileKind.CodeDcb))
        {
            warn(new InputWarning($"{product.Path} stands among the observations, where it is passed over. {Setting.Biases} takes it."));
        }

        UnusedFiles.Warn(
            files.Where(file => file.IsStray && AsBad(file) is null).Select(file => file.Path),
            "Only files of observations and orbits are read here, and a folder within a folder is not looked into.", warn);
        return new GivenObservations([.. sources], [.. kinds[FileKind.Navigation], .. kinds[FileKind.Sp3]], [.. bad]);
    }

    private static IEnumerable<ObservationSource> RowsOf(ReceiverFolder folder, Action<ReceiverEvent> warn)
    {
        RunCheck.Warn(folder, warn);
        return folder.RowFiles.Select(path => ObservationSource.OfRows(path, folder));
    }

    /// <summary>A failed download leaves an empty file, or a web page, under the name of the observations.</summary>
    private static BadFile? AsBad(GivenFile file)
    {
        if (file.Fault is not null)
        {
            return new BadFile(file.Path, file.Fault);
        }

        return file.Kind is FileKind.Unknown or FileKind.Empty && (file.Named || StandardName.StationOf(file.Path) is not null)
            ? new BadFile(file.Path, FileKinds.Misplaced(file.Path, file.Kind, Wanted), Fatal: file.Named)
            : null;
    }

    private static InputException NothingIn(IReadOnlyList<string> paths, GivenFile[] files) =>
        Array.Find(files, file => file.Named) is { } other
            ? FileKinds.Misplaced(other.Path, other.Kind, Wanted)
            : new InputException(
                string.Join(", ", paths),
                "there is no RINEX observation file here, and no CSV file from `codeless process` or `codeless log`",
                "Give such files, or the folder that holds them.");
}
