using System.Numerics.Tensors;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;

namespace CodelessSdr.Monitoring;

/// <summary>
/// The last minute of one lock on one signal, detrended as scintillation monitors do it (Van Dierendonck, Klobuchar and Hua, 1993): the
/// intensity is divided by its own 0.1 Hz low-pass and the phase is high-passed at 0.1 Hz, both by sixth-order Butterworth filters.
/// </summary>
internal sealed class ScintillationMeter(CarrierSample first, PhaseSampling sampling)
{
    public const double CutoffHz = 0.1;
    public const int WindowSeconds = 60;

    /// <summary>How long the phase filter takes to forget its start, which holds whole cycles of Doppler rate.</summary>
    private const int PhaseSettleSeconds = 60;

    private readonly Butterworth phaseFilter = new(CutoffHz * sampling.FrameSeconds, highPass: true);
    private readonly float[] phase = new float[sampling.WindowSamples], cn0Hz = new float[sampling.WindowSamples];
    private readonly float[] codeLessCarrier = new float[sampling.WindowSamples];
    private double filteredCycles;
    private (double Cycles, int Frames) pending;
    private long frames, samples;

    /// <summary>The latest sample, and the one before it.</summary>
    public CarrierSample Latest { get; private set; } =
        first with { Carrier = first.Carrier - new NcoState(first.Carrier.Hz * sampling.FrameSeconds, 0) };

    public CarrierSample Previous { get; private set; }

    /// <summary>The number of the latest frame that had a sample.</summary>
    public long LatestFrame { get; private set; }

    /// <summary>L1's is measured over each symbol, and the second band's over each frame.</summary>
    public IntensityWindow Intensity { get; } = first.Signal.Band == FrequencyBand.L1
        ? new(first.Signal.SymbolMilliseconds * Signal.Millisecond, PhaseSampling.MonitorMilliseconds / first.Signal.SymbolMilliseconds)
        : new(sampling.FrameSeconds, sampling.FramesPerSample);

    public double CarrierHz => first.Signal.Band.Hz;

    public double LockSeconds => frames * sampling.FrameSeconds;

    public bool HasPhase => LockSeconds >= PhaseSettleSeconds + WindowSeconds;

    /// <summary>The detrended phase in radians. It is a ring, in which the samples of all meters line up.</summary>
    public ReadOnlySpan<float> Phase => phase;

    public double MeanCn0Hz => TensorPrimitives.Sum<float>(cn0Hz) / Math.Min(samples, cn0Hz.Length);

    /// <summary>The variance that thermal noise gives one sample of phase, 1 / (2 T C/N0), in rad².</summary>
    public double ThermalPhaseVariance => 1 / (2 * sampling.SampleSeconds * MeanCn0Hz);

    /// <summary>S4 less thermal noise, or NaN until there is a whole window.</summary>
    public double S4 => Math.Sqrt(Math.Max(0, Math.Pow(Intensity.TotalS4, 2) - Math.Pow(Intensity.NoiseS4(MeanCn0Hz), 2)));

    /// <summary>The mean of code less carrier, and the standard deviation of its means over about a second.</summary>
    public (double Mean, double Sigma) CodeLessCarrierMetres => samples >= codeLessCarrier.Length
        ? (codeLessCarrier.Average(), TensorPrimitives.StdDev<float>(
            [.. codeLessCarrier.Chunk(codeLessCarrier.Length / WindowSeconds).Take(WindowSeconds).Select(second => second.Average())]))
        : (double.NaN, double.NaN);

    public void Add(in CarrierSample sample, long frame)
    {
        // The filter works on the phase's steps less the first one, which stay small, and its output is added up again.
        filteredCycles += phaseFilter.Next(sample.Cycles - Latest.Cycles - first.Carrier.Hz * sampling.FrameSeconds);
        double codeDelay = frames++ * sampling.FrameSeconds - (sample.CodeSeconds - first.CodeSeconds);
        pending = (pending.Cycles + filteredCycles, pending.Frames + 1);
        if ((frame + 1) % sampling.FramesPerSample == 0)
        {
            int place = sampling.Place(frame);
            (phase[place], cn0Hz[place]) = ((float)(Math.Tau * pending.Cycles / pending.Frames), (float)sample.Cn0Hz);
            codeLessCarrier[place] = (float)(Signal.SpeedOfLight * (codeDelay + (sample.Cycles - first.Cycles) / CarrierHz));
            (pending, samples) = (default, samples + 1);
        }

        (Previous, Latest, LatestFrame) = (Latest, sample, frame);
    }
}
