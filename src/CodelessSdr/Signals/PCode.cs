using System.Numerics;
using System.Runtime.CompilerServices;

namespace CodelessSdr.Signals;

/// <summary>
/// The public P code of IS-GPS-200 section 3.3.2.2: X1 plus X2 delayed by the PRN's number of chips, restarted each week.
/// Chips are counted from the start of the GPS week, and packed as <see cref="PackedBits"/> says.
/// </summary>
internal static class PCode
{
    /// <summary>X1 repeats every 1.5 s.</summary>
    public const int ChipsPerX1Epoch = 15_345_000;
    public const long ChipsPerWeek = 403_200L * ChipsPerX1Epoch;

    private const int ChipsPerX2Epoch = ChipsPerX1Epoch + 37;

    /// <summary>At the week's end X2A and X2B finish a cycle and hold their last chips for so long, until all registers restart.</summary>
    private const int X2AFinalHoldChips = 1069, X2BFinalHoldChips = 965;

    /// <summary>Fills whole words with a GPS satellite's code from any chip on. A chip outside the week wraps into it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(SatelliteId satellite, long firstChip, Span<ulong> bits)
    {
        if (satellite is not { System: GnssSystem.Gps, Number: >= 1 and <= CaCode.MaxPrn })
        {
            throw new ArgumentOutOfRangeException(nameof(satellite), satellite, "Only GPS satellites send the P code.");
        }

        int delay = satellite.Number;
        ReadOnlySpan<ulong> x1 = Tables.X1, x2 = Tables.X2;
        while (!bits.IsEmpty)
        {
            long chip = Wrap(firstChip, ChipsPerWeek), wordsBeforeHold = (ChipsPerWeek - X2AFinalHoldChips - chip) / PackedBits.PerWord;
            int count = 1;
            if (wordsBeforeHold <= 0)
            {
                bits[0] = WordAtWeekEnd(delay, chip);
            }
            else
            {
                int inX1 = (int)(chip % ChipsPerX1Epoch), inX2 = (int)Wrap(chip - delay, ChipsPerX2Epoch);
                int wordsBeforeEpoch = PackedBits.Words(Math.Min(ChipsPerX1Epoch - inX1, ChipsPerX2Epoch - inX2));
                count = (int)Math.Min(Math.Min(bits.Length, wordsBeforeEpoch), wordsBeforeHold);
                PackedBits.Xor(x1, inX1, x2, inX2, bits[..count]);
            }

            firstChip = chip + (long)count * PackedBits.PerWord;
            bits = bits[count..];
        }
    }

    private static ulong WordAtWeekEnd(int delay, long firstChip) => PackedBits.Pack(k =>
    {
        long chip = Wrap(firstChip + k, ChipsPerWeek), delayed = Wrap(chip - delay, ChipsPerWeek);
        int X2Bit(Register register, int holdChips) =>
            register.Bit((int)(Math.Min(delayed, ChipsPerWeek - holdChips - 1) % ChipsPerX2Epoch));

        return PackedBits.Bit(Tables.X1, (int)(chip % ChipsPerX1Epoch))
            ^ X2Bit(Tables.X2A, X2AFinalHoldChips) ^ X2Bit(Tables.X2B, X2BFinalHoldChips);
    });

    private static long Wrap(long chip, long period) => (chip % period + period) % period;

    /// <summary>One epoch each of X1 and X2 (1.9 MB each), running on into the next so that a word can start at any chip.</summary>
    private static class Tables
    {
        public static readonly Register X2A = new([1, 3, 4, 5, 7, 8, 9, 10, 11, 12], 0b1001_0010_0101, 4092, 3750);
        public static readonly Register X2B = new([2, 3, 4, 8, 9, 12], 0b0101_0101_0100, 4093, 3749);
        public static readonly ulong[] X2 = Sum(X2A, X2B, ChipsPerX2Epoch);

        public static readonly ulong[] X1 = Sum(new([6, 8, 11, 12], 0b0010_0100_1000, 4092, 3750),
            new([1, 2, 5, 8, 9, 10, 11, 12], 0b0101_0101_0100, 4093, 3749), ChipsPerX1Epoch);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static ulong[] Sum(Register a, Register b, int epochChips)
        {
            var words = new ulong[PackedBits.Words(epochChips) + 1];
            int running = Math.Min(a.RunningChips, b.RunningChips) / PackedBits.PerWord;
            for (int i = 0; i < running; i++)
            {
                words[i] = a.Word(i * PackedBits.PerWord) ^ b.Word(i * PackedBits.PerWord);
            }

            for (int chip = running * PackedBits.PerWord; chip < words.Length * PackedBits.PerWord; chip++)
            {
                words[chip >> 6] |= (ulong)(a.Bit(chip % epochChips) ^ b.Bit(chip % epochChips)) << chip;
            }

            return words;
        }
    }

    /// <summary>A 12-stage register that runs a number of shortened cycles in each epoch, and then holds its last chip.</summary>
    private sealed class Register
    {
        private const int Stages = 12;
        private readonly int _period;
        private readonly ulong[] _cycle;

        /// <param name="taps">The stages that are fed back, from 1.</param>
        /// <param name="start">The initial vector as the specification prints it, stage 12 first.</param>
        /// <param name="period">Chips in a cycle.</param>
        /// <param name="cycles">Cycles in an epoch.</param>
        public Register(int[] taps, uint start, int period, int cycles)
        {
            (_period, RunningChips) = (period, period * cycles);
            _cycle = new ulong[PackedBits.Words(period) + 1];
            uint feedback = (uint)taps.Sum(tap => 1 << (tap - 1)), state = start;
            for (int chip = 0; chip < _cycle.Length * PackedBits.PerWord; chip++)
            {
                state = chip == period ? start : state;
                _cycle[chip >> 6] |= (ulong)(state >> (Stages - 1) & 1) << chip;
                state = state << 1 | (uint)BitOperations.PopCount(state & feedback) & 1;
            }
        }

        public int RunningChips { get; }

        public int Bit(int chipOfEpoch) => PackedBits.Bit(_cycle, Math.Min(chipOfEpoch, RunningChips - 1) % _period);

        /// <summary>64 chips that all come before the hold.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Word(int chipOfEpoch) => PackedBits.Word(_cycle, chipOfEpoch % _period);
    }
}
