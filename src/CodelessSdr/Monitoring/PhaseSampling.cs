namespace CodelessSdr.Monitoring;

/// <summary>Frames are averaged into phase samples of about 20 ms, so that thermal noise weighs as it does in a 50 Hz monitor.</summary>
internal sealed class PhaseSampling
{
    public const int MonitorMilliseconds = 20;
    public const double MonitorHz = 1000.0 / MonitorMilliseconds;

    public PhaseSampling(double frameSeconds)
    {
        FrameSeconds = frameSeconds;
        FramesPerSample = Math.Max(1, (int)Math.Round(1 / (frameSeconds * MonitorHz)));
        WindowSamples = (int)Math.Round(ScintillationMeter.WindowSeconds / SampleSeconds);
    }

    public double FrameSeconds { get; }

    public int FramesPerSample { get; }

    public double SampleSeconds => FramesPerSample * FrameSeconds;

    public int WindowSamples { get; }

    /// <summary>Where a frame's sample goes in a ring of one window.</summary>
    public int Place(long frame) => (int)(frame / FramesPerSample % WindowSamples);
}
