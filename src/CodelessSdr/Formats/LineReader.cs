using CodelessSdr.Input;

namespace CodelessSdr.Formats;

/// <summary>The lines of a plain or compressed text file, one at a time and in constant memory.</summary>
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
    private bool drained, unread;
    private (InputException Fault, string Cause)? lastFault;

    public LineReader(string path)
    {
        Path = path;
        (Stream bytes, gzipStatedBytes) = CompressedFile.Open(path);
        try
        {
            text = TextFile.Open(bytes);
        }
        catch (Exception error) when (CompressedFile.IsDamage(error))
        {
            bytes.Dispose();
            throw CompressedFile.Damaged(Path, error);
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
        if (unread)
        {
            unread = false;
            return true;
        }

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
        return length <= LongestLine ? true : throw new InputException(
            $"{Path}, line {Number}", $"a line is over {LongestLine} characters long, so this is no GNSS text file", FetchAgain);
    }

    /// <summary>Makes the next <see cref="Read"/> give the current line again.</summary>
    public void Unread() => unread = true;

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
    public InputException Fault(string cause, string remedy = FetchAgain) =>
        (lastFault = (new InputException($"{Path}, line {Number}", cause, remedy), cause)).Value.Fault;

    /// <summary>
    /// The cause of an error that <see cref="Fault"/> has just made. Null for any other, after which no more can be read.
    /// </summary>
    public string? CauseOf(InputException error) => lastFault?.Fault == error ? lastFault.Value.Cause : null;

    public void Dispose() => text.Dispose();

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
        catch (Exception error) when (CompressedFile.IsDamage(error))
        {
            throw CompressedFile.Damaged(Path, error);
        }

        (filled, characters, drained) = (filled + count, characters + count, count == 0);
        if (characters > MostCharacters)
        {
            throw new InputException(Path, $"it holds over {MostCharacters >> 30} GB of text", "Split it into days.");
        }
    }
}
