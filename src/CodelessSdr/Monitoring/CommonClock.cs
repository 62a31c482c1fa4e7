using System.Numerics.Tensors;
using CodelessSdr.Signals;

namespace CodelessSdr.Monitoring;

/// <summary>
/// The receiver clock's detrended phase over the last minute. It is the same on every satellite, and scintillation is not. So the
/// satellites whose L1 phases agree with each other are quiet, and their weighted mean is the clock.
/// </summary>
internal sealed class CommonClock(int windowSamples)
{
    /// <summary>Any quiet satellite is then measured against at least two others.</summary>
    public const int LeastQuiet = 3;

    /// <summary>
    /// The most by which two quiet satellites' phases differ, beyond thermal noise. Weak scintillation starts about here.
    /// </summary>
    public const double QuietRadians = 0.1;

    /// <summary>What a quiet ionosphere and multipath add to any satellite. It keeps the strongest from taking all the weight.</summary>
    private const double FloorRadians = 0.02;

    private readonly float[] weightedSum = new float[windowSamples];
    private List<(ScintillationMeter Meter, double Weight, double Noise)> quiet = [];

    /// <summary>Chooses the quiet satellites among L1 meters that each have a whole window of phase.</summary>
    public void Estimate(List<ScintillationMeter> candidates)
    {
        double[] noise = [.. candidates.Select(meter => meter.ThermalPhaseVariance)];
        List<int>[] agreeing = [.. candidates.Select((_, i) => new List<int> { i })];
        for (int i = 0; i < candidates.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double variance = Math.Pow(TensorPrimitives.Distance(candidates[i].Phase, candidates[j].Phase), 2) / windowSamples;
                if (variance - noise[i] - noise[j] < QuietRadians * QuietRadians)
                {
                    agreeing[i].Add(j);
                    agreeing[j].Add(i);
                }
            }
        }

        quiet = agreeing.MaxBy(group => group.Count) is { Count: >= LeastQuiet } largest
            ? largest.ConvertAll(i => (candidates[i], 1 / (noise[i] + FloorRadians * FloorRadians), noise[i]))
            : [];
        Array.Clear(weightedSum);
        foreach ((ScintillationMeter meter, double weight, _) in quiet)
        {
            TensorPrimitives.MultiplyAdd(meter.Phase, (float)weight, weightedSum, weightedSum);
        }
    }

    /// <summary>
    /// Writes a signal's phase less the clock, and gives the variance of the thermal noise in it; null with too few quiet satellites.
    /// A satellite is left out of its own clock, which would otherwise take away part of what is being measured.
    /// </summary>
    public double? Remove(ScintillationMeter meter, Span<float> residual)
    {
        if (quiet.Count == 0 || !meter.HasPhase)
        {
            return null;
        }

        weightedSum.CopyTo(residual);
        (double total, double noise) = (0, 0);
        foreach ((ScintillationMeter other, double weight, double variance) in quiet)
        {
            if (other.Latest.Satellite == meter.Latest.Satellite)
            {
                TensorPrimitives.MultiplyAdd(other.Phase, (float)-weight, residual, residual);
            }
            else
            {
                (total, noise) = (total + weight, noise + weight * weight * variance);
            }
        }

        double scale = meter.CarrierHz / Signal.L1Hz / total;
        TensorPrimitives.MultiplyAdd(residual, (float)-scale, meter.Phase, residual);
        return meter.ThermalPhaseVariance + scale * scale * noise;
    }
}
