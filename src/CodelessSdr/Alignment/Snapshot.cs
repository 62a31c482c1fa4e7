using System.Numerics;
using System.Numerics.Tensors;
using CodelessSdr.Dsp;
using CodelessSdr.Samples;
using CodelessSdr.Signals;

namespace CodelessSdr.Alignment;

/// <summary>
/// An unbroken stretch of both bands, copied as it passes: at zero IF, without DC or pulses, and as bytes to save memory. The searches for
/// the skew play it again and again.
/// </summary>
internal sealed class Snapshot
{
    private const int ChunkSamples = 16_384;

    /// <summary>The samples in each lane of the decimator.</summary>
    private const int LaneSamples = 256;

    /// <summary>The RMS of I and of Q as stored, which clips at 5 standard deviations and adds no noise to speak of.</summary>
    private const double StoredRms = 24;

    private readonly SourceInfo info;
    private readonly int decimation;
    private readonly sbyte[][] planes;
    private readonly DumpLanes lanes = new(LaneSamples, TriangleDecimator.MostFactor, ChunkSamples / LaneSamples);
    private readonly PlaneBuffer chunk = new(ChunkSamples + TriangleDecimator.MostFactor, 2);
    private readonly PlaneBuffer mixed;
    private int inChunk;

    /// <param name="info">The source.</param>
    /// <param name="firstSample">The source's index of the first sample.</param>
    /// <param name="seconds">The least length.</param>
    /// <param name="decimation">The factor by which the rate is lowered.</param>
    public Snapshot(SourceInfo info, long firstSample, double seconds, int decimation = 1)
    {
        this.info = info;
        this.decimation = decimation;
        FirstSample = firstSample;
        mixed = new PlaneBuffer(ChunkSamples / decimation);
        planes = [.. Enumerable.Range(0, 4).Select(_ => new sbyte[mixed.Length * (int)Math.Ceiling(seconds * info.RateHz / ChunkSamples)])];
    }

    public long FirstSample { get; }

    /// <summary>The samples stored so far.</summary>
    public int Length { get; private set; }

    public BandPlan Plan => info.Plan;

    public double RateHz => info.RateHz / decimation;

    public bool IsFull => Length == planes[0].Length;

    /// <summary>The start of a source, up to its first gap.</summary>
    public static Snapshot Of(ISampleSource source, double seconds, int decimation)
    {
        var snapshot = new Snapshot(source.Info, 0, seconds, decimation);
        var raw = new PlaneBuffer(ChunkSamples, 2);
        for (bool first = true; !snapshot.IsFull; first = false)
        {
            SampleRead read = source.Read(raw[0].Re, raw[0].Im, raw[1].Re, raw[1].Im);
            if (read.Count == 0 || (read.Gap is not null && !first))
            {
                break;
            }

            snapshot.Add(raw[0].Slice(0, read.Count), raw[1].Slice(0, read.Count));
        }

        return snapshot;
    }

    public ReadOnlySpan<sbyte> Re(int band) => planes[2 * band];

    public ReadOnlySpan<sbyte> Im(int band) => planes[2 * band + 1];

    public Complex At(int band, int sample) => new(planes[2 * band][sample], planes[2 * band + 1][sample]);

    /// <summary>The first seconds of a band.</summary>
    public Planes Start(int band, double seconds)
    {
        Planes samples = new PlaneBuffer(Math.Min(Length, (int)(seconds * RateHz))).All;
        Copy(band, 0, samples);
        return samples;
    }

    /// <summary>The samples as a source, with the second band brought forward, and its carrier taken to lie off zero.</summary>
    public ISampleSource Play(int shiftSamples, double offsetHz = 0) =>
        new Player(this, shiftSamples, new SourceInfo(info.Name, RateHz, 0, offsetHz) { SecondCarrierHz = info.SecondCarrierHz });

    /// <summary>Takes the next samples, as far as there is room.</summary>
    public void Add(Planes l1, Planes l2)
    {
        for (int used = 0, count; used < l1.Length && !IsFull; used += count)
        {
            count = Math.Min(l1.Length - used, ChunkSamples - inChunk);
            l1.Slice(used, count).CopyTo(chunk[0].Slice(inChunk));
            l2.Slice(used, count).CopyTo(chunk[1].Slice(inChunk));
            inChunk = (inChunk + count) % ChunkSamples;
            if (inChunk == 0)
            {
                Store(0, info.L1OffsetHz);
                Store(1, info.L2OffsetHz);
                Length += mixed.Length;
            }
        }
    }

    private static void Round(Span<float> values, Span<sbyte> destination)
    {
        TensorPrimitives.Round(values, values);
        TensorPrimitives.ConvertSaturating<float, sbyte>(values, destination);
    }

    private void Store(int band, double offsetHz)
    {
        (Complex dc, double gain) = Conditioner.Measure(chunk[band].Slice(0, ChunkSamples));
        lanes.Tune(Oscillator.FromIndex(-offsetHz, info.RateHz, (long)Length * decimation), dc, Math.Sqrt(2) * StoredRms * gain);
        TriangleDecimator.Decimate(lanes, chunk[band], mixed.All);
        Round(mixed.All.Re, planes[2 * band].AsSpan(Length));
        Round(mixed.All.Im, planes[2 * band + 1].AsSpan(Length));
    }

    private void Copy(int band, int first, Planes destination)
    {
        TensorPrimitives.ConvertTruncating(Re(band).Slice(first, destination.Length), destination.Re);
        TensorPrimitives.ConvertTruncating(Im(band).Slice(first, destination.Length), destination.Im);
    }

    private sealed class Player(Snapshot snapshot, int shift, SourceInfo info) : ISampleSource
    {
        private int position;

        public SourceInfo Info => info;

        public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
        {
            int count = Math.Clamp(snapshot.Length - Math.Abs(shift) - position, 0, i1.Length);
            if (count > 0)
            {
                snapshot.Copy(0, position + Math.Max(0, -shift), new Planes(i1[..count], q1));
                snapshot.Copy(1, position + Math.Max(0, shift), new Planes(i2[..count], q2));
                position += count;
            }

            return new SampleRead(count);
        }

        public void Dispose()
        {
        }
    }
}
