using System.Globalization;
using CodelessSdr.Formats;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Logging;

/// <summary>The highest numbers that a folder's rows have.</summary>
/// <param name="Track">Of a track.</param>
/// <param name="Alignment">Of an alignment.</param>
/// <param name="AlignmentRepeats">That alignment is the one that the hardware has at every opening, so the next opening continues
/// it.</param>
internal readonly record struct SpentNumbers(int Track, int Alignment = 0, bool AlignmentRepeats = false)
{
    public SpentNumbers Max(SpentNumbers other) =>
        (other.Alignment > Alignment ? other : this) with { Track = Math.Max(Track, other.Track) };
}

/// <summary>
/// The logger's hold on a folder, and its memory across restarts: the settings that the rows were measured with, the track and
/// alignment numbers that are spent, and each file that it has opened. A line reaches the disk before what it announces happens.
/// </summary>
internal sealed class Journal : IDisposable
{
    public const string FileName = "logger.journal", LockName = "logger.lock";

    /// <summary>In the settings, a value that matches whatever the folder has.</summary>
    public const string AnyValue = "any";

    private const string Format = "codeless-log";
    private const int FormatVersion = 1, TracksPerLine = 100;

    private readonly string path;
    private readonly FileStream hold;
    private readonly RecordFile file;
    private string? lastClaimed;

    /// <param name="folder">The log folder, which is made if it is missing.</param>
    /// <param name="settings">All that must stay the same for old and new rows to belong together, on one line.</param>
    /// <param name="remade">This run held the folder until its journal vanished, so any results in it are its own.</param>
    public Journal(string folder, string settings, bool remade = false)
    {
        (Folder, path) = (folder, Path.Combine(folder, FileName));
        Directory.CreateDirectory(folder);
        if (!remade && !File.Exists(path) && File.Exists(Path.Combine(folder, RunRecord.FileName)))
        {
            throw new InputException(folder, $"it holds results, but no {FileName}", "Give the logger a folder of its own.");
        }

        hold = Lock(folder);
        try
        {
            if (TornTail.Mend(path, OutputKind.Lines) is not null)
            {
                Check(settings);
            }

            file = new RecordFile(path, append: true);
            if (!Values("settings").Any())
            {
                Append($"{Format} {FormatVersion}\nsettings {settings}");
            }

            string[] alignment = (Values("alignment").LastOrDefault() ?? "0").Split(' ');
            Spent = new SpentNumbers(
                Values("tracks").Select(Number).DefaultIfEmpty().Max(), Number(alignment[0]), alignment is [_, "repeats"]);
        }
        catch
        {
            file?.Dispose();
            hold.Dispose();
            throw;
        }
    }

    public string Folder { get; }

    public SpentNumbers Spent { get; private set; }

    /// <summary>Whether the journal and the lock are still the files that were opened, as far as their names and lengths tell.</summary>
    public bool IsInPlace => LogFile.IsAt(path, file) && File.Exists(Path.Combine(Folder, LockName));

    /// <summary>The logger's own files in the order opened. They are read from the disk, so that memory does not grow.</summary>
    public IEnumerable<string> Files => Values("file").Where(name => name.Length > 0 && name == Path.GetFileName(name));

    public void Claim(string name)
    {
        // While a file cannot be made, it is tried again every second.
        if (name != lastClaimed)
        {
            Append($"file {name}");
            lastClaimed = name;
        }
    }

    /// <summary>Makes sure that no later run uses these numbers for something else.</summary>
    public void Spend(SpentNumbers numbers)
    {
        if (numbers.Track > Spent.Track)
        {
            int spent = (numbers.Track + TracksPerLine - 1) / TracksPerLine * TracksPerLine;
            Append($"tracks {spent}");
            Spent = Spent with { Track = spent };
        }

        if (Spent.Max(numbers) is var next && next != Spent)
        {
            Append($"alignment {next.Alignment} {(next.AlignmentRepeats ? "repeats" : "once")}");
            Spent = next;
        }
    }

    public void Dispose()
    {
        file.Dispose();
        hold.Dispose();
    }

    /// <summary>The system lets go of this lock however the process ends, so there is never a stale one.</summary>
    private static FileStream Lock(string folder)
    {
        string path = Path.Combine(folder, LockName);
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.HResult is 11 or 35 or unchecked((int)0x80070020))
        {
            // Those are EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.
            throw new InputException(folder, "another logger is writing to this folder", "Stop that one, or choose another folder.", error);
        }
    }

    private void Check(string settings)
    {
        int version = Number(Values(Format).FirstOrDefault() ?? "");
        if (version > FormatVersion)
        {
            throw new InputException(
                path, $"this is format version {version}, and this program reads up to {FormatVersion}", "Use a newer codeless.");
        }

        string[] now = settings.Split(' '), old = Values("settings").FirstOrDefault()?.Split(' ') ?? now;
        old = [.. old.Select(pair => $"{pair.Split('=')[0]}={AnyValue}" is var any && now.Contains(any) ? any : pair)];
        if (!old.SequenceEqual(now))
        {
            throw new InputException(Folder,
                $"its rows were logged with {TomlSection.Excerpt(string.Join(", ", old.Except(now)), 200)}, and the station file now has "
                + string.Join(", ", now.Except(old)),
                "Choose a new folder, so that each has one set of settings, or change the station file back.");
        }
    }

    private int Number(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number < 1e9
        ? number
        : throw new InputException(path, "it is damaged", "Restore it, or choose a new folder.");

    private IEnumerable<string> Values(string key)
    {
        using TextReader lines = TextFile.Open(path);
        while (lines.ReadLine() is { } line)
        {
            if (line.StartsWith(key + " ", StringComparison.Ordinal))
            {
                yield return line[(key.Length + 1)..];
            }
        }
    }

    private void Append(string line)
    {
        file.Write(line + "\n");
        file.Sync();
    }
}
