using System.Buffers.Binary;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CodelessSdr.Dsp;
using CodelessSdr.Tracking;
using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Formats.Dumps;

/// <summary>Gathers a hardware correlator's words into the frames that the software correlator would have made.</summary>
internal sealed class DumpUnpacker(DumpHeader header, LagWindow lags, double loErrorHz)
{
    private const int Dumps = DumpPool.Dumps;

    private readonly DumpPool pool = new(lags, header.DumpSamples, chipLines: false);

    /// <summary>The frame being gathered, as it came: one dump after another.</summary>
    private readonly short[] words = new short[Dumps * header.Words];

    /// <summary>The four totals, and one lag's four products, each as a row over the dumps.</summary>
    private readonly float[][] totals = Rows(), products = Rows();
    private int count;
    private long seen, clipped;

    public FrameLayout Layout => pool.Layout;

    /// <summary>The share of the words so far that the hardware had to saturate.</summary>
    public double ClippedFraction => clipped / Math.Max(1.0, seen);

    /// <summary>Adds one dump's words, and says whether that completes a frame.</summary>
    public bool Add(ReadOnlySpan<byte> bytes)
    {
        Span<short> dump = words.AsSpan(count * header.Words, header.Words);
        if (header.WordBits == 8)
        {
            TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, sbyte>(bytes), dump);
        }
        else
        {
            for (int word = 0; word < dump.Length; word++)
            {
                dump[word] = BinaryPrimitives.ReadInt16LittleEndian(bytes[(2 * word)..]);
            }
        }

        return ++count == Dumps;
    }

    /// <summary>Drops the dumps of an unfinished frame, and says how many there were.</summary>
    public int Clear()
    {
        (int dropped, count) = (count, 0);
        return dropped;
    }

    /// <summary>The completed frame, whose first dump has this index from the file's first.</summary>
    public Frame Take(long firstDump)
    {
        short most = (short)((1 << (header.WordBits - 1)) - 1);
        (count, seen, clipped) = (0, seen + words.Length, clipped + words.AsSpan().Count(most) + words.AsSpan().Count((short)~most));
        DumpProducts frame = pool.Rent();
        Gather(0, totals);
        double power = 0;
        for (int lag = 0; lag < lags.Count; lag++)
        {
            power += Load(lags.First + lag - header.FirstLag);
            Planes sum = frame[Tone.Sum][lag], difference = frame[Tone.Difference][lag];
            TensorPrimitives.Subtract(products[0], products[1], sum.Re);
            TensorPrimitives.Add(products[2], products[3], sum.Im);
            TensorPrimitives.Add(products[0], products[1], difference.Re);
            TensorPrimitives.Subtract(products[3], products[2], difference.Im);
        }

        // Bands of unit power would give each dump a power of its sample count. An LO error turns both products alike.
        double gain = power > 0 ? Math.Sqrt((double)lags.Count * Dumps * header.DumpSamples / power) : 0;
        Oscillator turn = Oscillator.FromIndex(-loErrorHz, header.RateHz / header.DumpSamples, firstDump);
        turn = turn with { PhaseCycles = turn.PhaseCycles + turn.StepCycles / 2 };
        for (int lag = 0; lag < lags.Count; lag++)
        {
            turn.Mix(frame[Tone.Sum][lag], 0, gain, frame[Tone.Sum][lag]);
            turn.Mix(frame[Tone.Difference][lag], 0, gain, frame[Tone.Difference][lag]);
        }

        return new Frame(firstDump * header.DumpSamples, ((firstDump + Dumps / 2) * header.DumpSamples - 0.5) / header.RateHz)
        {
            Products = frame,
        };
    }

    private static float[][] Rows() => [new float[Dumps], new float[Dumps], new float[Dumps], new float[Dumps]];

    /// <summary>Fills the products from one of the hardware's lags, and returns their power.</summary>
    private float Load(int lag)
    {
        if (lag < 0 || lag >= header.Lags)
        {
            // A window is padded to whole vector groups, with lags that the hardware need not have.
            Array.ForEach(products, Array.Clear);
            return 0;
        }

        Gather(DumpHeader.Totals + 4 * lag, products);
        return RemoveDc(products[0], 0, 2) + RemoveDc(products[1], 1, 3) + RemoveDc(products[2], 0, 3) + RemoveDc(products[3], 1, 2);
    }

    private void Gather(int firstWord, float[][] rows)
    {
        for (int row = 0; row < rows.Length; row++)
        {
            (float[] values, int stride) = (rows[row], header.Words);
            for (int dump = 0, at = firstWord + row; dump < values.Length; dump++, at += stride)
            {
                values[dump] = words[at];
            }
        }
    }

    /// <summary>Σ (a − ā)(b − b̄) = Σ ab − b̄ Σ a − ā Σ b + N ā b̄, with the frame's means. Returns the power that is left.</summary>
    private float RemoveDc(float[] product, int a, int b)
    {
        float step = 1 << header.Shift, samples = header.DumpSamples;
        float meanA = TensorPrimitives.Sum<float>(totals[a]) * step / (Dumps * samples);
        float meanB = TensorPrimitives.Sum<float>(totals[b]) * step / (Dumps * samples);
        TensorPrimitives.MultiplyAdd(totals[a], -meanB, product, product);
        TensorPrimitives.MultiplyAdd(totals[b], -meanA, product, product);
        TensorPrimitives.Add(product, samples * meanA * meanB / step, product);
        return TensorPrimitives.SumOfSquares<float>(product);
    }
}
