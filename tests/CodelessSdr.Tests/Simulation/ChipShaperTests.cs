using CodelessSdr.Dsp;
using CodelessSdr.Simulation;
using CsCheck;

namespace CodelessSdr.Tests.Simulation;

public class ChipShaperTests
{
    private const int Samples = 256;

    private static IEnumerable<TestCaseData> Cases()
    {
        var pcg = new PCG(1, 1);
        Gen<TestCaseData> cases = Gen.Select(
            Gen.Double[2e6, 50e6], Gen.Double[0.125, 1], Gen.Bool, Gen.Double[-1, 1], Gen.Double[-1e-3, 1e-3],
            (rate, fraction, precise, time, stretch) => new TestCaseData(rate, fraction, precise, time, stretch));
        return Enumerable.Range(0, 30).Select(i => cases.Generate(pcg, null, out _));
    }

    /// <summary>The error allowed is the waveform's steepest slope, under 4 × the bandwidth, times the 1/64 sample of rounding.</summary>
    [TestCaseSource(nameof(Cases))]
    public void Every_width_adds_the_filtered_chips(double rate, double fraction, bool precise, double time, double stretch)
    {
        (double chipHz, int groupChips) = precise ? (10.23e6, 4) : (1.023e6, 1);
        var filter = new FrontEndFilter(fraction * rate);
        var shaper = new ChipShaper(filter, rate, chipHz, groupChips);
        ChipRun run = shaper.Place(5, time, stretch, Samples);
        Assert.That(run.Count, Is.AtMost(shaper.MostGroups(Samples)));
        byte[] patterns = new Random(1).GetItems([.. Enumerable.Range(0, 1 << groupChips).Select(i => (byte)i)], run.Count);
        double Arrival(int chip) => ((run.First * groupChips + chip) / chipHz - 5 - time) / (1 - stretch);
        double[] expected =
        [
            .. Enumerable.Range(0, Samples).Select(n => Enumerable.Range(0, run.Count * groupChips).Sum(chip =>
                (1 - 2 * (patterns[chip / groupChips] >> chip % groupChips & 1))
                * (filter.Step(n / rate - Arrival(chip)) - filter.Step(n / rate - Arrival(chip + 1))))),
        ];
        foreach (VectorWidth width in VectorWidths.Supported)
        {
            float[] samples = [.. Enumerable.Repeat(3f, Samples)];
            shaper.Add(run, patterns, -2, samples, width);
            Assert.That(samples.Select(sample => (3 - sample) / 2.0), Is.EqualTo(expected).Within(4 * fraction / 64 + 0.005));
        }
    }
}
