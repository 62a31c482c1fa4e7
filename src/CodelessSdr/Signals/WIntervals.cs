namespace CodelessSdr.Signals;

/// <summary>
/// The intervals over which the secret W bit of the Y code is constant. From the start of the week, each 682 P chips hold 11 intervals
/// of 20 chips and then 21 of 22. No specification gives this pattern: it was measured on a recording of the real sky.
/// </summary>
internal static class WIntervals
{
    public const int ChipsPerPattern = 682, PerPattern = 32;
    public const int ShortChips = 20, LongChips = 22, ShortPerPattern = 11;

    /// <summary>The mean rate of W bits, 480 kHz.</summary>
    public const double RateHz = Signal.ChipHz * PerPattern / ChipsPerPattern;

    private const int ChipsInShort = ShortPerPattern * ShortChips;

    /// <summary>The interval that holds a chip. Both count from the start of the week, and may be negative.</summary>
    public static long IndexOf(long chip)
    {
        (long pattern, long within) = Math.DivRem(chip, ChipsPerPattern);
        if (within < 0)
        {
            (pattern, within) = (pattern - 1, within + ChipsPerPattern);
        }

        return pattern * PerPattern + (within < ChipsInShort ? within / ShortChips : ShortPerPattern + (within - ChipsInShort) / LongChips);
    }

    /// <summary>The first chip of an interval.</summary>
    public static long FirstChip(long index)
    {
        long within = index & (PerPattern - 1);
        return (index - within) / PerPattern * ChipsPerPattern
            + within * LongChips - Math.Min(within, ShortPerPattern) * (LongChips - ShortChips);
    }
}
