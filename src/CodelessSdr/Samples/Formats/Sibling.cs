using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Samples.Formats;

/// <summary>Finds the files that belong with another, whose letter case often changes on the way from a recorder's disk.</summary>
internal static class Sibling
{
    /// <summary>The path of an existing file that has this path in any letter case, or null.</summary>
    public static string? Find(string path)
    {
        if (File.Exists(path))
        {
            return path;
        }

        string folder = Path.GetDirectoryName(path) ?? "", name = Path.GetFileName(path);
        return Names(folder).FirstOrDefault(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found
            ? Path.Combine(folder, found)
            : null;
    }

    /// <summary>
    /// The path of a file that metadata names. Any folder in the name is dropped, since it is the recorder's, and so that metadata can
    /// reach nothing outside its own.
    /// </summary>
    public static string Named(string metadataPath, string name)
    {
        string path = Path.Combine(Path.GetDirectoryName(metadataPath) ?? "", LastPart(name));
        path = path == DataFile.StandardInput ? Path.Combine(".", path) : path;
        return Find(path) ?? path;
    }

    public static string LastPart(string name) => name[(name.LastIndexOfAny(['/', '\\']) + 1)..].Trim();

    /// <summary>The names of the files in a folder, in order.</summary>
    public static IEnumerable<string> Names(string folder)
    {
        string path = folder.Length == 0 ? "." : folder;
        return Directory.Exists(path)
            ? Directory.EnumerateFiles(path, "*", new EnumerationOptions()).Select(file => Path.GetFileName(file))
                .Order(StringComparer.Ordinal)
            : [];
    }
}
