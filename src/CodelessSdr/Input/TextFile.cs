using System.Text;
using System.Text.Unicode;

namespace CodelessSdr.Input;

/// <summary>
/// The one place where bytes become text: UTF-8, UTF-16 and UTF-32 with a byte-order mark, UTF-8 and UTF-16 without one, and
/// Latin-1 for any byte that is not valid UTF-8. Every line ends in "\n" or is read through <see cref="TextReader.ReadLine"/>.
/// </summary>
internal static class TextFile
{
    /// <summary>Far above any file that is typed by hand.</summary>
    public const int DefaultLimitBytes = 4 << 20;

    /// <summary>The whole text of a file, with "\n" for each CRLF or CR.</summary>
    public static string Read(string path, int limitBytes = DefaultLimitBytes)
    {
        using FileStream file = InputFile.Open(path);
        return Read(file, path, limitBytes);
    }

    /// <summary>The rest of a stream as text, with "\n" for each CRLF or CR. Messages call the stream by its name.</summary>
    public static string Read(Stream stream, string name, int limitBytes = DefaultLimitBytes)
    {
        var bytes = new MemoryStream();
        var block = new byte[16384];
        bool tooLarge = stream.CanSeek && stream.Length - stream.Position > limitBytes;
        for (int count; !tooLarge && (count = stream.Read(block)) > 0; tooLarge = bytes.Length > limitBytes)
        {
            bytes.Write(block, 0, count);
        }

        if (tooLarge)
        {
            throw new InputException(
                name, $"it is larger than the {limitBytes >> 10} KiB allowed for a file of its kind", "Check that it is the right file.");
        }

        bytes.Position = 0;
        using TextReader reader = Open(bytes);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    /// <summary>A reader for a file of any length.</summary>
    public static TextReader Open(string path) => Open(InputFile.Open(path));

    /// <summary>A reader that owns the stream, which need not be seekable.</summary>
    public static TextReader Open(Stream stream) => new DecodingReader(stream);

    private sealed class DecodingReader : TextReader
    {
        private const int BlockBytes = 65536;
        private readonly Stream stream;
        private readonly Decoder? wide;
        private readonly byte[] bytes = new byte[BlockBytes];
        private readonly char[] chars = new char[BlockBytes + 4];
        private int byteStart, byteEnd, charStart, charEnd;

        public DecodingReader(Stream stream)
        {
            this.stream = stream;
            byteEnd = stream.ReadAtLeast(bytes, 4, throwOnEndOfStream: false);
            (Encoding? encoding, byteStart) = bytes.AsSpan(0, byteEnd) switch
            {
                [0xEF, 0xBB, 0xBF, ..] => (null, 3),
                [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
                [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
                [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
                [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),

                // All our formats begin in ASCII, so UTF-16 shows as a zero in every other byte.
                [> 0, 0, > 0, 0, ..] => (Encoding.Unicode, 0),
                [0, > 0, 0, > 0, ..] => (Encoding.BigEndianUnicode, 0),
                _ => ((Encoding?)null, 0),
            };
            wide = encoding?.GetDecoder();
        }

        public override int Peek() => Fill() ? chars[charStart] : -1;

        public override int Read() => Fill() ? chars[charStart++] : -1;

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            int count = Fill() ? Math.Min(buffer.Length, charEnd - charStart) : 0;
            chars.AsSpan(charStart, count).CopyTo(buffer);
            charStart += count;
            return count;
        }

        public override string? ReadLine()
        {
            StringBuilder? start = null;
            while (Fill())
            {
                ReadOnlySpan<char> rest = chars.AsSpan(charStart, charEnd - charStart);
                int end = rest.IndexOfAny('\r', '\n');
                if (end < 0)
                {
                    (start ??= new StringBuilder()).Append(rest);
                    charStart = charEnd;
                    if (start.Length > DefaultLimitBytes)
                    {
                        // No format has such lines. Breaking one bounds the memory, and the parser then refuses it by name.
                        break;
                    }

                    continue;
                }

                string line = start?.Append(rest[..end]).ToString() ?? new string(rest[..end]);
                charStart += end + 1;
                if (rest[end] == '\r' && Peek() == '\n')
                {
                    charStart++;
                }

                return line;
            }

            return start?.ToString();
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                stream.Dispose();
            }

            base.Dispose(disposing);
        }

        private bool Fill()
        {
            while (charStart == charEnd)
            {
                int kept = byteEnd - byteStart;
                bytes.AsSpan(byteStart, kept).CopyTo(bytes);
                int count = kept < BlockBytes ? stream.Read(bytes, kept, BlockBytes - kept) : 0;
                (byteStart, byteEnd, charStart, charEnd) = (0, kept + count, 0, 0);
                if (byteEnd == 0)
                {
                    return false;
                }

                Decode(last: count == 0 && kept < BlockBytes);
            }

            return true;
        }

        private void Decode(bool last)
        {
            if (wide is not null)
            {
                charEnd = wide.GetChars(bytes, 0, byteEnd, chars, 0, last);
                byteStart = byteEnd;
                return;
            }

            while (true)
            {
                var status = Utf8.ToUtf16(
                    bytes.AsSpan(byteStart..byteEnd), chars.AsSpan(charEnd), out int read, out int written, false, last);
                byteStart += read;
                charEnd += written;
                if (status != System.Buffers.OperationStatus.InvalidData)
                {
                    return;
                }

                chars[charEnd++] = (char)bytes[byteStart++];
            }
        }
    }
}
