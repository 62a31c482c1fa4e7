using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Signals;

public class CaCodeTests
{
    // IS-GPS-200 tables 3-Ia and 6-I give each code's first ten chips in octal.
    [TestCase(1, "1440")]
    [TestCase(2, "1620")]
    [TestCase(10, "1504")]
    [TestCase(19, "1633")]
    [TestCase(32, "1712")]
    [TestCase(193, "0727")]
    [TestCase(194, "0170")]
    [TestCase(195, "0030")]
    [TestCase(196, "0472")]
    [TestCase(199, "1050")]
    public void A_code_starts_as_the_specification_says(int prn, string octal) =>
        Assert.That(CaCode.Description.Waveform(SatelliteId.FromPrn(prn)).Take(10)
            .Aggregate(0, (bits, chip) => 2 * bits + (chip < 0 ? 1 : 0)),
            Is.EqualTo(Convert.ToInt32(octal, 8)));

    [Test]
    public void Any_two_codes_correlate_as_Gold_codes_do()
    {
        sbyte[][] codes = [.. CaCode.Satellites.Select(CaCode.Description.Waveform)];
        IEnumerable<int> sums = codes.SelectMany((a, i) => codes.Take(i).Select(b => a.Zip(b, (x, y) => x * y).Sum()));
        Assert.That(sums.Distinct(), Is.SubsetOf(new[] { -65, -1, 63 }));
    }
}
