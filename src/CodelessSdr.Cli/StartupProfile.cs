using System.Runtime;

namespace CodelessSdr.Cli;

/// <summary>
/// The runtime's multicore JIT. It lists the methods that a run compiles, and the next run compiles them ahead on an idle core. The list is
/// only a cache: one of another build is ignored, and where none can be kept the run is a little slower.
/// </summary>
internal static class StartupProfile
{
    /// <summary>Each run records under one of this many names, which bounds what killed runs can leave behind.</summary>
    private const int Names = 64;

    /// <summary>Runs a command, with a profile if it is one of those that people run on many files in turn.</summary>
    public static int Around(string[] args, Func<int> run)
    {
        if (args is not [("process" or "tec") and var command, _, _, ..] || Folder() is not string folder)
        {
            return run();
        }

        // The runtime writes in place, and other runs may be reading. So it gets a copy, which replaces the kept one in a single step.
        string kept = Path.Combine(folder, $"{command}.profile"), own = $"{kept}.{Environment.ProcessId % Names}";
        Try(() =>
        {
            Directory.CreateDirectory(folder);
            File.Copy(kept, own, overwrite: true);
        });
        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(own));
        int exitCode = run();
        ProfileOptimization.StartProfile(null);
        Try(exitCode == Shell.Success ? () => File.Move(own, kept, overwrite: true) : () => File.Delete(own));
        return exitCode;
    }

    private static string? Folder()
    {
        string? cache = Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } chosen ? chosen
            : Environment.GetEnvironmentVariable("HOME") is { Length: > 0 } home ? Path.Combine(home, ".cache")
            : Environment.GetEnvironmentVariable("LOCALAPPDATA");
        return Path.IsPathRooted(cache) ? Path.Combine(cache, "codeless") : null;
    }

    private static void Try(Action change)
    {
        try
        {
            change();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // There is no profile yet, or no place for one. A limit on the size of files shows as an argument out of range.
        }
    }
}
