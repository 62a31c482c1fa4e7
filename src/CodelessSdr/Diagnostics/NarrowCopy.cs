using System.Numerics.Tensors;
using CodelessSdr.Dsp;
using CodelessSdr.Receiver;
using CodelessSdr.Samples;

namespace CodelessSdr.Diagnostics;

/// <summary>
/// The start of a source, at zero IF, decimated and held as bytes, to be played again and again with L2 shifted. Decimating 24 MS/s to 6
/// costs the product about 2 dB, and makes a search over a range of delay sixteen times cheaper.
/// </summary>
internal sealed class NarrowCopy : ISampleSource
{
    private const double LeastRateHz = 4e6, ByteRms = 32;
    private const int Chunk = 32_768, Run = 256;

    private readonly sbyte[][] planes;
    private int length, l1Position, l2Position;

    public NarrowCopy(ISampleSource source, double seconds)
    {
        int factor = TriangleDecimator.FactorFor(source.Info.RateHz, LeastRateHz);
        Info = new SourceInfo(source.Info.Name, source.Info.RateHz / factor, 0, 0);
        int chunks = (int)(Math.Min(seconds * source.Info.RateHz, source.Info.Length ?? long.MaxValue) / Chunk), kept = Chunk / factor;
        planes = [.. Enumerable.Range(0, 4).Select(_ => new sbyte[chunks * kept])];
        var lanes = new DumpLanes(Run, TriangleDecimator.MostFactor, Chunk / Run);
        PlaneBuffer buffer = new(lanes.Reach, 2), narrow = new(kept);
        for (long chunk = 0; chunk < chunks && Fill(source, buffer, first: chunk == 0); chunk++, length += kept)
        {
            for (int band = 0; band < 2; band++)
            {
                (System.Numerics.Complex dc, double gain) = Conditioner.Measure(buffer[band].Slice(0, Chunk));
                double offsetHz = band == 0 ? source.Info.L1OffsetHz : source.Info.L2OffsetHz;
                lanes.Tune(Oscillator.FromIndex(-offsetHz, source.Info.RateHz, chunk * Chunk), dc, ByteRms * gain);
                TriangleDecimator.Decimate(lanes, buffer[band], narrow.All);
                TensorPrimitives.ConvertSaturating<float, sbyte>(narrow.All.Re, planes[2 * band].AsSpan(length));
                TensorPrimitives.ConvertSaturating<float, sbyte>(narrow.All.Im, planes[2 * band + 1].AsSpan(length));
            }
        }
    }

    public SourceInfo Info { get; }

    /// <summary>Starts again, with L2 brought forward by some samples.</summary>
    public void Rewind(int l2Samples) => (l1Position, l2Position) = (Math.Max(0, -l2Samples), Math.Max(0, l2Samples));

    public SampleRead Read(Span<float> i1, Span<float> q1, Span<float> i2, Span<float> q2)
    {
        int count = Math.Clamp(length - Math.Max(l1Position, l2Position), 0, i1.Length);
        if (count > 0)
        {
            TensorPrimitives.ConvertTruncating<sbyte, float>(planes[0].AsSpan(l1Position, count), i1);
            TensorPrimitives.ConvertTruncating<sbyte, float>(planes[1].AsSpan(l1Position, count), q1);
            TensorPrimitives.ConvertTruncating<sbyte, float>(planes[2].AsSpan(l2Position, count), i2);
            TensorPrimitives.ConvertTruncating<sbyte, float>(planes[3].AsSpan(l2Position, count), q2);
            (l1Position, l2Position) = (l1Position + count, l2Position + count);
        }

        return new SampleRead(count);
    }

    public void Dispose()
    {
    }

    /// <summary>Reads one chunk, and says whether it is whole and follows on from the one before.</summary>
    private static bool Fill(ISampleSource source, PlaneBuffer buffer, bool first)
    {
        for (int filled = 0; filled < Chunk;)
        {
            Planes l1 = buffer[0].Slice(filled, Chunk - filled), l2 = buffer[1].Slice(filled, Chunk - filled);
            SampleRead read = source.Read(l1.Re, l1.Im, l2.Re, l2.Im);
            if (read.Count == 0 || (read.Gap is not null && !(first && filled == 0)))
            {
                return false;
            }

            filled += read.Count;
        }

        return true;
    }
}
