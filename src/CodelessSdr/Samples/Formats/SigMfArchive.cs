using System.Formats.Tar;
using System.IO.Compression;
using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;
using SharpCompress.Compressors.Xz;

namespace CodelessSdr.Samples.Formats;

/// <summary>Reads the recordings in a SigMF archive in place: a tar, plain or compressed, or a zip. Nothing is extracted.</summary>
internal static class SigMfArchive
{
    public static readonly string[] Suffixes = [".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip"];

    private const int MostMembers = 1000;

    public static IEnumerable<RecordedChannel> Read(string path, RecordingOptions options)
    {
        List<Member> members = List(path);
        Member[] recordings =
            [.. members.Where(member => member.Metadata is not null).OrderBy(member => member.Name, StringComparer.Ordinal)];
        if (recordings.Length == 0)
        {
            throw new InputException(path, $"the archive holds no {SigMfWriter.MetaSuffix} file", "Check that it is whole, and SigMF.");
        }

        HashSet<Member> used = [.. recordings];
        RecordedChannel[] channels = [.. recordings.SelectMany(recording =>
        {
            string name = $"{path}/{recording.Name}", folder = recording.Name[..(recording.Name.LastIndexOf('/') + 1)];
            DataFile Find(string wanted)
            {
                string inside = folder + Sibling.LastPart(wanted);
                Member data = members.Find(member => member.Name.Equals(inside, StringComparison.OrdinalIgnoreCase))
                    ?? throw new InputException(name, $"its data, {wanted}, is not in the archive", "Make the archive again.");
                used.Add(data);
                return new DataFile($"{path}/{data.Name}", () => data.Length, owned => Members(path, owned).ElementAt(data.Place).Open());
            }

            return SigMfReader.Read(JsonInput.Parse(recording.Metadata!, name), name, Find, options);
        })];
        RecordingParts.WarnOfUndescribed(members.Except(used).Where(one => one.Length > 0).Select(one => $"{path}/{one.Name}"), options);
        return channels;
    }

    private static List<Member> List(string path)
    {
        List<IDisposable> owned = [];
        List<Member> members = [];
        try
        {
            int room = SigMfReader.LimitBytes;
            foreach ((string name, long length, Func<Stream> open) in Members(path, owned))
            {
                if (members.Count == MostMembers)
                {
                    throw new InputException(path, $"the archive holds more than {MostMembers} files", "Extract the two recordings.");
                }

                // macOS adds a "._" twin of each file.
                bool isMetadata = name.EndsWith(SigMfWriter.MetaSuffix, StringComparison.OrdinalIgnoreCase)
                    && !Sibling.LastPart(name).StartsWith("._", StringComparison.Ordinal);
                string? metadata = isMetadata ? TextFile.Read(open(), $"{path}/{name}", room) : null;
                room -= metadata?.Length ?? 0;
                members.Add(new Member(name, members.Count, length, metadata));
            }

            return members;
        }

        // The tar and xz readers report damage with many kinds of exception.
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(path, $"the archive is damaged or cut off ({error.Message.TrimEnd('.')})", "Copy it again.", error);
        }
        finally
        {
            owned.ForEach(item => item.Dispose());
        }
    }

    /// <summary>The files in order. Each can be opened only while it is the current one.</summary>
    private static IEnumerable<(string Name, long Length, Func<Stream> Open)> Members(string path, List<IDisposable> owned)
    {
        Stream stream = DataFile.Own(owned, InputFile.Open(path));
        var magic = new byte[4];
        stream.ReadExactly(magic);
        stream.Position = 0;
        if (magic is [(byte)'P', (byte)'K', 3, 4])
        {
            foreach (ZipArchiveEntry entry in DataFile.Own(owned, new ZipArchive(stream)).Entries)
            {
                yield return (entry.FullName, entry.Length, () => DataFile.Own(owned, new ZipMemberStream(entry)));
            }

            yield break;
        }

        stream = magic switch
        {
            [0x1F, 0x8B, ..] => DataFile.Own(owned, new GZipStream(stream, CompressionMode.Decompress)),
            [0xFD, (byte)'7', (byte)'z', (byte)'X'] => DataFile.Own(owned, new XZStream(new BufferedStream(stream))),
            _ => stream,
        };
        TarReader tar = DataFile.Own(owned, new TarReader(stream, leaveOpen: true));
        while (tar.GetNextEntry() is { } entry)
        {
            yield return (entry.Name, entry.Length, () => entry.DataStream ?? Stream.Null);
        }
    }

    private sealed record Member(string Name, int Place, long Length, string? Metadata);
}
