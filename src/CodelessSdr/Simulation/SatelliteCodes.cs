using System.Buffers.Binary;
using System.Numerics.Tensors;
using CodelessSdr.Ephemerides;
using CodelessSdr.Signals;

namespace CodelessSdr.Simulation;

/// <summary>
/// The chips that one satellite sends in one band, data included, as <see cref="ChipShaper"/> takes them. C/A is the real code. P(Y) and
/// L2C's CM and CL are random sequences with the real rates and lengths, which is all that a codeless receiver sees of them.
/// </summary>
internal sealed class SatelliteCodes(Sky sky, int prn, Band band)
{
    /// <summary>P chips in a pattern. It divides the chips in a data bit.</summary>
    public const int PGroupChips = 4;
    private const int PGroupsPerBit = (int)Signal.ChipHz / PGroupChips / LnavFields.BitsPerSecond, WholePattern = (1 << PGroupChips) - 1;
    private const int CivilChipsPerBit = CaCode.Length * CaCode.PeriodsPerBit, BitsPerLongCode = 75;

    private readonly CounterRng precise = new CounterRng(sky.Scenario.Seed, RandomStream.PCode)[prn];
    private readonly CounterRng civilL2 = new CounterRng(0, RandomStream.L2Civil)[prn];
    private readonly byte[] coarse = Array.ConvertAll(CaCode.Chips(prn), chip => (byte)(chip < 0 ? 1 : 0));

    /// <summary>The P patterns of a run, in a buffer with 16 bytes to spare.</summary>
    public Span<byte> Precise(ChipRun run, Span<byte> buffer)
    {
        int skip = (int)(run.First % sizeof(ulong));
        for (int i = 0; i < skip + run.Count; i += sizeof(ulong))
        {
            BinaryPrimitives.WriteUInt64LittleEndian(buffer[i..], precise.Bits((run.First + i) >> 3) & WholePattern * 0x0101010101010101);
        }

        Span<byte> patterns = buffer.Slice(skip, run.Count);
        for (int done = 0, count; done < run.Count; done += count)
        {
            (long bit, long into) = Math.DivRem(run.First + done, PGroupsPerBit);
            count = (int)Math.Min(run.Count - done, PGroupsPerBit - into);
            if (sky.Bit(prn, bit) && !(band == Band.L2 && sky.L2PDataOff(prn, bit)))
            {
                TensorPrimitives.Xor(patterns.Slice(done, count), (byte)WholePattern, patterns.Slice(done, count));
            }
        }

        return patterns;
    }

    /// <summary>The C/A or L2C chips of a run, one to a byte.</summary>
    public Span<byte> Civil(ChipRun run, Span<byte> buffer)
    {
        for (int done = 0, count; done < run.Count; done += count)
        {
            (long bit, long into) = Math.DivRem(run.First + done, CivilChipsPerBit);
            int chip = (int)(into % CaCode.Length);
            count = Math.Min(run.Count - done, CaCode.Length - chip);
            if (band == Band.L1)
            {
                TensorPrimitives.Xor(coarse.AsSpan(chip, count), (byte)(sky.Bit(prn, bit) ? 1 : 0), buffer.Slice(done, count));
            }
            else
            {
                CivilL2(bit, (int)into, buffer.Slice(done, count));
            }
        }

        return buffer[..run.Count];
    }

    /// <summary>Even chips are CM, which repeats each 20 ms under a data symbol. Odd chips are CL, which repeats each 1.5 s.</summary>
    private void CivilL2(long bit, int first, Span<byte> chips)
    {
        const ulong Evens = 0x5555555555555555;
        CounterRng moderate = civilL2[-1], longCode = civilL2[bit % BitsPerLongCode];
        ulong symbol = (civilL2[-2].Bits(bit) & 1) * Evens, word = 0;
        for (int i = 0, chip = first; i < chips.Length; i++, chip++)
        {
            if (i == 0 || chip % 64 == 0)
            {
                word = (moderate.Bits(chip / 64) & Evens ^ symbol) | longCode.Bits(chip / 64) & ~Evens;
            }

            chips[i] = (byte)(word >> chip & 1);
        }
    }
}
