using System.Numerics;

namespace CodelessSdr.Ephemerides;

/// <summary>
/// The (32, 26) Hamming code of the navigation message, IS-GPS-200 table 20-XIV. A word is held with its first bit, D1, in bit 29 and
/// its last in bit 0, below the previous word's D29 and D30. Inverting all 32 bits changes neither the data nor the check.
/// </summary>
internal static class LnavWord
{
    public const int Bits = 30, DataBits = 24;
    private const uint DataMask = (1 << DataBits) - 1;

    /// <summary>For D25 to D30, the bits that it covers: D29* and D30* of the previous word, then d1 to d24.</summary>
    private static ReadOnlySpan<uint> Covered =>
    [
        0b10_111011000111110011010010,
        0b01_011101100011111001101001,
        0b10_101110110001111100110100,
        0b01_010111011000111110011010,
        0b01_101011101100011111001101,
        0b10_001011011110101000100111,
    ];

    /// <summary>The word that carries 24 data bits after a previous word.</summary>
    public static uint Encode(uint data, uint previous)
    {
        uint source = (previous & 3) << DataBits | data, word = (previous & 1) == 0 ? source : source ^ DataMask;
        foreach (uint covered in Covered)
        {
            word = word << 1 | (uint)BitOperations.PopCount(source & covered) & 1;
        }

        return word;
    }

    public static uint Data(uint word) => ((word >> Bits & 1) == 0 ? word : ~word) >> (Bits - DataBits) & DataMask;

    public static bool IsValid(uint word) => Encode(Data(word), word >> Bits) == word;
}
