using CodelessSdr.Input;

namespace CodelessSdr.Cli.Logging;

/// <summary>The folder, or a file that was being written, is no longer where it was.</summary>
internal sealed record LogVanished(string What, long Records) : ReceiverEvent
{
    public override Message Message =>
        $"{What} was deleted, moved or changed while in use, and is made again. "
        + $"{Records} records that had been written there count as lost.";
}

internal sealed record WriteFailed(string Error) : ReceiverEvent
{
    public override Message Message => $"{Error} New rows wait in memory until writing works again.";
}

internal sealed record WritingResumed(string Folder, long LostRecords) : ReceiverEvent
{
    public override Message Message => $"Writing to {Folder} works again. {LostRecords} records have been lost in this run.";
}

internal sealed record SyncFailed(string File, string Error) : ReceiverEvent
{
    public override Message Message => $"{File} could not be synced, so a power cut may lose its latest rows: {Error}";
}

internal sealed record OverBudget : ReceiverEvent
{
    public override Message Message => "The files now being written are larger than budget_mb on their own. Raise it, or rotate hourly.";
}

internal sealed record StatusPortBusy(string Address, string Error) : ReceiverEvent
{
    public override Message Message =>
        $"The status page cannot be served at {Address} ({Error}). Logging goes on, and the port is tried again every few seconds. "
        + $"If this lasts, choose another port or address in [status].";
}

/// <summary>A fault of ours in what only shows the logger's state. It must be told, and must not stop the rows.</summary>
internal sealed record StatusFailed(string What, Exception Error) : ReceiverEvent
{
    public override Message Message => $"{What} could not be made, which is a fault in codeless. Logging goes on. {Error}";
}
