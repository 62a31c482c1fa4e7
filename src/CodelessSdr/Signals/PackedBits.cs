using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Signals;

/// <summary>Chips packed in 64-bit words: chip k is bit k &amp; 63 of word k &gt;&gt; 6, and a set bit is the chip value −1.</summary>
internal static class PackedBits
{
    public const int PerWord = 64;

    /// <summary>The number of words that hold so many chips.</summary>
    public static int Words(int chips) => (chips + PerWord - 1) / PerWord;

    /// <summary>One chip's logic value, 0 or 1.</summary>
    public static int Bit(ReadOnlySpan<ulong> bits, int chip) => (int)(bits[chip >> 6] >> chip) & 1;

    /// <summary>One chip's value, +1 or −1.</summary>
    public static int Chip(ReadOnlySpan<ulong> bits, int chip) => 1 - 2 * Bit(bits, chip);

    /// <summary>The 64 chips from any chip on. The word after that chip's must exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Word(ReadOnlySpan<ulong> bits, int first) =>
        bits[first >> 6] >> first | bits[(first >> 6) + 1] << 1 << ~first;

    /// <summary>Adds two codes modulo 2, each from any chip on. The word after the last that is read of each must exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Xor(ReadOnlySpan<ulong> a, int firstOfA, ReadOnlySpan<ulong> b, int firstOfB, Span<ulong> destination)
    {
        int i = 0;
        for (; i + Vector<ulong>.Count <= destination.Length; i += Vector<ulong>.Count)
        {
            (Words(a, firstOfA + i * PerWord) ^ Words(b, firstOfB + i * PerWord)).CopyTo(destination[i..]);
        }

        for (; i < destination.Length; i++)
        {
            destination[i] = Word(a, firstOfA + i * PerWord) ^ Word(b, firstOfB + i * PerWord);
        }
    }

    /// <summary>One word, from the logic values of chips 0 to 63.</summary>
    public static ulong Pack(Func<int, int> bit)
    {
        ulong word = 0;
        for (int k = 0; k < PerWord; k++)
        {
            word |= (ulong)bit(k) << k;
        }

        return word;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> Words(ReadOnlySpan<ulong> bits, int first) =>
        new Vector<ulong>(bits[(first >> 6)..]) >>> first | new Vector<ulong>(bits[((first >> 6) + 1)..]) << 1 << ~first;
}
