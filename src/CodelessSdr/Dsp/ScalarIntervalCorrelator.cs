using System.Numerics;

namespace CodelessSdr.Dsp;

/// <summary>The twin that every width of the <see cref="IntervalCorrelator"/> is tested against.</summary>
internal static class ScalarIntervalCorrelator
{
    /// <summary>The sums for a whole block, straight from the samples by the plain formula.</summary>
    public static IntervalSums Correlate(
        ChipGrid grid, BandSamples x1, BandSamples x2, (double L1, double L2) position, int lanes, ulong[] code,
        int[] lengths, BandSteering l1, BandSteering l2)
    {
        (double I, double Q, double D, double S) Sum(BandSamples x, double start, BandSteering steering, int firstChip, int length)
        {
            Complex[] three = new Complex[3];
            for (int chip = firstChip; chip < firstChip + length; chip++)
            {
                int sign = 1 - 2 * (int)(code[chip >> 6] >> chip & 1);
                for (int tap = 0; tap < 3; tap++)
                {
                    three[tap] += sign
                        * Filtered(grid, x, start + (steering.Row + tap - 1 + chip * grid.RowsPerChip) * grid.SamplesPerRow);
                }
            }

            Complex turn = Oscillator.Phasor(-steering.Cycles - steering.CyclesPerChip * (firstChip + (length - 1) / 2.0));
            (Complex early, Complex prompt, Complex late) = (three[0] * turn, three[1] * turn, three[2] * turn);
            return (prompt.Real, prompt.Imaginary, (late - early).Real, (late + early).Real);
        }

        IntervalSums total = default;
        for (int interval = 0, chip = 0; interval < lanes * lengths.Length; chip += lengths[interval++ % lengths.Length])
        {
            (double i1, double q1, double d1, double s1) = Sum(x1, position.L1, l1, chip, lengths[interval % lengths.Length]);
            (double i2, double q2, double d2, double s2) = Sum(x2, position.L2, l2, chip, lengths[interval % lengths.Length]);
            total += new IntervalSums(
                i1 * i2, i1 * q2, i2 * q2, i1 * i1, q1 * q1, i2 * i2, q2 * q2, i1 * d1, i2 * d1, i1 * d2, i2 * d2, i2 * s1, i1 * s2);
        }

        return total;
    }

    /// <summary>The chip-matched filter's output at a position in the samples, by the plain formula.</summary>
    public static Complex Filtered(ChipGrid grid, BandSamples x, double position)
    {
        Complex total = 0;
        var scratch = new Planes(stackalloc float[1], stackalloc float[1]);
        for (int n = (int)position - grid.Lead; n <= (int)position + grid.Lead + 1; n++)
        {
            Planes sample = x.Samples.Slice(n, 1).AsFloats(scratch);
            total += grid.Response(n - position) * x.Gain * (new Complex(sample.Re[0], sample.Im[0]) - x.Dc)
                * Oscillator.Phasor(x.Mixer.PhaseCycles + n * x.Mixer.StepCycles);
        }

        return total;
    }
}
