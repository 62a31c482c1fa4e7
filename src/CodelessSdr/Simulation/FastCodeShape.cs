using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;
using MathNet.Numerics;

namespace CodelessSdr.Simulation;

/// <summary>A code's correlation with its band-limited replica, against the time between them, and the noise at three such times.</summary>
internal sealed class FastCodeShape
{
    private readonly TabulatedFunction peak;
    private readonly double spacing, scale;

    /// <summary>Tabulates the correlation.</summary>
    /// <param name="signal">The open signal, or null for the P code.</param>
    /// <param name="rateHz">The samples' rate.</param>
    /// <param name="filter">The front end.</param>
    public FastCodeShape(OpenSignal? signal, double rateHz, FrontEndFilter filter)
    {
        double Flat(double seconds) =>
            signal is null ? ChipGrid.Correlation(Signal.ChipHz, rateHz, seconds) : CorrelatorShape.Correlation(signal, rateHz, seconds);
        double elementHz = signal?.ElementHz ?? Signal.ChipHz;
        double Density(double hz) => Math.Pow(Trig.Sinc(hz / elementHz), 2) * filter.Gain(hz) / elementHz
            * (signal?.Modulation == Modulation.Boc ? 2 * Math.Pow(double.SinPi(hz / elementHz), 2) : 1);
        double band = Math.Min(rateHz, 2 * Signal.ChipHz);
        double noise = Flat(0);
        peak = TabulatedFunction.FromSpectrum(Density, band, Math.Max(8 / band, signal is null ? 0 : 4 / elementHz));
        spacing = ChipGrid.SpacingSeconds(Signal.ChipHz, rateHz);
        scale = 1 / Math.Sqrt(noise);
        double far = Flat(2 * spacing) / noise;
        NoiseAlike = 2 * Flat(spacing) / noise;
        DifferenceNoise = Math.Sqrt(2 - 2 * far);
        SumNoise = Math.Sqrt(Math.Max(2 + 2 * far - NoiseAlike * NoiseAlike, 0));
        Top = At(0).Prompt;
        SlopePerSecond = At(spacing / 4).Difference / (spacing / 4);
    }

    /// <summary>The prompt of a code that is on time.</summary>
    public double Top { get; }

    /// <summary>How late less early grows as that code comes later.</summary>
    public double SlopePerSecond { get; }

    /// <summary>The RMS noise in late less early, over that in prompt.</summary>
    public double DifferenceNoise { get; }

    /// <summary>Early plus late has this times prompt's noise, and <see cref="SumNoise"/> of its own.</summary>
    public double NoiseAlike { get; }

    public double SumNoise { get; }

    /// <summary>Prompt, late less early, and early plus late, for a code of unit amplitude that lies some time after the replica.</summary>
    public (double Prompt, double Difference, double Sum) At(double seconds)
    {
        double early = peak.At(seconds + spacing) * scale, late = peak.At(seconds - spacing) * scale;
        return (peak.At(seconds) * scale, late - early, late + early);
    }
}
