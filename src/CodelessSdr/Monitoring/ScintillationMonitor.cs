using System.Numerics.Tensors;
using CodelessSdr.Gps;
using CodelessSdr.Signals;

namespace CodelessSdr.Monitoring;

/// <summary>Measures scintillation on every open signal, from one sample of each in every frame.</summary>
/// <param name="sampling">The length of a frame, and of a phase sample.</param>
/// <param name="keepsHighRate">Whether to keep 50 Hz samples for <see cref="TakeHighRate"/>.</param>
internal sealed class ScintillationMonitor(PhaseSampling sampling, bool keepsHighRate = false)
{
    /// <summary>A satellite with a larger S4 is taken to be disturbed. Multipath alone seldom gives more.</summary>
    private const double QuietS4 = 0.2;

    /// <summary>The indices span a minute, so the rows of one second share them.</summary>
    private const double RefreshSeconds = 0.9;

    /// <summary>Under this many times the thermal variance there is no spectrum to fit, and the transform is saved.</summary>
    private const double LeastVarianceOverNoise = 1.5;

    private static readonly int[] SigmaSpansSeconds = [1, 3, 10, 30, 60];

    private readonly Dictionary<(SatelliteId, OpenSignal), ScintillationMeter> meters = [];
    private readonly Dictionary<(SatelliteId, OpenSignal), ScintillationIndices> indices = [];
    private readonly Dictionary<SatelliteId, TecRoughness> tec = [];
    private readonly CommonClock clock = new(sampling.WindowSamples);
    private readonly PhaseSpectrum spectrum = new(sampling.WindowSamples, sampling.SampleSeconds);
    private readonly float[] ring = new float[sampling.WindowSamples];
    private readonly float[] residual = new float[sampling.WindowSamples];
    private List<ScintillationMinute> minutes = [];
    private List<HighRateSample> highRate = [];
    private long frame, refreshedFrame, lastMinute;
    private double lastSeconds = double.NegativeInfinity;

    /// <summary>Takes one signal's sample in the current frame.</summary>
    public void Add(in CarrierSample sample)
    {
        if (!meters.TryGetValue((sample.Satellite, sample.Signal), out ScintillationMeter? meter) || meter.Latest.Lock != sample.Lock)
        {
            meters[(sample.Satellite, sample.Signal)] = meter = new ScintillationMeter(sample, sampling);
        }

        meter.Add(sample, frame);
    }

    /// <summary>
    /// Takes one signal's power, less noise, on any steady scale: L1's over a symbol, or the second band's over the frame.
    /// </summary>
    public void AddIntensity(SatelliteId satellite, OpenSignal signal, double intensity) =>
        meters.GetValueOrDefault((satellite, signal))?.Intensity.Add(intensity);

    /// <summary>Takes a satellite's phase TEC in one epoch.</summary>
    public void AddTec(SatelliteId satellite, int track, double seconds, double tecu, double sigmaTecu) =>
        (tec.GetValueOrDefault(satellite) ?? (tec[satellite] = new TecRoughness())).Add(track, seconds, tecu, sigmaTecu);

    /// <summary>Ends a frame, and with it the lock of any signal that had no sample in it.</summary>
    /// <param name="seconds">The frame's middle, in seconds from the first sample.</param>
    /// <param name="start">The time of the first sample, if known.</param>
    public void EndFrame(double seconds, GpsTime? start)
    {
        foreach (((SatelliteId, OpenSignal) key, ScintillationMeter meter) in meters)
        {
            if (meter.LatestFrame != frame)
            {
                meters.Remove(key);
            }
        }

        frame++;
        if (keepsHighRate)
        {
            Interpolate(seconds);
        }

        // A minute is closed once, and only by a frame that lies at its end, however the clock is corrected.
        lastSeconds = seconds;
        (long minute, long ticks) = Math.DivRem((start + seconds)?.Ticks ?? 0, TimeSpan.TicksPerMinute);
        if (start is not null && minute != lastMinute && ticks < 2 * sampling.FrameSeconds * TimeSpan.TicksPerSecond)
        {
            lastMinute = minute;
            CloseMinute(new GpsTime(minute * TimeSpan.TicksPerMinute));
        }
    }

    /// <summary>Ends every lock, because samples are missing.</summary>
    public void Break()
    {
        meters.Clear();
        indices.Clear();
    }

    /// <summary>A signal's indices over the last minute, or null if it is not tracked.</summary>
    public ScintillationIndices? Indices(SatelliteId satellite, OpenSignal signal)
    {
        if ((frame - refreshedFrame) * sampling.FrameSeconds >= RefreshSeconds)
        {
            Refresh();
        }

        return meters.ContainsKey((satellite, signal)) ? indices.GetValueOrDefault((satellite, signal)) : null;
    }

