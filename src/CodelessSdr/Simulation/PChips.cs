using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using CodelessSdr.Ephemerides;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>The P(Y) chips that one satellite sends in one band, data included, as <see cref="ChipShaper"/> takes them.</summary>
internal sealed class PChips(Sky sky, SatelliteId satellite, Band band)
{
    /// <summary>Chips in a pattern. It divides the chips in a word.</summary>
    public const int GroupChips = 4;
    private const int PChipsPerBit = (int)Signal.ChipHz / LnavFields.BitsPerSecond;

    private readonly Transmission transmission = sky.Transmission(satellite);
    private readonly CounterRng randomChips = new CounterRng(sky.Scenario.Seed, RandomStream.PCode)[satellite.Prn];
    private readonly CounterRng wBits = new CounterRng(sky.Scenario.Seed, RandomStream.WBits)[satellite.Prn];

    /// <summary>The P(Y) patterns of a run, in a buffer with 32 bytes to spare.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<byte> Patterns(ChipRun run, Span<byte> buffer)
    {
        const int GroupsPerWord = PackedBits.PerWord / GroupChips;
        (long firstWord, long skip) = Math.DivRem(run.First, GroupsPerWord);

        // A spare word at each end takes the parts of the first and last W intervals that lie outside.
        Span<ulong> padded = stackalloc ulong[PackedBits.Words(((int)skip + run.Count) * GroupChips) + 2], words = padded[1..^1];
        if (transmission.PCode == PCodeKind.Random)
        {
            for (int i = 0; i < words.Length; i++)
            {
                words[i] = randomChips.Bits(firstWord + i);
            }
        }
        else
        {
            PCode.Fill(satellite, firstWord * PackedBits.PerWord, words);
        }

        Modulate(firstWord * PackedBits.PerWord, padded);
        for (int i = 0; i < words.Length; i++)
        {
            BinaryPrimitives.WriteUInt64LittleEndian(buffer[(i * GroupsPerWord)..], NibblesToBytes((uint)words[i]));
            BinaryPrimitives.WriteUInt64LittleEndian(buffer[(i * GroupsPerWord + sizeof(ulong))..], NibblesToBytes((uint)(words[i] >> 32)));
        }

        return buffer.Slice((int)skip, run.Count);
    }

    private static ulong NibblesToBytes(ulong nibbles)
    {
        nibbles = (nibbles | nibbles << 16) & 0x0000FFFF0000FFFF;
        nibbles = (nibbles | nibbles << 8) & 0x00FF00FF00FF00FF;
        return (nibbles | nibbles << 4) & 0x0F0F0F0F0F0F0F0F;
    }

    /// <summary>Adds the W bits and the data bits, which change only between W patterns. The first chip is that of word 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Modulate(long firstChip, Span<ulong> padded)
    {
        long interval = WIntervals.IndexOf(firstChip);
        int chip = (int)(WIntervals.FirstChip(interval) - firstChip) + PackedBits.PerWord, end = (padded.Length - 1) * PackedBits.PerWord;
        for ((long pattern, long place) = Math.DivRem(interval, WIntervals.PerPattern); chip < end; pattern++, place = 0)
        {
            long bit = pattern / (PChipsPerBit / WIntervals.ChipsPerPattern);
            bool data = sky.Bit(satellite, bit) && !(band == Band.L2 && sky.L2PDataOff(satellite, bit));
            ulong inverted = (transmission.PCode == PCodeKind.Encrypted ? wBits.Bits(pattern) : 0) ^ (data ? ulong.MaxValue : 0);
            for (; place < WIntervals.PerPattern && chip < end; place++)
            {
                int length = place < WIntervals.ShortPerPattern ? WIntervals.ShortChips : WIntervals.LongChips;
                ulong mask = (inverted >> (int)place & 1) * ((1UL << length) - 1);
                padded[chip >> 6] ^= mask << chip;
                padded[(chip >> 6) + 1] ^= mask >> 1 >> ~chip;
                chip += length;
            }
        }
    }
}
