using CodelessSdr.Dsp;
using CodelessSdr.Simulation;
using CsCheck;

namespace CodelessSdr.Tests.Simulation;

public class ChipShaperTests
{
    /// <summary>The error allowed is the waveform's steepest slope, 2 per 1/bandwidth and a little, times the 1/64 sample of rounding.</summary>
    [Test]
    public void Every_width_gives_the_sum_of_the_filtered_chips() =>
        Gen.Select(Gen.Double[2e6, 50e6], Gen.Double[0.125, 1], Gen.Bool, Gen.Double[-1, 1], Gen.Double[-1e-3, 1e-3], Gen.Int).Sample(
            (rate, fraction, precise, time, stretch, seed) =>
            {
                const int Samples = 256;
                (double chipHz, int groupChips) = precise ? (10.23e6, 4) : (1.023e6, 1);
                var filter = new FrontEndFilter(fraction * rate);
                var shaper = new ChipShaper(filter, rate, chipHz, groupChips);
                ChipRun run = shaper.Place(5, time, stretch, Samples);
                Assert.That(run.Count, Is.AtMost(shaper.MostGroups(Samples)));
                byte[] patterns = new Random(seed).GetItems([.. Enumerable.Range(0, 1 << groupChips).Select(i => (byte)i)], run.Count);
                double[] expected = new double[Samples];
                for (int chip = 0; chip < run.Count * groupChips; chip++)
                {
                    double Arrival(int index) => ((run.First * groupChips + index) / chipHz - 5 - time) / (1 - stretch);
                    int sign = (patterns[chip / groupChips] >> chip % groupChips & 1) == 0 ? 1 : -1;
                    for (int n = 0; n < Samples; n++)
                    {
                        expected[n] += sign * (filter.Step(n / rate - Arrival(chip)) - filter.Step(n / rate - Arrival(chip + 1)));
                    }
                }

                foreach (VectorWidth width in VectorWidths.Supported)
                {
                    float[] samples = new float[Samples];
                    shaper.Shape(run, patterns, 1, samples, width);
                    Assert.That(samples.Zip(expected, (a, b) => Math.Abs(a - b)).Max(), Is.LessThan(4 * fraction / 64 + 0.005));
                }
            },
            seed: "0000000000001", iter: 40, threads: 1);
}
