using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;

namespace CodelessSdr.Cli.Logging;

/// <summary>One record on its way to a file.</summary>
/// <param name="Kind">The kind of file.</param>
/// <param name="Name">The file's name.</param>
/// <param name="Header">Makes the file's header, should it be new.</param>
/// <param name="Text">Whole lines.</param>
/// <param name="Numbers">The highest numbers among them.</param>
internal sealed record LogRecord(OutputKind Kind, string Name, Func<string> Header, string Text, SpentNumbers Numbers = default);

/// <summary>A file of one hour or day, open for appending.</summary>
internal sealed class LogFile : IDisposable
{
    /// <summary>A RINEX epoch line up to its seconds. The fields have fixed widths, so text order is time order.</summary>
    private const int EpochTimeColumns = 29;

    /// <summary>More lines than any header of ours has.</summary>
    private const int HeaderLines = 40;

    private readonly string path;
    private readonly RecordFile file;
    private string? lastLine;

    /// <summary>Opens the file that a record belongs in. One that is not the logger's, or has other columns, is left alone.</summary>
    public LogFile(Journal journal, LogRecord first)
    {
        Name = first.Name;
        for (int copy = 1; ; copy++)
        {
            string name = copy == 1 ? Name : $"{Path.GetFileNameWithoutExtension(Name)}_{copy}{Path.GetExtension(Name)}";
            path = Path.Combine(journal.Folder, name);
            if (!Path.Exists(path)
                || (journal.Files.Contains(name) && ((lastLine = TornTail.Mend(path, first.Kind)) is null || HasColumnsOf(first.Header()))))
            {
                journal.Claim(name);
                file = new RecordFile(path, append: true);
                return;
            }

            lastLine = null;
        }
    }

    /// <summary>The name that records for this file carry.</summary>
    public string Name { get; }

    public string FileName => Path.GetFileName(path);

    /// <summary>The records written since it was opened.</summary>
    public long Records { get; private set; }

    public bool IsInPlace => IsAt(path, file);

    /// <summary>
    /// An open file can be deleted, moved or emptied with no error, but its name then no longer has the length that was written.
    /// </summary>
    public static bool IsAt(string path, RecordFile file) => new FileInfo(path) is { Exists: true } named && named.Length == file.Bytes;

    /// <summary>Hands a record to the operating system, whole or not at all, unless the file has it already.</summary>
    public void Append(LogRecord record)
    {
        string line = FirstLine(record.Text);
        bool repeated = lastLine is not null && record.Kind switch
        {
            OutputKind.Observations => string.CompareOrdinal(line, 0, lastLine, 0, EpochTimeColumns) <= 0,
            OutputKind.Navigation => File.ReadAllText(path).Contains(line, StringComparison.Ordinal),
            OutputKind.Ismr => IsmrTime(line).CompareTo(IsmrTime(lastLine)) <= 0,
            _ => false,
        };
        if (!repeated)
        {
            file.Write(file.Bytes == 0 ? record.Header() + record.Text : record.Text);
            lastLine = line;
            Records++;
        }
    }

    /// <summary>May be called from another thread.</summary>
    public void Sync() => file.Sync();

    public void Dispose()
    {
        file.Dispose();
        if (file.Bytes == 0 && IsInPlace)
        {
            File.Delete(path);
        }
    }

    /// <summary>An ISMR line begins with the GPS week and the second of that week.</summary>
    private static (int Week, int Second) IsmrTime(string line) => line.Split(',', 3) is [var week, var second, _]
        && int.TryParse(week, provider: null, out int weeks) && int.TryParse(second, provider: null, out int seconds)
            ? (weeks, seconds)
            : default;

    private static string FirstLine(string text) => text[..text.IndexOf('\n', StringComparison.Ordinal)];

    /// <summary>A file's columns are told by its first line and, in RINEX, by its observation types. An ISMR file has no header.</summary>
    private bool HasColumnsOf(string header)
    {
        static IEnumerable<string> Columns(IEnumerable<string> lines) =>
            lines.Take(HeaderLines).Where((line, number) => number == 0 || line.Contains("OBS TYPES", StringComparison.Ordinal));
        return header.Length == 0 || Columns(File.ReadLines(path)).SequenceEqual(Columns(header.Split('\n')));
    }
}
