using System.Buffers.Binary;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text;
using CodelessSdr.Formats.Dumps;

namespace CodelessSdr.Tests.Fpga;

/// <summary>The fixed-point model of fpga-notes/lag_correlator.v, written from the definition of its words, not its logic.</summary>
internal sealed class FixedPointCorrelator(DumpHeader layout, Stream output)
{
    /// <summary>The levels of I1, Q1, I2 and Q2, from the first that the next dump needs. Before sample 0, L2 is at code 0.</summary>
    private readonly List<int>[] levels =
        [[], [], [.. Enumerable.Repeat(1, Math.Max(0, -layout.FirstLag))], [.. Enumerable.Repeat(1, Math.Max(0, -layout.FirstLag))]];

    private readonly int[] carried = new int[layout.Words];
    private readonly byte[] dump = new byte[layout.DumpBytes];
    private uint number;

    /// <summary>The line that makes the words a dump file.</summary>
    public static byte[] Header(DumpHeader layout) => Encoding.UTF8.GetBytes(FormattableString.Invariant($$"""
        {"format": "codeless-dumps", "format_version": 1, "rate_hz": {{layout.RateHz}}, "first_lag": {{layout.FirstLag}},
        "lags": {{layout.Lags}}, "dump_samples": {{layout.DumpSamples}}, "shift": {{layout.Shift}}, "word_bits": {{layout.WordBits}} }
        """).ReplaceLineEndings(" ") + "\n");

    /// <summary>Takes codes in the order I1 Q1 I2 Q2, and writes every dump that they complete.</summary>
    public void Add(ReadOnlySpan<sbyte> codes)
    {
        for (int n = 0; n < codes.Length; n++)
        {
            levels[n & 3].Add(2 * codes[n] + 1);
        }

        (int length, int firstTap, int used) = (layout.DumpSamples, Math.Max(0, layout.FirstLag), 0);
        for (; used + length + layout.FirstLag + layout.Lags - 1 <= levels[0].Count; used += length, number++)
        {
            ReadOnlySpan<int> Run(int input, int lag) => CollectionsMarshal.AsSpan(levels[input])
                .Slice(used + (input < 2 ? 0 : firstTap + lag), length);

            BinaryPrimitives.WriteUInt32LittleEndian(dump, number);
            for (int input = 0; input < 4; input++)
            {
                Put(input, TensorPrimitives.Sum(Run(input, layout.Lags / 2)));
            }

            for (int lag = 0; lag < layout.Lags; lag++)
            {
                Put(4 * lag + 4, TensorPrimitives.Dot(Run(0, lag), Run(2, lag)));
                Put(4 * lag + 5, TensorPrimitives.Dot(Run(1, lag), Run(3, lag)));
                Put(4 * lag + 6, TensorPrimitives.Dot(Run(0, lag), Run(3, lag)));
                Put(4 * lag + 7, TensorPrimitives.Dot(Run(1, lag), Run(2, lag)));
            }

            output.Write(dump);
        }

        Array.ForEach(levels, list => list.RemoveRange(0, used));
    }

    /// <summary>A word is the sum, with what was carried, divided by 2^shift, rounded down and saturated. The rest is carried.</summary>
    private void Put(int word, int sum)
    {
        int total = sum + carried[word], most = (1 << (layout.WordBits - 1)) - 1, bytes = layout.WordBits / 8;
        carried[word] = total & ((1 << layout.Shift) - 1);
        int value = Math.Clamp(total >> layout.Shift, -most - 1, most);
        for (int n = 0; n < bytes; n++)
        {
            dump[DumpHeader.NumberBytes + word * bytes + n] = (byte)(value >> (8 * n));
        }
    }
}
