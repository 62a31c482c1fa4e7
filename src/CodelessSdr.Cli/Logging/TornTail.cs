using System.Globalization;
using System.Text;
using CodelessSdr.Formats.Results;

namespace CodelessSdr.Cli.Logging;

/// <summary>Mends the end of a file that a crash or a power cut has torn.</summary>
internal static class TornTail
{
    /// <summary>More than is ever written between two syncs. Nothing before this much from the end is touched.</summary>
    private const int WindowBytes = 16 << 20;

    /// <summary>Cuts a file back to its last whole record and gives that record's first line. A file with none is deleted.</summary>
    public static string? Mend(string path, OutputKind kind)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        string? last;
        long start;
        using (var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0))
        {
            file.Position = start = Math.Max(0, file.Length - WindowBytes);
            byte[] tail = new byte[file.Length - start];
            file.ReadExactly(tail);
            (int whole, last) = LastWholeRecord(tail, kind);
            if (whole < tail.Length)
            {
                file.SetLength(start + whole);
                file.Flush(flushToDisk: true);
            }
        }

        if (last is null && start == 0)
        {
            File.Delete(path);
        }

        return last;
    }

    /// <summary>Where the last whole record of a text ends, and its first line.</summary>
    public static (int End, string? FirstLine) LastWholeRecord(ReadOnlySpan<byte> text, OutputKind kind)
    {
        // After a power cut, blocks that never reached the disk read as zeros, and later ones may have reached it.
        text = text.IndexOf((byte)0) is >= 0 and int hole ? text[..hole] : text;
        var ends = new List<int>();
        for (int end = text.LastIndexOf((byte)'\n') + 1, start; end > 0; end = start)
        {
            ends.Add(end);
            start = text[..(end - 1)].LastIndexOf((byte)'\n') + 1;
            string line = Encoding.UTF8.GetString(text[start..(end - 1)]);
            if (LinesOfRecord(line, kind) is > 0 and int lines && lines <= ends.Count)
            {
                return (ends[^lines], line);
            }
        }

        return (0, null);
    }

    /// <summary>How many lines the record has that begins with this one, or 0 if none begins with it.</summary>
    private static int LinesOfRecord(string line, OutputKind kind) => kind switch
    {
        OutputKind.Lines or OutputKind.SideRows or OutputKind.Ismr or OutputKind.HighRate => 1,
        OutputKind.Observations when line is ['>', ..] && line.Length >= 35
            && int.TryParse(line.AsSpan(32, 3), CultureInfo.InvariantCulture, out int satellites) => 1 + satellites,
        OutputKind.Navigation when line is [>= 'A' and <= 'Z', >= '0' and <= '9', >= '0' and <= '9', ' ', >= '1' and <= '2', ..] => 8,
        _ => 0,
    };
}
