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
    public const int WindowSeconds = 60, IntensitiesPerSecond = 50;

    /// <summary>How long each filter takes to forget its start. The phase starts with whole cycles of Doppler rate to forget.</summary>
    private const int IntensitySettleSeconds = 15, PhaseSettleSeconds = 60;

    /// <summary>The SI index takes the third highest and the third lowest intensity, so that one spike does not set it.</summary>
    private const int SiRank = 3;

    private readonly Butterworth intensityTrend = new(CutoffHz / IntensitiesPerSecond, highPass: false);
    private readonly Butterworth phaseFilter = new(CutoffHz * sampling.FrameSeconds, highPass: true);
    private readonly float[] intensity = new float[WindowSeconds * IntensitiesPerSecond];
    private readonly float[] phase = new float[sampling.WindowSamples], cn0Hz = new float[sampling.WindowSamples];
    private readonly float[] codeLessCarrier = new float[sampling.WindowSamples];
    private double firstIntensity, filteredCycles;
    private (double Cycles, int Frames) pending;
    private long frames, samples, intensities;

    /// <summary>The latest sample, and the one before it.</summary>
    public CarrierSample Latest { get; private set; } = first with { Cycles = first.Cycles - first.Hz * sampling.FrameSeconds };

    public CarrierSample Previous { get; private set; }

    /// <summary>The number of the latest frame that had a sample.</summary>
    public long LatestFrame { get; private set; }

    public double LatestIntensity { get; private set; } = double.NaN;

    public double CarrierHz => first.Signal == OpenSignal.L1Ca ? Signal.L1Hz : Signal.L2Hz;

    public double LockSeconds => frames * sampling.FrameSeconds;

    public bool HasPhase => LockSeconds >= PhaseSettleSeconds + WindowSeconds;

    /// <summary>The detrended phase in radians. It is a ring, in which the samples of all meters line up.</summary>
    public ReadOnlySpan<float> Phase => phase;

    public double MeanCn0Hz => TensorPrimitives.Sum<float>(cn0Hz) / Math.Min(samples, cn0Hz.Length);

    /// <summary>The variance that thermal noise gives one sample of phase, 1 / (2 T C/N0), in rad².</summary>
    public double ThermalPhaseVariance => 1 / (2 * sampling.SampleSeconds * MeanCn0Hz);

    /// <summary>S4 with thermal noise in it, or NaN until there is a whole window.</summary>
    public double TotalS4 =>
        HasIntensity ? TensorPrimitives.StdDev<float>(intensity) / TensorPrimitives.Average<float>(intensity) : double.NaN;

    /// <summary>The S4 of thermal noise alone: the square root of 100/x × (1 + 500/(19 x)) at a C/N0 of x.</summary>
    public double NoiseS4 => MeanCn0Hz is var x && HasIntensity ? Math.Sqrt(100 / x * (1 + 500 / (19 * x))) : double.NaN;

    public double S4 => Math.Sqrt(Math.Max(0, Math.Pow(TotalS4, 2) - Math.Pow(NoiseS4, 2)));

    public (double Mean, double Sigma) CodeLessCarrierMetres => samples >= codeLessCarrier.Length
        ? (TensorPrimitives.Average<float>(codeLessCarrier), TensorPrimitives.StdDev<float>(codeLessCarrier))
        : (double.NaN, double.NaN);

    private bool HasIntensity => intensities >= IntensitySettleSeconds * IntensitiesPerSecond + intensity.Length;

    /// <summary>(Pmax − Pmin) / (Pmax + Pmin) with both in dB-Hz, and its numerator (Whitney, Aarons and Malik, 1969).</summary>
    public (double Index, double NumeratorDb) Si()
    {
        if (!HasIntensity)
        {
            return (double.NaN, double.NaN);
        }

        float[] sorted = [.. intensity];
        Array.Sort(sorted);
        (double high, double low) = (10 * Math.Log10(sorted[^SiRank] * MeanCn0Hz), 10 * Math.Log10(sorted[SiRank - 1] * MeanCn0Hz));
        return ((high - low) / (high + low), high - low);
    }

    /// <summary>Takes the signal's power over 20 ms, less noise, on any steady scale.</summary>
    public void AddIntensity(double value)
    {
        (firstIntensity, LatestIntensity) = (intensities == 0 ? value : firstIntensity, value);
        intensity[intensities++ % intensity.Length] = (float)(value / (firstIntensity + intensityTrend.Next(value - firstIntensity)));
    }

    public void Add(in CarrierSample sample, long frame)
    {
        // The filter works on the phase's steps less the first one, which stay small, and its output is added up again.
        filteredCycles += phaseFilter.Next(sample.Cycles - Latest.Cycles - first.Hz * sampling.FrameSeconds);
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
