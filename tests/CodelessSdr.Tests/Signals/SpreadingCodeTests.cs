using CodelessSdr.Signals;
using CsCheck;

namespace CodelessSdr.Tests.Signals;

public class SpreadingCodeTests
{
    private const long Epoch = PCode.ChipsPerX1Epoch, Week = PCode.ChipsPerWeek;

    // From an independent generator, the first chip in the highest bit.
    [TestCase(1, 0, 0x924110552BD74E7FUL)]
    [TestCase(1, Epoch - 32, 0xACF55C418E3619D8UL)]
    [TestCase(1, 251_577 * Epoch, 0xD9B37204CE24C3F0UL)]
    [TestCase(1, Week - 1100, 0xBF4042E4659F550CUL)]
    [TestCase(26, 0, 0x8E3619D6047CFA2CUL)]
    [TestCase(26, Epoch - 32, 0x3C0BB862EDE9C9D8UL)]
    [TestCase(26, 251_577 * Epoch, 0xA2B76FF3FD4DD2DEUL)]
    [TestCase(26, -1100, 0xF0E8AFE855410CC0UL)]
    [TestCase(26, 3 * Week, 0x8E3619D6047CFA2CUL)]
    public void The_P_code_is_right_across_epochs_and_the_end_of_the_week(int prn, long first, ulong expected) =>
        Assert.That(Reversed(P(prn, first, 1)[0]), Is.EqualTo(expected));

    // IS-GPS-200 table 3-Ia gives each code's first twelve chips in octal.
    [TestCase(2, "4000")]
    [TestCase(3, "4222")]
    [TestCase(4, "4333")]
    [TestCase(32, "4343")]
    public void A_P_code_starts_as_the_specification_says(int prn, string octal) =>
        Assert.That(Reversed(P(prn, 0, 1)[0]) >> 52, Is.EqualTo(Convert.ToUInt64(octal, 8)));

    [Test]
    public void A_run_of_P_code_is_the_same_from_any_starting_chip() =>
        Gen.Select(Gen.Int[1, 32], Gen.OneOfConst(0, Epoch, 7 * (Epoch + 37), Week - Epoch, Week), Gen.Int[-2500, 0], Gen.Int[0, 2400])
            .Check((prn, boundary, before, skip) =>
                PackedBits.Word(P(prn, boundary + before, 40), skip) == P(prn, boundary + before + skip, 1)[0], 1000);

    // IS-GPS-200 and IS-QZSS-PNT list the register's state at each code's last chip.
    [TestCase("G01", "552566002", "267724236")]
    [TestCase("G02", "034445034", "167516066")]
    [TestCase("J01", "415505547", "722043377")]
    [TestCase("J02", "705146647", "240751052")]
    [TestCase("J03", "006215430", "375674043")]
    [TestCase("J04", "371216176", "166677056")]
    [TestCase("J05", "645502771", "123055362")]
    [TestCase("J06", "455175106", "707017665")]
    [TestCase("J07", "127161032", "437503241")]
    [TestCase("J08", "470332401", "275605155")]
    [TestCase("J09", "252026355", "376333266")]
    [TestCase("J10", "113771472", "467523556")]
    public void An_L2C_code_ends_in_the_state_that_the_specification_gives(string name, string moderateEnd, string longEnd)
    {
        SatelliteId satellite = SatelliteId.Parse(name)!.Value;
        Assert.That(StateAtLastChip(L2cCode.Moderate.Bits(satellite), L2cCode.ModerateLength), Is.EqualTo(Convert.ToInt32(moderateEnd, 8)));
        Assert.That(StateAtLastChip(L2cCode.Long.Bits(satellite), L2cCode.LongLength), Is.EqualTo(Convert.ToInt32(longEnd, 8)));
    }

    [Test]
    public void Every_L2C_code_is_balanced_and_runs_on_into_its_next_period()
    {
        static int Ones(ReadOnlySpan<ulong> code, int length)
        {
            Assert.That(PackedBits.Word(code, length - 1) >> 1, Is.EqualTo(code[0] << 1 >> 1));
            return code[..(length / 64)].ToArray().Sum(word => (int)ulong.PopCount(word))
                + (int)ulong.PopCount(code[length / 64] << -length);
        }

        foreach (SatelliteId satellite in CaCode.Satellites)
        {
            Assert.That(2 * Ones(L2cCode.Moderate.Bits(satellite), L2cCode.ModerateLength),
                Is.EqualTo(L2cCode.ModerateLength), $"{satellite}");
            Assert.That(2 * Ones(L2cCode.Long.Bits(satellite), L2cCode.LongLength), Is.EqualTo(L2cCode.LongLength), $"{satellite}");
        }
    }

    [Test]
    public void W_intervals_are_eleven_of_20_chips_and_then_twenty_one_of_22()
    {
        int[] pattern = [.. Enumerable.Repeat(20, 11), .. Enumerable.Repeat(22, 21)];
        IGrouping<long, int>[] intervals = [.. Enumerable.Range(-682, 3 * 682).GroupBy(chip => WIntervals.IndexOf(chip))];
        Assert.That(intervals.Select(chips => chips.Count()), Is.EqualTo(pattern.Concat(pattern).Concat(pattern)));
        Assert.That(intervals.Select(chips => chips.Key), Is.EqualTo(Enumerable.Range(-32, 96)));
        Assert.That(intervals.Select(chips => WIntervals.FirstChip(chips.Key)), Is.EqualTo(intervals.Select(chips => chips.First())));
    }

    private static ulong[] P(int prn, long first, int words)
    {
        var bits = new ulong[words];
        PCode.Fill(SatelliteId.Gps(prn), first, bits);
        return bits;
    }

    private static ulong Reversed(ulong word) => PackedBits.Pack(k => (int)(word >> (63 - k)) & 1);

    /// <summary>A modular register's state depends only on its last 27 outputs, each of which added the polynomial to it.</summary>
    private static int StateAtLastChip(ReadOnlySpan<ulong> code, int length)
    {
        int state = 0;
        for (int chip = length - 28; chip < length - 1; chip++)
        {
            state = state >> 1 ^ PackedBits.Bit(code, chip) * Convert.ToInt32("445112474", 8);
        }

        return state;
    }
}
