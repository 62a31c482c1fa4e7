using System.Runtime.CompilerServices;

namespace CodelessSdr.Signals;

/// <summary>Truncated Weil codes: the XOR of a Legendre sequence with a shifted copy of itself.</summary>
internal static class WeilCode
{
    /// <summary>Chip n is L[k] xor L[k + w], with k = n + p − 1. L[k] is 1 where k is a non-zero square modulo the prime.</summary>
    /// <param name="prime">The period of the Legendre sequence.</param>
    /// <param name="shift">The phase difference w.</param>
    /// <param name="start">The truncation point p, counted from 1.</param>
    /// <param name="length">The chips to keep.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte[] Generate(int prime, int shift, int start, int length)
    {
        var legendre = new byte[prime];
        for (int root = 1; root <= prime / 2; root++)
        {
            legendre[root * root % prime] = 1;
        }

        var chips = new byte[length];
        for (int n = 0; n < length; n++)
        {
            int k = n + start - 1;
            chips[n] = (byte)(legendre[k % prime] ^ legendre[(k + shift) % prime]);
        }

        return chips;
    }
}
