using System.Numerics.Tensors;
using CodelessSdr.Input;
using MathNet.Numerics;

namespace CodelessSdr.Samples.Streaming;

/// <summary>
/// Raises a complex band's rate by a ratio of whole numbers. Each frequency stays where it is. The filter is symmetric and looks ahead,
/// so output m stands at the very time of input m × down / up, and the band stays aligned with one that does not pass through it.
/// </summary>
internal sealed class Interpolator : IBandReader
{
    private const int Taps = 2 * FilterInput.Reach;

    /// <summary>The taps that lie before the last input at or before an output.</summary>
    private const int TapsBefore = FilterInput.Reach - 1;

    /// <summary>The groups made at once, so that their sums stay in the cache. A group is up outputs, made from down inputs.</summary>
    private const int BlockGroups = 1024;

    private readonly IBandReader band;
    private readonly FilterInput input;
    private readonly int up;
    private readonly int down;

    /// <summary>The taps for each output of a group.</summary>
    private readonly float[][] taps;

    /// <summary>Inputs p, p + down, p + 2 × down and so on, so that one tap meets neighbours from group to group.</summary>
    private readonly float[][] phases;

    private readonly float[] sums = new float[BlockGroups];

    public Interpolator(IBandReader band, RateChange change)
    {
        this.band = band;
        up = change.Up;
        down = change.Down;
        input = new FilterInput(band, (BlockGroups + Taps) * down);
        taps = [.. Enumerable.Range(0, up).Select(place => TapsAt((double)(place * down % up) / up))];
        phases = [.. Enumerable.Range(0, down).Select(_ => new float[BlockGroups + Taps])];
    }

    public InputException? Fault => band.Fault;

    public void SkipTo(long index) => input.SkipTo((index / up * down) - TapsBefore);

    public int Read(long index, Span<float> i, Span<float> q)
    {
        int done = 0;
        while (done < i.Length)
        {
            long group = Math.DivRem(index + done, up, out long skipped);
            int count = (int)Math.Min(i.Length - done, (BlockGroups * up) - skipped);
            int groups = ((int)skipped + count + up - 1) / up;
            input.Load((group * down) - TapsBefore, (groups + Taps) * down);
            if (input.End < long.MaxValue)
            {
                count = (int)Math.Min(count, (input.End * up / down) - index - done);
            }

            if (count <= 0)
            {
                break;
            }

            Filter(input.I, groups, (int)skipped, i.Slice(done, count));
            Filter(input.Q, groups, (int)skipped, q.Slice(done, count));
            done += count;
        }

        return done;
    }

    /// <summary>A windowed sinc, for an output that lies a fraction of a sample after an input.</summary>
    private static float[] TapsAt(double fraction) =>
    [
        .. Enumerable.Range(0, Taps).Select(k => k - TapsBefore - fraction)
            .Select(x => (float)(Trig.Sinc(x) * FilterInput.Window(x / FilterInput.Reach) / FilterInput.Window(0))),
    ];

    /// <summary>Makes the outputs of some groups, less the first few.</summary>
    private void Filter(float[] samples, int groups, int skipped, Span<float> output)
    {
        for (int p = 0; p < down; p++)
        {
            float[] phase = phases[p];
            for (int n = 0; n < groups + Taps; n++)
            {
                phase[n] = samples[(n * down) + p];
            }
        }

        Span<float> sum = sums.AsSpan(0, groups);
        for (int place = 0; place < up; place++)
        {
            sum.Clear();
            for (int k = 0; k < Taps; k++)
            {
                int start = Math.DivRem((place * down / up) + k, down, out int p);
                TensorPrimitives.MultiplyAdd(phases[p].AsSpan(start, groups), taps[place][k], sum, sum);
            }

            int group = place < skipped ? 1 : 0;
            for (int m = (group * up) + place - skipped; m < output.Length; m += up)
            {
                output[m] = sum[group++];
            }
        }
    }
}
