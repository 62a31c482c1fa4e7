using System.Collections.Concurrent;
using System.Diagnostics;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Cli.Logging;

/// <summary>How the writing stands.</summary>
/// <param name="Failure">Why the last write failed, until one succeeds.</param>
/// <param name="WaitingRecords">Records held in memory meanwhile.</param>
/// <param name="LostRecords">Records that the memory had no room for, or that were in files which vanished.</param>
/// <param name="DeletedFiles">Files deleted to keep to the budget.</param>
/// <param name="VanishedFiles">Files that were deleted, moved or changed by others while they were being written.</param>
internal sealed record DiskHealth(
    string? Failure = null, int WaitingRecords = 0, long LostRecords = 0, long DeletedFiles = 0, long VanishedFiles = 0)
{
    /// <summary>When the writes began to fail.</summary>
    public DateTime FailingSinceUtc { get; init; }

    /// <summary>When a record was last lost.</summary>
    public DateTime LostUtc { get; init; }

    public DiskHealth Losing(long records) =>
        records == 0 ? this : this with { LostRecords = LostRecords + records, LostUtc = DateTime.UtcNow };
}

/// <summary>The logger's files: appended record by record, synced in the background, and kept within a budget.</summary>
internal sealed class LogFolder : IDisposable
{
    /// <summary>While the disk is full, this holds about an hour and a half of ten satellites.</summary>
    public const int MostWaitingCharacters = 16 << 20;

    /// <summary>A power cut loses no more than this.</summary>
    private static readonly TimeSpan SyncPeriod = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(1);

    /// <summary>How often the files are looked for. Epochs of a live source come no faster, so each of those is checked.</summary>
    private static readonly TimeSpan CheckPeriod = TimeSpan.FromMilliseconds(50);

    private readonly string settings;
    private readonly long? budgetBytes;
    private readonly Action<ReceiverEvent> raise;
    private readonly Dictionary<OutputKind, string?> lastRows = [];
    private readonly ConcurrentDictionary<OutputKind, LogFile> open = [];
    private readonly Queue<LogRecord> waiting = [];
    private readonly Stopwatch sinceFailure = new();
    private readonly Stopwatch sinceCheck = Stopwatch.StartNew();
    private readonly ManualResetEventSlim closing = new();
    private readonly Thread syncer;
    private Journal journal;
    private long waitingCharacters;
    private long bytesUntilPruning;

    /// <summary>Takes a folder over, and mends the files that were open when the last run ended.</summary>
    public LogFolder(string folder, string settings, long? budgetBytes, Action<ReceiverEvent> raise)
    {
        this.settings = settings;
        this.budgetBytes = budgetBytes;
        this.raise = raise;
        journal = new Journal(folder, settings);
        foreach (OutputKind kind in Enum.GetValues<OutputKind>())
        {
            // If the newest file held nothing whole, the one before it says how far the last run came.
            lastRows[kind] = journal.Files.Where(name => KindOf(name) == kind).TakeLast(2).Reverse()
                .Select(name => TornTail.Mend(Path.Combine(folder, name), kind))
                .FirstOrDefault(line => line is not null
                    && (kind is OutputKind.Observations or OutputKind.Navigation || line is [>= '0' and <= '9', ..]));
        }

        syncer = new Thread(SyncUntilClosed) { Name = "sync", IsBackground = true };
        syncer.Start();
    }

    /// <summary>No row, written or waiting, has higher numbers.</summary>
    public SpentNumbers Spent => waiting.Aggregate(journal.Spent, (spent, record) => spent.Max(record.Numbers));

    /// <summary>False from when the folder or its journal is found to be gone until it has been made again.</summary>
    public bool IsInPlace { get; private set; } = true;

    public DiskHealth Health { get; private set; } = new();

    /// <summary>The last row of a kind that the run before wrote, if any.</summary>
    public string? LastRow(OutputKind kind) => lastRows[kind];

    /// <summary>Writes a record at once. While that fails, records wait in memory, and the oldest go when it is full.</summary>
    public void Append(LogRecord record)
    {
        waiting.Enqueue(record);
        waitingCharacters += record.Text.Length;
        Flush();
        while (waitingCharacters > MostWaitingCharacters)
        {
            waitingCharacters -= waiting.Dequeue().Text.Length;
            Health = Health.Losing(1);
        }
    }

    /// <summary>Writes what waits, unless that failed a moment ago.</summary>
    public void Flush()
    {
        if (sinceCheck.Elapsed >= CheckPeriod)
        {
            NoteVanished();
        }

        if (!sinceFailure.IsRunning || sinceFailure.Elapsed >= RetryPeriod)
        {
            WriteWaiting();
        }

        Health = Health with { WaitingRecords = waiting.Count };
    }

    public void Dispose()
    {
        NoteVanished();
        WriteWaiting();
        Health = Health.Losing(waiting.Count) with { WaitingRecords = 0 };
        closing.Set();
        syncer.Join();
        foreach (OutputKind kind in open.Keys)
        {
            Close(kind);
        }

        closing.Dispose();
        journal.Dispose();
    }

