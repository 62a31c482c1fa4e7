using CodelessSdr.Ionosphere;
using CsCheck;

namespace CodelessSdr.Tests.Ionosphere;

internal sealed class RobustTests
{
    /// <summary>Ties are the rule in real data, such as the intervals between epochs.</summary>
    private static readonly Gen<double> Value =
        Gen.OneOf(Gen.Double[-100, 100], Gen.Int[29, 31].Select(whole => (double)whole), Gen.Const(double.NaN));

    [Test]
    public void The_median_is_the_middle_of_the_known_values_whether_few_or_many() => Value.Array[0, 300].Check(
        values =>
        {
            double[] sorted = [.. values.Where(value => !double.IsNaN(value)).Order()];
            double middle = sorted.Length == 0 ? double.NaN : (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
            return Robust.Median(values).Equals(middle);
        },
        count: 500);
}
