using CodelessSdr.Cli.Logging;
using CodelessSdr.Exchange;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Outputs;

/// <summary>The folder that a command writes into. Earlier results may be replaced; an input or a recording never is.</summary>
internal sealed class OutputFolder
{
    private const int MostLinks = 40;

    private readonly string[] inputs;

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

    /// <summary>The path for a result, which may replace an earlier one. Ask for every path before the work starts.</summary>
    public string File(string name)
    {
        string path = System.IO.Path.Combine(Path, name), real = Resolve(path);
        if (inputs.Contains(real))
        {
            throw new InputException(path, "is an input of this run, and would be overwritten", "Choose another --out.");
        }

        if (name == RunRecord.FileName && System.IO.File.Exists(System.IO.Path.Combine(Path, Journal.FileName)))
        {
            throw new InputException(Path, "is a logger's folder, and its rows need their own run.json", "Choose another --out.");
        }

        if (Directory.Exists(real))
        {
            throw new InputException(path, "is a folder, where a file must be written", "Choose another --out.");
        }

        return System.IO.Path.GetExtension(real).StartsWith(".sigmf", StringComparison.OrdinalIgnoreCase) ? NewRecording(name) : path;
    }

    /// <summary>The path for a recording, which must not exist yet.</summary>
    public string NewRecording(string name)
    {
        string path = System.IO.Path.Combine(Path, name);
        return System.IO.Path.Exists(path)
            ? throw new InputException(path, "exists already, and a recording is never overwritten", "Move it, or choose another --out.")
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
