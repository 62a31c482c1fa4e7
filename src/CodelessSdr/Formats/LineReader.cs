using System.Buffers.Binary;
using System.IO.Compression;
using CodelessSdr.Input;
using SharpCompress.Common;
using SharpCompress.Compressors.Lzw;

namespace CodelessSdr.Formats;

/// <summary>The lines of a plain, gzip or Unix-compress text file, one at a time and in constant memory.</summary>
internal sealed class LineReader : IDisposable
{
    /// <summary>RINEX 3 allows 999 observables of 16 columns on a line.</summary>
    public const int LongestLine = 16_384;

    /// <summary>A day of every constellation at 1 Hz is about 1 GB.</summary>
    private const long MostCharacters = 8L << 30;

    public const string FetchAgain = "Fetch or export the file again.";

    private readonly TextReader text;
    private readonly char[] buffer = new char[4 * LongestLine];
    private readonly uint gzipStatedBytes;
    private int start, length, next, filled;
    private long characters;
    private bool drained;

    public LineReader(string path)
    {
        Path = path;
        FileStream file = InputFile.Open(path);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException(path, "this is a pipe or a device", "Save it as a file first.");
        }

        Span<byte> word = stackalloc byte[4];
        RandomAccess.Read(file.SafeFileHandle, word, 0);
        Stream bytes = file;
        if (word is [0x1f, 0x8b, ..])
        {
            RandomAccess.Read(file.SafeFileHandle, word, Math.Max(0, file.Length - word.Length));
            gzipStatedBytes = BinaryPrimitives.ReadUInt32LittleEndian(word);
            bytes = new GZipStream(file, CompressionMode.Decompress);
        }
        else if (word is [0x1f, 0x9d, ..])
        {
            bytes = Uncompress(file);
        }

        try
        {
            text = TextFile.Open(bytes);
        }
        catch (Exception error) when (IsDamage(error))
        {
            bytes.Dispose();
            throw Damaged(error);
        }
    }

    public string Path { get; }

    /// <summary>The current line, without its ending. It lasts until the next <see cref="Read"/>.</summary>
    public ReadOnlySpan<char> Line => buffer.AsSpan(start, length);

    public long Number { get; private set; }

    /// <summary>The current line is the last and has no line ending, so it may be incomplete.</summary>
    public bool Unterminated { get; private set; }

    /// <summary>
    /// The compressed stream ended early. GZipStream does not say so, but a whole file ends with its size (at most four bytes to a
    /// character), and a cut one with an arbitrary number.
    /// </summary>
    public bool CutOff => drained && gzipStatedBytes > 4 * characters;

    public bool Read()
    {
        int end;
        while ((end = EndOfLine()) < 0 && !drained && filled - next <= LongestLine)
        {
            Fill();
        }

        if (end < 0 && next == filled)
        {
            return false;
        }

        (start, length, Unterminated) = (next, (end < 0 ? filled : end) - next, end < 0);
        next = end < 0 ? filled : end + (buffer.AsSpan(end, filled - end).StartsWith("\r\n") ? 2 : 1);
        Number++;
        return length <= LongestLine ? true : throw Fault($"a line is over {LongestLine} characters long, so this is no GNSS text file");
    }

    /// <summary>Moves to the next line that is not blank.</summary>
    public bool ReadText()
    {
        while (Read())
        {
            if (!Line.Trim(" \t\u001a").IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A fault at the current line.</summary>
    public InputException Fault(string cause, string remedy = FetchAgain) => new($"{Path}, line {Number}", cause, remedy);

    public void Dispose() => text.Dispose();

    /// <summary>Kept apart so that the library is loaded only for a .Z file.</summary>
    private static BufferedStream Uncompress(Stream file) => new(new LzwStream(file) { IsStreamOwner = true });

    private static bool IsDamage(Exception error) => error is InvalidDataException or SharpCompressException or IndexOutOfRangeException;

    private InputException Damaged(Exception error) => new(Path, "the compressed data are damaged", FetchAgain, error);

    private int EndOfLine()
    {
        int found = buffer.AsSpan(next, filled - next).IndexOfAny('\r', '\n');
        bool halfOfCrLf = found >= 0 && next + found == filled - 1 && buffer[filled - 1] == '\r' && !drained;
        return found < 0 || halfOfCrLf ? -1 : next + found;
    }

    private void Fill()
    {
        Array.Copy(buffer, next, buffer, 0, filled - next);
        (filled, next) = (filled - next, 0);
        int count;
        try
        {
            count = text.Read(buffer, filled, buffer.Length - filled);
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(error);
        }

        (filled, characters, drained) = (filled + count, characters + count, count == 0);
        if (characters > MostCharacters)
        {
            throw new InputException(Path, $"it holds over {MostCharacters >> 30} GB of text", "Split it into days.");
        }
    }
}
