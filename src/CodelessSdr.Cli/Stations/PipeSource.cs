using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Cli.Stations;

/// <summary>Samples that a recorder is writing to pipes now. The computer's clock dates them, and silence ends them.</summary>
internal sealed class PipeSource : ISampleSource
{
    private const string Remedy = "Check that the recorder is running, and that it writes to the pipes that the station file names.";

    private readonly CancellationTokenSource closing;
    private readonly ISampleSource? source;
    private readonly TimeSpan timeout;
    private readonly float[][] first = [new float[1], new float[1], new float[1], new float[1]];
    private bool firstGiven;

    /// <summary>Waits, for as long as it takes, until a recorder sends its first sample.</summary>
    /// <exception cref="OperationCanceledException">It was stopped first.</exception>
    public PipeSource(ReplaySettings settings, RecordingOptions options, CancellationToken stop)
    {
        if (settings.Paths.FirstOrDefault(path => path != DataFile.StandardInput && !NamedPipe.Exists(path)) is { } path)
        {
            throw Path.Exists(path)
                ? new InputException(path, "a live source must be a named pipe, and this is not one", "Delete it, and make it with mkfifo.")
                : new InputException(
                    path, "the pipe does not exist", "Make it with mkfifo, or start the recorder's service.", new IOException());
        }

        (closing, timeout) = (CancellationTokenSource.CreateLinkedTokenSource(stop), TimeSpan.FromSeconds(settings.TimeoutSeconds));
        try
        {
            source = Recording.Open(settings.Paths, options with { Stop = closing.Token });
            if (source.Read(first[0], first[1], first[2], first[3]).Count == 0)
            {
                throw new InputException(source.Info.Name, "the recorder ended before it sent a sample", Remedy, new IOException());
            }

            Info = source.Info with
            {
                Start = GpsTime.FromUtc(DateTime.UtcNow),
                Length = null,
                JustTuned = true,

                // Two pipes can come apart when their recorder stalls, or starts again before they have been closed.
                MaySlip = settings.Paths.Length > 1,
            };
        }
        catch
        {
            Dispose();
            stop.ThrowIfCancellationRequested();
            throw;
        }
    }

    public SourceInfo Info { get; }

    /// <summary>Why the samples ended, unless it was stopped.</summary>
    public string Ending =>
        $"{Info.Name}: {(closing.IsCancellationRequested ? $"no samples came for {timeout.TotalSeconds} s" : "the recorder has ended")}.";

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
    {
        if (!firstGiven)
        {
            (i1[0], q1[0], i2[0], q2[0], firstGiven) = (first[0][0], first[1][0], first[2][0], first[3][0], true);
            return new SampleRead(1);
        }

        closing.CancelAfter(timeout);
        SampleRead read = source!.Read(i1, q1, i2, q2);
        closing.CancelAfter(Timeout.InfiniteTimeSpan);
        return read;
    }

    public void Stop() => closing.Cancel();

    public void Dispose()
    {
        closing.Cancel();
        source?.Dispose();
        closing.Dispose();
    }
}
