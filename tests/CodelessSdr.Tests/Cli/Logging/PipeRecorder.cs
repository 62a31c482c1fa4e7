using System.Diagnostics;
using CodelessSdr.Tests.Radio;

namespace CodelessSdr.Tests.Cli.Logging;

/// <summary>
/// Plays a tape into two named pipes in real time, as pocket_dump would under its service: it starts again when they close.
/// </summary>
internal sealed class PipeRecorder : IDisposable
{
    private const int BlockBytes = 1 << 17;

    private readonly string[] pipes;
    private volatile bool ended;

    public PipeRecorder(Scratch scratch, Tape tape)
    {
        pipes = [scratch["l1"], scratch["l2"]];
        Command.Run("mkfifo", pipes);
        byte[][] bands = [File.ReadAllBytes(tape.L1), File.ReadAllBytes(tape.L2)];
        new Thread(() => Run(bands)) { IsBackground = true }.Start();
    }

    /// <summary>The table of a station that reads it.</summary>
    public static string Source => $"[recording]\nl1 = \"l1\"\nl2 = \"l2\"\nformat = \"ci8\"\nrate_hz = {Tape.BenchRateHz}";

    public void Dispose() => ended = true;

    private void Run(byte[][] bands)
    {
        while (!ended)
        {
            try
            {
                using FileStream l1 = Open(pipes[0]), l2 = Open(pipes[1]);
                var clock = Stopwatch.StartNew();
                for (long sent = 0; !ended; sent += BlockBytes)
                {
                    Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, sent / (2 * Tape.BenchRateHz) - clock.Elapsed.TotalSeconds)));
                    int at = (int)(sent % (bands[0].Length / BlockBytes * BlockBytes));
                    l1.Write(bands[0], at, BlockBytes);
                    l2.Write(bands[1], at, BlockBytes);
                }
            }
            catch (IOException)
            {
                Thread.Sleep(100);
            }
        }

        static FileStream Open(string path) => new(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
    }
}
