using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Signals;

/// <summary>A family of periodic codes, one for each satellite. Each is made on first use, and shared.</summary>
/// <param name="length">The chips in a period.</param>
/// <param name="generate">Gives one period of a satellite's code as logic values. Logic 0 is sent as +1.</param>
internal sealed class SpreadingCode(int length, Func<SatelliteId, byte[]> generate)
{
    private readonly ConcurrentDictionary<SatelliteId, ulong[]> packed = new();

    public int Length => length;

    /// <summary>A code that all satellites share, from its chips as the digits 0 and 1.</summary>
    public static SpreadingCode Shared(string chips) => new(chips.Length, _ => [.. chips.Select(chip => (byte)(chip - '0'))]);

    /// <summary>The logic values that hexadecimal digits spell, the highest bit first.</summary>
    public static byte[] FromHex(string digits)
    {
        const int ChipsPerDigit = 4;
        var chips = new byte[digits.Length * ChipsPerDigit];
        for (int i = 0; i < chips.Length; i++)
        {
            int digit = "0123456789ABCDEF".IndexOf(digits[i / ChipsPerDigit], StringComparison.Ordinal);
            chips[i] = (byte)(digit >> (ChipsPerDigit - 1 - i % ChipsPerDigit) & 1);
        }

        return chips;
    }

    /// <summary>One period of a satellite's code, as logic values.</summary>
    public byte[] Chips(SatelliteId satellite) => generate(satellite);

    /// <summary>A satellite's code as <see cref="PackedBits"/>. It runs on into its next period, so a word can start at any chip.</summary>
    public ReadOnlySpan<ulong> Bits(SatelliteId satellite) =>
        packed.GetOrAdd(satellite, static (key, code) => Pack(code.Chips(key)), this);

    /// <summary>The tiered code that has one whole period of this code under each chip of another.</summary>
    public SpreadingCode Under(SpreadingCode outer) => new(length * outer.Length, satellite =>
    {
        byte[] inner = Chips(satellite);
        byte[] inverted = Array.ConvertAll(inner, chip => (byte)(chip ^ 1));
        byte[] signs = outer.Chips(satellite);
        var chips = new byte[length * signs.Length];
        for (int i = 0; i < signs.Length; i++)
        {
            (signs[i] == 0 ? inner : inverted).CopyTo(chips, i * length);
        }

        return chips;
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong[] Pack(byte[] chips)
    {
        var words = new ulong[PackedBits.Words(chips.Length) + 1];
        for (int i = 0, chip = 0; i < words.Length * PackedBits.PerWord; i++, chip++)
        {
            chip = chip == chips.Length ? 0 : chip;
            words[i / PackedBits.PerWord] |= (ulong)chips[chip] << i;
        }

        return words;
    }
}
