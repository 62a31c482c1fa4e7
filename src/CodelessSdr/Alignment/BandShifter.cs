using System.Numerics.Tensors;
using CodelessSdr.Dsp;

namespace CodelessSdr.Alignment;

/// <summary>Brings L2 forward against L1 by any number of samples. The band that comes first waits in a queue for the other.</summary>
internal sealed class BandShifter
{
    /// <summary>The most samples to <see cref="Write"/> at a time.</summary>
    public const int BlockSamples = 32_768;

    /// <summary>Taps on each side of the fractional delay filter. Its delay is then flat over 85% of the band.</summary>
    private const int HalfTaps = 12;

    private readonly float[] taps;
    private readonly SampleQueue[] queues;
    private readonly int[] skipped;

    /// <param name="samples">How much later L2 lies than L1.</param>
    public BandShifter(double samples)
    {
        Samples = samples;
        int whole = (int)Math.Floor(samples);
        taps = whole == samples
            ? [1]
            : [.. Enumerable.Range(1 - HalfTaps, 2 * HalfTaps).Select(k => (float)Interpolator(k - (samples - whole), HalfTaps))];

        // The first tap for L1's sample n falls on L2's sample n + lead.
        int lead = whole - (taps.Length - 1) / 2;
        skipped = [Math.Max(0, -lead), Math.Max(0, lead)];
        queues = [new SampleQueue(skipped[1] + taps.Length), new SampleQueue(skipped[0] + taps.Length)];
        Restart();
    }

    public double Samples { get; }

    /// <summary>The samples of L1 that have no partner, after each restart.</summary>
    public int L1Skipped => skipped[0];

    /// <summary>The pairs that are ready.</summary>
    public int Count => Math.Max(0, Math.Min(queues[0].Count, queues[1].Count - taps.Length + 1));

    /// <summary>A sinc under a Hann window that ends so many samples to each side.</summary>
    public static double Interpolator(double samples, int halfWidth) => Math.Abs(samples) >= halfWidth + 1 ? 0
        : (samples == 0 ? 1 : double.SinPi(samples) / (Math.PI * samples)) * (1 + double.CosPi(samples / (halfWidth + 1))) / 2;

    /// <summary>Forgets the samples that wait, because the next ones do not follow on.</summary>
    public void Restart()
    {
        queues[0].Clear(skipped[0]);
        queues[1].Clear(skipped[1]);
    }

    /// <summary>Takes samples as the source pairs them. All that is ready must have been read first.</summary>
    public void Write(Planes l1, Planes l2)
    {
        queues[0].Add(l1);
        queues[1].Add(l2);
    }

    /// <summary>Gives as many pairs as are ready and fit.</summary>
    public int Read(Planes l1, Planes l2)
    {
        int count = Math.Min(Count, l1.Length);
        if (count == 0)
        {
            return 0;
        }

        queues[0].Front.Slice(0, count).CopyTo(l1);
        Filter(queues[1].Front.Re, l2.Re[..count]);
        Filter(queues[1].Front.Im, l2.Im[..count]);
        Array.ForEach(queues, queue => queue.Remove(count));
        return count;
    }

    private void Filter(ReadOnlySpan<float> input, Span<float> output)
    {
        TensorPrimitives.Multiply(input[..output.Length], taps[0], output);
        for (int k = 1; k < taps.Length; k++)
        {
            TensorPrimitives.MultiplyAdd(input.Slice(k, output.Length), taps[k], output, output);
        }
    }

    /// <summary>A queue whose samples stay contiguous. It has a quarter to spare, so each sample is moved four times at most.</summary>
    private sealed class SampleQueue(int waiting)
    {
        private readonly PlaneBuffer buffer = new(waiting + waiting / 4 + 2 * BlockSamples);
        private int start, toSkip;

        public int Count { get; private set; }

        public Planes Front => buffer.All.Slice(start, Count);

        public void Clear(int skip) => (start, Count, toSkip) = (0, 0, skip);

        public void Add(Planes samples)
        {
            int skip = Math.Min(toSkip, samples.Length);
            if (start + Count + samples.Length > buffer.Length)
            {
                Front.CopyTo(buffer.All);
                start = 0;
            }

            samples.Slice(skip).CopyTo(buffer.All.Slice(start + Count));
            (toSkip, Count) = (toSkip - skip, Count + samples.Length - skip);
        }

        public void Remove(int count) => (start, Count) = (start + count, Count - count);
    }
}
