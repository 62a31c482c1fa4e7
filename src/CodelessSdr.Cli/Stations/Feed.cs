using System.Diagnostics;
using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Radio;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;
using CodelessSdr.Simulation;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Cli.Stations;

/// <summary>A station's source, open, with a receiver behind it.</summary>
/// <param name="Info">What the source says of itself.</param>
/// <param name="Description">The source, in words.</param>
/// <param name="Epochs">The receiver's output, until the source ends or is stopped.</param>
/// <param name="Samples">The source of samples, if there is one.</param>
/// <param name="FixedStart">The time of the first sample, for a source that gives the same rows every time it is opened.</param>
internal sealed record Feed(SourceInfo Info, string Description, IEnumerable<Epoch> Epochs, ISampleSource? Samples, GpsTime? FixedStart)
    : IDisposable
{
    public RadioSource? Radio { get; private init; }

    public PipeSource? Pipe { get; private init; }

    /// <summary>Ends the epochs, for a source that can then be opened again.</summary>
    public Action? Stop { get; private init; }

    public static Feed Open(StationSettings station, ReceiverOptions options, PipeHistory history, CancellationToken stop)
    {
        if (station.Simulator is { } simulator)
        {
            return Simulate(simulator, options, stop);
        }

        RecordingOptions recording = (station.Replay?.Options ?? new RecordingOptions()) with { OnEvent = options.Raise, Stop = stop };
        ISampleSource samples = station.Replay switch
        {
            null => new RadioSource(station.NeedRadio(), null, options.Raise, stop),
            { Live: true } pipes => new PipeSource(pipes, recording, history, stop),
            var files => Recording.Open(files.Paths, recording),
        };
        try
        {
            // A live source takes the stop, and not the receiver, so that the samples in its buffer are still measured.
            IEnumerable<Epoch> Live(ISampleSource live) => new CodelessReceiver(live, options).Run(CancellationToken.None);

            return samples switch
            {
                RadioSource radio => new Feed(radio.Info, RadioText.Tuning(radio), Live(radio), radio, null)
                {
                    Radio = radio,
                    Stop = radio.Stop,
                },
                PipeSource pipe => new Feed(pipe.Info, $"Live from {pipe.Info.Name}", Live(pipe), pipe, null)
                {
                    Pipe = pipe,
                    Stop = station.Replay!.ReadsStandardInput ? null : pipe.Stop,
                },
                _ => Replay(station, samples, options, stop),
            };
        }
        catch
        {
            samples.Dispose();
            throw;
        }
    }

    public void Dispose() => Samples?.Dispose();

    private static Feed Replay(StationSettings station, ISampleSource samples, ReceiverOptions options, CancellationToken stop)
    {
        GpsTime start = station.Replay!.Start ?? samples.Info.Start ?? throw new InputException(station.Path,
            "the recording does not say when it was made, and the logger names its files by time",
            "Add a line such as start = 2024-05-10T12:00:00Z to [recording].");
        var receiver = new CodelessReceiver(samples, options with { Start = start });
        return new Feed(samples.Info with { Start = start }, $"The recording {samples.Info.Name}", receiver.Run(stop), samples, start);
    }

    private static Feed Simulate(SimulatorSettings settings, ReceiverOptions options, CancellationToken stop)
    {
        Scenario scenario = ScenarioFile.Read(settings.Scenario);
        Orbits? orbits = scenario.Orbits?.NavigationFile is { } path
            ? NavigationFile.Read(path, text => options.Raise(new InputWarning(text)))
            : null;
        DateTime nextSecond = new DateTime(DateTime.UtcNow.Ticks / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond).AddSeconds(1);
        scenario = settings.Live ? scenario with { Start = GpsTime.FromUtc(nextSecond) } : scenario;

        SampleSimulator? samples = settings.Samples ? new SampleSimulator(scenario, orbits) : null;
        IFrameSource tones = samples is null ? new FastSimulator(new Sky(scenario, orbits)) : new SampleCorrelator(samples);
        var receiver = new CodelessReceiver(settings.Live ? new Paced(tones, nextSecond) : tones, options);
        string description = $"Simulated from {Path.GetFileName(settings.Scenario)}";
        return new Feed(tones.Info, description, receiver.Run(stop), samples, settings.Live ? null : scenario.Start);
    }

    /// <summary>Holds each frame back until its time has come.</summary>
    private sealed class Paced(IFrameSource source, DateTime startUtc) : IFrameSource
    {
        public SourceInfo Info => source.Info;

        public FrameLayout Configure(FrameRequest request) => source.Configure(request);

        public IEnumerable<Frame> Frames(CancellationToken stop)
        {
            double lateSeconds = (DateTime.UtcNow - startUtc).TotalSeconds;
            var clock = Stopwatch.StartNew();
            foreach (Frame frame in source.Frames(stop))
            {
                stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Max(0, frame.Seconds - lateSeconds - clock.Elapsed.TotalSeconds)));
                yield return frame;
            }
        }
    }
}
