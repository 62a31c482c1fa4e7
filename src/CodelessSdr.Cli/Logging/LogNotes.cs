using System.Diagnostics;
using CodelessSdr.Cli.Stations;
using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Logging;

/// <summary>What the logger says of itself: on standard error, on its status page and in run.json.</summary>
internal sealed class LogNotes(string station, string folder)
{
    private static readonly TimeSpan QuietFor = TimeSpan.FromMinutes(10), SavePeriod = TimeSpan.FromSeconds(10);

    private readonly string path = Path.Combine(folder, RunRecord.FileName);
    private readonly Lock changing = new();
    private readonly Stopwatch sinceSaving = new();
    private string saved = "";

    public RunRecord Record { get; } = new("log") { Status = "running" };

    /// <summary>How the logger stands now. It ages even while the working thread hangs.</summary>
    public LoggerStatus Status { get => field with { NowUtc = DateTime.UtcNow }; private set; } = new(station);

    /// <summary>Acts on each event, on the thread that raises it.</summary>
    public Action<ReceiverEvent>? OnEvent { get; set; }

    /// <summary>Counts an event, from any thread, and tells of it in the station file's words.</summary>
    public void Raise(ReceiverEvent raised)
    {
        Update(status => status.Count(raised.Kind));
        Warn(StationKeys.Word(raised.Message));
        OnEvent?.Invoke(raised);
    }

    public void Update(Func<LoggerStatus, LoggerStatus> change)
    {
        lock (changing)
        {
            Status = change(Status);
        }
    }

    /// <summary>Tells of something, from any thread, unless it was told a few minutes ago.</summary>
    public void Warn(string message)
    {
        lock (changing)
        {
            if (!Status.Events.Any(old => old.Text == message && DateTime.UtcNow - old.Utc < QuietFor))
            {
                Status = Status.With(message);
                Record.Warn(message);
                Say(() => Shell.Warn(message));
            }
        }
    }

    /// <summary>Writes to the console, which may be a file on the very disk that is full.</summary>
    public static void Say(Action write)
    {
        try
        {
            write();
        }
        catch (IOException)
        {
            // The status page still has it.
        }
    }

    /// <summary>Brings run.json up to date, if it has changed or is gone: at once, or else every few seconds.</summary>
    public void Save(bool now)
    {
        // Until a source has been opened, the record of the run before says more than this one could.
        bool gone = saved.Length > 0 && !File.Exists(path);
        if (Record.Inputs.Count == 0 || !(now || gone || sinceSaving.Elapsed >= SavePeriod))
        {
            return;
        }

        sinceSaving.Restart();
        string text;
        lock (changing)
        {
            text = Record.ToJson();
        }

        try
        {
            if (gone || text != saved)
            {
                WholeFile.Write(path, text);
                saved = text;
            }
        }
        catch (Exception error) when (InputException.IsUsers(error))
        {
            saved = "";
            Warn($"{RunRecord.FileName} cannot be written for now.");
        }
    }
}
