using System.IO.Enumeration;
using CodelessSdr.Input;

namespace CodelessSdr.Formats;

/// <summary>A file that the user gave, and its kind.</summary>
/// <param name="Path">The file.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="Named">It was named by itself, and not found in a folder or an archive or by a wildcard.</param>
internal sealed record GivenFile(string Path, FileKind Kind, bool Named)
{
    /// <summary>Why it cannot be read, as when its compression is damaged. That need not stop the work on other files.</summary>
    public InputException? Fault { get; init; }

    /// <summary>It is of no kind that is read, and is not one of the hidden files that systems and this program leave about.</summary>
    public bool IsStray => Kind is FileKind.Unknown or FileKind.Empty or FileKind.Folder
        && Fault is null && !System.IO.Path.GetFileName(Path).StartsWith('.');
}

/// <summary>Turns folders, wildcards and zip archives into the files in them. Windows' shells leave wildcards to the program.</summary>
internal static class InputPaths
{
    public static IEnumerable<GivenFile> Expand(string path)
    {
        if (Directory.Exists(path))
        {
            return Directory.GetFileSystemEntries(path).Order(StringComparer.Ordinal).SelectMany(Found);
        }

        if (!File.Exists(path) && HasWildcard(path))
        {
            return Matches(path).ToArray() is { Length: > 0 } matches
                ? matches.SelectMany(Found)
                : throw new InputException(path, "no file matches this", "Check the name and the folder.");
        }

        // What is no file is a member of an archive, or a mistake that must be told at once.
        return File.Exists(path) ? Open(path, named: true) : [new GivenFile(path, FileKinds.Of(path), Named: true)];
    }

    /// <summary>The files and folders that a path with wildcards matches, or the path itself if it has none.</summary>
    public static IEnumerable<string> Matches(string path)
    {
        if (Path.Exists(path) || !HasWildcard(path))
        {
            return [path];
        }

        string parent = Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(path)) ?? "";
        string pattern = Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        return from folder in Matches(parent)
               let listed = folder.Length == 0 ? "." : folder
               where Directory.Exists(listed)
               from name in Directory.GetFileSystemEntries(listed).Select(entry => Path.GetFileName(entry)).Order(StringComparer.Ordinal)
               where FileSystemName.MatchesSimpleExpression(pattern, name)
               select Path.Combine(folder, name);
    }

    private static bool HasWildcard(string path) => path.AsSpan().ContainsAny('*', '?');

    /// <summary>A pipe has no length either, and opening it would block. A folder is listed, but not looked into.</summary>
    private static GivenFile[] Found(string path) => Directory.Exists(path) ? [new GivenFile(path, FileKind.Folder, Named: false)]
        : new FileInfo(path) is { Length: 0, LinkTarget: null } ? [new GivenFile(path, FileKind.Empty, Named: false)]
        : Open(path, named: false);

    private static GivenFile[] Open(string path, bool named)
    {
        try
        {
            return CompressedFile.Members(path) is { } members
                ? Array.ConvertAll(members, Probe)
                : [named ? new GivenFile(path, FileKinds.Of(path), Named: true) : Probe(path)];
        }
        catch (InputException fault)
        {
            return [new GivenFile(path, FileKind.Unknown, named) { Fault = fault }];
        }
    }

    /// <summary>A folder may hold anything, and a binary file looks like one endless line.</summary>
    private static GivenFile Probe(string path)
    {
        LineReader? lines = null;
        try
        {
            lines = new LineReader(path);
            return new GivenFile(path, FileKinds.Of(lines), Named: false);
        }
        catch (InputException error)
        {
            bool binary = lines is not null && error.InnerException is null;
            return new GivenFile(path, FileKind.Unknown, Named: false) { Fault = binary ? null : error };
        }
        finally
        {
            lines?.Dispose();
        }
    }
}
