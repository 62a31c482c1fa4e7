using CodelessSdr.Cli.Reports;

namespace CodelessSdr.Tests.Cli.Reports;

public class ThinnedTests
{
    [Test]
    public void It_stays_bounded_and_even_and_keeps_its_ends()
    {
        var series = new Thinned<int>(100);
        for (int count = 1; count <= 5000; count++)
        {
            series.Add(count - 1);
            IReadOnlyList<int> items = series.Items;
            Assert.That((items[0], items[^1]), Is.EqualTo((0, count - 1)));
            Assert.That(items, Has.Count.InRange(Math.Min(count, 40), 101));
        }

        int[] even = [.. series.Items.SkipLast(1)];
        Assert.That(even.Zip(even.Skip(1), (one, next) => next - one).Distinct().Count(), Is.EqualTo(1));
    }

    [Test]
    public void It_keeps_every_peak_and_dip_of_each_value_among_noise_and_gaps()
    {
        const int Apart = 9973;
        var random = new Random(1);
        var series = new Thinned<(int Index, double Tecu, double S4)>(400, row => row.Tecu, row => row.S4);
        for (int index = 0; index < 10 * Apart; index++)
        {
            double tecu = (index % Apart) switch { 1001 => 12, 1002 => -12, _ => random.NextDouble() };
            series.Add((index, tecu, index % Apart == 5003 ? 0.9 : index % 2 == 0 ? double.NaN : 0.1 * random.NextDouble()));
        }

        Assert.That(series.Items, Has.Count.AtMost(401));
        Assert.That(series.Items.Select(row => row.Index), Is.Ordered.And.Unique);
        Assert.That(series.Items.Count(row => Math.Abs(row.Tecu) == 12), Is.EqualTo(20));
        Assert.That(series.Items.Count(row => row.S4 == 0.9), Is.EqualTo(10));
    }
}
