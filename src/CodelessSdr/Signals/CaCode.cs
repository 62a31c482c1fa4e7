namespace CodelessSdr.Signals;

/// <summary>The open L1 C/A codes of IS-GPS-200 section 3.3.2.3.</summary>
internal static class CaCode
{
    public const int Length = 1023, MaxPrn = 32, PeriodsPerBit = 20;
    public const double ChipHz = Signal.ChipHz / 10, PeriodSeconds = Length / ChipHz;

    /// <summary>The two stages of the G2 register that each PRN adds (table 3-Ia).</summary>
    private static readonly (int, int)[] Stages =
    [
        (2, 6), (3, 7), (4, 8), (5, 9), (1, 9), (2, 10), (1, 8), (2, 9), (3, 10), (2, 3), (3, 4), (5, 6), (6, 7), (7, 8), (8, 9), (9, 10),
        (1, 4), (2, 5), (3, 6), (4, 7), (5, 8), (6, 9), (1, 3), (4, 6), (5, 7), (6, 8), (7, 9), (8, 10), (1, 6), (2, 7), (3, 8), (4, 9),
    ];

    /// <summary>A satellite's name, such as G07.</summary>
    public static string Name(int prn) => FormattableString.Invariant($"G{prn:00}");

    /// <summary>One period of a satellite's code: +1 for logic 0 and −1 for logic 1.</summary>
    public static sbyte[] Chips(int prn)
    {
        static int Stage(int register, int number) => (register >> (number - 1)) & 1;

        (int first, int second) = Stages[prn - 1];
        var chips = new sbyte[Length];
        int g1 = 0x3FF, g2 = 0x3FF;
        for (int i = 0; i < Length; i++)
        {
            chips[i] = (sbyte)(1 - 2 * (Stage(g1, 10) ^ Stage(g2, first) ^ Stage(g2, second)));
            g1 = (g1 << 1) | (Stage(g1, 3) ^ Stage(g1, 10));
            g2 = (g2 << 1) | (Stage(g2, 2) ^ Stage(g2, 3) ^ Stage(g2, 6) ^ Stage(g2, 8) ^ Stage(g2, 9) ^ Stage(g2, 10));
        }

        return chips;
    }
}
