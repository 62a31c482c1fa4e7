using System.Buffers.Binary;
using System.IO.Compression;
using CodelessSdr.Input;
using SharpCompress.Common;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Lzw;

namespace CodelessSdr.Formats;

/// <summary>
/// Opens a plain, gzip, Unix-compress, bzip2 or zip file by its content. A zip file's members are named as a folder's files.
/// </summary>
internal static class CompressedFile
{
    /// <summary>A member that is itself compressed is held in memory. A day of every system at 1 Hz takes under 100 MB so.</summary>
    private const int MostNestedBytes = 200 << 20;

    /// <summary>The bytes in a file, and for gzip their number modulo 2³² as its last word states it.</summary>
    public static (Stream Bytes, uint StatedLength) Open(string path)
    {
        (string archive, string? member) = Split(path);
        FileStream file = OpenSeekable(archive);
        try
        {
            return IsZip(file) ? OpenMember(file, path, member) : Decompress(file, path);
        }
        catch (Exception error)
        {
            file.Dispose();
            if (IsDamage(error))
            {
                throw Damaged(path, error);
            }

            throw;
        }
    }

    /// <summary>The paths of the members, if this is a zip file of several, and otherwise null.</summary>
    public static string[]? Members(string path)
    {
        using ZipDirectory? zip = DirectoryOf(path);
        return zip is { Members.Length: > 1 } ? Array.ConvertAll(zip.Members, entry => $"{path}/{entry.FullName}") : null;
    }

    public static bool IsDamage(Exception error) =>
        error is InvalidDataException or EndOfStreamException or IndexOutOfRangeException or NotSupportedException || IsLibraryFault(error);

    public static InputException Damaged(string path, Exception error) =>
        new(path, "the compressed data are damaged", LineReader.FetchAgain, error);

    private static bool IsLibraryFault(Exception error) => error is not InputException && error is SharpCompressException;

    private static (string File, string? Member) Split(string path)
    {
        for (int slash = path.Length; !Path.Exists(path) && slash > 1 && (slash = path.LastIndexOf('/', slash - 1)) > 0;)
        {
            using ZipDirectory? zip = File.Exists(path[..slash]) ? DirectoryOf(path[..slash]) : null;
            if (zip is { Members.Length: > 1 })
            {
                return (path[..slash], path[(slash + 1)..]);
            }
        }

        return (path, null);
    }

    /// <summary>The list of a zip file's members, for a look at it. Null for any other file.</summary>
    private static ZipDirectory? DirectoryOf(string path)
    {
        using FileStream file = OpenSeekable(path);
        try
        {
            return IsZip(file) ? ZipDirectory.Of(file, path) : null;
        }
        catch (InvalidDataException error)
        {
            throw Damaged(path, error);
        }
    }

    private static FileStream OpenSeekable(string path)
    {
        FileStream file = InputFile.Open(path);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException(path, "this is a pipe or a device", "Save it as a file first.");
        }

        return file;
    }

    private static bool IsZip(Stream file) => Word(file, 0) is [(byte)'P', (byte)'K', 3, 4];

    private static byte[] Word(Stream seekable, long position)
    {
        byte[] word = new byte[4];
        seekable.Position = Math.Max(0, position);
        seekable.ReadAtLeast(word, word.Length, throwOnEndOfStream: false);
        seekable.Position = 0;
        return word;
    }

    private static (Stream, uint) OpenMember(FileStream file, string path, string? name)
    {
        var zip = ZipDirectory.Of(file, path);
        ZipArchiveEntry entry = zip.Find(name)
            ?? throw new InputException(path, "this names no single file in a zip archive", "Unpack the file that is needed.");
        if (entry.IsEncrypted)
        {
            throw new InputException(path, "it is protected by a password", "Unpack it first.");
        }

        byte[] start = new byte[4];
        using (Stream peek = entry.Open())
        {
            peek.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        }

        ExpansionLimit.Check(entry.Length, Math.Min(entry.CompressedLength, file.Length), path);
        if (start is not ([0x1f, 0x8b or 0x9d, ..] or [(byte)'B', (byte)'Z', (byte)'h', _]))
        {
            return (new ZipMemberStream(entry, zip.Dispose), 0);
        }

        long storedBytes = entry.CompressedLength;
        using var member = new ZipMemberStream(entry, zip.Dispose);
        byte[] nested = entry.Length <= MostNestedBytes
            ? new byte[entry.Length]
            : throw new InputException(path, $"it is compressed twice and over {MostNestedBytes >> 20} MB", "Unpack the zip file first.");
        member.ReadExactly(nested);
        return Decompress(new MemoryStream(nested), path, storedBytes);
    }

    private static (Stream, uint) Decompress(Stream seekable, string path, long mostStoredBytes = long.MaxValue)
    {
        uint lastWord = BinaryPrimitives.ReadUInt32LittleEndian(Word(seekable, seekable.Length - 4));
        long most = Math.Min(seekable.Length, mostStoredBytes);

        // The reader of bzip2 closes the file when it reaches the end.
        Stream Limited(Stream text) => new ExpansionLimit(text, () => seekable.CanSeek ? Math.Min(seekable.Position, most) : most, path);
        return Word(seekable, 0) switch
        {
            [0x1f, 0x8b, ..] => (Limited(new GZipStream(seekable, CompressionMode.Decompress)), lastWord),
            [0x1f, 0x9d, ..] => (Limited(Uncompress(seekable)), 0),
            [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9'] => (Limited(Bunzip(seekable)), 0),
            _ => (seekable, 0),
        };
    }

    // These two are kept apart so that their library is loaded only for such a file.
    private static BufferedStream Uncompress(Stream file) => new(new LzwStream(file) { IsStreamOwner = true });

    private static BufferedStream Bunzip(Stream file) =>
        new(BZip2Stream.Create(
            new BufferedStream(file), SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: true));
}
