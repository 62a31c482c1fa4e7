using System.Numerics;
using System.Numerics.Tensors;
using CodelessSdr.Dsp;
using CodelessSdr.Samples;

namespace CodelessSdr.Diagnostics.Alignment;

/// <summary>
/// An unbroken stretch of both bands, copied as it passes: at zero IF, without DC or pulses, and as bytes to save memory.
/// </summary>
internal sealed class Snapshot
{
    private const int ChunkSamples = 16_384;

    /// <summary>The RMS of I and of Q as stored, which clips at 5 standard deviations and adds no noise to speak of.</summary>
    private const double StoredRms = 24;

    private readonly SourceInfo info;
    private readonly sbyte[][] planes;
    private readonly PlaneBuffer chunk = new(ChunkSamples, 2);
    private int stored, inChunk;

    /// <param name="info">The source.</param>
    /// <param name="firstSample">The source's index of the first sample.</param>
    /// <param name="seconds">The least length.</param>
    public Snapshot(SourceInfo info, long firstSample, double seconds)
    {
        (this.info, FirstSample, Length) = (info, firstSample, ChunkSamples * (int)Math.Ceiling(seconds * info.RateHz / ChunkSamples));
        planes = [.. Enumerable.Range(0, 4).Select(_ => new sbyte[Length])];
    }

    public long FirstSample { get; }

    public int Length { get; }

    public double RateHz => info.RateHz;

    public bool IsFull => stored == Length;

    public ReadOnlySpan<sbyte> Re(int band) => planes[2 * band];

    public ReadOnlySpan<sbyte> Im(int band) => planes[2 * band + 1];

    public Complex At(int band, int sample) => new(planes[2 * band][sample], planes[2 * band + 1][sample]);

    /// <summary>Takes the next samples, as far as there is room.</summary>
    public void Add(Planes l1, Planes l2)
    {
        for (int used = 0, count; used < l1.Length && !IsFull; used += count)
        {
            count = Math.Min(l1.Length - used, ChunkSamples - inChunk);
            l1.Slice(used, count).CopyTo(chunk[0].Slice(inChunk));
            l2.Slice(used, count).CopyTo(chunk[1].Slice(inChunk));
            if ((inChunk += count) == ChunkSamples)
            {
                Store(0, info.L1OffsetHz);
                Store(1, info.L2OffsetHz);
                (stored, inChunk) = (stored + ChunkSamples, 0);
            }
        }
    }

    private void Store(int band, double offsetHz)
    {
        Planes samples = chunk[band];
        (Complex dc, double gain) = Receiver.Conditioner.Measure(samples);
        Oscillator.FromIndex(-offsetHz, info.RateHz, stored).Mix(samples, dc, Math.Sqrt(2) * StoredRms * gain, samples);
        Round(samples.Re, planes[2 * band].AsSpan(stored));
        Round(samples.Im, planes[2 * band + 1].AsSpan(stored));

        static void Round(Span<float> values, Span<sbyte> destination)
        {
            TensorPrimitives.Round(values, values);
            TensorPrimitives.ConvertSaturating<float, sbyte>(values, destination);
        }
    }
}
