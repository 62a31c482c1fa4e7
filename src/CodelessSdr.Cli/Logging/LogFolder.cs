using System.Collections.Concurrent;
using System.Diagnostics;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Logging;

/// <summary>How the writing stands.</summary>
/// <param name="Failure">Why the last write failed, until one succeeds.</param>
/// <param name="WaitingRecords">Records held in memory meanwhile.</param>
/// <param name="LostRecords">Records that the memory had no room for.</param>
/// <param name="DeletedFiles">Files deleted to keep to the budget.</param>
internal sealed record DiskHealth(string? Failure = null, int WaitingRecords = 0, long LostRecords = 0, long DeletedFiles = 0);

/// <summary>The logger's files: appended record by record, synced in the background, and kept within a budget.</summary>
internal sealed class LogFolder : IDisposable
{
    /// <summary>While the disk is full, this holds about an hour and a half of ten satellites.</summary>
    public const int MostWaitingCharacters = 16 << 20;

    private static readonly TimeSpan SyncPeriod = TimeSpan.FromSeconds(2), RetryPeriod = TimeSpan.FromSeconds(1);

    private readonly Journal journal;
    private readonly long? budgetBytes;
    private readonly Action<string> warn;
    private readonly ConcurrentDictionary<LogKind, LogFile> open = [];
    private readonly Queue<LogRecord> waiting = [];
    private readonly Stopwatch sinceFailure = new();
    private readonly ManualResetEventSlim closing = new();
    private readonly Thread syncer;
    private long waitingCharacters, bytesUntilPruning;

    /// <summary>Takes a folder over, and mends the files that were open when the last run ended.</summary>
    public LogFolder(string folder, string settings, long? budgetBytes, Action<string> warn)
    {
        (journal, this.budgetBytes, this.warn) = (new Journal(folder, settings), budgetBytes, warn);
        foreach (LogKind kind in Enum.GetValues<LogKind>())
        {
            // If the newest file held nothing whole, the one before it says how far the last run came.
            string? last = journal.Files.Where(name => KindOf(name) == kind).TakeLast(2).Reverse()
                .Select(name => TornTail.Mend(Path.Combine(folder, name), kind))
                .FirstOrDefault(line => line is not null && (kind != LogKind.Lines || char.IsAsciiDigit(line.FirstOrDefault())));
            LastRow = kind == LogKind.Lines ? last : LastRow;
        }

        syncer = new Thread(SyncUntilClosed) { Name = "sync", IsBackground = true };
        syncer.Start();
    }

    /// <summary>The last CSV row of the run before, if any.</summary>
    public string? LastRow { get; }

    /// <summary>No row, written or waiting, has a higher track number.</summary>
    public int TracksSpent => waiting.Select(record => record.HighestTrack).Append(journal.TracksSpent).Max();

    public DiskHealth Health { get; private set; } = new();

    /// <summary>Writes a record at once. While that fails, records wait in memory, and the oldest go when it is full.</summary>
    public void Append(LogRecord record)
    {
        waiting.Enqueue(record);
        waitingCharacters += record.Text.Length;
        Flush();
        while (waitingCharacters > MostWaitingCharacters)
        {
            waitingCharacters -= waiting.Dequeue().Text.Length;
            Health = Health with { LostRecords = Health.LostRecords + 1 };
        }
    }

    /// <summary>Writes what waits, unless that failed a moment ago.</summary>
    public void Flush()
    {
        if (!sinceFailure.IsRunning || sinceFailure.Elapsed >= RetryPeriod)
        {
            WriteWaiting();
        }

        Health = Health with { WaitingRecords = waiting.Count };
    }

    public void Dispose()
    {
        WriteWaiting();
        Health = Health with { WaitingRecords = 0, LostRecords = Health.LostRecords + waiting.Count };
        closing.Set();
        syncer.Join();
        foreach (LogKind kind in open.Keys)
        {
            Close(kind);
        }

        closing.Dispose();
        journal.Dispose();
    }

    private static LogKind KindOf(string name) =>
        name.EndsWith(".csv", StringComparison.Ordinal) ? LogKind.Lines
        : name.Contains("_GN", StringComparison.Ordinal) ? LogKind.Navigation : LogKind.Observations;

    private void WriteWaiting()
    {
        try
        {
            for (; waiting.TryPeek(out LogRecord? record); waitingCharacters -= waiting.Dequeue().Text.Length)
            {
                Write(record);
            }

            if (Health.Failure is not null)
            {
                warn($"Writing to {journal.Folder} works again. {Health.LostRecords} records have been lost in this run.");
                Health = Health with { Failure = null };
                sinceFailure.Reset();
            }
        }
        catch (Exception error) when (InputException.IsUsers(error))
        {
            if (Health.Failure is null)
            {
                warn($"{error.Message} New rows wait in memory until writing works again.");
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

        journal.Spend(record.HighestTrack);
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
            warn("The files now being written are larger than budget_mb on their own. Raise it, or rotate hourly.");
        }
    }

    private void Close(LogKind kind)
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
            warn($"{file.FileName} could not be synced, so a power cut may lose its latest rows: {error.Message}");
        }
    }
}
