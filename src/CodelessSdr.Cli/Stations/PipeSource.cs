using System.Diagnostics;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Samples;
using CodelessSdr.Samples.Streaming;

namespace CodelessSdr.Cli.Stations;

/// <summary>Samples that a recorder is writing to pipes now. The computer's clock dates them, and silence ends them.</summary>
internal sealed class PipeSource : ISampleSource
{
    private const string Remedy = "Check that the recorder is running, and that it writes to the pipes that the station file names.";

    /// <summary>A recorder of our own gets this long to set up its radio, on top of the time that it may be silent.</summary>
    private const double SetUpSeconds = 15;

    private static readonly TimeSpan WatchPeriod = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource closing;
    private readonly Recorder? recorder;
    private readonly PipeHistory history;
    private readonly TimeSpan timeout;
    private readonly float[][] first = [new float[1], new float[1], new float[1], new float[1]];
    private ISampleSource? source;
    private bool firstGiven;

    /// <summary>Waits for a recorder's first sample. Unless it runs the recorder itself, it waits for as long as that takes.</summary>
    /// <exception cref="OperationCanceledException">It was stopped first.</exception>
    public PipeSource(ReplaySettings settings, RecordingOptions options, PipeHistory history, CancellationToken stop)
    {
        this.history = history;
        timeout = TimeSpan.FromSeconds(settings.TimeoutSeconds);
        closing = CancellationTokenSource.CreateLinkedTokenSource(stop);
        List<NamedPipe> probes = [];
        try
        {
            recorder = settings.Recorder is { } own ? new Recorder(own, settings.Paths) : null;
            RequirePipes(settings.Paths);

            // The probes stay open until the pipes are being read, since a recorder that they let in would end if it found no reader.
            bool twoPipes = settings.Paths.Length > 1;
            bool sameRecorder = twoPipes && recorder is null && history.RecorderWasLeft
                && settings.Paths.Reverse().All(path => NamedPipe.HasWriter(path, probes));
            RecordingOptions closable = options with { Stop = closing.Token };
            Await(Task.Run(() => ReadFirst(settings.Paths, closable), CancellationToken.None), string.Join(" and ", settings.Paths));
            Info = source!.Info with
            {
                Start = GpsTime.FromUtc(DateTime.UtcNow),
                Length = null,
                JustTuned = true,

                // Two pipes can come apart when their recorder stalls, or starts again before they have been closed.
                MaySlip = twoPipes,

                // A recorder that goes on may have been further in one pipe than in the other when they were closed.
                SkewUnknown = sameRecorder,
            };
            if (sameRecorder)
            {
                options.OnEvent?.Invoke(new RecorderResumed(Info.Name));
            }
        }
        catch
        {
            Dispose();
            stop.ThrowIfCancellationRequested();
            throw;
        }
        finally
        {
            probes.ForEach(probe => probe.Dispose());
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
            i1[0] = first[0][0];
            q1[0] = first[1][0];
            i2[0] = first[2][0];
            q2[0] = first[3][0];
            firstGiven = true;
            return new SampleRead(1);
        }

        closing.CancelAfter(timeout);
        SampleRead read = source!.Read(i1, q1, i2, q2);
        closing.CancelAfter(Timeout.InfiniteTimeSpan);
        history.RecorderWasLeft = read.Count > 0 || closing.IsCancellationRequested;
        return read;
    }

    public void Stop() => closing.Cancel();

    public void Dispose()
    {
        closing.Cancel();
        recorder?.Dispose();
        source?.Dispose();
        closing.Dispose();
    }

    private static void RequirePipes(string[] paths)
    {
        if (paths.FirstOrDefault(path => path != DataFile.StandardInput && !NamedPipe.Exists(path)) is { } path)
        {
            throw Path.Exists(path)
                ? new InputException(path, "a live source must be a named pipe, and this is not one", "Delete it, and make it with mkfifo.")
                : new InputException(
                    path, "the pipe does not exist", "Make it with mkfifo, or start the recorder's service.", new IOException());
        }
    }

    /// <summary>Opens the pipes, and gives whether a sample came.</summary>
    private bool ReadFirst(string[] paths, RecordingOptions options)
    {
        try
        {
            source = Recording.Open(paths, options);
            return source.Read(first[0], first[1], first[2], first[3]).Count > 0;
        }
        catch (Exception error) when (closing.IsCancellationRequested && error is InputException or OperationCanceledException)
        {
            return false;
        }
    }

    private void Await(Task<bool> firstSample, string name)
    {
        double mostSeconds = SetUpSeconds + timeout.TotalSeconds;
        for (var waited = Stopwatch.StartNew(); recorder is not null && Task.WaitAny([firstSample], WatchPeriod) < 0;)
        {
            if (recorder.HasEnded || waited.Elapsed.TotalSeconds > mostSeconds)
            {
                closing.Cancel();
            }
        }

        if (!firstSample.GetAwaiter().GetResult())
        {
            history.RecorderWasLeft = false;
            throw recorder?.Failure(mostSeconds)
                ?? new InputException(name, "the recorder ended before it sent a sample", Remedy, new IOException());
        }
    }
}

/// <summary>What one opening of a station's pipes leaves for the next to know.</summary>
internal sealed class PipeHistory
{
    /// <summary>The pipes were closed on a recorder that had not ended.</summary>
    public bool RecorderWasLeft { get; set; }
}

/// <summary>A recorder goes on writing to pipes that were closed and opened again.</summary>
internal sealed record RecorderResumed(string Pipes) : ReceiverEvent
{
    public override Message Message =>
        $"{Pipes}: the same recorder goes on after a break, so the bands may be out of step and the rows are flagged unaligned. "
        + $"Start it again, or let the logger run it, with command in [recording].";
}
