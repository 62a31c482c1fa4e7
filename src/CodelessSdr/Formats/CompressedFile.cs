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

    /// <summary>A year of hourly files.</summary>
    private const int MostMembers = 10_000;

    /// <summary>The bytes in a file, and for gzip their number modulo 2³² as its last word states it.</summary>
    public static (Stream Bytes, uint StatedLength) Open(string path)
    {
        (string archive, string? member) = Split(path);
        FileStream file = OpenSeekable(archive);
        try
        {
            return IsZip(file) ? OpenMember(file, path, member) : Decompress(file);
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
        using FileStream file = OpenSeekable(path);
        try
        {
            return IsZip(file) && Entries(new ZipArchive(file), path) is { Length: > 1 } entries
                ? [.. entries.Select(entry => $"{path}/{entry.FullName}")]
                : null;
        }
        catch (InvalidDataException error)
        {
            throw Damaged(path, error);
        }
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
            if (File.Exists(path[..slash]) && Members(path[..slash]) is not null)
            {
                return (path[..slash], path[(slash + 1)..]);
            }
        }

        return (path, null);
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

    /// <summary>The files of an archive, without the resource forks that macOS adds.</summary>
    private static ZipArchiveEntry[] Entries(ZipArchive archive, string path) => archive.Entries.Count > MostMembers
        ? throw new InputException(path, $"it holds over {MostMembers} files", "Unpack those that are needed.")
        : [.. archive.Entries.Where(entry => entry.Name.Length > 0 && !entry.Name.StartsWith("._", StringComparison.Ordinal))];

    private static (Stream, uint) OpenMember(FileStream file, string path, string? name)
    {
        var archive = new ZipArchive(file);
        ZipArchiveEntry entry = Entries(archive, path).Where(entry => name is null || entry.FullName == name).ToArray() is [var only]
            ? only
            : throw new InputException(path, "this names no single file in a zip archive", "Unpack the file that is needed.");
        if (entry.IsEncrypted)
        {
            throw new InputException(path, "it is protected by a password", "Unpack it first.");
        }

        byte[] start = new byte[4];
        using (Stream peek = entry.Open())
        {
            peek.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        }

        if (start is not ([0x1f, 0x8b or 0x9d, ..] or [(byte)'B', (byte)'Z', (byte)'h', _]))
        {
            return (new MemberStream(entry.Open(), archive), 0);
        }

        using (archive)
        {
            byte[] nested = entry.Length <= MostNestedBytes
                ? new byte[entry.Length]
                : throw new InputException(
                    path, $"it is compressed twice and over {MostNestedBytes >> 20} MB", "Unpack the zip file first.");
            entry.Open().ReadExactly(nested);
            return Decompress(new MemoryStream(nested));
        }
    }

    private static (Stream, uint) Decompress(Stream seekable) => Word(seekable, 0) switch
    {
        [0x1f, 0x8b, ..] => (
            new GZipStream(seekable, CompressionMode.Decompress),
            BinaryPrimitives.ReadUInt32LittleEndian(Word(seekable, seekable.Length - 4))),
        [0x1f, 0x9d, ..] => (Uncompress(seekable), 0),
        [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9'] => (Bunzip(seekable), 0),
        _ => (seekable, 0),
    };

    // These two are kept apart so that their library is loaded only for such a file.
    private static BufferedStream Uncompress(Stream file) => new(new LzwStream(file) { IsStreamOwner = true });

    private static BufferedStream Bunzip(Stream file) =>
        new(BZip2Stream.Create(
            new BufferedStream(file), SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: true));

    /// <summary>A member's bytes, which close the archive with them.</summary>
    private sealed class MemberStream(Stream member, ZipArchive archive) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(byte[] buffer, int offset, int count) => member.Read(buffer, offset, count);

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override void Flush()
        {
        }

        protected override void Dispose(bool disposing)
        {
            member.Dispose();
            archive.Dispose();
            base.Dispose(disposing);
        }
    }
}
