using System.Numerics;
using System.Runtime.InteropServices;
using CodelessSdr.Dsp;
using CodelessSdr.Signals;
using CsCheck;

namespace CodelessSdr.Tests.Dsp;

/// <summary>Chips are 16-bit integers, which must neither wrap on the strongest signal nor drown the faintest recording.</summary>
public class ChipRangeTests
{
    private const int ChipsPerLane = 680;

    /// <summary>
    /// A carrier with a code of all ones is the worst case, since every chip adds in full. Its amplitude runs from two steps of the
    /// integers to nearly all of their range, beside a DC of up to three times as much.
    /// </summary>
    [Test]
    public void A_signal_that_fills_the_band_keeps_its_amplitude_and_phase() =>
        Gen.Select(Gen.Double[2e6, 130e6], Gen.OneOfConst(8, 16), Gen.Double.Unit, Gen.Double.Unit, Gen.OneOfConst(1, 5, 10)).Check(
        drawn =>
        {
            (double rateHz, int bits, double loudness, double cycles, int span) = drawn;
            double range = (1 << (bits - 1)) - 1;
            Complex signal = Whole(2 * Math.Pow(0.49 * range, loudness) * Oscillator.Phasor(cycles));
            Complex dc = Math.Floor(Math.Min(3 * signal.Magnitude, range - signal.Magnitude));
            ChipGrid grid = ChipGrid.For(Signal.ChipHz, rateHz, ChipsPerLane, 2 * span + 3);
            int length = grid.InputRows + 4;
            var band = new BandSamples(Constant(signal + dc, bits, length), 0, length, default, dc, 1 / signal.Magnitude);

            var rows = new ChipRows(grid);
            var sums = new EarlyPromptLate[ChipGrid.Lanes];
            rows.Tune(band, band);
            rows.Load<Lanes128>((grid.Lead, grid.Lead), usedLanes: 1, firstLane: 0);
            rows.AddUp<Lanes128>(0, span);
            ChipCorrelator.Correlate<Lanes128>(rows, 0, new BandSteering(1, 0, 0, 0), new PeriodicCode([0, 0], 64, 0, span), sums);

            Complex expected = Enumerable.Range(0, ChipsPerLane)
                .Select(chip => grid.Lead + (1 + chip * grid.RowsPerChip) * grid.SamplesPerRow)
                .Select(position => ScalarIntervalCorrelator.Filtered(grid, band, position))
                .Total();
            return (sums[0].Prompt / expected - 1).Magnitude < 0.02
                && Math.Abs(sums[0].Energy * ChipsPerLane / span / expected.Power() - 1) < 0.04;
        },
        count: 60);

    private static Complex Whole(Complex value) => new(Math.Round(value.Real), Math.Round(value.Imaginary));

    private static BandBuffer Constant(Complex value, int bits, int length)
    {
        var buffer = new BandBuffer(length, new IntegerLayout(bits, IsOffsetBinary: false, (1, 0), (1, 0)));
        Span<byte> bytes = buffer.Integers(0, length);
        for (int n = 0; n < 2 * length; n++)
        {
            short component = (short)(n % 2 == 0 ? value.Real : value.Imaginary);
            if (bits == 8)
            {
                bytes[n] = (byte)component;
            }
            else
            {
                MemoryMarshal.Cast<byte, short>(bytes)[n] = component;
            }
        }

        return buffer;
    }
}
