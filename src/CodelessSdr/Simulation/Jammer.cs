using CodelessSdr.Dsp;

namespace CodelessSdr.Simulation;

/// <summary>A tone that sweeps upwards across the carrier, again and again. It enters after the filter.</summary>
/// <param name="OverNoiseDb">Its power over that of the band's noise.</param>
/// <param name="SweepHz">The whole width of the sweep.</param>
internal sealed record Jammer(double OverNoiseDb, double SweepHz)
{
    /// <summary>The time of one sweep. The default is that of the jammers sold for cars.</summary>
    public double SweepSeconds { get; init; } = 10e-6;
    public double StartSeconds { get; init; }
    public double Seconds { get; init; } = double.PositiveInfinity;

    /// <summary>Adds it to samples about the carrier, whose noise has some variance in I and in Q.</summary>
    public void Add(long first, double rateHz, double noiseVariance, Planes samples)
    {
        double amplitude = Math.Sqrt(2 * noiseVariance * double.Exp10(OverNoiseDb / 10));
        double firstOn = StartSeconds * rateHz - first;
        int from = (int)Math.Clamp(Math.Ceiling(firstOn), 0, samples.Length);
        int to = (int)Math.Clamp(Math.Ceiling(firstOn + Seconds * rateHz), 0, samples.Length);
        for (int n = from; n < to; n++)
        {
            double swept = (n - firstOn) / (rateHz * SweepSeconds) % 1;
            (double sin, double cos) = double.SinCosPi(SweepHz * SweepSeconds * swept * (swept - 1));
            samples.Re[n] += (float)(amplitude * cos);
            samples.Im[n] += (float)(amplitude * sin);
        }
    }
}
