using System.Diagnostics;
using CodelessSdr.Input;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Cli.Stations;

/// <summary>
/// A recorder that the logger runs itself, for as long as it reads its pipes. One that hangs writes nothing, so it never learns that
/// they have been closed, and only being killed ends it.
/// </summary>
internal sealed class Recorder : IDisposable
{
    /// <summary>The shell's exit code for a program that cannot be run.</summary>
    private const int NotExecutable = 126;

    /// <summary>The same for one that it cannot find.</summary>
    private const int NotFound = 127;

    /// <summary>A process that is stuck in a USB driver may outlive its kill, and is not waited for beyond this.</summary>
    private static readonly TimeSpan KillTimeout = TimeSpan.FromSeconds(5);

    private readonly RecorderSettings settings;
    private readonly Process process;

    /// <summary>Makes the pipes afresh, so that nothing of an earlier recorder can reach them, and starts the command.</summary>
    public Recorder(RecorderSettings settings, IEnumerable<string> pipes)
    {
        this.settings = settings;
        foreach (string path in pipes)
        {
            NamedPipe.Replace(path);
        }

        process = Process.Start(new ProcessStartInfo("/bin/sh", ["-c", settings.Command]) { WorkingDirectory = settings.Folder })!;
    }

    public bool HasEnded => process.HasExited;

    /// <summary>Why it has sent no sample. Only a command that cannot be run is no passing fault.</summary>
    public InputException Failure(double waitedSeconds)
    {
        string subject = TomlSection.Excerpt(settings.Command, 200);
        if (HasEnded && process.ExitCode is NotExecutable or NotFound)
        {
            return new InputException(subject, "the recorder's command cannot be run", "Install it, or correct command in [recording].");
        }

        string cause = HasEnded
            ? $"the recorder ended with exit code {process.ExitCode} before it sent a sample"
            : $"the recorder sent no sample in {waitedSeconds} s";
        return new InputException(subject, cause, "Check its radio, and that it writes to the station's pipes.", new IOException(cause));
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(KillTimeout);
        process.Dispose();
    }
}

/// <summary>How to run a recorder.</summary>
/// <param name="Command">A line for the shell.</param>
/// <param name="Folder">Where it runs: the station file's folder.</param>
internal sealed record RecorderSettings(string Command, string Folder);
