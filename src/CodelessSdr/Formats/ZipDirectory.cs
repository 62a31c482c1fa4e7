using System.Collections.ObjectModel;
using System.IO.Compression;
using CodelessSdr.Input;

namespace CodelessSdr.Formats;

/// <summary>
/// An open zip file and its list of members, for one reader at a time. Each member is opened by its path, so the list of a large archive
/// is kept after use: reading it afresh for each member would take a time that grows with the square of their number.
/// </summary>
internal sealed class ZipDirectory : IDisposable
{
    /// <summary>A year of hourly files is 8,784.</summary>
    private const int MostMembers = 100_000;

    /// <summary>A shorter list is read in no time, and is not kept.</summary>
    private const int FewMembers = 32;

    /// <summary>Enough for the threads of a run that reads observations, orbits and biases from archives.</summary>
    private const int MostKept = 16;

    /// <summary>Lists that nobody is using, the latest last. They hold no file open.</summary>
    private static readonly List<ZipDirectory> Kept = [];

    private readonly Identity identity;
    private readonly ReopenedFile bytes;
    private readonly ILookup<string, ZipArchiveEntry> byName;

    private ZipDirectory(FileStream file, Identity identity, string path)
    {
        this.identity = identity;
        bytes = new ReopenedFile(file);
        ReadOnlyCollection<ZipArchiveEntry> all = new ZipArchive(bytes).Entries;

        // macOS adds a "._" twin of each file.
        Members = all.Count > MostMembers
            ? throw new InputException(path, $"it holds over {MostMembers} files", "Unpack those that are needed.")
            : [.. all.Where(entry => entry.Name.Length > 0 && !entry.Name.StartsWith("._", StringComparison.Ordinal))];
        byName = Members.ToLookup(entry => entry.FullName);
    }

    public ZipArchiveEntry[] Members { get; }

    /// <summary>Takes over an open zip file, which is closed when the result is disposed.</summary>
    public static ZipDirectory Of(FileStream file, string path)
    {
        var identity = new Identity(file.Name, file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle));
        lock (Kept)
        {
            if (Kept.Find(one => one.identity == identity) is { } known)
            {
                Kept.Remove(known);
                known.bytes.Inner = file;
                return known;
            }
        }

        return new ZipDirectory(file, identity, path);
    }

    /// <summary>The member of a name, or with no name the only one. Null unless there is exactly one.</summary>
    public ZipArchiveEntry? Find(string? name) => (name is null ? Members : [.. byName[name]]) is [var only] ? only : null;

    public void Dispose()
    {
        bytes.Inner.Dispose();
        lock (Kept)
        {
            if (Members.Length > FewMembers)
            {
                Kept.Add(this);
                Kept.RemoveRange(0, Math.Max(0, Kept.Count - MostKept));
            }
        }
    }

    private sealed record Identity(string Path, long Length, DateTime Written);

    private sealed class ReopenedFile(Stream file) : RelayStream(file)
    {
        public override bool CanSeek => true;
    }
}
