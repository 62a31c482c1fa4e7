using CodelessSdr.Formats.Results;
using CodelessSdr.Input;

namespace CodelessSdr.Cli.Outputs;

/// <summary>The folders that this run is writing. No other run can have them until it ends, however it ends.</summary>
internal static class FolderLocks
{
    public const string FileName = ".codeless.lock";

    /// <summary>How Linux, macOS and Windows say that another process has the file.</summary>
    private static readonly int[] Busy = [11, 35, unchecked((int)0x80070020)];

    private static readonly Dictionary<string, FileStream> Held = [];

    /// <summary>Locks a folder, unless this run has it or one above it.</summary>
    /// <param name="real">Its full path, with links followed.</param>
    /// <param name="given">Its path as the user gave it.</param>
    public static void Take(string real, string given)
    {
        lock (Held)
        {
            if (Held.Keys.Any(folder => real == folder || real.StartsWith(folder + Path.DirectorySeparatorChar, StringComparison.Ordinal)))
            {
                return;
            }

            try
            {
                string path = Path.Combine(real, FileName);
                Held[real] = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
            }
            catch (IOException error) when (Busy.Contains(error.HResult))
            {
                throw new InputException(given, "another run is writing into it", "Wait for that to end, or choose another --out.", error);
            }
        }
    }

    /// <summary>Notes in each folder's run.json why the run stopped, unless the command has seen to that.</summary>
    public static void MarkStopped(string status, string why)
    {
        lock (Held)
        {
            foreach (string folder in Held.Keys)
            {
                StoppedRun.Mark(Path.Combine(folder, RunRecord.FileName), status, why);
            }
        }
    }

    public static void ReleaseAll()
    {
        lock (Held)
        {
            Held.Values.ToList().ForEach(file => file.Dispose());
            Held.Clear();
        }
    }
}
