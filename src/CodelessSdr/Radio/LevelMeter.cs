using System.Numerics.Tensors;
using CodelessSdr.Samples.Unpacking;

namespace CodelessSdr.Radio;

/// <summary>How a band fills its converter.</summary>
/// <param name="RmsDbfs">The RMS of I and of Q without their DC, against full scale.</param>
/// <param name="Clipped">The part of the values that is at full scale, 0 to 1.</param>
internal readonly record struct BandLevel(double RmsDbfs, double Clipped)
{
    /// <summary>Gaussian noise clips this much at −8 dBFS.</summary>
    private const double MostClipped = 0.01;

    /// <summary>Below this an 8-bit converter's noise is under half a step.</summary>
    private const double LeastDbfs = -50;

    /// <summary>What to do about this level, if anything.</summary>
    public string? Advice =>
        Clipped > MostClipped ? "clips; lower its gain" : RmsDbfs < LeastDbfs ? "is very weak; check its antenna and raise its gain" : null;
}

/// <summary>Measures a band from a few thousand samples at a time, which costs next to nothing.</summary>
internal sealed class LevelMeter(SampleFormat format, double fullScale)
{
    private const int MostSamples = 2048;

    private readonly float[] i = new float[MostSamples], q = new float[MostSamples];
    private double variance;
    private long values, clipped;

    public void Add(ReadOnlySpan<byte> bytes)
    {
        int count = format.Unpack(bytes[..Math.Min(bytes.Length, MostSamples * format.SampleBytes)], i, q);
        Add(i.AsSpan(0, count));
        Add(q.AsSpan(0, count));
    }

    /// <summary>The level since the last call, no lower than −120 dBFS.</summary>
    public BandLevel Take()
    {
        var level = new BandLevel(10 * Math.Log10(Math.Max(variance / values / (fullScale * fullScale), 1e-12)), clipped / (double)values);
        (variance, values, clipped) = (0, 0, 0);
        return level;
    }

    private void Add(ReadOnlySpan<float> part)
    {
        // The top code of a signed converter is one step short of full scale: 127 of 128.
        float limit = (float)(0.99 * fullScale);
        foreach (float value in part)
        {
            clipped += Math.Abs(value) >= limit ? 1 : 0;
        }

        variance += TensorPrimitives.SumOfSquares(part) - Math.Pow(TensorPrimitives.Sum(part), 2) / part.Length;
        values += part.Length;
    }
}
