using System.Runtime.CompilerServices;

namespace CodelessSdr.Signals;

/// <summary>A register that outputs its last stage, moves every stage up, and feeds stage 1 with the XOR of its taps.</summary>
/// <param name="taps">The stages that are fed back, counted from 1. The highest is the last stage.</param>
internal sealed class ShiftRegister(params int[] taps)
{
    /// <summary>The state in which every stage holds 1.</summary>
    public const int AllOnes = -1;

    /// <summary>The output from a state whose lowest bit is stage 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte[] Run(int state, int length)
    {
        int last = taps.Max() - 1;
        int feedback = taps.Sum(tap => 1 << (tap - 1));
        var chips = new byte[length];
        for (int i = 0; i < length; i++)
        {
            chips[i] = (byte)(state >> last & 1);
            state = state << 1 | int.PopCount(state & feedback) & 1;
        }

        return chips;
    }

    /// <summary>The XOR of two sequences, as long as the second. The first starts again wherever it ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte[] Combine(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second)
    {
        var chips = new byte[second.Length];
        for (int i = 0; i < chips.Length; i++)
        {
            chips[i] = (byte)(first[i % first.Length] ^ second[i]);
        }

        return chips;
    }
}