    /// <summary>The first two releases named their RINEX files as GPS's alone.</summary>
    private static OutputKind KindOf(string name) =>
        BandPlan.All.Any(plan => plan.HasPCode && name.StartsWith($"{plan.Key}-", StringComparison.Ordinal)) ? OutputKind.SideRows
        : name.StartsWith("high-rate-", StringComparison.Ordinal) ? OutputKind.HighRate
        : name.EndsWith(".ismr", StringComparison.Ordinal) ? OutputKind.Ismr
        : name.EndsWith(".csv", StringComparison.Ordinal) ? OutputKind.Lines
        : name.Contains("_MN", StringComparison.Ordinal) || name.Contains("_GN", StringComparison.Ordinal) ? OutputKind.Navigation
        : OutputKind.Observations;

    /// <summary>Lets go of files that are gone, so that the next record makes them again.</summary>
    private void NoteVanished()
    {
        sinceCheck.Restart();
        KeyValuePair<OutputKind, LogFile>[] gone = [.. open.Where(pair => !pair.Value.IsInPlace)];
        bool journalGone = IsInPlace && !journal.IsInPlace;
        if (gone.Length == 0 && !journalGone)
        {
            return;
        }

        long records = gone.Sum(one => one.Value.Records);
        Array.ForEach(gone, one => Close(one.Key));
        Health = Health.Losing(records) with { VanishedFiles = Health.VanishedFiles + gone.Length + (journalGone ? 1 : 0) };
        raise(new LogVanished(journalGone ? $"The log folder {journal.Folder}, or its journal," : gone[0].Value.FileName, records));
        if (journalGone)
        {
            // Whoever is deleting the folder is given a moment to finish.
            IsInPlace = false;
            sinceFailure.Restart();
        }
    }

    private void Remake()
    {
        journal.Dispose();
        SpentNumbers spent = journal.Spent;
        journal = new Journal(journal.Folder, settings, remade: true);
        journal.Spend(spent);
        foreach (LogFile file in open.Values)
        {
            journal.Claim(file.FileName);
        }

        IsInPlace = true;
    }

    private void WriteWaiting()
    {
        try
        {
            if (!IsInPlace)
            {
                Remake();
            }

            for (; waiting.TryPeek(out LogRecord? record); waitingCharacters -= waiting.Dequeue().Text.Length)
            {
                Write(record);
            }

            if (Health.Failure is not null)
            {
                raise(new WritingResumed(journal.Folder, Health.LostRecords));
                Health = Health with { Failure = null };
            }

            sinceFailure.Reset();
        }
        catch (Exception error) when (InputException.IsUsers(error))
        {
            if (Health.Failure is null)
            {
                raise(new WriteFailed(error.Message));
                Health = Health with { FailingSinceUtc = DateTime.UtcNow };
            }

            Health = Health with { Failure = error.Message };
            sinceFailure.Restart();
        }
    }

    private void Write(LogRecord record)
    {
        if (budgetBytes is { } budget && (bytesUntilPruning -= record.Text.Length) <= 0)
        {
            bytesUntilPruning = budget / 100;
            Prune(budget);
        }

        journal.Spend(record.Numbers);
        if (!open.TryGetValue(record.Kind, out LogFile? file) || file.Name != record.Name)
        {
            Close(record.Kind);
            open[record.Kind] = file = new LogFile(journal, record);
        }

        file.Append(record);
    }

    /// <summary>Deletes the logger's oldest files until its files fit. The newest of each kind always stays.</summary>
    private void Prune(long budget)
    {
        FileInfo[] files =
            [.. journal.Files.Distinct().Select(name => new FileInfo(Path.Combine(journal.Folder, name))).Where(file => file.Exists)];
        string[] kept =
            [.. files.GroupBy(file => KindOf(file.Name)).Select(kind => kind.Last().Name), .. open.Values.Select(file => file.FileName)];
        long excess = files.Sum(file => file.Length) - budget;
        foreach (FileInfo file in files.Where(file => !kept.Contains(file.Name)).TakeWhile(_ => excess > 0))
        {
            excess -= file.Length;
            file.Delete();
            Health = Health with { DeletedFiles = Health.DeletedFiles + 1 };
        }

        if (excess > 0)
        {
            raise(new OverBudget());
        }
    }

    private void Close(OutputKind kind)
    {
        if (open.TryRemove(kind, out LogFile? file))
        {
            Sync(file);
            file.Dispose();
        }
    }

    /// <summary>On a thread of its own, because a sync can take seconds on a memory card, and the receiver must not wait.</summary>
    private void SyncUntilClosed()
    {
        while (!closing.Wait(SyncPeriod))
        {
            foreach (LogFile file in open.Values)
            {
                Sync(file);
            }
        }
    }

    private void Sync(LogFile file)
    {
        try
        {
            file.Sync();
        }
        catch (ObjectDisposedException)
        {
            // Its hour ended meanwhile, and it was synced as it closed.
        }
        catch (IOException error)
        {
            raise(new SyncFailed(file.FileName, error.Message));
        }
    }
}