    /// <summary>The minutes that have ended since the last call.</summary>
    public List<ScintillationMinute> TakeMinutes()
    {
        (List<ScintillationMinute> taken, minutes) = (minutes, []);
        return taken;
    }

    /// <summary>The 50 Hz samples since the last call.</summary>
    public List<HighRateSample> TakeHighRate()
    {
        (List<HighRateSample> taken, highRate) = (highRate, []);
        return taken;
    }

    private static double? Known(double value) => double.IsFinite(value) ? value : null;

    private void EstimateClock() => clock.Estimate(
    [
        .. meters.Values.Where(meter => meter is { HasPhase: true, S4: < QuietS4 } && meter.Latest.Signal.Band == FrequencyBand.L1
            && tec.GetValueOrDefault(meter.Latest.Satellite)?.IsRough != true),
    ]);

    private void Refresh()
    {
        refreshedFrame = frame;
        indices.Clear();
        EstimateClock();
        foreach (((SatelliteId, OpenSignal) key, ScintillationMeter meter) in meters)
        {
            (double sigma, (double slope, double strength)) = MeasurePhase(meter);
            indices[key] = new ScintillationIndices
            {
                S4 = Known(meter.S4),
                SigmaPhiRadians = Known(sigma),
                SpectralSlope = Known(slope),
                SpectralStrength = Known(strength),
                ClockLimitedSigmaPhiRadians = meter.HasPhase ? TensorPrimitives.StdDev(meter.Phase) : null,
            };
        }
    }

    /// <summary>Measures the clock-free phase, and leaves it in <see cref="residual"/> in order of time.</summary>
    private (double Sigma, (double Slope, double Strength) Spectrum) MeasurePhase(ScintillationMeter meter)
    {
        if (clock.Remove(meter, ring) is not double noise)
        {
            return (double.NaN, (double.NaN, double.NaN));
        }

        int oldest = sampling.Place(frame);
        ring.AsSpan(oldest).CopyTo(residual);
        ring.AsSpan(0, oldest).CopyTo(residual.AsSpan(ring.Length - oldest));
        double sigma = TensorPrimitives.StdDev<float>(residual);
        return (sigma, sigma * sigma > LeastVarianceOverNoise * noise ? spectrum.Fit(residual, noise) : (double.NaN, double.NaN));
    }

    private void CloseMinute(GpsTime end)
    {
        EstimateClock();
        foreach (var satellite in meters.Values.GroupBy(meter => meter.Latest.Satellite).OrderBy(group => group.Key))
        {
            SignalMinute[] signals = [.. satellite.OrderByDescending(meter => meter.CarrierHz).Select(Summarise)];
            minutes.Add(new ScintillationMinute(end, satellite.Key, signals[0], signals.ElementAtOrDefault(1)));
        }
    }

    private SignalMinute Summarise(ScintillationMeter meter)
    {
        (double sigma, (double, double) fit) = MeasurePhase(meter);
        return new SignalMinute
        {
            Signal = meter.Latest.Signal,
            Cn0DbHz = 10 * Math.Log10(meter.MeanCn0Hz),
            LockSeconds = meter.LockSeconds,
            S4 = (meter.Intensity.TotalS4, meter.Intensity.NoiseS4(meter.MeanCn0Hz)),
            SigmaPhiRadians = Array.ConvertAll(SigmaSpansSeconds, span => double.IsNaN(sigma) ? sigma : MeanSigma(span)),
            CodeLessCarrierMetres = meter.CodeLessCarrierMetres,
            Si = meter.Intensity.Si(meter.MeanCn0Hz),
            Spectrum = fit,
        };
    }

    private double MeanSigma(int spanSeconds)
    {
        int spans = ScintillationMeter.WindowSeconds / spanSeconds;
        return Enumerable.Range(0, spans)
            .Average(i =>
                TensorPrimitives.StdDev<float>(residual.AsSpan((i * residual.Length / spans)..((i + 1) * residual.Length / spans))));
    }

    /// <summary>Puts each signal on the grid points since the last frame, along a straight line between its two latest phases.</summary>
    private void Interpolate(double seconds)
    {
        const double RateHz = PhaseSampling.MonitorHz;
        double from = seconds - lastSeconds < 2 * sampling.FrameSeconds ? lastSeconds : seconds;
        for (double point = Math.Floor(from * RateHz) + 1; point <= seconds * RateHz; point++)
        {
            foreach (ScintillationMeter meter in meters.Values)
            {
                double cycles = double.Lerp(meter.Latest.Cycles, meter.Previous.Cycles, (seconds - point / RateHz) / sampling.FrameSeconds);
                CarrierSample sample = meter.Latest with { Carrier = meter.Latest.Carrier with { Cycles = cycles } };
                double amplitude = Math.Sqrt(Math.Max(0, meter.Intensity.Latest));
                highRate.Add(new HighRateSample(point / RateHz, sample, amplitude));
            }
        }
    }
}
