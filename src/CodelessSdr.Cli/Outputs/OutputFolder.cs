using CodelessSdr.Cli.Logging;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Outputs;

/// <summary>The folder that a command writes into. It may replace its own earlier results there, and nothing else.</summary>
internal sealed class OutputFolder
{
    private const int MostLinks = 40;

    private readonly string[] inputs;

    /// <summary>The command, when no run.json says that the files in the folder are its own.</summary>
    private string? newcomer;

    /// <summary>Makes the folder if it is missing.</summary>
    /// <param name="path">The folder, as the user gave it.</param>
    /// <param name="inputs">Every file or folder that the command reads. Nulls stand for options that were not given.</param>
    public OutputFolder(string path, params IEnumerable<string?> inputs)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new InputException("--out", "is empty", "Name a folder for the results.");
        }

        if (System.IO.File.Exists(path))
        {
            throw new InputException(path, "is a file, where a folder is needed for the results", "Choose another --out.");
        }

        this.inputs = [.. inputs.Where(input => !string.IsNullOrEmpty(input)).Select(input => Resolve(input!))];
        if (this.inputs.Contains(Resolve(path)))
        {
            throw new InputException(path, "is an input of this run, and the results would overwrite its files", "Choose another --out.");
        }

        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, $"the folder cannot be made ({error.Message.TrimEnd('.')})", "Choose another --out.", error);
        }

        Path = path;
    }

    public string Path { get; }

    /// <summary>A folder for a command that writes run.json. That must be its first file, since it marks the rest as its own.</summary>
    public static OutputFolder ForResults(string command, string path, params IEnumerable<string?> inputs)
    {
        var folder = new OutputFolder(path, inputs);
        if (System.IO.File.Exists(System.IO.Path.Combine(path, Journal.FileName)))
        {
            throw new InputException(path, "is a logger's folder, and its rows need their own run.json", "Choose another --out.");
        }

        string? earlier = RunRecord.CommandOf(System.IO.Path.Combine(path, RunRecord.FileName));
        if (earlier is not null && earlier != command)
        {
            throw new InputException(
                path, $"holds the results of `codeless {TomlSection.Excerpt(earlier)}`, which `codeless {command}` would overwrite",
                "Choose another --out, such as a new folder inside it.");
        }

        FolderLocks.Take(Resolve(path), path);
        folder.newcomer = earlier is null ? command : null;
        return folder;
    }

    /// <summary>Whether there is anything to lose at a path.</summary>
    public static bool HoldsData(string path) => new FileInfo(Resolve(path)) is { Exists: true, Length: > 0 };

    /// <summary>The path for a result, which may replace an earlier one. Ask for every path before the work starts.</summary>
    public string File(string name)
    {
        string path = System.IO.Path.Combine(Path, name), real = Resolve(path);
        if (inputs.Contains(real))
        {
            throw new InputException(path, "is an input of this run, and would be overwritten", "Choose another --out.");
        }

        if (Directory.Exists(real))
        {
            throw new InputException(path, "is a folder, where a file must be written", "Choose another --out.");
        }

        if (System.IO.Path.GetExtension(real).StartsWith(".sigmf", StringComparison.OrdinalIgnoreCase) && System.IO.Path.Exists(path))
        {
            throw new InputException(path, "exists already, and a recording is never overwritten", "Move it, or choose another --out.");
        }

        return newcomer is not null && HoldsData(path)
            ? throw new InputException(
                path, $"is not from an earlier `codeless {newcomer}`, so it is not replaced", "Move it, or choose another --out.")
            : path;
    }

    /// <summary>The full path with every symbolic link followed, so that two names of one file compare equal.</summary>
    private static string Resolve(string path, int links = 0)
    {
        string full = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(path));
        if (System.IO.Path.GetDirectoryName(full) is not { } parent || links > MostLinks)
        {
            return full;
        }

        parent = Resolve(parent, links);
        full = System.IO.Path.Combine(parent, System.IO.Path.GetFileName(full));
        return new FileInfo(full).LinkTarget is { } target ? Resolve(System.IO.Path.Combine(parent, target), links + 1) : full;
    }
}
